"""Real algebraic numbers: exact up to `limits.field_degree`, and certified enclosures past it."""

from exactctrl.algebra.algebraic.numbers import from_sympy, real_roots, root, sqrt

__all__ = ["from_sympy", "real_roots", "root", "sqrt"]
