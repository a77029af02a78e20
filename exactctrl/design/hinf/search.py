"""The bounded search for the least level, and for constants small enough that a singular problem settles."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from exactctrl.algebra.approximate.decimals import magnitude, power_of_ten, root_below, shortest_between
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import lazy
from exactctrl.design.hinf.assumptions import Regularization
from exactctrl.design.hinf.bilinear import Bilinear
from exactctrl.design.hinf.doubles import WIDEST, Doubles
from exactctrl.design.hinf.impossibility import Refuter
from exactctrl.design.hinf.plant import GeneralizedPlant, rationalized
from exactctrl.design.hinf.riccati import Arithmetic, Attempt, Game, ManyDigits
from exactctrl.errors import Undecided
from exactctrl.results import Result

MOST_DECADES = 30  # by which the constants of a regularization shrink
_LOOK_AHEAD = 10  # decades further down, where a level that seems to have settled is tried once more
_STRIDE = 4  # decades by which two stages may differ, if the bases of one are to suit the other
_REFINEMENTS = 2  # of the bases of one stage, before multiple precision takes over
FAR = power_of_ten(6)  # a level this many times one that is in question is probably attainable
_NEAR = ONE + ONE / 200  # the first step from a level that is probably close to the optimum
_HIGHEST = power_of_ten(2000)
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


@dataclass(eq=False)
class Stage:
    """A regular continuous problem: the plant with the needed terms at the constant `10^-decades`.

    `digits` is the first multiple precision. `similar()` is a stage whose bases suit this one, or None.
    Doubles in one basis are checked by doubles in the next, up to `refinements` times.
    """

    added: Regularization
    plant: GeneralizedPlant
    decades: int
    digits: int
    trials: list[Trial]
    similar: Callable[[], Stage | None]
    refinements: int
    _known: dict[tuple[Scalar, Arithmetic], Attempt] = field(default_factory=dict)
    _doubles: list[Doubles | None] = field(default_factory=list)

    @lazy
    def _constant(self) -> Scalar:
        return power_of_ten(-self.decades) if self.added else ZERO

    @lazy
    def _games(self) -> list[Game]:
        return [Game.of(self.plant), Game.of(self.plant.T)]

    @lazy
    def precise(self) -> list[Arithmetic]:
        """The multiple precisions, each twice the one before."""
        return [ManyDigits(self._games, self.digits << k) for k in range(4)]

    def doubles(self) -> Iterator[Doubles]:
        """Doubles in the best basis of a similar stage, and then in its refinements, each made when asked."""
        made = self._doubles  # None ends the list
        if not made:
            start = (similar := self.similar()) and similar.best_doubles()
            made.append(Doubles.of(self._games, start.bases if start else (None, None), 4 * self.digits))
        for k in range(self.refinements + 1):
            if k == len(made):
                made.append(made[-1] and made[-1].refined())
            if (found := made[k]) is None:
                return
            yield found

    def best_doubles(self) -> Doubles | None:
        """The doubles that have been refined most, and at least once if that can be done."""
        found = list(islice(self.doubles(), max(2, len(self._doubles))))
        return found[-1] if found else None

    def at(self, gamma: Scalar, arithmetic: Arithmetic) -> Attempt:
        """The attempt at this level, which is noted among the trials."""
        if (found := self._known.get((gamma, arithmetic))) is None:
            self._known[gamma, arithmetic] = found = arithmetic.attempt(gamma)
            self.trials.append(Trial(gamma, self._constant, arithmetic.digits, found.failure))
        return found

    def allows(self, gamma: Scalar, attainable: Scalar | None = None) -> bool:
        """Whether the level seems attainable, to doubles in two bases or else to multiple precision.

        Doubles that have lost their digits say "no" to every level. So their "no" counts only if they say
        "yes" to a level that is `attainable`.
        """
        for rough, finer in pairwise(self.doubles()):
            answers = [self.at(gamma, rough), self.at(gamma, finer)]
            if all(answers):
                return True
            if not any(answers) and attainable and self.at(attainable, finer):
                return False
        return bool(self.at(gamma, self.precise[0]))

    @lazy
    def size(self) -> Scalar:
        """A power of ten, at most 1, of the order of the path from `w` to `z`."""
        P = self.plant

        def largest(*blocks: Matrix) -> Scalar:
            return max((abs(x) for M in blocks for x in M.entries), default=ZERO)

        loop = max(ONE, largest(P.B2) * largest(P.C2) / max(ONE, largest(P.A)))
        total = largest(P.D11) + largest(P.C1, P.D12) * largest(P.B1, P.D21) / loop
        return min(ONE, power_of_ten(magnitude(total))) if total else ONE

    def _bisected(
        self, start: Scalar, step: Scalar, ratio: Scalar, precision: Arithmetic
    ) -> tuple[Scalar, Scalar] | None:
        lower, upper = start, start
        while not self.at(upper, precision):
            lower, upper, step = upper, (upper * step).rounded(5), (step * step).rounded(5)
            if upper > _HIGHEST:
                return None
        while self.at(lower, precision):
            lower, upper, step = (lower / step).rounded(5), lower, (step * step).rounded(5)
            if lower < _NEGLIGIBLE:  # only then is the size of the data worth a look
                if upper <= (least := self.size * _NEGLIGIBLE):
                    return ZERO, upper
                lower = max(lower, least)
        while upper > lower * ratio:
            middle = root_below(lower * upper, max(3, 3 - magnitude(upper / lower - 1)))
            lower, upper = (lower, middle) if self.at(middle, precision) else (middle, upper)
        return lower, upper

    def bracket(self, start: Scalar, ratio: Scalar) -> tuple[Scalar, Scalar]:
        """Levels on both sides of the optimum, about `ratio` apart, on which two arithmetics agree.

        From the second stage on, `start` is a level of the stage before, and so is attainable.
        """
        step, ceiling = (ONE * 2, WIDEST) if self.decades < 2 else (_NEAR, min(start * _NEAR, WIDEST))
        for precision, finer in pairwise(chain(self.doubles(), self.precise)):
            if found := self._bisected(start, step, ratio, precision):
                # A little wider, so that rounding at the very edge does not count as disagreement.
                digits = 3 - magnitude(ratio - 1)
                lower, upper = (found[0] / ratio).rounded(digits), (found[1] * ratio).rounded(digits)
                credible = 1 / WIDEST <= found[1] <= ceiling or not isinstance(finer, Doubles)
                if credible and self.at(upper, finer) and not (lower and self.at(lower, finer)):
                    return lower, upper
                start, step = found[1], _NEAR
        raise Undecided(
            f"numerical failure, not a proof of impossibility: with {self.precise[-1].digits} digits "
            "the Riccati equations gave no consistent answer; scale the inputs, outputs and states"
        )


class Search:
    """The stages of one problem, and a record of every level that was tried.

    `needed` are the terms that make `P` regular.
    """

    def __init__(self, P: GeneralizedPlant, needed: Regularization, gap: Scalar) -> None:
        self._is_rational = all_rational(P.system)
        P = rationalized(P, 1) if self._is_rational else P
        self.bilinear, self.trials = Bilinear.of(P), list[Trial]()
        self.continuous = self.bilinear.plant(P)
        self.regular = not (needed.eps1 or needed.eps2), not (needed.delta1 or needed.delta2)
        self.refuter = Refuter(self.continuous, self.regular)
        self._P, self._needed, self._gap, self.careful = P, needed, gap, False
        self._stages: dict[int, Stage] = {}

    def become_careful(self) -> None:
        """Start again, and from now on let only multiple precision confirm what doubles say."""
        self.careful, self._stages = True, {}
        self.trials.clear()

    def stage(self, decades: int) -> Stage:
        """The problem with constants of `10^-decades`."""

        def similar() -> Stage | None:
            made = max((k for k in self._stages if k < decades), default=1)
            return self.stage(max(made, decades - _STRIDE)) if decades > 1 and not self.careful else None

        if decades not in self._stages:
            added = self._needed.scaled(power_of_ten(-decades))
            self._stages[decades] = self._stage(added, decades, self.trials, similar)
        return self._stages[decades]

    def _stage(
        self, added: Regularization, decades: int, trials: list[Trial], similar: Callable[[], Stage | None]
    ) -> Stage:
        plant = self.bilinear.plant(added.enlarged(self._P)) if added else self.continuous
        digits = 34 + 4 * decades - 2 * magnitude(self._gap)  # for the squares and inverses of the constants
        refinements = 0 if self.careful else _REFINEMENTS
        plant = plant if self._is_rational else rationalized(plant, 2 * digits)
        return Stage(added, plant, decades, digits, trials, similar, refinements)

    def eased(self, stage: Stage, level: Scalar) -> Stage:
        """The stage with each constant in turn as large as keeps `level` attainable.

        The constants shrank together, and one that is smaller than it need be only speeds up the controller.
        """

        def changed(old: Stage, name: str, decades: int) -> Stage:
            added = replace(old.added, **{name: power_of_ten(-decades)})
            return self._stage(added, old.decades, [], lambda: old)

        names, far = list(stage.added.terms), level * FAR
        for name in reversed(names) if len(names) > 1 else ():
            options = range(1, stage.decades)
            index = bisect_left(options, True, key=lambda k: changed(stage, name, k).allows(level, far))
            if index < len(options):
                stage = changed(stage, name, options[index])
        return stage

    def stages(self) -> Iterator[Stage]:
        """The one stage of a regular problem, or those of a singular one with ever smaller constants."""
        return map(self.stage, range(1, MOST_DECADES + 1) if self._needed else [0])

    def _has_settled(self, decades: int, floor: Scalar, level: Scalar) -> bool:
        """Whether no smaller constants make `floor` attainable, where these make `level` so."""
        if self.refuter.pointwise(floor):
            return True
        if self.stage(decades + 1).allows(floor, level):
            return False
        # Without a proof, this may be a plateau, after which the level falls again.
        return bool(self.refuter.obstruction(floor)) or not self.stage(decades + _LOOK_AHEAD).allows(
            floor, level
        )

    def estimate(self) -> Estimate:
        """A level within half the gap of the optimum, as far as rounded arithmetic can tell."""
        gap, level, first = self._gap, ONE, None
        for stage in self.stages():
            lower, level = stage.bracket(level, 1 + gap / 25)
            if not lower:
                return Estimate(ZERO, stage.size * gap, stage)
            if not self._needed:
                return Estimate(lower, level, stage)
            floor = shortest_between(level / (1 + gap / 2), level / (1 + gap * 9 / 20))
            if self._has_settled(stage.decades, floor, level):
                return Estimate(floor, level, stage)
            # An infimum of zero never settles, and chasing it only makes the controller faster.
            first = first or min(level, ONE)
            if level < first * gap and self.stage(stage.decades + 2 * _LOOK_AHEAD).allows(level / 100, level):
                break
        return Estimate(ZERO, level, stage)
