"""The ways in which a certificate fails, and the limit on the checker's work."""

from contextvars import ContextVar
from math import inf
from time import monotonic, thread_time

MAX_SECONDS = 10
_deadlines = ContextVar("deadlines", default=(inf, inf))  # by the clock, and by the processor's time


class Malformed(Exception):
    """The file is no certificate that this checker reads."""


class TooLong(Malformed):
    """The check was given up, so the claim is neither proved nor rejected."""


class Rejected(Exception):
    """The evidence does not prove the claim."""


class TooWide(Rejected):
    """The interval of the algebraic number does not settle a sign."""


def require(condition: object, otherwise: str, error: type[Exception] = Rejected) -> None:
    """Reject the certificate, or raise another error, unless the condition holds."""
    if not condition:
        raise error(otherwise)


def equal(X: object, Y: object, identity: str) -> None:
    """An identity of numbers, polynomials, matrices or transfer matrices, which the last argument names."""
    require(X == Y, f"{identity} does not hold")


def allow(seconds: float) -> None:
    """From now on, this thread has so much processor time."""
    _deadlines.set((monotonic() + seconds, thread_time() + seconds))


def tick() -> None:
    """Every loop of arithmetic comes here; only a single operation on two numbers is never cut short.

    The clock is read first, because that costs less.
    """
    clock, processor = _deadlines.get()
    if monotonic() > clock and thread_time() > processor:
        raise TooLong("the check takes longer than the limit for a file of this size")
