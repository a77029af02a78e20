NAMES = {
    "systems.sampling": ("c2d", "d2c"),
    "systems.rounding": ("rationalize",),
    "design.multirate.known": ("multirate", "is_multirate_solvable", "lifted_model"),
    "design.multirate.adaptive": ("multirate_adaptive", "simulate_adaptive"),
}
