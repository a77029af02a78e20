NAMES = {
    "design.state_feedback.placement": ("place", "place_observer"),
    "design.state_feedback.structures": (
        "deadbeat_structures",
        "count_deadbeat_structures",
        "is_deadbeat_structure",
    ),
    "design.state_feedback.deadbeat": ("deadbeat", "is_deadbeat", "with_input_delay"),
    "design.state_feedback.terminal_lq": ("terminal_lq", "free_terminal_lq"),
    "design.state_feedback.families": ("deadbeat_family", "deadbeat_chains", "deadbeat_general_form"),
    "design.state_feedback.overshoot": ("least_overshoot_deadbeat",),
    "design.state_feedback.additive": ("terminal_problem",),
    "design.state_feedback.servo": ("deadbeat_servo", "has_servo"),
}
