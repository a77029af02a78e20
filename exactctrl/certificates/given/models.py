"""Models as plain data, and whether two of them are one system."""

from contextlib import suppress
from typing import Any, NamedTuple

from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.reading.constructors import matrix, poly, polymatrix, ratmatrix, scalar
from exactctrl.algebra.reading.from_roots import from_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.errors import InputError
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import ss
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix


class States(NamedTuple):
    """A state-space model. `dt` is anything that stands for a time base."""

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix
    dt: Any = None


class Transfer(NamedTuple):
    """A transfer matrix. With `d`, that is its characteristic polynomial; without, it hides no mode."""

    G: RationalMatrix
    d: Polynomial | None = None
    dt: Any = None


Plain = States | Transfer


def step_of(dt: Any) -> Scalar | None:
    """The time of a step, which is 1 if no period is given; None in continuous time."""
    if dt is None or type(dt).__name__.startswith("bool"):
        return ONE if dt else None
    return None if scalar(dt).is_zero else scalar(dt)


def plain(x: Any) -> Plain:
    """The system that an argument, or a part of a draft, stands for."""
    x = getattr(x, "system", x)  # of a generalized plant
    if isinstance(x, StateSpace):
        return States(*x.matrices, x.dt)
    if isinstance(x, CharacteristicForm):
        return Transfer(x.L.over(x.d), x.d, x.dt)
    if isinstance(x, TransferMatrix):
        return Transfer(x.rational_matrix(), None, x.dt)
    if isinstance(x, dict):
        return _foreign(x)
    if hasattr(x, "to_tf"):
        return Transfer(fraction(x.N, x.D, x.side), None, x.dt)
    G = ratmatrix(x)
    return Transfer(G, None, G.var == "z")


def _foreign(parts: dict[str, Any]) -> Plain:
    """A model of python-control or scipy."""
    dt = parts["dt"]
    if "A" in parts:
        return States(matrix(parts["A"]), matrix(parts["B"]), matrix(parts["C"]), matrix(parts["D"]), dt)
    if "gain" in parts:
        rows = [[from_roots(parts["zeros"]) * scalar(parts["gain"]) / from_roots(parts["poles"])]]
    elif getattr(parts["den"][0], "shape", None) == ():  # scipy has one denominator, and a row per output
        rows = [[poly(n) / poly(parts["den"])] for n in parts["num"].reshape(-1, parts["num"].shape[-1])]
    else:
        rows = [[poly(n) / poly(d) for n, d in zip(*row)] for row in zip(parts["num"], parts["den"])]
    return Transfer(RationalMatrix.from_rows(rows), None, dt)


def fraction(N: Any, D: Any, side: str) -> RationalMatrix:
    """`N D^-1` on the right, or `D^-1 N` on the left."""
    top, inverse = ratmatrix(N), ratmatrix(D).inv()
    return inverse @ top if side == "left" else top @ inverse


def pair(L: Any, d: Any) -> Plain:
    """`L/d` with nothing cancelled. Without `d` it is the model `L`, which may be the text `[L]/d`."""
    if d is not None:
        top, bottom = polymatrix(L), poly(d)
        return Transfer(top.over(bottom), bottom.monic(), "z" in (top.var, bottom.var))
    whole = plain(L)
    if isinstance(L, str) and L.strip().startswith("["):
        head, bracket, rest = L.rpartition("]")
        with suppress(InputError):
            if rest.strip()[:1] == "/" and same_transfer(
                whole, apart := pair(head + bracket, rest.strip()[1:])
            ):
                return apart
    return whole


def shape_of(G: Plain) -> tuple[int, int]:
    """The numbers of outputs and inputs."""
    return G.D.shape if isinstance(G, States) else G.G.shape


def is_static(G: Plain) -> bool:
    """Whether it is a constant gain, which suits either time base."""
    return not G.A.nrows if isinstance(G, States) else G.G.is_constant and not (G.d and G.d.degree)


def repeated(G: Plain, count: int) -> Plain:
    """The system on each of so many channels."""
    if isinstance(G, States):
        A, B, C, D = (Matrix.block_diagonal([M] * count) for M in G[:4])
        return States(A, B, C, D, G.dt)
    return Transfer(RationalMatrix.block_diagonal([G.G] * count), G.d and G.d**count, G.dt)


def delayed(G: Plain, samples: int) -> Transfer:
    """The transfer matrix `z^-samples G`."""
    z = Polynomial.variable()
    if isinstance(G, States):
        G = Transfer(transfer_of(G), G.A.charpoly(), G.dt)
    return Transfer(G.G.with_var(None) * (1 / z**samples), G.d and G.d.shifted(samples), G.dt)


def transfer_of(G: States) -> RationalMatrix:
    """`C (sI - A)^-1 B + D`."""
    d = G.A.charpoly()
    return _numerator(G, d)[0].over(d)


def rational(G: Plain) -> RationalMatrix:
    """The transfer matrix, in no particular variable."""
    return (transfer_of(G) if isinstance(G, States) else G.G).with_var(None)


def _numerator(G: States, d: Polynomial) -> tuple[PolyMatrix, Matrix]:
    """`L` and `R = d(A) B` with `d (C (sI - A)^-1 B + D) = L + C (sI - A)^-1 R`, by Horner's rule."""
    R, descending = G.B * 0, []
    for c in d.coeffs:
        descending.append(G.C @ R + G.D * c)
        R = G.A @ R + G.B * c
    return PolyMatrix.from_coefficients(descending[::-1]), R


def same_transfer(G: Plain, H: Plain) -> bool:
    """Whether the transfer matrices are equal, in whichever variable. Two models must have equal matrices."""
    if isinstance(G, States):
        return G[:4] == H[:4] if isinstance(H, States) else same_transfer(H, G)
    if isinstance(H, Transfer):
        return G.G.with_var(None) == H.G.with_var(None)
    L, d = G.G.with_var(None).common_denominator()
    numerator, rest = _numerator(H, d)
    for _ in range(0 if rest.is_zero else H.A.nrows):  # the remainder must be unobservable
        if not (H.C @ rest).is_zero:
            return False
        rest = H.A @ rest
    return numerator == L


def _is_minimal(G: States) -> bool:
    return krylov_chains(G.A, G.B).rank == krylov_chains(G.A.T, G.C.T).rank == G.A.nrows


def _modes(G: Plain) -> Polynomial | None:
    return G.A.charpoly() if isinstance(G, States) else G.d and G.d.with_var(None)


def realization(G: Plain) -> States | None:
    """The model that `ss` makes of a system; None if that is another system."""
    if isinstance(G, States):
        return G
    try:
        if G.d is None:
            model = ss(TransferMatrix(G.G))
        else:
            model = ss(CharacteristicForm((G.G.with_var(None) * G.d.with_var(None)).to_polymatrix(), G.d))
        return found if same_system(G, found := States(*model.matrices, G.dt)) else None
    except InputError:
        if G.G.is_proper:  # nothing is wrong with it, so `ss` is at fault, as with matrices that do not fit
            return None
        raise


def same_system(given: Plain, read: Plain) -> bool:
    """Whether both have the same transfer matrix, and the same hidden modes."""
    if not same_transfer(given, read):
        return False
    if isinstance(given, States) and isinstance(read, States):
        return True
    for G, other in ((given, read), (read, given)):
        if isinstance(G, Transfer) and G.d is None:  # it hides no mode, and so the other must not
            if isinstance(other, States):
                return _is_minimal(other)
            if other.d is None or not G.G.is_proper:
                return True
            return (minimal := realization(G)) is not None and _modes(minimal) == _modes(other)
    return _modes(given) == _modes(read)
