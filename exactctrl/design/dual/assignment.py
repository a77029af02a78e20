"""The compensator equation `X D - Y N = Delta`, on which pole assignment, matching and Youla's factors rest.

The plant is `N D^-1`, and `D` has the column degrees `k_j`. Let `Delta diag(s^-k_j)` be row reduced, with the
row degrees `r_i`. Then `X^-1 [Y_r, Y]` is a proper controller in a well-posed loop if and only if row `i` of
`[Y_r, Y]` has degree at most `r_i`, and the coefficients of `s^(r_i)` in the rows of `X` are independent. The
controller has order `sum(r_i)`, and the loop has the poles of `det Delta` and the plant's hidden modes.
"""

from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, NamedTuple

from exactctrl.algebra.linear.common_denominator import cleared
from exactctrl.algebra.linear.congruence import Congruence
from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.normal_forms.forms import row_reduce
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots.root import Root
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import lazy
from exactctrl.bounds import check_limit, limits
from exactctrl.design.dual.enclosed import enclosed_fraction
from exactctrl.errors import InputError, NoSolution
from exactctrl.results import Result
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, characteristic_polynomial, ctf, ss
from exactctrl.systems.models.realization import minimal_part, reachable_part
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import TimeBase, is_discrete, variable_of
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import Spectrum
from exactctrl.systems.structure.matrix_fractions import right_mfd
from exactctrl.systems.structure.reachability import unreachable_modes

_MANY_POLES = 30

Cause = Literal["hidden mode", "order", "ill-posed", "minors", "unstable", "rank", "zero", "relative degree"]


@dataclass(frozen=True, repr=False)
class Obstacle(Result):
    """The `cause` that forbids a design.

    `polynomial` has the hidden modes, zeros or poles at fault, and `shortfall` is the relative degree that a
    wanted map lacks. Where neither is the cause, they are 1 and 0.
    """

    cause: Cause
    polynomial: Polynomial = Polynomial.from_ascending([1])  # noqa: RUF009  (values are immutable)
    shortfall: int = 0

    @lazy
    def roots(self) -> tuple[Root, ...]:
        """The distinct roots of `polynomial` that are not strictly stable."""
        return Spectrum.of(self.polynomial, self.polynomial.var == "z").modes

    def _shown(self) -> list[tuple[str, Any]]:
        relevant = (True, self.polynomial.degree > 0, self.shortfall > 0)
        return [pair for pair, keep in zip(super()._shown(), relevant) if keep]


def _check_length(P: CharacteristicForm) -> None:
    """Refuse a multivariable plant whose fractions would take minutes or hours.

    Each step along a Krylov chain adds about the digits of the pole polynomial to the relation that ends it.
    """

    def expected(d: Polynomial) -> int:
        return cleared(Matrix.diagonal(d.ascending))[0].digits * d.degree // max(P.shape)

    if P.d.degree >= _MANY_POLES and expected(P.d) > limits.digits:
        # Hidden modes do not count, and the poles of separate channels do not add up.
        longest = max(map(expected, {x.den for x in P.rational_matrix().entries}))
        check_limit("digits", longest, "the expected number of digits of the plant's fractions")


