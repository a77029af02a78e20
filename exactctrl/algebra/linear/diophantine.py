"""Bezout and Diophantine equations in two or more polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from exactctrl.algebra.linear.congruence import Congruence
from exactctrl.algebra.reading.constructors import as_list, poly, polymatrix
from exactctrl.algebra.values.matrix_base import Grid, shape_text
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import common_variable
from exactctrl.algebra.values.values_result import ValuesResult
from exactctrl.answers import answering, pose
from exactctrl.bounds import check_limit
from exactctrl.conditions import unrecorded
from exactctrl.errors import InputError, NoSolution
from exactctrl.showing import brief

Row = tuple[Polynomial, ...]


@dataclass(frozen=True, repr=False)
class DiophantineSolution(ValuesResult):
    """The least solution of `a_1 x_1 + ... + a_n x_n = c`, and the family of all solutions.

    The columns of `kernel` are a basis of the solutions for `c = 0`.
    """

    unknowns: Row
    gcd: Polynomial
    kernel: PolyMatrix

    @property
    def x(self) -> Polynomial:
        """The first unknown."""
        return self.unknowns[0]

    @property
    def y(self) -> Polynomial:
        """The second unknown."""
        return self.unknowns[1]

    def solution(self, *t: Any) -> Row:
        """`unknowns + kernel @ t`, with a polynomial `t` per column. Every solution is one of these.

        >>> ec.diophantine("s^2", "s+1", 1).solution("t")
        (t*s + t + 1, -t*s^2 - s + 1)
        """
        if len(t) != self.kernel.ncols:
            raise InputError(f"the family has {self.kernel.ncols} free polynomial(s), but t has {len(t)}")
        shift = self.kernel @ PolyMatrix.from_rows(([poly(p, name="t")] for p in t), 1)
        return tuple(x + p for x, p in zip(self.unknowns, shift.entries))

    def _shown(self) -> list[tuple[str, Any]]:
        shown = super()._shown()
        return [*zip("xy", self.unknowns), *shown[1:]] if len(self.unknowns) == 2 else shown


@dataclass(frozen=True, repr=False)
class BezoutIdentity(ValuesResult):
    """The monic `gcd` of some polynomials, and `cofactors` that combine them to it."""

    gcd: Polynomial
    cofactors: Row


def _listed(polys: Any, name: str) -> list[Any]:
    """The items of a list, or the entries of a matrix with one row or one column."""
    if isinstance(polys, str | Grid) or getattr(polys, "is_Matrix", False):
        M = polymatrix(polys, name)
        if min(M.shape) > 1:
            raise InputError(
                f"{name} must be a list of polynomials, not a {shape_text(M.shape)} matrix; "
                "matrix_diophantine solves matrix equations"
            )
        return list(M.entries)
    items = as_list(polys)
    if items is None:
        raise InputError(f"{name} must be a list of polynomials, not {type(polys).__name__}")
    check_limit("size", len(items), "the number of polynomials")
    return list(items)


def _in_one_variable(items: Sequence[Any], names: Sequence[str]) -> Row:
    polys = [poly(p, name=name) for p, name in zip(items, names)]
    var = reduce(common_variable, (p.var for p in polys), None)
    return tuple(p.with_var(var) for p in polys)


def _gcd(polys: Row) -> Polynomial:
    # The conditions of the solve keep the cofactors coprime, and are fewer than those of a chain of gcds.
    with unrecorded():
        return reduce(Polynomial.gcd, sorted(polys, key=lambda p: p.degree), polys[0] * 0)


def _solve_pair(a: Polynomial, b: Polynomial, c: Polynomial) -> tuple[Row, PolyMatrix]:
    """For coprime `a` and `b`, with `a` not zero: `y` is `c/b` modulo `a`."""
    y = (c % a) * a.xgcd(b)[2] % a if a.degree else a * 0
    return ((c - b * y) // a, y), PolyMatrix.from_rows([[b], [-a]])


def _solve_many(polys: Row, c: Polynomial, first: int) -> tuple[Row, PolyMatrix]:
    """For coprime polynomials, of which number `first` has the highest degree: solve modulo that one."""
    a, others = polys[first], PolyMatrix.from_rows([polys[:first] + polys[first + 1 :]])
    congruence = Congruence(others, a, [a.degree])
    solved = PolyMatrix.hstack([congruence.solution(PolyMatrix.from_rows([[c]])), congruence.kernel])
    rows, combined = solved.tolist(), (others @ solved).entries
    rows.insert(first, [(c - combined[0]) // a, *(-p // a for p in combined[1:])])
    X = PolyMatrix.from_rows(rows)
    return X[:, [0]].entries, X[:, 1:]


def _solve(polys: Row, c: Polynomial, g: Polynomial) -> DiophantineSolution:
    """The solutions, given the gcd `g` of the polynomials."""
    n = len(polys)
    first = int(polys[0].is_zero) if n == 2 else max(range(n), key=lambda i: polys[i].degree)
    vanishes = not polys[first].leading
    if not g.divides(c):
        cause = (
            "every polynomial on the left is zero, and c is not"
            if vanishes
            else f"the common factor {brief(g)} of the left side does not divide c = {brief(c)}"
        )
        raise NoSolution(f"the equation has no solution: {cause}", g)
    if vanishes:
        return DiophantineSolution(polys, g, PolyMatrix.identity(n))
    coprime, target = tuple(p // g for p in polys), c // g
    if n != 2:
        unknowns, kernel = _solve_many(coprime, target, first)
    elif first:
        unknowns, kernel = (polys[0], target // coprime[1]), PolyMatrix.from_rows([[1], [0]])
    else:
        unknowns, kernel = _solve_pair(coprime[0], coprime[1], target)
    return DiophantineSolution(unknowns, g, kernel)


@answering
def diophantine(a: Any, b: Any = None, c: Any = None, *more: Any) -> DiophantineSolution:
    """Solve `a x + b y = c` with the least `deg y`. `.solution(t)` gives every other solution.

    For more polynomials write `diophantine([a1, a2, a3], c)` or `diophantine(a1, a2, a3, c)`; then the
    highest degree among the `.unknowns` is least. If the gcd of the left side does not divide `c`, it is the
    witness of `NoSolution`.

    `a`, `b` and `c` are polynomials, and `more` takes any further ones.

    >>> found = ec.diophantine("s(s-1)", "s+2", "(s+1)^3")
    >>> found.x, found.y
    (s + 11/6, (13/6)s + 1/2)
    >>> ec.diophantine(["s(s+1)", "s(s+2)", "(s+1)(s+2)"], 1).unknowns
    (1/2, -1, 1/2)
    """
    if b is None and c is None:
        raise InputError(
            "diophantine needs a right side: diophantine(a, b, c) or diophantine([a1, a2, ...], c)"
        )
    if not more and (b is None or c is None):
        left = _listed(a, "with two arguments, a") if not isinstance(a, Polynomial) else [a]
        items = [*left, b if c is None else c]
    else:
        items = [a, b, c, *more]
    n = len(items) - 1
    if n < 2:
        raise InputError(
            "diophantine needs two or more polynomials and a right side, as in diophantine(a, b, c)"
        )
    *left, target = _in_one_variable(items, "abc" if n == 2 else [*(f"a{i + 1}" for i in range(n)), "c"])
    polys = tuple(left)
    pose(polys=polys, c=target)
    return _solve(polys, target, _gcd(polys))


@answering
def bezout(polys: Any, *more: Any) -> BezoutIdentity:
    """The monic `.gcd`, and `.cofactors` of least degree with `p_1 x_1 + ... + p_n x_n = gcd`.

    `polys` is the list of the `p_i`. Or it is the first of them, and the others follow as `more`.

    >>> ec.bezout(["s^2 - 1", "s^2 + 3s + 2"])
    BezoutIdentity(gcd=s + 1, cofactors=(-1/3, 1/3))
    """
    items = [polys, *more] if more else _listed(polys, "polys")
    if not items:
        raise InputError("polys is empty: bezout needs at least one polynomial")
    row = _in_one_variable(items, [f"polys[{i}]" for i in range(len(items))])
    pose(polys=row)
    g = _gcd(row)
    return BezoutIdentity(g, _solve(row, g, g).unknowns)
