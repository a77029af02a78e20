"""The bounded search for the least level, and for constants small enough that a singular problem settles."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from exactctrl.algebra.decimals import magnitude, power_of_ten, root_below, shortest_between
from exactctrl.algebra.scalar import ONE, ZERO, Scalar
from exactctrl.design.hinf.assumptions import Regularization
from exactctrl.design.hinf.bilinear import Bilinear
from exactctrl.design.hinf.impossibility import refute_at_ends
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.design.hinf.precision import Precision, ladder
from exactctrl.design.hinf.riccati import Attempt, attempt
from exactctrl.errors import Undecided
from exactctrl.results import Result

MOST_DECADES = 30  # by which the constants of a regularization shrink
_LOOK_AHEAD = 10  # decades further down, where a level that seems to have settled is tried once more
_HIGHEST = power_of_ten(300)
_NEGLIGIBLE = power_of_ten(-15)  # a level this far under the size of the data counts as zero


@dataclass(frozen=True, repr=False)
class Trial(Result):
    """One numerical test of a level, which proves nothing. `failure` is None if it looked attainable."""

    gamma: Scalar
    constant: Scalar
    digits: int
    failure: str | None


class Estimate(NamedTuple):
    """`floor` seems unattainable, or is zero; `level` seems attainable at `stage`."""

    floor: Scalar
    level: Scalar
    stage: Stage


@dataclass
class Stage:
    """A regular continuous problem: the plant with the needed terms at the constant `10^-decades`."""

    added: Regularization
    plant: GeneralizedPlant
    decades: int
    precisions: list[Precision]
    trials: list[Trial]
    _known: dict[tuple[Scalar, Precision], Attempt] = field(default_factory=dict)

    def at(self, gamma: Scalar, precision: Precision) -> Attempt:
        """The attempt at this level, which is noted among the trials."""
        if (gamma, precision) not in self._known:
            self._known[gamma, precision] = found = attempt(self.plant, gamma, precision)
            constant = power_of_ten(-self.decades) if self.added else ZERO
            self.trials.append(Trial(gamma, constant, precision.digits, found.failure))
        return self._known[gamma, precision]

    def allows(self, gamma: Scalar) -> bool:
        """Whether the level seems attainable, in more than double precision."""
        return bool(self.at(gamma, self.precisions[1]))

    def size(self) -> Scalar:
        """A power of ten, at most 1, of the order of the path from `w` to `z`."""
        P = self.plant
        A, B, C, D = (max(map(abs, M.entries), default=ZERO) for M in (P.A, P.B1, P.C1, P.D11))
        total = D + C * B / max(A, ONE)
        return min(ONE, power_of_ten(magnitude(total))) if total else ONE

    def _bisected(self, start: Scalar, ratio: Scalar, precision: Precision) -> tuple[Scalar, Scalar] | None:
        lower, upper, step, least = start, start, ONE * 2, self.size() * _NEGLIGIBLE
        while not self.at(upper, precision):
            lower, upper, step = upper, upper * step, step * step
            if upper > _HIGHEST:
                return None
        while self.at(lower, precision):
            if lower <= least:
                return ZERO, lower
            lower, upper, step = max(lower / step, least), lower, step * step
        while upper > lower * ratio:
            middle = root_below(lower * upper, max(3, 3 - magnitude(upper / lower - 1)))
            lower, upper = (lower, middle) if self.at(middle, precision) else (middle, upper)
        return lower, upper

    def bracket(self, start: Scalar, ratio: Scalar) -> tuple[Scalar, Scalar]:
        """Levels on both sides of the optimum, about `ratio` apart, on which two precisions agree."""
        for precision, finer in zip(self.precisions, self.precisions[1:]):
            if found := self._bisected(start, ratio, precision):
                # A little wider, so that rounding at the very edge does not count as disagreement.
                digits = 3 - magnitude(ratio - 1)
                lower, upper = (found[0] / ratio).rounded(digits), (found[1] * ratio).rounded(digits)
                if self.at(upper, finer) and not (lower and self.at(lower, finer)):
                    return lower, upper
        raise Undecided(
            f"numerical failure, not a proof of impossibility: with {self.precisions[-1].digits} digits "
            "the Riccati equations gave no consistent answer; scale the inputs, outputs and states"
        )


class Search:
    """The stages of one problem, and a record of every level that was tried."""

    def __init__(self, P: GeneralizedPlant, needed: Regularization, gap: Scalar) -> None:
        self.bilinear, self.trials = Bilinear.of(P), list[Trial]()
        self.continuous = self.bilinear.plant(P)
        self._P, self._needed, self._gap = P, needed, gap

    def stage(self, decades: int) -> Stage:
        """The problem with constants of `10^-decades`. Their squares and inverses call for more digits."""
        added = self._needed.scaled(power_of_ten(-decades))
        plant = self.bilinear.plant(added.enlarged(self._P)) if added else self.continuous
        digits = 34 + 4 * decades - 2 * magnitude(self._gap)
        system = plant.system.map_coefficients(lambda x: x if x.is_rational else x.rounded(2 * digits))
        rational = GeneralizedPlant(system, plant.nmeas, plant.ncon)
        return Stage(added, rational, decades, ladder(digits), self.trials)

    def stages(self) -> Iterator[Stage]:
        """The one stage of a regular problem, or those of a singular one with ever smaller constants."""
        return map(self.stage, range(1, MOST_DECADES + 1) if self._needed else [0])

    def estimate(self) -> Estimate:
        """A level within half the gap of the optimum, as far as rounded arithmetic can tell."""
        gap, level, first = self._gap, ONE, None
        for stage in self.stages():
            lower, level = stage.bracket(level, 1 + gap / 25)
            if not lower:
                return Estimate(ZERO, stage.size() * gap, stage)
            if not self._needed:
                return Estimate(lower, level, stage)
            floor = shortest_between(level / (1 + gap / 2), level / (1 + gap * 9 / 20))
            if refute_at_ends(self.continuous, floor) or not (
                self.stage(stage.decades + 1).allows(floor)
                or self.stage(stage.decades + _LOOK_AHEAD).allows(floor)
            ):
                return Estimate(floor, level, stage)
            # An infimum of zero never settles, and chasing it only makes the controller faster.
            first = first or min(level, ONE)
            if level < first * gap and self.stage(stage.decades + 2 * _LOOK_AHEAD).allows(level / 100):
                break
        return Estimate(ZERO, level, stage)
