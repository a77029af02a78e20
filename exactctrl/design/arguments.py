"""Reading the arguments that design methods share."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from exactctrl.algebra.reading.constructors import matrix
from exactctrl.algebra.reading.from_sympy import is_sympy
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.matrix_base import shape_text
from exactctrl.errors import InputError, warn_of_reading
from exactctrl.systems.models.foreign_read import is_foreign
from exactctrl.systems.models.system import System

F = TypeVar("F", bound=Callable[..., Any])


def is_model(x: Any) -> bool:
    """Whether `x` is a model of this library or of another, or is written in `s` or `z`."""
    if isinstance(x, str):
        return bool(re.search(r"(?<![A-Za-z_])[sz](?![A-Za-z_0-9])", x))
    if is_sympy(x):
        return any(symbol.name in ("s", "z") for symbol in x.free_symbols)
    return isinstance(x, System) or is_foreign(x)


def after_model(first: Any, second: Any, *rest: Any) -> list[Any]:
    """`[second, *rest]`, moved up one place if a model `first` stands for two matrices."""
    values = [second, *rest]
    if not is_model(first):
        return values
    gap = next((i for i, x in enumerate(values) if x is None), None)
    if gap is None:
        raise InputError("too many arguments: a model stands for its matrices, so leave them out")
    return [None, *values[:gap], *values[gap + 1 :]]


def warning_of_skipped_places(*names: str) -> Callable[[F], F]:
    """Warn of a call like `lqr(G, None, 5)`, whose None may stand for `B` or for the default of `Q`.

    `names` are the optional arguments that follow a model. Inside the function, such a call cannot be told
    from `lqr(G, Q=5)`.
    """

    def decorate(function: F) -> F:
        @wraps(function)
        def checked(*args: Any, **kwargs: Any) -> Any:
            absent = [x is None for x in args[1:]]
            if len(absent) <= len(names) and absent != sorted(absent) and is_model(args[0]):
                warn_of_reading(
                    "the None after the model was read as the place of a matrix that the model stands for, "
                    f"and not as the default of {names[absent.index(True)]}; "
                    f"give {', '.join(names)} by name, as in {function.__name__}(model, {names[-1]}=...)"
                )
            return function(*args, **kwargs)

        return cast(F, checked)

    return decorate


def shaped(x: Any, nrows: int, ncols: int, name: str) -> Matrix:
    """The argument `name` as a matrix of this shape."""
    M = matrix(x, name, column=ncols == 1)
    if M.shape != (nrows, ncols) and (M.nrows * M.ncols or nrows * ncols):
        raise InputError(f"{name} must be {nrows}x{ncols}, but it is {shape_text(M.shape)}")
    return M if nrows * ncols else Matrix.zeros(nrows, ncols)


def flag(x: Any, name: str) -> bool:
    """The argument `name` as True or False. Text such as "no" would otherwise count as True."""
    if hasattr(x, "__len__") or x not in (True, False):
        raise InputError(f"{name} must be True or False, not {x!r}")
    return bool(x)
