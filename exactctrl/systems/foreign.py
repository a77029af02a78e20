"""Models of python-control, scipy.signal and sympy.physics.control, in both directions."""

import warnings
from typing import Any

from exactctrl.algebra.coerce import ratmatrix
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.errors import InputError
from exactctrl.systems.models import Model, ss, tf, zpk
from exactctrl.systems.statespace import StateSpace
from exactctrl.systems.system import System
from exactctrl.systems.timebase import time_base


def from_foreign(x: Any) -> Model:
    """The model of another library, with each float read as its shortest decimal."""
    library = type(x).__module__.partition(".")[0]
    if library == "sympy":
        return _from_sympy(x)
    if all(hasattr(x, name) for name in ("A", "B", "C", "D", "dt")):
        return ss(x.A, x.B, x.C, x.D, time_base(x.dt))
    if library == "control" and hasattr(x, "den"):
        return tf([list(row) for row in x.num], [list(row) for row in x.den], time_base(x.dt))
    if library == "scipy" and hasattr(x, "gain"):
        return zpk(x.zeros, x.poles, x.gain, time_base(x.dt))
    if library == "scipy" and hasattr(x, "den"):
        return tf([[row] for row in x.num.reshape(-1, x.num.shape[-1])], x.den, time_base(x.dt))
    raise InputError(f"a {type(x).__name__} is neither a transfer function nor a linear state-space model")


def _from_sympy(x: Any) -> Model:
    import sympy

    x = x.doit() if hasattr(x, "doit") else x
    if hasattr(x, "state_matrix"):
        return ss(x.state_matrix, x.input_matrix, x.output_matrix, x.feedforward_matrix)
    if not hasattr(x, "var"):
        raise InputError(f"a {type(x).__name__} is neither a transfer function nor a state-space model")
    rows = [[x]] if hasattr(x, "num") else x.args[0]
    expression = sympy.Matrix([[G.num / G.den for G in row] for row in rows])
    variable = sympy.Symbol("z" if x.var.name == "z" else "s")
    if any(symbol.name in ("s", "z") for symbol in expression.free_symbols - {x.var}):
        raise InputError(f"s and z cannot name parameters, and the variable of this model is {x.var}")
    return tf(ratmatrix(expression.xreplace({x.var: variable})), dt=x.var.name == "z")


def _period(G: System) -> Any:
    if G.parameters:
        raise InputError(f"floating point needs numbers; give {', '.join(G.parameters)} a value with subs")
    return G.dt if isinstance(G.dt, int) else float(G.dt)


def _floats(p: Polynomial) -> list[float]:
    return [float(c) for c in p.coeffs]


def to_control(G: System) -> Any:
    """A `control.StateSpace` for a state-space model, and a `control.TransferFunction` for the others."""
    try:
        import control
    except ImportError:
        raise InputError("this needs python-control: pip install 'exactctrl[control]'") from None
    dt = _period(G)
    if 0 in G.shape:
        raise InputError("python-control needs a model with at least one input and one output")
    if isinstance(G, StateSpace):
        return control.ss(*(M.__array__() for M in G.matrices), dt)
    R = G.rational_matrix()
    return control.tf(
        *([[_floats(getattr(f, part)) for f in row] for row in R] for part in ("num", "den")), dt
    )


def to_scipy(G: System) -> Any:
    """A `scipy.signal.TransferFunction`, or a `StateSpace` for a state-space or multivariable model."""
    from scipy import signal

    dt = _period(G)
    period = {"dt": dt} if G.is_discrete else {}
    if isinstance(G, StateSpace) or G.shape != (1, 1):
        return signal.StateSpace(*(M.__array__() for M in ss(G).matrices), **period)
    f = G.rational_matrix()[0, 0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", signal.BadCoefficients)
        model = signal.TransferFunction([1.0], _floats(f.den), **period)
    model.num = _floats(f.num)  # the constructor drops small leading coefficients
    return model


def to_sympy_control(G: System) -> Any:
    """An exact sympy model. sympy has no `dt`, so a discrete model becomes its transfer matrix in `z`."""
    import sympy
    from sympy.physics import control

    if isinstance(G, StateSpace) and G.nstates and not G.is_discrete:
        return control.StateSpace(*(M.to_sympy() for M in G.matrices))
    variable = sympy.Symbol(G.var)
    rows = [
        [control.TransferFunction(f.num.to_sympy(), f.den.to_sympy(), variable) for f in row]
        for row in G.rational_matrix().with_var(G.var)
    ]
    return rows[0][0] if G.shape == (1, 1) else control.TransferFunctionMatrix(rows)
