"""Numbers from Python's numeric types and from their text, exactly. A float means its shortest decimal."""

import numbers
import re
import sys
from typing import Any

from flint import fmpq, fmpz

from exactctrl.bounds import check_limit
from exactctrl.errors import InputError

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eED]([+-]?)(\d+))?", re.ASCII)


def read_decimal(text: str) -> fmpq | None:
    """The value of a plain decimal such as `-.19e3`, or None if the text is anything else."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        return None
    sign, whole, fraction, exponent_sign, exponent = match.groups("")
    check_limit("digits", len(whole) + len(fraction), "the number of digits of a number")
    size = int(exponent.lstrip("0")[:20] or 0)
    check_limit("exponent", size, "the exponent of a number")
    shift = (-size if exponent_sign == "-" else size) - len(fraction)
    value = fmpz(whole + fraction) * fmpq(10) ** shift
    return -value if sign == "-" else value


def refuse_non_finite(word: str) -> None:
    """Raise if the word spells NaN or infinity."""
    word = word.lower().lstrip("+-")
    if word in ("nan", "snan"):
        raise InputError("NaN (not a number) cannot be a coefficient")
    if word in ("inf", "infinity", "oo", "zoo", "∞"):
        raise InputError("infinity cannot be a coefficient")


def read_number(x: Any) -> fmpq | None:
    """The value of an int, float, Fraction, Decimal or numpy number, or None for any other object."""
    kind = type(x)
    if kind is int or kind is fmpz or kind is fmpq:
        return fmpq(x)
    if isinstance(x, float) and not x:  # most of a sparse model
        return fmpq()
    if kind is bool:
        raise InputError(f"{x} is a truth value, not a number")
    if isinstance(x, numbers.Rational):
        return fmpq(int(x.numerator), int(x.denominator))
    decimal = sys.modules.get("decimal")
    if isinstance(x, numbers.Real) or (decimal and isinstance(x, decimal.Decimal)):
        text = float.__repr__(x) if isinstance(x, float) else str(x)
        refuse_non_finite(text)
        return read_decimal(text)
    if isinstance(x, numbers.Complex):
        if x.imag != 0:
            raise InputError(f"{x} is complex, and coefficients must be real")
        return read_number(x.real)
    return None
