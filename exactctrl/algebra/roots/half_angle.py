"""Points of the unit circle, named by the tangent `t` of half their angle. None is an infinite `t`."""

from functools import partial

from flint import arb

from exactctrl.algebra.fields.enclosure import EnclosureField, key_of, mark_from
from exactctrl.algebra.fields.recipes import mark_of
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar

_DIGITS = 30


def circle_point(t: Scalar | None) -> tuple[Scalar, Scalar]:
    """The cosine and the sine, exactly."""
    return (-ONE, ZERO) if t is None else ((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t))


def circle_angle(t: Scalar | None) -> Scalar:
    """`2 atan(t)`: zero, or an enclosure."""
    if t is not None and t.is_zero:
        return ZERO
    field = EnclosureField(_DIGITS)
    ball = _angle_ball(t, field.bits)
    if t is None:
        return field.limit(ball, mark_of(key_of(ball)), partial(_angle_ball, t))
    return field.limit(ball, mark_from("half angle", t), partial(_angle_ball, t), t)


def _angle_ball(t: Scalar | None, bits: int) -> arb:
    with working_precision(bits):
        return arb.pi() if t is None else 2 * t._field.ball(t._raw, 2 * bits).atan()
