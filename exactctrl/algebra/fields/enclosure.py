"""Certified enclosures as a field, for numbers whose exact field would be too large.

Every element is a ball that surely holds the true number, and remembers how it was computed (`history.py`).
When a question needs a smaller ball, the number is computed again at twice the precision, up to
`limits.precision`, and only then is the question `Undecided`. A sum whose formula cancels is an exact zero
(`identities.py`).

Two numbers may lie in the same ball, so each also has a `mark` (`recipes.py`). `==` compares the mark and the
`first` ball, which refining leaves alone, and confirms a match by the histories (`sameness.py`).
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import Any, TypeVar

from flint import arb, fmpq

from exactctrl.algebra.fields.enclosed_parameters import with_parameters
from exactctrl.algebra.fields.history import Batch, Step, record, refine_once, undecided
from exactctrl.algebra.fields.identities import cancels, proved_value
from exactctrl.algebra.fields.recipes import (
    PRIME,
    charpoly_marks,
    mark_of,
    marked_pivots,
    product_marks,
    quotient_mark,
)
from exactctrl.algebra.fields.roles import Role, whole_of
from exactctrl.algebra.fields.sameness import ByHistory, same_history
from exactctrl.algebra.raw.ball_kernels import charpoly_in_balls, on_matrices, product_in_balls
from exactctrl.algebra.raw.dense_poly import DensePoly
from exactctrl.algebra.raw.elimination import berkowitz
from exactctrl.algebra.raw.field import Field, at_precision, exact_value, working_precision
from exactctrl.algebra.raw.protocols import RawMatrix, RawPoly
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.text import printing
from exactctrl.algebra.text.printing import Printed, Style
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import Value
from exactctrl.bounds import limits, whole_number
from exactctrl.errors import Undecided

V = TypeVar("V", bound=Value)

LARGE = 12  # the size from which FLINT's ball matrices take over
VERY_LARGE = 32  # past this size, elimination entry by entry takes seconds
_LEAST_STORED_BITS = 24  # a ball with fewer correct bits holds too many numbers to be known by it
_ZERO = arb(0)


def _arithmetic(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Ball]:
    is_sum, is_addition = operation is not operator.mul, operation is operator.add

    def method(self: Ball, other: Any) -> Any:
        if not isinstance(other, Ball):
            return NotImplemented
        start = self.start
        if (
            is_addition
            and not self.mark
            and self.first.is_zero()
            and other.first.bits() <= start == other.start
        ):
            return other  # every dot product begins so, and the sum would be the very same ball
        first = at_precision(start, operation, self.first, other.first)
        result = Ball(first, start, operation(self.mark, other.mark) % PRIME, operation, (self, other))
        if is_sum and result.operands and first.contains(_ZERO) and self and other and cancels(result):
            return Ball(_ZERO, start, 0)
        return result

    return method


class Ball(Step):
    """An enclosed number. `==` and `bool` look at the ball, not at the number in it.

    `first` is the ball at the precision `start` of its field, and `value` is the best one so far.
    """

    __slots__ = ("first", "mark", "start")

    def __init__(
        self,
        first: arb,
        start: int,
        mark: int | None = None,
        function: Any = None,
        operands: Sequence[Step] = (),
        fixed: bool = False,
    ) -> None:
        if first.is_exact():
            function, operands, fixed = None, (), False
        elif function is None:
            fixed = True
        Step.__init__(self, first, start, function, operands, fixed)
        self.first, self.start = first, start
        self.mark = mark_of(key_of(first)) if mark is None else mark

    def exact_number(self) -> Scalar | None:
        if isinstance(self.function, _Rounding):
            return self.function.number
        return Scalar(QQ, exact_value(self.first)) if self.first.is_exact() else None

    def twin(self) -> Step | None:
        role = self.function
        return role.whole.twin(role.place, self.operands[1:]) if isinstance(role, Role) else None

    def identity(self) -> object:
        """In a role, its history, so that sampling a model twice gives the same unknowns."""
        return ByHistory(self, self.mark) if isinstance(self.function, Role) else id(self)

    def label(self) -> Any:
        return _relinked, key_of(self.first), self.start, self.mark, self.is_fixed

    def __reduce__(self) -> tuple[Any, ...]:
        if self.function is None:
            return _from_key, (*key_of(self.first), self.start, self.mark)
        if self.place is None:
            steps = self.history(lambda x: x.place is None and type(x) in (Ball, Batch) and x.function)
            record(list(steps))
        return operator.getitem, tuple(self.place or ())

    def __bool__(self) -> bool:
        return not self.value.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ball):
            return bool(self.first == other)
        if self is other:
            return True
        if (key := key_of(self.first)) != key_of(other.first):
            if self.mark != other.mark:
                return False
            if self.start == other.start and not (self.is_fixed or other.is_fixed):
                return same_history(self, other)  # a first ball is smaller if it had to wait for refining
            return self._is_copy_of(other) or other._is_copy_of(self)
        if self.first.is_exact():
            return True
        if self.is_fixed or other.is_fixed:  # as from a file: its ends and its mark, if any, are all there is
            return self.mark == other.mark or mark_of(key) in (self.mark, other.mark)
        return self.mark == other.mark and (same_history(self, other) or not self - other)

    def _is_copy_of(self, other: Ball) -> bool:
        """Whether this is a ball without a recipe that holds the other number, once that is refined."""
        accuracy = self.first.rel_accuracy_bits()
        is_stored = self.is_fixed and self.function is None and accuracy >= _LEAST_STORED_BITS
        return is_stored and self.first.contains(other.sharpened(accuracy + 32))

    def __neg__(self) -> Ball:
        return Ball(self.first.neg(exact=True), self.start, -self.mark % PRIME, operator.neg, (self,))

    __add__, __sub__, __mul__ = map(_arithmetic, (operator.add, operator.sub, operator.mul))

    def __truediv__(self, other: Any) -> Any:
        if not isinstance(other, Ball):
            return NotImplemented
        if not other:
            raise ZeroDivisionError("division by zero")
        if (divisor := other.clear_of_zero()).contains(0):
            raise undecided("whether a divisor is zero", other)
        with working_precision(self.start):
            first = self.first / divisor
        mark = quotient_mark(self.mark, other.mark) % PRIME
        return Ball(first, self.start, mark, operator.truediv, (self, other))

    def clear_of_zero(self) -> arb:
        """The first ball, or if that holds zero, one that does not, as far as refining finds one."""
        return self.sharpened(8) if self.first.contains(0) else self.first

    def with_bits(self, accuracy: int) -> arb:
        """The first ball if it has this many correct bits, and else a refined one. It is for digits alone.

        So a number that may be zero is refined only until it is below `2^(-4 accuracy)`.
        """
        if self.first.rel_accuracy_bits() >= accuracy:
            return self.first
        negligible = arb((1, -4 * accuracy))
        ball = self.first if self.first.abs_upper() < negligible else self.sharpened(accuracy, negligible)
        if ball.contains(0) and ball.rad() > arb((1, 30 * limits.digits)):  # its ends could not be written
            raise undecided("the size of a number")
        return ball


class _Rounding:
    """The balls around an exact number, as a function of the precision."""

    __slots__ = ("number",)

    def __init__(self, number: Scalar) -> None:
        self.number = number

    def __call__(self, bits: int) -> arb:
        return self.number._field.ball(self.number._raw, bits)


def key_of(ball: arb) -> tuple[tuple[int, int], ...]:
    """Midpoint and radius, each as mantissa and exponent."""
    return tuple((int(m), int(e)) for m, e in (ball.mid().man_exp(), ball.rad().man_exp()))


def _relinked(function: Any, operands: list[Step], key: Any, start: int, mark: int, fixed: bool) -> Ball:
    return Ball(_from_key(key[0], key[1], start, mark).first, start, mark, function, operands, fixed)


def _least_bits(steps: Sequence[Step]) -> int:
    """The precision that all those steps have reached which can be refined."""
    return min((x.bits for x in steps if x.function), default=0)


def _from_key(middle: tuple[int, int], radius: tuple[int, int], bits: int, mark: int | None = None) -> Ball:
    mantissa, exponent = radius
    # FLINT rounds a radius up by one unit of its 30 bits, so start just below it to get the same one back.
    shift = 30 - mantissa.bit_length()
    for start in (
        ((mantissa << shift) - 1, exponent - shift),
        ((mantissa << shift + 1) - 1, exponent - shift - 1),
    ):
        ball = Ball(arb(middle, start) if mantissa else arb(middle), bits, mark)
        if key_of(ball.first) == (middle, radius):
            return ball
    return Ball(arb(middle, radius), bits, mark)


class EnclosureField(Field[Ball]):
    """Balls that start at a working precision of `digits` decimal digits, and some guard digits."""

    is_exact = False
    is_symbolic = False  # whether an element is known by its formula, as in `refinable.py`

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self.bits = digits * 10 // 3 + 32
        self.name = f"enclosures of {digits} digits"
        self.zero, self.one = self.element(arb(0), 0), self.element(arb(1), 1)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.digits == other.digits

    def __hash__(self) -> int:
        return hash(self.digits)

    def element(
        self, value: arb, mark: int | None = None, recipe: Any = None, operands: Sequence[Step] = ()
    ) -> Ball:
        """The element that this ball encloses. Its `mark` tells it from other numbers in the same ball.

        `recipe` gives the ball from those of the `operands`, and must pickle. Without one, it is fixed.
        """
        if not value.is_finite():
            raise undecided("whether a number is finite")
        return Ball(value, self.bits, mark, recipe, operands)

    def limit(self, value: arb, mark: int, recipe: Callable[[int], arb], *inputs: Value) -> Scalar:
        """The number in this ball, to which `recipe(bits)` shrinks as far as its `inputs` refine."""
        x = self.element(value, mark, recipe)
        x.is_fixed = x.function is not None and not can_refine(*inputs)
        return Scalar(self, x)

    def from_rational(self, q: fmpq) -> Ball:
        return self.embed(q, QQ) if q else self.zero

    def rational(self, x: Ball) -> fmpq | None:
        return exact_value(x.first) if x.first.is_exact() else None

    def join(self, other: Field) -> Field | None:
        if isinstance(other, EnclosureField):
            return self if other.is_symbolic or self.digits >= other.digits else other
        return with_parameters(self, other.parameters) if other.is_exact else None

    def embed(self, x: Any, source: Field) -> Ball:
        if isinstance(source, EnclosureField) and not source.is_symbolic:
            return self.element(x.first, x.mark, operator.pos, (x,))
        number = Scalar(source, x)
        if (q := source.rational(x)) is not None:
            mark = quotient_mark(int(q.p) % PRIME, int(q.q) % PRIME) % PRIME
            return self.element(QQ.ball(q, self.bits), mark, _Rounding(Scalar(QQ, q)))
        ball = number._ball(self.digits + 30)
        with working_precision(self.bits):
            # The ball of the rounded number is the same however far the source was refined before.
            middle = (+ball).mid()
            steady = arb(middle, abs(middle) * arb(2) ** (2 - self.bits))
            ball = steady if steady.contains(ball) else +ball
        if source.is_exact:
            return self.element(ball, mark_of(source, x), _Rounding(number))
        return self.element(ball, mark_of(source, x.digest), operator.pos, (x,))

    def derived(
        self,
        values: Sequence[arb],
        name: tuple[Any, ...],
        recipe: Any,
        operands: Sequence[Step] = (),
        inputs: Sequence[Value] = (),
        spare: int = 0,
        rows: int = 0,
    ) -> list[Ball]:
        """The elements in these balls, which `recipe` gives together, as for `element` or for `limit`.

        Their marks follow from `name`, and `spare` and `rows` are as for a `Step`.
        """
        draw = Random(mark_of(*name)).getrandbits
        marks = [draw(127) * (not x.is_zero()) for x in values]
        return self._batched(values, marks, recipe, operands, not can_refine(*inputs), spare, rows)

    def _batched(
        self,
        values: Sequence[arb],
        marks: Sequence[int],
        recipe: Any,
        operands: Sequence[Step],
        fixed: bool = False,
        spare: int = 0,
        rows: int = 0,
    ) -> list[Ball]:
        batch = Batch(list(values), self.bits, recipe, operands, fixed)
        batch.spare, batch.rows, source = max(batch.spare, spare), max(batch.rows, rows), (batch,)
        return [self.element(x, marks[k], operator.itemgetter(k), source) for k, x in enumerate(values)]

    def together(
        self, name: tuple[Any, ...], recipe: Any, operands: Sequence[Ball], attempt: Any = None
    ) -> list[Ball] | None:
        """`derived` for a `recipe` that gives None while the balls are too wide; None if it always does.

        `attempt` may stand in for the recipe until it has first succeeded.
        """
        attempt, bits = attempt or recipe, self.bits
        with working_precision(bits):
            values = attempt(*[x.first for x in operands])
        while values is None:
            if _least_bits(operands) <= bits and not refine_once(operands):
                return None
            bits = _least_bits(operands)
            with working_precision(max(x.bits for x in operands)):
                values = attempt(*[x.value for x in operands])
        elements = self.derived(values, name, recipe, operands)
        if bits > self.bits:  # so that refining starts from here
            for step in (*elements, *(batch for x in elements for batch in x.operands)):
                step.bits = bits
        return elements

    def applied(self, name: str, function: Callable[[arb], arb], x: Ball) -> Ball:
        """A function of `x` that is finite on a ball around it which is clear of zero."""
        argument = x.clear_of_zero() if name == "sqrt" else x.with_bits(8)
        with working_precision(self.bits):
            value = function(argument)
        mark = Random(mark_of(name, x.mark)).getrandbits(127) * (not value.is_zero())
        return self.element(value, mark, function, (x,))

    def is_zero(self, x: Ball) -> bool:
        return self.sign(x) == 0

    def sign(self, x: Ball) -> int:
        ball = x.sharpened(8) if x.value.contains(0) else x.value
        if x and ball.contains(0):
            raise undecided(f"whether {self.printed(x, printing.TEXT).text} is zero", x)
        return int(ball > 0) - int(ball < 0)

    def absolute(self, x: Ball) -> Ball:
        if not x.first.contains(0):
            return -x if x.first < 0 else x
        # A ball that holds 0 and leans to the positive side holds the modulus of each of its points.
        leaning = -x if x.first.mid() < 0 else x
        return self.element(leaning.first, leaning.mark, operator.abs, (x,))

    def quickly(self, operation: str, A: RawMatrix[Ball], B: RawMatrix[Ball]) -> list[Ball] | None:
        # Small matrices are left to elimination, which keeps more zeros exact.
        if self.is_symbolic or A.ncols() < LARGE or not (A.nrows() and B.ncols()):
            return None
        operands, recipe = A.entries() + B.entries(), partial(on_matrices, operation, A.nrows(), A.ncols())
        entries = self.together((operation, A.ncols(), [x.mark for x in operands]), recipe, operands)
        if entries is None and A.ncols() > VERY_LARGE and len(marked_pivots(A)) == A.ncols():
            raise undecided("the rank of a matrix", *operands)  # elimination would only find that far later
        return entries

    def opaque_product(self, a: RawPoly[Ball], b: RawPoly[Ball]) -> RawPoly[Ball]:
        factors = a.coeffs(), b.coeffs()
        if self.is_symbolic or min(sum(map(bool, c)) for c in factors) <= VERY_LARGE:
            return a * b
        operands, recipe = factors[0] + factors[1], partial(product_in_balls, len(factors[0]))
        with working_precision(self.bits):
            values = recipe(*[x.first for x in operands])
        marks = product_marks(*([x.mark for x in c] for c in factors))
        return self.poly(self._batched(values, marks, recipe, operands))

    def quick_charpoly(self, A: RawMatrix[Ball]) -> list[Ball] | None:
        entries, n = A.entries(), A.nrows()
        whole = whole_of(entries)
        if self.is_symbolic or n <= (LARGE if whole else VERY_LARGE):
            return whole.with_charpoly(entries, berkowitz(A.tolist(), self.one)[::-1]) if whole else None
        marks = charpoly_marks(A)
        if whole and (from_roots := whole.charpoly_recipe(entries)):
            spare = max(x.spare for x in entries)
            coefficients = self._batched(from_roots(self.bits), marks, from_roots, (), spare=spare)
        else:
            with working_precision(self.bits):
                values = charpoly_in_balls(n, *[x.first for x in entries])
            coefficients = self._batched(values, marks, partial(charpoly_in_balls, n), entries)
        return whole.with_charpoly(entries, coefficients) if whole else coefficients

    def pivot(self, candidates: Sequence[Ball]) -> int | None:
        balls = [x.first for x in candidates]
        while all(ball.contains(0) for ball in balls):
            if not any(candidates):
                return None
            if all(x.value.contains(0) for x in candidates) and not refine_once(candidates):
                raise undecided("the rank of a matrix", *candidates)
            balls = [x.value for x in candidates]
        return max((i for i, x in enumerate(balls) if not x.contains(0)), key=lambda i: balls[i].abs_lower())

    def poly_factors(self, p: RawPoly[Ball]) -> list[tuple[RawPoly[Ball], int]]:
        known = _known_factors(p)
        return [(f._in(self), k) for f, k in known] if known else super().poly_factors(p)

    def poly_gcd(self, a: DensePoly[Ball], b: DensePoly[Ball]) -> RawPoly[Ball]:
        try:
            return a.euclid(b)
        except Undecided:  # a remainder may lose a degree by symmetry, though there is no common root
            if self.is_zero(a.resultant(b)):
                raise
            return self.poly([self.one])

    def ball(self, x: Ball, bits: int) -> arb:
        return x.with_bits(bits // 2)

    def hash(self, x: Ball) -> int:
        return hash(x.mark)

    def printed(self, x: Ball, style: Style) -> Printed:
        return printed_ball(x.with_bits(style.digits * 10 // 3 + 1), style)

    def to_sympy(self, x: Ball) -> Any:
        """A `Float` of the correct digits, or the exact number if the ball is a point."""
        ball = x.with_bits(56)
        middle = QQ.to_sympy(exact_value(ball))
        return middle if ball.is_exact() else middle.evalf(max(1, ball.rel_accuracy_bits() * 3 // 10))


def generic_pivots(M: Matrix) -> list[int]:
    """A guess: the pivot columns of enclosures if their inputs are unrelated. Other numbers get none."""
    return marked_pivots(M._raw) if type(M._field) is EnclosureField else []


def _known_factors(p: RawPoly[Ball]) -> list[tuple[Any, int]] | None:
    whole = whole_of(p.coeffs())
    return whole.factors(p.coeffs()) if whole else None


def knows_factors(p: Polynomial) -> bool:
    """Whether the factors of `p` are known from where it came from."""
    return isinstance(p._field, EnclosureField) and bool(_known_factors(p._raw))


def printed_ball(ball: arb, style: Style) -> Printed:
    """The correct digits, or without any a bound on the size."""
    correct = ball.rel_accuracy_bits() * 3 // 10
    if correct >= 1:
        return printing.approximate(exact_value(ball), style, min(correct, style.digits))
    bound = printing.decimal_text((abs(exact_value(ball)) + exact_value(ball.rad())) * fmpq(11, 10), 2)
    text = rf"\left(0 \pm \text{{{bound}}}\right)" if style.latex else f"(~0 +/- {bound})"
    return Printed(text, printing.ATOM)


def can_refine(*values: Value) -> bool:
    """Whether each coefficient is exact, or can be refined without end."""
    return not any(
        getattr(x._raw, "is_fixed", False) for value in values for x in value._scalars_of_other_fields()
    )


def exact_if_known(x: Scalar) -> Scalar:
    """The exact number that the formula for an enclosure reduces to, or else `x` itself."""
    x = x if x.is_exact or x.parameters else x._substituted({})
    value = proved_value(x._raw) if isinstance(x._raw, Step) else None
    return x if value is None else value


def ball_of(x: Scalar) -> Ball:
    """The raw element of an enclosed number."""
    raw = x._substituted({})._raw if x._field.parameters else x._raw
    assert isinstance(raw, Ball)
    return raw


def working_digits(x: Scalar | Polynomial) -> int:
    """The decimal digits that an enclosed value is computed with."""
    field = getattr(x._field, "base", x._field)
    assert isinstance(field, EnclosureField)
    return field.digits


def enclosed(value: V, digits: int) -> V:
    """The value with each coefficient replaced by a ball of this many digits."""
    field = EnclosureField(whole_number(digits, "digits", 1, "digits"))

    def one(x: Scalar) -> Scalar:
        target = with_parameters(field, x._field.parameters)
        return Scalar(target, target.embed(x._raw, x._field))

    return value.map_coefficients(one)


def mark_from(recipe: str, *values: Value) -> int:
    """The mark that tells an enclosure, computed from these values, from other numbers in the same ball."""
    return mark_of(recipe, [hash(c._nearby(60) if c.is_exact else c) for x in values for c in x._scalars()])
