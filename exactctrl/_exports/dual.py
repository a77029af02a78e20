NAMES = {
    "algebra.diophantine": ("diophantine", "bezout"),
    "systems.realizability": ("is_realizable", "realize"),
    "design.dual.loop": ("dual_model", "closed_loop_maps"),
    "design.dual.conditions": ("is_dual_model", "dual_model_controller"),
    "design.dual.family": ("dual_model_family",),
    "design.dual.matching": ("match_model",),
    "design.dual.youla": ("youla",),
}
