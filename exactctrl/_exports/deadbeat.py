NAMES = {
    "design.state_feedback.placement": ("place", "place_observer"),
    "design.state_feedback.structures": (
        "deadbeat_structures",
        "count_deadbeat_structures",
        "is_deadbeat_structure",
    ),
    "design.state_feedback.deadbeat": ("deadbeat", "is_deadbeat", "with_input_delay"),
    "design.state_feedback.terminal_lq": ("terminal_lq", "free_terminal_lq"),
}
