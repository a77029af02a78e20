"""Normal forms, divisors and equations of polynomial matrices."""

import exactctrl as ec
from tests.certificates.forging import Row, refusal

M, WIDE = "[s^2, s+1; s^3+s, s^2]", "[1, s, s^2; s, s^2, s^3]"
SURD, MIMO = "[s, sqrt(2); 1, s+1]", "[1/s, 1/s^2; 0, (s+1)/s]"

ROWS = {
    "hermite": Row(lambda: ec.hermite_form(M), "is in row Hermite form and equal to U M V"),
    "hermite_singular": Row(lambda: ec.hermite_form(WIDE), "it is true"),
    "hermite_algebraic": Row(lambda: ec.hermite_form(SURD), "theta"),
    "hermite_parameter": Row(lambda: ec.hermite_form("[k*s, 1; 1, s]"), "none of these is zero: k."),
    "popov": Row(lambda: ec.popov_form(M, shift=[-1, 2]), "Popov form for the shift [0, 3]"),
    "row_reduce": Row(lambda: ec.row_reduce(M), "reduced"),
    "column_reduce": Row(lambda: ec.column_reduce(M), "Transpose"),
    "is_hermite": Row(lambda: ec.is_hermite_form(M), "it is false"),
    "is_popov": Row(lambda: ec.is_popov_form("[s, 1; 0, s]"), "it is true"),
    "is_row_reduced": Row(lambda: ec.is_row_reduced("[s, 1; s^2, 1]", shift=[0, 5]), "it is false"),
    "is_column_reduced": Row(
        lambda: ec.is_column_reduced("[s, 0; 0, 1]", "[0, s; 1, 0]", "[0 1; 1 0]"), "true"
    ),
    "is_smith": Row(lambda: ec.is_smith_form("diag(1, s)", "diag(1, s)", "eye(2)", "diag(1, 2)"), "false"),
    "is_smith_mcmillan": Row(lambda: ec.is_smith_mcmillan_form("diag(1/s, s+1)"), "it is true"),
    "is_unimodular": Row(lambda: ec.is_unimodular("[s, s^2+1; 1, s]"), "is unimodular"),
    "smith_in_x": Row(lambda: ec.smith_form("[x, 1; 0, x]", var="x"), "(1, x^2)"),
    "gcrd": Row(lambda: ec.gcrd(M, "[s, 1]"), "G = [s, 0; 0, 1]"),
    "gcld": Row(lambda: ec.gcld("[s, s; 0, s]", "[s^2; 0]"), "not right coprime"),
    "right_coprime": Row(lambda: ec.is_right_coprime(WIDE, "[s, s^2, s^3]"), "not right coprime"),
    "left_coprime": Row(lambda: ec.is_left_coprime(M, "[0; 1]"), "Transpose"),
    "kernel": Row(lambda: ec.kernel_basis(WIDE), "minimal basis"),
    "left_kernel": Row(lambda: ec.kernel_basis(M, "left"), "0x2"),
    "completion": Row(lambda: ec.unimodular_completion("[s, s^2+1]"), "the unimodular U"),
    "no_completion": Row(lambda: refusal(ec.unimodular_completion, "[s; s^2]"), "no unimodular"),
    "right_divide": Row(lambda: ec.right_divide("[s^2+1, s^3]", "[s, 1; 0, s+1]"), "strictly proper"),
    "left_divide": Row(lambda: ec.left_divide("[s^2; s^3]", SURD), "theta"),
    "equation": Row(
        lambda: ec.matrix_diophantine("[s, 1; 0, s]", "[0; 1]", "[s^2; 1]"), "least degree is not checked"
    ),
    "no_solution": Row(
        lambda: refusal(ec.matrix_diophantine, "s", "s^2", 1, "left"), "no polynomial solution"
    ),
    "right_mfd": Row(lambda: ec.right_mfd(MIMO), "coprime fraction N D^-1"),
    "left_mfd": Row(
        lambda: ec.left_mfd(ec.ss("[0 1; 0 0]", "[0; 1]", "[1 0; 0 sqrt(2)]")), "coprime fraction D^-1 N"
    ),
    "diophantine_parameter": Row(lambda: ec.diophantine("s + k", "s + 1", 1), "is zero: k - 1.", ("kernel",)),
}
