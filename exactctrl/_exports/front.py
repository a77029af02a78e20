NAMES = {
    "systems.overview": ("analyze",),
    "present.explaining": ("explain",),
    "present.plotting": ("plot",),
}
