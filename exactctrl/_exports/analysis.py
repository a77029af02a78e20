NAMES = {
    "systems.stability_tables": ("routh_table", "jury_table"),
    "systems.stable_range": ("stable_range",),
    "systems.margins": ("margins",),
    "systems.partial_fractions": ("partial_fractions",),
    "systems.responses": ("step_response", "impulse_response", "initial_response"),
}
