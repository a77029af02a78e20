import exactctrl as ec
from tests.certificates.forging import Row, refusal

G = ec.ss("[1 2 0; 0 1 1; 0 -1 1]", "[1 0; 0 0; 2 1]", "[1 0 0; 0 1 1]")
HIDDEN = ec.ss("[-1 0; 0 -2]", [1, 0], [0, 1])

ROWS = {
    "eig": Row(lambda: ec.eig("[0 1; -1 -1]"), "the eigenvalues of [0, 1; -1, -1]"),
    "jordan": Row(
        lambda: ec.jordan_form("[0 1; -1 -2]"), "[-1, 1; 0, -1]. That is the real Jordan form", ("T",)
    ),
    "jordan_algebraic": Row(lambda: ec.jordan_form("[0 1; -1 -1]"), "real Jordan form", ("T",)),
    "jordan_parameters": Row(lambda: ec.jordan_form("[0 1; -w^2 0]"), "real Jordan form", ("T",)),
    "controller": Row(lambda: ec.canonical_form(G, "controller"), "the controller form"),
    "observer": Row(lambda: ec.canonical_form(G, "observer"), "the observer form"),
    "modal": Row(lambda: ec.canonical_form(G, "modal"), "in blocks [1, 2]"),
    "no_controller": Row(lambda: refusal(ec.canonical_form, HIDDEN, "controller"), "not reachable"),
    "no_observer": Row(lambda: refusal(ec.canonical_form, HIDDEN, "observer"), "not observable"),
    "expm": Row(lambda: ec.expm("[0 1; -2 -3]", 0.5), "The exponential of [0, 1/2; -1, -3/2]"),
    "expm_closed": Row(lambda: ec.expm("[0 1; -1 -1]", "t"), "Laplace transform"),
    "ctrb": Row(lambda: ec.ctrb(G), "reachability matrix"),
    "obsv": Row(lambda: ec.obsv(G), "observability matrix"),
}
