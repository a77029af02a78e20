NAMES = {
    "algebra.normal_forms.forms": ("hermite_form", "popov_form", "row_reduce", "column_reduce"),
    "algebra.normal_forms.smith_form": ("smith_form",),
    "systems.smith_mcmillan": ("smith_mcmillan", "structure_at_infinity"),
    "algebra.normal_forms.checks": (
        "is_unimodular",
        "is_row_reduced",
        "is_column_reduced",
        "is_hermite_form",
        "is_popov_form",
        "is_smith_form",
        "is_smith_mcmillan_form",
    ),
    "algebra.normal_forms.divisors": ("gcrd", "gcld", "is_right_coprime", "is_left_coprime"),
    "algebra.normal_forms.kernels": ("kernel_basis", "unimodular_completion"),
    "algebra.normal_forms.equations": ("right_divide", "left_divide", "matrix_diophantine"),
    "systems.fractions": ("right_mfd", "left_mfd"),
}
