NAMES = {
    "systems.partial_fractions": ("partial_fractions",),
    "systems.responses": ("step_response", "impulse_response", "initial_response"),
}
