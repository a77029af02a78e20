"""Drafts for normal forms, divisors, kernels, equations and fractions of polynomial matrices."""

from typing import Any

from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.certificates.draft import Draft, Part, agree, drafts, restated
from exactctrl.certificates.encoding import parts_of
from exactctrl.errors import NoSolution
from exactctrl.provenance import origin
from exactctrl.results import Verdict
from exactctrl.systems.models.constructors import Model

# The shape that each function makes or tests, and whether it does so for columns.
_SHAPES = {
    "hermite_form": ("Hermite", False),
    "popov_form": ("Popov", False),
    "row_reduce": ("reduced", False),
    "column_reduce": ("reduced", True),
    "is_hermite_form": ("Hermite", False),
    "is_popov_form": ("Popov", False),
    "is_row_reduced": ("reduced", False),
    "is_column_reduced": ("reduced", True),
    "is_smith_form": ("Smith", False),
    "is_smith_mcmillan_form": ("Smith", False),
    "is_unimodular": ("unimodular", False),
}


def _name(answer: Any) -> str:
    problem = origin(answer)
    return problem.name if problem else ""


def _draft(kind: str, transposed: bool, problem: Part, claim: Part, proves: tuple[str, ...] = ()) -> Draft:
    variable = next((M.var for M in (*problem.values(), *claim.values()) if getattr(M, "var", None)), None)
    return Draft(kind, {"transposed": transposed, **problem}, claim, {}, variable, proves)


@drafts(*_SHAPES)
def _normal_form(
    answer: Any, form: Any = None, M: Any = None, U: Any = None, V: Any = None, shift: Any = None
) -> Draft:
    (shape, columns), proves = _SHAPES[_name(answer)], tuple[str, ...]()
    problem: Part = {"shape": shape} | ({"shift": [k - min(shift) for k in shift]} if shift else {})
    if shape == "unimodular":
        form, U = U, None
    elif (
        _name(answer) == "is_smith_mcmillan_form"
    ):  # it is the Smith form of the numerator over one denominator
        d = form.common_denominator()[1] * (1 if M is None else M.common_denominator()[1])
        form, M = ((X * d).to_polymatrix() if X is not None else None for X in (form, M))
    elif not isinstance(answer, Verdict):
        form, U, V = (answer.form, None, answer.V) if columns else (answer.form, answer.U, None)
        degrees = form.column_degrees if columns else form.row_degrees
        agree(
            [k >= 0 for k in degrees] == [i < answer.rank for i in range(max(len(degrees), answer.rank))],
            "its rank",
        )
        proves = ("form", "rank", "V" if columns else "U")
    claim = {"holds": bool(answer), "F": form}
    if M is not None:
        problem["M"], (left, right) = M, (V, None) if columns else (U, V)
        claim |= {"U": left, "V": PolyMatrix.identity(M.shape[not columns]) if right is None else right}
    return _draft("normal_form", columns, problem, claim, proves)


@drafts("gcrd", "gcld", "is_right_coprime", "is_left_coprime")
def _common_divisor(answer: Any, matrices: tuple[PolyMatrix, ...]) -> Draft:
    on_left, is_verdict = _name(answer) in ("gcld", "is_left_coprime"), isinstance(answer, Verdict)
    along, across = (
        (PolyMatrix.hstack, PolyMatrix.vstack) if on_left else (PolyMatrix.vstack, PolyMatrix.hstack)
    )
    found = answer.witness if is_verdict else answer
    sizes = [
        [M.shape[on_left] for M in group]
        for group in (matrices, found.cofactors, [X.T for X in found.bezout])
    ]
    agree(sizes[0] == sizes[1] == sizes[2], "the shape of a cofactor")
    G = found.gcd
    claim = {"G": G, "F": along(found.cofactors), "X": across(found.bezout)}
    proves = tuple("witness." * is_verdict + name for name in ("gcd", "cofactors", "bezout"))
    claim["coprime"] = answer.holds if is_verdict else G.nrows == G.ncols and G.det().degree == 0
    return _draft("common_divisor", on_left, {"M": along(matrices)}, claim, proves)


@drafts("kernel_basis")
def _kernel(answer: PolyMatrix, M: PolyMatrix, side: str) -> Draft:
    return _draft("matrix_equation", side == "right", {"M": M}, {"K": answer})


@drafts("unimodular_completion")
def _completion(answer: Any, M: PolyMatrix) -> Draft:
    return _draft(
        "completion", M.nrows > M.ncols, {"M": M}, {} if isinstance(answer, NoSolution) else {"U": answer}
    )


@drafts("right_divide", "left_divide")
def _division(answer: Any, N: PolyMatrix, D: PolyMatrix) -> Draft:
    return _draft(
        "division",
        _name(answer) == "left_divide",
        {"N": N, "D": D},
        {"Q": answer.Q, "R": answer.R},
        ("Q", "R"),
    )


@drafts("matrix_diophantine")
def _equation(answer: Any, A: PolyMatrix, B: PolyMatrix, C: PolyMatrix, side: str) -> Draft:
    on_right = side == "right"
    along, across = (
        (PolyMatrix.hstack, PolyMatrix.vstack) if on_right else (PolyMatrix.vstack, PolyMatrix.hstack)
    )
    problem = {"M": along([A, B]), "C": C}
    if isinstance(answer, NoSolution):
        return _draft("matrix_equation", on_right, problem, {})
    claim = {"X": across([answer.X, answer.Y]), "K": across([answer.X_free, answer.Y_free])}
    return _draft("matrix_equation", on_right, problem, claim, ("X", "Y", "X_free", "Y_free"))._replace(
        omits=("least_degree",)
    )


@drafts("right_mfd", "left_mfd")
def _fraction(answer: Any, G: Model) -> Draft:
    side = _name(answer).removesuffix("_mfd")
    proves = ("N", "D", *restated(answer, side=side))
    return _draft("fraction", side == "left", parts_of(G), {"N": answer.N, "D": answer.D}, proves)._replace(
        variable=G.var
    )
