NAMES = {
    "algebra.diophantine": ("diophantine", "bezout"),
    "systems.realizability": ("is_realizable", "realize"),
    "design.dual.loop": ("dual_model", "closed_loop_maps"),
    "design.dual.conditions": ("is_dual_model", "dual_model_controller"),
}
