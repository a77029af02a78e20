"""Lyapunov equations and the H2 norm."""

from dataclasses import dataclass
from typing import Any

from exactctrl.algebra.linear.l2_norm import energy
from exactctrl.algebra.linear.rational_energy import SPLIT_FROM
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.matrix_base import shape_text
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import answering, lazy, pose
from exactctrl.bounds import check_limit
from exactctrl.errors import InputError, NoSolution
from exactctrl.results import Result
from exactctrl.systems.models.constructors import state_matrix, system, transfer
from exactctrl.systems.models.realization import confirm_poles
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import is_discrete, time_base
from exactctrl.systems.stability.stability import Spectrum
from exactctrl.systems.stability.uncancelled import confirm_unstable

_LISTED_UP_TO = 6  # states of an equation whose solutions are written into the refusal


@dataclass(frozen=True, repr=False)
class LyapunovFamily(Result):
    """The solutions of a singular equation: `particular` plus any combination of the matrices of `basis`."""

    _A: Matrix
    _Q: Matrix
    _discrete: bool

    @lazy
    def _operator(self) -> Matrix:
        """The left side without `Q`, as a matrix that acts on the entries of `X`, row after row."""
        A, n = self._A, self._A.nrows
        check_limit("size", n * n, "the number of entries of X")
        identity = Matrix.identity(n)

        def product(left: Matrix, right: Matrix) -> Matrix:
            return Matrix.block([[right * x for x in row] for row in left.rows])

        if self._discrete:
            return product(A, A) - product(identity, identity)
        return product(A, identity) + product(identity, A)

    def _folded(self, column: Matrix) -> Matrix:
        n = self._A.nrows
        return Matrix.from_rows(column.entries[i * n : (i + 1) * n] for i in range(n))

    @lazy
    def particular(self) -> Matrix | None:
        """One solution, symmetric if `Q` is; None if there is none."""
        try:
            X = self._folded(self._operator.solve(Matrix.from_rows([-x] for x in self._Q.entries)))
        except NoSolution:
            return None
        return (X + X.T) / 2 if self._Q == self._Q.T else X

    @lazy
    def basis(self) -> tuple[Matrix, ...]:
        """A basis of the solutions for `Q = 0`."""
        kernel = self._operator.kernel()
        return tuple(self._folded(kernel[:, j]) for j in range(kernel.ncols))

    def _shown(self) -> list[tuple[str, Any]]:
        return [("particular", self.particular), ("basis", self.basis)]

    def sentence(self) -> str:
        """The solutions in words, or where to find them if that would take long."""
        if self._A.nrows > _LISTED_UP_TO or not all_rational(self._A, self._Q):
            return "the error's .family has the solutions, if there are any"
        if self.particular is None:
            return "for this Q there is none at all"
        if len(self.basis) > _LISTED_UP_TO:
            return f"the solutions have {len(self.basis)} free constants, and are the error's .family"
        terms = [f"c{k} {M.format()}" for k, M in enumerate(self.basis, 1)]
        start = [] if self.particular.is_zero else [self.particular.format()]
        return f"the solutions are {' + '.join(start + terms)}, which is the error's .family"


@answering
def lyap(A: Any, Q: Any, *, dt: Any = 0) -> Matrix:
    """The `X` with `A X + X A' + Q = 0`, or in discrete time `A X A' - X + Q = 0`.

    By Cayley-Hamilton the equation becomes `p(A) X = R`, which is n equations in place of n^2. Unless the
    solution is unique, `NoSolution` is raised, and its `.family` has `.particular` and `.basis`.

    `A` and `Q` are square matrices. `dt` is 0 for continuous time, and `True` or the period for discrete
    time.

    >>> ec.lyap("[0 1; -2 -3]", "[0 0; 0 1]")
    [1/12, 0; 0, 1/6]
    """
    A, Q, discrete = state_matrix(A), state_matrix(Q, "Q"), is_discrete(time_base(dt))
    pose(A=A, Q=Q, dt=time_base(dt))
    if Q.shape != A.shape:
        raise InputError(f"Q must be {shape_text(A.shape)}, as A is, not {shape_text(Q.shape)}")
    d = A.charpoly("z" if discrete else "s")
    mirrored = d.reversed() if discrete else d.reflected()
    shared = d.gcd(mirrored)
    if shared.degree:
        relation = "have the product 1" if discrete else "add up to 0"
        reason = f"the equation has no unique solution: two eigenvalues of A, roots of {shared}, {relation}"
        family = LyapunovFamily(A, Q, discrete)
        refusal = NoSolution(f"{reason}; {family.sentence()}", shared)
        vars(refusal).update(family=family)
        raise refusal
    R = S = Matrix.zeros(*A.shape)
    if discrete:  # X = A^k X A'^k + S_k, where S_k = Q + A S_(k-1) A'
        for c in d.ascending[1:]:
            S = Q + A @ S @ A.T
            R = A @ R + S * c
    else:  # d(-A) X - X d(A') = sum of (-A)^i Q H_i(A'), where the H_i are the Horner polynomials of d
        for c in d.coeffs[:-1]:
            S = S @ A.T + Q * c
            R = S - A @ R
    X: Matrix = mirrored(A).solve(R)
    return X


@answering
def h2_norm_squared(G: Any, *, assume_stable: bool = False) -> Scalar:
    """The energy of the impulse response, summed over inputs and outputs. `NoSolution` if it is infinite.

    With parameters, `assume_stable=True` gives the formula that holds wherever `G` is stable.

    >>> ec.h2_norm_squared("(z^2-1.45z+0.475)/(z^2-z+0.25)")
    1.27
    >>> ec.h2_norm_squared("1/(s+a)", assume_stable=True)
    1/(2*a)
    """
    model = system(G, "G")
    G = transfer(model, "G")
    pose(G=G)
    R = G.rational_matrix()
    if not (R.is_proper if G.is_discrete else R.is_strictly_proper):
        kind = "proper" if G.is_discrete else "strictly proper"
        raise NoSolution(f"the H2 norm is infinite: the system is not {kind}", R.polynomial_part())
    modes = None
    if isinstance(model, StateSpace) and model.nstates >= SPLIT_FROM and all_rational(model.A):
        modes = model.A.charpoly(G.var)  # it comes in blocks, whose roots are quickly counted and factored
        if Spectrum.of(modes, G.is_discrete).counts.all_stable:
            return energy(R, G.is_discrete, modes)
    d = R.common_denominator()[1]
    if not (assume_stable and (d.parameters or not d.is_exact)):
        spectrum = Spectrum.of(d, G.is_discrete)
        if not spectrum.counts.all_stable:
            if R.parameters:
                confirm_poles(R)  # the refusal holds where no pole cancels
            elif not R.is_exact:
                confirm_unstable(R, G.is_discrete)
            raise NoSolution(f"the H2 norm is infinite: {spectrum.sentence('pole')}", spectrum)
    return energy(R, G.is_discrete, modes)
