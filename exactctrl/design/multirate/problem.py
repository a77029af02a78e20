"""A multirate problem for a known plant: its data, the choice of exact or enclosed numbers, and its gains."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import Any, TypeVar

from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import Value
from exactctrl.answers import lazy, pose
from exactctrl.bounds import check_limit, limits, whole_number
from exactctrl.design.multirate.gains import (
    Costs,
    Smoothing,
    least_degree,
    smoothest_gains,
    steady_differences,
)
from exactctrl.design.multirate.intersample import intersample_form
from exactctrl.design.multirate.law import Law, predictor, read_reference_polynomial
from exactctrl.design.multirate.plant import Coefficients, LiftedModel, Plant, Timing, read_plant
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.systems.models.constructors import Model, characteristic_polynomial, tf
from exactctrl.systems.stability.stability import is_stable
from exactctrl.systems.time.zero_order_hold import require_enclosable

T = TypeVar("T")


_PLAIN = Smoothing(None, (), None)


_INTERSAMPLE_GROWTH = 8  # of the degree in the generator, from squaring a whole response


@dataclass(frozen=True)
class Problem:
    """Everything that a design is computed from, at whatever precision."""

    G: Model
    plant: Plant
    a_M: Coefficients
    smoothing: Smoothing
    digits: int
    # As given: the timing adds the delay that a discrete model holds itself.
    delay: Scalar | None = field(default=None, compare=False)

    @staticmethod
    def read(
        G: Any, period: Any, m: Any, delay: Any, digits: Any, a_M: Any = 1, smoothing: Smoothing = _PLAIN
    ) -> "Problem":
        """From a user's arguments."""
        G, plant = read_plant(G, Timing.read(period, m, delay))
        digits = whole_number(digits, "digits", 1, "digits")
        if smoothing.intersample:
            require_continuous(G)
        return Problem(G, plant, read_reference_polynomial(a_M), smoothing, digits, scalar(delay, "delay"))

    @property
    def extra_degree(self) -> int:
        """How far the degree of the gains is raised."""
        return self.smoothing.extra(self.plant.order, self.plant.timing.m)

    @property
    def is_exact(self) -> bool:
        """Whether an exact field holds the gains, and is small enough to solve for them quickly."""
        return self._is_small(self.smoothing.intersample)

    def _is_small(self, intersample: bool) -> bool:
        size, n, m = self.plant.field_degree, self.plant.order, self.plant.timing.m
        if size is None or not self.smoothing.is_exact:
            return False
        length = least_degree(n, m) + self.extra_degree + 1
        unknowns = m * length
        # The degree of the gains in the field's generator is that of a minor; minimizing squares the minors.
        degree = size * length * (2 if unknowns >= n + length else 1)
        degree *= _INTERSAMPLE_GROWTH if intersample else 1
        return max(degree, size * self.plant.timing.d, degree * unknowns**2 // 100) <= limits.degree

    def solved(
        self,
        compute: Callable[[int | None], T],
        values: Callable[[T], Iterable[Value]],
        intersample: bool = False,
    ) -> T:
        """`compute(None)` in exact arithmetic where that is possible, else at enough digits.

        `intersample` says that it integrates between the samples, which takes larger numbers.
        """
        if self._is_small(intersample or self.smoothing.intersample):
            return compute(None)
        data = (self.plant.model, self.plant.timing.period, *self.a_M, *self.smoothing.frequencies)
        require_enclosable("this design", *data)
        period = ZERO if self.G.is_discrete else self.plant.timing.period
        return self.plant.hold.enclose(period, compute, values, self.digits, data)

    def lifted(self) -> LiftedModel:
        """The lifted model, which stays exact in larger fields than the gains do."""
        size = self.plant.field_degree
        if size is not None and size * self.plant.order <= limits.degree:
            return self.plant.lifted(None)
        return self.solved(self.plant.lifted, lambda model: as_rows(model.a, *model.B))

    def costs(self, degree: int, working: int | None) -> Costs:
        """`J1` and `J2` for gains of this degree."""
        return self.smoothing.costs(self.plant.timing, degree, working or self.digits)

    @property
    def has_integrator(self) -> bool:
        """Whether the plant has a pole at 0. Then a step ends with no input at all, and so with no ripple."""
        return not tf(self.G).den(0)

    def _objective(self, model: LiftedModel, degree: int, working: int | None) -> Costs:
        """What the gains minimize."""
        if not self.smoothing.intersample:
            return self.costs(degree, working)
        smoothing, steady = self.smoothing, None
        if not self.has_integrator:  # J1 at 0 then vanishes anyway, which enclosures could not confirm
            smoothing = replace(
                smoothing, frequencies=tuple(w for w in smoothing.frequencies if not w.is_zero)
            )
            steady = steady_differences(self.plant.timing, degree)
        costs = smoothing.costs(self.plant.timing, degree, working or self.digits)
        return costs._replace(
            true_cost=partial(intersample_form, self.plant, model.a, working), steady=steady
        )

    def designed(self, working: int | None) -> tuple[LiftedModel, Law]:
        """The lifted model and the law for it."""
        if working not in self._designs:
            self._designs[working] = self._designed(working)
        return self._designs[working]

    @lazy
    def _designs(self) -> dict[int | None, tuple[LiftedModel, Law]]:
        return {}

    def _designed(self, working: int | None) -> tuple[LiftedModel, Law]:
        if working and working > 2 * (self.digits + 15):  # a later attempt, each with twice the digits
            order = self.plant.order
            check_limit("work", order**3 * working // 120, f"the work on order {order} at {working} digits")
        model, timing = self.plant.lifted(working), self.plant.timing
        polynomials = [Polynomial.from_ascending(b) for b in model.B]
        _require_coprime(polynomials)
        n = max(p.degree for p in polynomials) + 1
        B, degree = [b[:n] for b in model.B], least_degree(n, timing.m)
        # Coprime polynomials have cofactors of degree below n; only special ones need more than the least.
        with suppress(Undecided):
            for length in range(degree, max(degree, n) + 1):
                if gains := smoothest_gains(
                    B, timing, self._objective(model, length + self.extra_degree, working)
                ):
                    return model, Law(gains, *predictor(model.a, self.a_M, timing.d))
        question = "whether the B_k have a common factor (try another m or period)"
        if self.smoothing.frequencies:
            question += ", or whether the conditions at the frequencies are independent"
        raise Undecided(f"the enclosures cannot tell {question}")

    def unstable_hidden_modes(self) -> Polynomial | None:
        """The polynomial of the modes that the transfer function lacks, unless all are stable."""
        hidden = (characteristic_polynomial(self.G) // tf(self.G).den).with_var(self.G.var)
        return hidden if hidden.degree > 0 and not is_stable(hidden) else None

    def _blocks_constants(self) -> bool:
        return tf(self.G).num(int(self.G.is_discrete)).is_zero

    def design(self) -> tuple[LiftedModel, Law]:
        """`designed`, at the precision that was asked for."""
        if hidden := self.unstable_hidden_modes():
            cause = is_stable(hidden).reason
            raise NoSolution(f"G has hidden modes that no controller can stabilize: {cause}", hidden)
        if self.smoothing.intersample and self._blocks_constants():
            raise InputError(
                "intersample: G has a DC gain of 0, so no constant input holds its output and the cost "
                "between samples is infinite for every design"
            )
        if ZERO in self.smoothing.frequencies and not self.is_exact and self._blocks_constants():
            raise InputError(
                "frequencies: G has a DC gain of 0, so no constant input holds its output and J1 at 0 "
                "cannot vanish; leave 0 out"
            )
        return self.solved(
            self.designed, lambda found: as_rows(found[0].a, *found[0].B, *found[1].gains, *found[1][1:])
        )

    def pose(self) -> None:
        """State this as the problem of the answer under way."""
        timing = self.plant.timing
        pose(G=self.G, period=timing.period, m=timing.m, delay=self.delay, problem=self)


def as_rows(*rows: Sequence[Scalar]) -> list[Matrix]:
    return [Matrix.from_rows([row]) for row in rows]


def require_continuous(G: Model) -> None:
    if G.is_discrete:
        raise InputError("the cost between samples needs G in continuous time")


def _require_coprime(B: Sequence[Polynomial]) -> None:
    if len(B) > 1 and not all(p.is_exact for p in B):
        return  # solving for the gains proves it, or is undecided
    common = reduce(Polynomial.gcd, B)
    if common.degree < 1 or not common.leading:
        return
    zeros = common.reversed().monic().with_var("z")
    if len(B) == 1:
        count = "a zero" if common.degree == 1 else f"{common.degree} zeros"
        raise NoSolution(
            f"with m = 1 the sampled plant has {count}, which no gain can move; take m >= 2", zeros
        )
    raise NoSolution(
        f"the B_k have a common factor of degree {common.degree}, so sum G_k B_k = 1 has no solution; "
        "change m or the period",
        zeros,
    )
