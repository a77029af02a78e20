NAMES = {
    "systems.sampling": ("c2d", "d2c"),
    "systems.rounding": ("rationalize",),
}
