NAMES = {
    "algebra.algebraic.public": ("sqrt", "real_roots", "algebraic_form"),
    "systems.factorization": ("stable_factors", "stable_parts", "spectral_factor", "inner_outer"),
    "design.tracking.signals": ("laplace", "is_bounded_signal"),
    "design.tracking.solution": ("tracking",),
    "design.tracking.initial_state": ("best_initial_state",),
}
