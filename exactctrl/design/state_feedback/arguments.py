"""Reading the arguments that state-feedback designs share, and stamping their answers."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from exactctrl.algebra.coerce import matrix
from exactctrl.algebra.from_sympy import is_sympy
from exactctrl.algebra.grid import shape_text
from exactctrl.algebra.matrix import Matrix
from exactctrl.errors import InputError, NoSolution
from exactctrl.results import origin, stamp
from exactctrl.systems.reachability import input_pair
from exactctrl.systems.statespace import StateSpace
from exactctrl.systems.system import System

T = TypeVar("T")


def is_model(x: Any) -> bool:
    """Whether `x` is a model of this library or of another, or is written in `s` or `z`."""
    if isinstance(x, str):
        return bool(re.search(r"(?<![A-Za-z_])[sz](?![A-Za-z_0-9])", x))
    if is_sympy(x):
        return any(symbol.name in ("s", "z") for symbol in x.free_symbols)
    return isinstance(x, System) or type(x).__module__.startswith(
        ("control.", "scipy.signal", "sympy.physics.control")
    )


def after_model(first: Any, second: Any, *rest: Any) -> list[Any]:
    """`[second, *rest]`, moved up one place if a model `first` stands for two matrices."""
    values = [second, *rest]
    if not is_model(first):
        return values
    gap = next((i for i, x in enumerate(values) if x is None), None)
    if gap is None:
        raise InputError("too many arguments: a model stands for its matrices, so leave them out")
    return [None, *values[:gap], *values[gap + 1 :]]


def require_discrete(G: StateSpace) -> StateSpace:
    """The model, unless it is in continuous time."""
    if G.nstates and not G.is_discrete:
        raise InputError(
            "the model is in continuous time, and this design is for discrete time; "
            "sample it with c2d, or give it a dt if its matrices are already discrete"
        )
    return G


def discrete_pair(A: Any, B: Any) -> tuple[Matrix, Matrix]:
    """The two matrices, or those of the discrete-time model `A` if `B` is None."""
    G = require_discrete(input_pair(A, B, None if B is None else True))
    return G.A, G.B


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


def problem_of(answer: object) -> Mapping[str, Any]:
    """The arguments that an answer was stamped with."""
    source = origin(answer)
    assert source is not None
    return source.arguments


def answered(name: str, solve: Callable[[], T], /, **arguments: Any) -> T:
    """What `solve` returns or refuses, stamped with the problem."""
    try:
        return stamp(solve(), name, **arguments)
    except NoSolution as refusal:
        raise stamp(refusal, name, **arguments) from None
