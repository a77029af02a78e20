"""The evidence that no controller reaches an H-infinity level, as `checker/kinds/norms.py` reads it.

It is found from the plant and the level alone, and so owes nothing to the search that gave the level.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from exactctrl.algebra.approximate.decimals import power_of_ten
from exactctrl.algebra.linear.definiteness import compare_largest
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.certificates.draft import Part
from exactctrl.certificates.evidence import between_roots, not_negative, on_axis
from exactctrl.certificates.storage import congruence
from exactctrl.design.hinf.impossibility import DIGITS, enclosure, negative_direction
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.systems.frequency.riccati import RiccatiEquation

_RELAXATIONS = (ZERO, power_of_ten(-9))
SHORT_FROM = 12  # states, from which a matrix that shows a sign is cheaper to check than a polynomial


class _Unseen(NamedTuple):
    """Columns `V = (x, w)` that leave `y` at zero, with the checker's `p`, `q` and quadratic form."""

    V: Matrix
    p: Matrix
    q: Matrix
    form: Matrix
    relaxation: Scalar

    @staticmethod
    def of(P: GeneralizedPlant, gamma: Scalar, e: Scalar) -> "_Unseen":
        V, n = Matrix.hstack([P.C2, P.D21]).kernel(), P.A.nrows
        p, w, q, z = V[:n, :], V[n:, :], Matrix.hstack([P.A, P.B1]) @ V, Matrix.hstack([P.C1, P.D11]) @ V
        if P.system.is_discrete:
            p, q = p + q, (q - p) / 2
        return _Unseen(V, p - q * e, (q - p * e) / (1 + e * e), z.T @ z - w.T @ w * gamma**2, e)

    def combined(self, N: Matrix) -> "_Unseen":
        """The combinations of the columns that those of `N` give."""
        return _Unseen(self.V @ N, self.p @ N, self.q @ N, N.T @ self.form @ N, self.relaxation)

    def evidence(self, **more: Matrix) -> Part:
        return {"signals": self.V, "relaxation": self.relaxation, **more}

    def sinusoid(self, square: Scalar | None) -> Part | None:
        """A signal `a + jw b` with `w^2 = square` that grows by `gamma`. None is the infinite frequency."""
        p, q, k = self.p, self.q, self.p.ncols
        if square:
            N, weights = Matrix.block([[q, p * square], [-p, q]]).kernel(), [ONE, square]
        else:
            N, weights = (p if square is None else q).kernel(), [ONE]
        v = not_negative(N.T @ Matrix.block_diagonal([self.form * x for x in weights]) @ N)
        if v is None:
            return None
        parts = Matrix.hstack([(N @ v)[i * k : (i + 1) * k, :] for i in range(len(weights))])
        return self.combined(parts).evidence(weights=Matrix.diagonal(weights))

    def closed(self) -> tuple["_Unseen", int]:
        """The most signals that can go on unseen, as `p = T [I, 0]`, and the number of columns of `T`."""
        side = self
        while (N := (side.p.T.kernel().T @ side.q).kernel()).ncols < side.p.ncols:
            side = side.combined(N)
        pivots = list(side.p.rref()[1])
        return side.combined(Matrix.hstack([Matrix.identity(side.p.ncols)[:, pivots], side.p.kernel()])), len(
            pivots
        )


class _Equation(NamedTuple):
    """The checker's Riccati equation of one side."""

    side: _Unseen
    T: Matrix
    dynamics: Matrix
    equation: RiccatiEquation

    @staticmethod
    def of(unseen: _Unseen) -> "_Equation":
        side, n = unseen.closed()
        FB, form = side.p[:, :n].solve(side.q), side.form
        B, L, W = FB[:, n:], form[:n, n:], -form[n:, n:].inv()
        equation = RiccatiEquation((FB[:, :n] + B @ W @ L.T).T, form[:n, :n] + L @ W @ L.T, B @ W @ B.T)
        return _Equation(side, side.p[:, :n], FB, equation)

    def squares(self) -> list[Scalar]:
        """Squared frequencies at which the gain may reach the level."""
        p = on_axis(self.equation.hamiltonian().charpoly())[0]
        exact = [-f.coefficient(0) for f, _ in p.factors() if f.degree == 1] if p.degree > 0 else []
        return [*between_roots(p), *(x for x in exact if x > 0)]

    def evidence(self, low: Matrix, high: Matrix) -> Part:
        """The bounds; for a large equation, with the bases in which their three signs are plain."""
        found = self.side.evidence(low=low, high=high, dynamics=self.dynamics)
        if low.nrows < SHORT_FROM or low == high:
            return found
        residual = self.equation.residual
        definite = {"below": residual(low), "above": -residual(high), "gap": high - low}
        return found | {key: T for key, M in definite.items() if (T := congruence(M)) is not None}


def _negative_direction(X: Matrix) -> Matrix | None:
    """A column `v` with `v' X v < 0`, unless the symmetric `X` is semidefinite."""
    if (v := negative_direction(X)) is not None or compare_largest(-X) <= 0:
        return v
    shift = ONE / 10
    while compare_largest(-X, shift) < 0:
        shift *= shift
    return not_negative(-X - X**0 * shift)


def _by_riccati(equations: dict[str, _Equation], gamma: Scalar) -> Part | None:
    """A solution that is not semidefinite, or two that break the coupling condition."""
    for digits in DIGITS:
        pairs, solutions = {}, []
        for name, found in equations.items():
            if (bounds := enclosure(found.equation, digits)) is None:
                continue
            pairs[name] = bounds
            solutions.append([found.T @ Y @ found.T.T for Y in bounds])
            if (v := _negative_direction(solutions[-1][1])) is not None:
                return {name: found.evidence(*bounds) | {"negative": v}}
        if len(solutions) < len(equations):
            continue
        if len(solutions) < 2 or compare_largest(solutions[0][1] @ solutions[1][1], 1 / gamma**2) < 0:
            if digits == DIGITS[0]:  # such wide bounds may hide a small negative eigenvalue
                continue
            return None
        (X_low, X), (Y_low, Y) = solutions
        radius = 1 / gamma**2 + (X - X_low).trace() * Y.trace() + (Y - Y_low).trace() * X.trace()
        basis = (X**0)[:, list(X.rref()[1])]
        excess = basis.T @ (X @ Y @ X - X * radius) @ basis
        if (v := negative_direction(-excess) or not_negative(excess)) is not None:
            return {name: equations[name].evidence(*pairs[name]) for name in pairs} | {"vector": basis @ v}
    return None


def _attempts(P: GeneralizedPlant, gamma: Scalar) -> Iterator[Part | None]:
    for e in _RELAXATIONS:
        sides, equations = {"plant": _Unseen.of(P, gamma, e), "transposed": _Unseen.of(P.T, gamma, e)}, {}
        for (name, side), square in product(sides.items(), (None, ZERO)):
            yield (found := side.sinusoid(square)) and {name: found}
        for name, side in sides.items():
            equation = _Equation.of(side)
            if equation.equation.has_axis_eigenvalue():
                yield from ((found := side.sinusoid(x)) and {name: found} for x in equation.squares())
            else:
                equations[name] = equation
        if all_rational(P.system, gamma):
            yield _by_riccati(equations, gamma)


def unreachable_level(P: GeneralizedPlant, gamma: Scalar) -> Part | None:
    """Evidence that no stabilizing controller gives `P` a norm below `gamma`, or None if none is found."""
    return next(filter(None, _attempts(P, gamma)), None)
