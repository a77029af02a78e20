"""From sympy expressions to exact values, by walking their trees."""

import sys
from typing import Any

from exactctrl.algebra.numerals import read_number, refuse_non_finite
from exactctrl.algebra.parsing import checked_product, checked_sum, lifted, named
from exactctrl.algebra.rational import RationalFunction
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.scalar import Scalar
from exactctrl.errors import InputError


def is_sympy(x: object) -> bool:
    """Whether `x` is a sympy expression, without importing sympy."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(x, sympy.Expr | sympy.Poly) and not x.is_Matrix


def from_sympy(x: Any) -> RationalFunction:
    """A sympy expression as a rational function of `s` or `z`; any other symbol is a parameter."""
    import sympy

    if isinstance(x, sympy.Poly):
        return from_sympy(x.as_expr())
    if x.is_Symbol:
        return named(x.name)
    if x.is_Rational or x.is_Float:
        return lifted(Scalar(QQ, read_number(float(x) if x.is_Float and x._prec == 53 else x)))
    if x.is_Add or x.is_Mul:
        value = (checked_sum if x.is_Add else checked_product)(map(from_sympy, x.args))
        assert isinstance(value, RationalFunction)
        return value
    if x.is_Pow and x.exp.is_Integer:
        return from_sympy(x.base) ** int(x.exp)
    if x.is_Atom:
        refuse_non_finite(str(x))
    if x.is_number and (x is sympy.E or isinstance(x, sympy.exp)):
        from exactctrl.algebra.exponential import exp

        return lifted(exp(from_sympy(x.as_base_exp()[1]).at_infinity()))
    if x.is_number and x.is_real:
        from exactctrl.algebra import algebraic

        if (number := algebraic.from_sympy(x)) is not None:
            return lifted(number)
    raise InputError(f"{x} is not a rational expression with real coefficients")
