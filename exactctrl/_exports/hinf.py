NAMES = {
    "systems.hinf_norm": ("hinf_norm", "hinf_norm_below"),
    "systems.robustness": ("is_robustly_stable",),
    "design.hinf.assumptions": ("hinf_assumptions",),
    "design.hinf.synthesis": ("hinfsyn",),
    "design.hinf.mixed": ("mixsyn",),
    "design.hinf.weights": ("augw", "generalized_plant"),
}