class Plant(NamedTuple):
    """`N D^-1`, right coprime with `D` column reduced, and the polynomial of the `hidden` modes.

    A plant of enclosures comes with the observability index of each output, which no search could tell.
    """

    N: PolyMatrix
    D: PolyMatrix
    hidden: Polynomial
    dt: TimeBase
    observed: tuple[int, ...] | None = None

    @staticmethod
    def of(P: Model, form: CharacteristicForm | None = None) -> "Plant":
        """The fraction of a proper model. `form` is `ctf(P)`, if that is at hand."""
        if not P.is_exact:
            return Plant._of_enclosures(P, form)
        if form is not None and max(P.shape) > 1 and all_rational(form):
            _check_length(form)
        if P.ninputs == 1 and all_rational(P):  # a Krylov chain would only find the common denominator
            P = ctf(P) if form is None else form
            N, poles = P.rational_matrix().common_denominator()
            N, D = N.with_var(P.var), PolyMatrix.from_rows([[poles]]).with_var(P.var)
        else:
            fraction = right_mfd(P)
            N, D, poles = fraction.N, fraction.D, fraction.D.det()
        hidden = poles**0 if isinstance(P, TransferMatrix) else characteristic_polynomial(P) // poles
        return Plant(N, D, hidden.with_var(P.var), P.dt)

    @staticmethod
    def _of_enclosures(P: Model, form: CharacteristicForm | None) -> "Plant":
        hidden = Polynomial.variable(P.var) ** 0
        if isinstance(P, TransferMatrix) and P.shape == (1, 1):
            P.rational_function().confirm_lowest_terms()
            N, D = (PolyMatrix.from_rows([[p]]) for p in (P.num, P.den))
            return Plant(N, D, hidden, P.dt, (D.degree,))
        minimal = minimal_part(G := ss(P))
        if minimal.nstates < G.nstates:
            hidden, form = hidden_modes(G).with_var(P.var), None
        if G.ninputs == 1:
            form = ctf(minimal) if form is None else form
            N, D = form.L, PolyMatrix.from_rows([[form.d]])
        else:
            N, D = enclosed_fraction(minimal)
        lengths = [minimal.nstates] if G.noutputs == 1 else krylov_chains(minimal.A.T, minimal.C.T).lengths
        return Plant(N, D, hidden, P.dt, tuple(lengths))

    @property
    def variable(self) -> Polynomial:
        """`s` or `z`."""
        return Polynomial.variable(variable_of(self.dt))

    def transposed(self, solved: "Compensators") -> "Plant":
        """The transposed plant, from the left fraction that came with a solution."""
        m, observed = self.D.nrows, self.observed and self.D.column_degrees
        return self._replace(N=solved.free[:, :m].T, D=solved.free[:, m:].T, observed=observed)


def hidden_modes(G: StateSpace) -> Polynomial:
    """The polynomial of the modes that are unreachable or unobservable."""
    return unreachable_modes(G).polynomial * unreachable_modes(reachable_part(G).T).polynomial


def require_stabilizable(hidden: Polynomial) -> None:
    """Refuse a plant whose `hidden` modes are not all stable."""
    spectrum = Spectrum.of(hidden, hidden.var == "z")
    if not spectrum.counts.all_stable:
        message = f"no controller stabilizes the plant: {spectrum.sentence('hidden mode')}"
        raise NoSolution(message, Obstacle("hidden mode", hidden))


def stable_factor(pole: Any, dt: TimeBase) -> Polynomial:
    """`s - pole` for the argument `pole`, which is by default -1, or 0 in discrete time."""
    discrete = is_discrete(dt)
    at = scalar((0 if discrete else -1) if pole is None else pole, "pole")
    factor = Polynomial.variable(variable_of(dt)) - at
    if not count_roots(factor, discrete).all_stable:
        raise InputError(f"pole must be {'between -1 and 1' if discrete else 'negative'}, not {at}")
    return factor


def row_powers(plant: Plant, Delta: PolyMatrix) -> tuple[PolyMatrix, tuple[int, ...]]:
    """A unimodular `U` that makes `U Delta diag(s^-k_j)` row reduced, and the row degrees `r_i` of that."""
    top = plant.D.degree
    reduced = row_reduce(
        Delta @ PolyMatrix.diagonal([plant.variable ** (top - k) for k in plant.D.column_degrees])
    )
    return reduced.U, tuple(degree - top for degree in reduced.form.row_degrees)


class Compensators(NamedTuple):
    """The solutions `[X, Y] + T @ free`. Unless there is a `fault`, `[X, Y]` is a proper, well-posed one.

    `free` is a row-reduced left fraction `[N_left, D_left]` of the plant.
    """

    Delta: PolyMatrix
    powers: tuple[int, ...]
    X: PolyMatrix
    Y: PolyMatrix
    free: PolyMatrix
    fault: Literal["order", "ill-posed"] | None


def leading_rows(X: PolyMatrix, powers: tuple[int, ...]) -> Matrix:
    """The coefficients of `s^powers[i]` in each row `i`."""
    return Matrix.from_rows([p.coefficient(r) for p in row] for row, r in zip(X, powers))


