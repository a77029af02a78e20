"""The choice among roundings of one controller: the slowest and shortest that is proved to meet the level."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from exactctrl.algebra.approximate.decimals import power_of_ten
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.answers import answering, pose
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.design.hinf.screening import is_worth_screening, plainly_fails
from exactctrl.design.hinf.shortening import fastest_decade, short_controllers, slowed
from exactctrl.errors import LimitExceeded, Undecided
from exactctrl.results import Verdict
from exactctrl.systems.frequency.hinf_norm import LARGE_LOOP, stable_and_below
from exactctrl.systems.models.interconnect import lft
from exactctrl.systems.models.statespace import StateSpace

_MOST_LARGE_PROOFS = 4
_FAST = 4  # the decade from which a pole is slowed, if it is also a hundred times as fast as the plant


@answering
def prove(loop: StateSpace, gamma: Scalar) -> Verdict:
    """Whether the closed `loop` has no unstable mode, and has a norm below `gamma`, exactly."""
    pose("hinf_norm_below", G=loop, gamma=gamma)
    return stable_and_below(loop, gamma)


class Candidate(NamedTuple):
    """A controller of so many `digits`, slowed by `lag`, with its closed loop."""

    K: StateSpace
    loop: StateSpace
    digits: int
    lag: Scalar = ZERO


@dataclass
class Selection:
    """The roundings of controllers for the plant `P`, each judged against `gamma`."""

    P: GeneralizedPlant
    gamma: Scalar
    unjudged: bool = False  # whether the last one could be neither proved nor rejected

    def __post_init__(self) -> None:
        self._proofs: list[tuple[StateSpace, Verdict | None]] = []

    def best(self, K: StateSpace, digits: int) -> tuple[Candidate, Verdict] | None:
        """The best rounding of `K`, which has about `digits` correct digits, and its proof.

        For a large loop the choice is first made by screening alone, so that only the winner is proved.
        """
        for trusting in (True, False):
            if (found := self._first(short_controllers(K, digits), trusting)) is None:
                if self.P.A.nrows + K.nstates >= LARGE_LOOP:  # doubles may have misplaced its poles
                    continue
                return None
            found = self._slowest(K, digits, found, trusting)
            if proof := self._proof(found):
                return found, proof
        return None

    def _proof(self, candidate: Candidate) -> Verdict | None:
        # A list, since the hash of a large controller costs more than a few comparisons.
        known = [proof for K, proof in self._proofs if K == candidate.K]
        try:
            proof = known[0] if known else prove(candidate.loop, self.gamma)
        except Undecided:  # enclosures cannot judge a rounding that lands on the boundary
            proof = None
        except LimitExceeded:  # too large for an exact "no"; a longer rounding may have a storage matrix
            if len(self._proofs) >= _MOST_LARGE_PROOFS:
                raise
            proof = None
        if not known:
            self._proofs.append((candidate.K, proof))
        self.unjudged = proof is None
        return proof

    def _first(self, controllers: Iterable[tuple[StateSpace, int]], trusting: bool) -> Candidate | None:
        """The first that is proved, or if `trusting`, that passes the screening."""
        for K, digits in controllers:
            try:
                if not (Matrix.identity(self.P.nmeas) - self.P.D22 @ K.D).det():  # the loop is ill-posed
                    continue
            except Undecided:
                continue
            candidate = Candidate(K, loop := lft(self.P.system, K), digits)
            screened = is_worth_screening(loop)
            if screened and plainly_fails(loop, self.gamma, trusting):
                continue
            if (screened and trusting) or self._proof(candidate):
                return candidate
        return None

    def _slowest(self, K: StateSpace, digits: int, best: Candidate, trusting: bool) -> Candidate:
        """`best`, a rounding of `K`, or one with slower poles that passes as well."""
        if K.is_discrete or (fastest := fastest_decade(best.K)) < _FAST:
            return best
        if fastest < (own := fastest_decade(self.P.system)) + 2:
            return best

        def tried(decade: int, least: int, most: int) -> Candidate | None:
            slow = slowed(K, decade, digits + 8)
            short = () if slow is None else short_controllers(slow, digits, least)
            found = self._first(takewhile(lambda pair: pair[1] <= most, short), trusting)
            return found and found._replace(lag=power_of_ten(-decade))

        # The search uses one length, to keep the proofs few. Then the winner is shortened.
        decades, length = range(own, fastest), max(best.digits, 16)
        index = bisect_left(decades, True, key=lambda k: tried(k, length, length) is not None)
        return (tried(decades[index], 0, length) if index < len(decades) else None) or best
