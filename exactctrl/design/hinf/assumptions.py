"""The six assumptions of the two-Riccati solution, decided exactly, and the terms that repair them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from math import inf
from typing import Any

from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots.root import Root, list_roots
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.answers import answering, pose
from exactctrl.design.hinf.plant import GeneralizedPlant, read_plant, with_penalties
from exactctrl.errors import InputError, Undecided
from exactctrl.results import Result, Verdict
from exactctrl.systems.frequency.hinf_norm import brief, own_frequency, positive_number
from exactctrl.systems.frequency.singular_value_level import Frequency
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.stability.stability import Spectrum
from exactctrl.systems.structure.reachability import is_detectable, is_stabilizable
from exactctrl.systems.structure.zero_polynomials import invariant_zeros, multiple_of_zeros


@dataclass(frozen=True, repr=False)
class RankLoss(Result):
    """The points of the boundary at which a pencil loses rank, and their frequencies; or `everywhere`."""

    points: tuple[Root, ...]
    frequencies: tuple[Frequency, ...]
    everywhere: bool = False


@dataclass(frozen=True, repr=False)
class Assumptions(Result):
    """A verdict for each assumption, in the order of equations (38) to (43)."""

    stabilizable: Verdict
    detectable: Verdict
    D12_rank: Verdict
    D21_rank: Verdict
    control_pencil: Verdict
    measurement_pencil: Verdict

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """The six verdicts by name."""
        return {f.name: getattr(self, f.name) for f in fields(self)}

    @property
    def failed(self) -> tuple[str, ...]:
        """The names of those that do not hold."""
        return tuple(name for name, verdict in self.verdicts.items() if not verdict)


def _pencil(G: StateSpace, point: int) -> Matrix:
    return Matrix.block([[G.A - Matrix.identity(G.nstates) * point, G.B], [G.C, G.D]])


def _frequency(root: Root, G: StateSpace) -> Frequency:
    real, imag = root.parts()
    if not G.is_discrete:
        return imag
    return own_frequency(inf if root == -1 else imag / (1 + real), G.dt)


def _rank_at_top(P: GeneralizedPlant, name: str, kind: str) -> Verdict:
    """`D12` is the plant at the highest frequency; in discrete time that is `z = -1`."""
    G = P.system[: -P.nmeas, -P.ncon :]
    M = _pencil(G, -1) if G.is_discrete else G.D
    rank = int(M.rank())
    if rank == M.ncols:
        return Verdict(True, f"{name} has full {kind} rank", rank)
    return Verdict(False, f"{name} lacks full {kind} rank: its rank is {rank}, not {M.ncols}", rank)


def _rank_on_boundary(P: GeneralizedPlant, name: str, kind: str) -> Verdict:
    G = P.system[: -P.nmeas, -P.ncon :]
    holds = Verdict(True, f"{name} has full {kind} rank at every frequency", RankLoss((), ()))
    multiple = multiple_of_zeros(G) if G.noutputs >= G.ninputs else None
    if multiple and not count_roots(multiple, G.is_discrete).boundary:
        return holds
    zeros: Polynomial = invariant_zeros(G)
    # Away from the zeros the pencil has its normal rank.
    point = next(k for k in range(zeros.degree + 1) if not zeros(k).is_zero)
    if _pencil(G, point).rank() < G.nstates + G.ninputs:
        return Verdict(False, f"{name} lacks full {kind} rank at every frequency", RankLoss((), (), True))
    spectrum = Spectrum.of(zeros, G.is_discrete)
    if not spectrum.counts.boundary:
        return holds
    points = tuple(root for root in spectrum.modes if not root.side(G.is_discrete))
    frequencies = tuple(sorted(_frequency(root, G) for root in points if root.imag >= 0))
    reason = (
        f"{name} loses {kind} rank at frequency {', '.join(map(brief, frequencies[:6]))} "
        f"({G.var} = {list_roots(points)})"
    )
    return Verdict(False, reason, RankLoss(points, frequencies))


def side_is_regular(P: GeneralizedPlant) -> bool:
    """Whether both rank conditions hold from `u` to `z`; for those from `w` to `y`, pass `P.T`."""
    return bool(_rank_at_top(P, "", "") and _rank_on_boundary(P, "", ""))


def check_assumptions(P: GeneralizedPlant) -> Assumptions:
    """The six verdicts."""
    try:
        return _verdicts(P)
    except Undecided as error:
        if P.system.parameters:
            raise
        raise Undecided(
            f"the assumptions cannot be decided: {error}. No number of digits shows an exact loss of rank, "
            "or a pole exactly on the boundary; ask about rationalize(plant).model"
        ) from None


def _verdicts(P: GeneralizedPlant) -> Assumptions:
    dt, discrete = P.system.dt, P.system.is_discrete
    shift = "e^(jω)" if discrete else "jω"
    reach, sight = is_stabilizable(P.A, P.B2, dt=dt), is_detectable(P.A, P.C2, dt=dt)
    return Assumptions(
        Verdict(
            reach.holds, f"(A, B2) is {'' if reach else 'not '}stabilizable: {reach.reason}", reach.witness
        ),
        Verdict(
            sight.holds, f"(C2, A) is {'' if sight else 'not '}detectable: {sight.reason}", sight.witness
        ),
        _rank_at_top(P, "[A + I, B2; C1, D12]" if discrete else "D12", "column"),
        _rank_at_top(P.T, "[A + I, B1; C2, D21]" if discrete else "D21", "row"),
        _rank_on_boundary(P, f"[A - {shift}I, B2; C1, D12]", "column"),
        _rank_on_boundary(P.T, f"[A - {shift}I, B1; C2, D21]", "row"),
    )


@answering
def hinf_assumptions(P: Any, nmeas: Any = None, ncon: Any = None) -> Verdict:
    """Whether the standard problem is regular. The witness has a verdict for each assumption, and `.failed`.

    They are: `(A, B2)` stabilizable, `(C2, A)` detectable, `D12` of full column rank, `D21` of full row rank,
    and the same ranks of `[A - jωI, B2; C1, D12]` and `[A - jωI, B1; C2, D21]` at every `ω`.

    `P` is the generalized plant. Its last `nmeas` outputs are measured, and its last `ncon` inputs are the
    controls. What `generalized_plant` returns knows both numbers.

    >>> verdict = ec.hinf_assumptions("[1/s^2, 1/s^2; 0, 1; 1/s^2, 1/s^2]", 1, 1)
    >>> verdict, verdict.witness.failed
    (Verdict(no: D21 lacks full row rank: its rank is 0, not 1), ('D21_rank',))
    """
    plant = read_plant(P, nmeas, ncon)
    pose(P=plant.system, nmeas=plant.nmeas, ncon=plant.ncon)
    found = check_assumptions(plant)
    reason = "; ".join(found.verdicts[name].reason for name in found.failed) or "all six assumptions hold"
    return Verdict(not found.failed, reason, found)


@dataclass(frozen=True, repr=False)
class Regularization(Result):
    """The constants of (44): the outputs `eps1 x` and `eps2 u`, and the inputs `delta1 I` and `delta2 I`.

    `delta1` disturbs the state and `delta2` the measurement. A term that is not needed is zero.
    """

    eps1: Scalar = ZERO
    eps2: Scalar = ZERO
    delta1: Scalar = ZERO
    delta2: Scalar = ZERO

    @staticmethod
    def read(given: Any) -> Regularization:
        """The argument `regularize`, where it is not a flag: constants by name, or those of a design."""
        names = [f.name for f in fields(Regularization)]
        terms = given.terms if isinstance(given, Regularization) else given
        if not isinstance(terms, Mapping) or not set(terms) <= set(names):
            raise InputError(
                f"regularize must be True or False, or map some of {', '.join(names)} to constants, "
                f"not {given!r}"
            )
        constants = {name: scalar(x, name) for name, x in terms.items()}
        return Regularization(**{name: x and positive_number(x, name) for name, x in constants.items()})

    @staticmethod
    def needed(P: GeneralizedPlant, found: Assumptions) -> Regularization:
        """The fewest terms that make the problem regular, each with the constant 1; any other would do."""

        def fewest(side: GeneralizedPlant, regular: bool) -> tuple[Scalar, Scalar]:
            if regular:
                return ZERO, ZERO
            singles = ((ZERO, ONE), (ONE, ZERO))
            return next(
                (pair for pair in singles if side_is_regular(with_penalties(side, *pair))), (ONE, ONE)
            )

        return Regularization(
            *fewest(P, bool(found.D12_rank and found.control_pencil)),
            *fewest(P.T, bool(found.D21_rank and found.measurement_pencil)),
        )

    @property
    def terms(self) -> dict[str, Scalar]:
        """The constants that are not zero, by name."""
        return {name: value for name, value in self._shown() if value}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __str__(self) -> str:
        return ", ".join(f"{name} = {brief(value)}" for name, value in self.terms.items()) or "none"

    def scaled(self, factor: Scalar) -> Regularization:
        """The same terms, `factor` times as large."""
        return Regularization(**{name: value * factor for name, value in self.terms.items()})

    def enlarged(self, P: GeneralizedPlant) -> GeneralizedPlant:
        """The plant with these terms. Its closed loop holds that of `P` as a block."""
        if not self:
            return P
        return with_penalties(with_penalties(P, self.eps1, self.eps2).T, self.delta1, self.delta2).T