def _well_posed(
    XY: PolyMatrix, powers: tuple[int, ...], free: PolyMatrix, s: Polynomial
) -> PolyMatrix | None:
    """A solution within these degrees whose `X` has independent leading rows, if there is one.

    A row may gain the multiples of `free` that fit its degree, so a row of higher degree has every choice of
    a lower one. Taken in that order, no choice can spoil a later one.
    """
    m, rows, kept = XY.nrows, {}, Matrix.zeros(0, XY.nrows)
    for i in sorted(range(m), key=lambda i: powers[i]):
        r, row = powers[i], XY[[i], :]
        moves = (free[[j], :] * s ** (r - nu) for j, nu in enumerate(free.row_degrees) if nu <= r)
        for choice in chain([row], (row + move for move in moves)):
            extended = Matrix.vstack([kept, choice[:, :m].coefficient(r)])
            if extended.rank() == extended.nrows:
                rows[i], kept = choice, extended
                break
        else:
            return None
    return PolyMatrix.vstack([rows[i] for i in range(m)])


class CompensatorEquation:
    """The equation of a plant, for any `Delta`.

    With the plant as `L/d`, `X` is polynomial if `Y L + Delta adj(D)` is a multiple of `d`. That is one
    linear system in the short numbers of `L`, where `matrix_diophantine` would reduce the long ones of `D`.
    The remainder over `d` is strictly proper with the plant's poles. So its column `j` is fixed by the first
    `k_j` terms of its series, and these by as many coefficients.
    """

    def __init__(self, plant: Plant) -> None:
        self._plant, self._d, self._adjugate = plant, plant.D.det(), plant.D.adjugate()
        self._L = plant.N @ self._adjugate
        self._congruence = Congruence(self._L.T, self._d, plant.D.column_degrees, plant.observed)
        D_left = self._congruence.kernel.T
        self.free = PolyMatrix.hstack([self._over_d(self._times_L(D_left)), D_left])

    def _times_L(self, M: PolyMatrix) -> PolyMatrix:
        """`M L`, but for terms below the degree of `d`, which do not change a quotient by it."""
        low = max(self._d.degree - M.degree, 0)
        return (M @ self._L.map(lambda p: p.shifted(-low))).map(lambda p: p.shifted(low))

    def _over_d(self, M: PolyMatrix) -> PolyMatrix:
        return M.map(lambda p: p // self._d)

    def surely_improper(self, Delta: PolyMatrix, powers: tuple[int, ...]) -> bool:
        """True only if `solved` would find the fault "order"."""
        return self._congruence.surely_exceeds((Delta @ self._adjugate).T, powers)

    def solved(self, Delta: PolyMatrix, powers: tuple[int, ...]) -> Compensators:
        """The solutions for a `Delta` that has these `row_powers`, and needs no reduction."""
        m, wanted, free = Delta.nrows, Delta @ self._adjugate, self.free
        Y = self._congruence.solution(-wanted.T).T
        X = self._over_d(self._times_L(Y) + wanted)
        excess = [p.shifted(-r - 1) for row, r in zip(Y, powers) for p in row if p.degree > r >= 0]
        if excess:
            assume_nonzero(excess[0])
        if excess or min(powers) < 0:
            return Compensators(Delta, powers, X, Y, free, "order")
        chosen = _well_posed(PolyMatrix.hstack([X, Y]), powers, free, self._plant.variable)
        if chosen is None:
            return Compensators(Delta, powers, X, Y, free, "ill-posed")
        return Compensators(Delta, powers, chosen[:, :m], chosen[:, m:], free, None)


def with_observer(
    plant: Plant, Delta: PolyMatrix, powers: tuple[int, ...], factor: Polynomial
) -> tuple[Compensators, PolyMatrix]:
    """A proper solution for `observer @ Delta`, and `observer`, a diagonal matrix of powers of `factor`.

    With the observability index `nu`, row degrees of `nu - 1` admit a proper solution, and of `nu` a
    well-posed one. The observer is left out if the equation needs none, which enclosures cannot show.
    """
    equation = CompensatorEquation(plant)
    enough = equation.free.degree - 1
    least = 0 if plant.observed is None else max(enough, 0)
    while True:
        raised = tuple(max(r, least) for r in powers)
        observer = PolyMatrix.diagonal([factor ** (new - r) for new, r in zip(raised, powers)])
        if least >= enough or not equation.surely_improper(observer @ Delta, raised):
            found = equation.solved(observer @ Delta, raised)
            if found.fault is None:
                return found, observer
        least = max(min(raised) + 1, enough)


def fraction_controller(X: PolyMatrix, numerator: PolyMatrix, dt: TimeBase) -> CharacteristicForm:
    """`X^-1 numerator`, with the characteristic polynomial `det X`."""
    return CharacteristicForm(X.adjugate() @ numerator, X.det(), dt)
