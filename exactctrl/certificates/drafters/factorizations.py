"""Drafts for splits by stability, energies and Lyapunov equations."""

from typing import Any

from exactctrl.algebra.reading.constructors import polymatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.certificates.draft import Draft, agree, drafts
from exactctrl.certificates.encoding import parts_of
from exactctrl.certificates.evidence import between_roots
from exactctrl.errors import NoSolution
from exactctrl.systems.frequency.margins import axis_form
from exactctrl.systems.models.timebase import variable_of
from exactctrl.systems.models.transfer import TransferMatrix


def _as_matrix(x: Any) -> PolyMatrix:
    return PolyMatrix.from_rows([[x]]) if isinstance(x, Polynomial) else polymatrix(x)


@drafts("stable_factors")
def _stable_factors(answer: Any, p: Polynomial) -> Draft:
    claim = {name: getattr(answer, name) for name in ("gain", "stable", "boundary", "unstable")}
    return Draft("stable_factors", {"p": p}, claim, {}, p._var, tuple(claim))


@drafts("stable_parts")
def _stable_parts(answer: Any, G: TransferMatrix) -> Draft:
    sides, whole = (
        {"stable": "stable", "boundary": "boundary", "antistable": "unstable"},
        parts_of(answer.polynomial),
    )
    agree(whole["d"] == 1, "its polynomial")
    terms = [parts_of(getattr(answer, name)) | {"power": 1, "side": side} for name, side in sides.items()]
    return Draft(
        "fractions",
        parts_of(G),
        {"polynomial": whole["L"], "terms": terms},
        {},
        G.var,
        (*sides, "polynomial"),
    )


@drafts("partial_fractions")
def _partial_fractions(answer: Any, G: TransferMatrix) -> Draft:
    terms = [
        {"L": _as_matrix(term.numerator), "d": term.factor, "power": term.power} for term in answer.terms
    ]
    claim = {"polynomial": _as_matrix(answer.polynomial), "terms": terms}
    return Draft("fractions", parts_of(G), claim, {}, G.var, tuple(claim), ("irreducibility",))


def no_spectral_factor(Phi: TransferMatrix) -> Draft:
    """The draft for the refusal of a scalar spectrum."""
    real = axis_form(Phi).real(Polynomial.variable() ** 2)
    return Draft(
        "spectral_factor", {"Phi": Phi}, {}, {"frequency": min(between_roots(real), key=real)}, Phi.var
    )


@drafts("h2_norm_squared")
def _h2_norm(answer: Any, G: TransferMatrix) -> Draft:
    return Draft(
        "h2_norm", parts_of(G), {} if isinstance(answer, NoSolution) else {"square": answer}, {}, G.var
    )


@drafts("lyap")
def _lyapunov(answer: Any, A: Matrix, Q: Matrix, dt: Any) -> Draft:
    claim = {} if isinstance(answer, NoSolution) else {"X": answer}
    return Draft("lyapunov", {"A": A, "Q": Q}, claim, {}, variable_of(dt))


@drafts("is_bounded_signal")
def _bounded_signal(answer: Any, r: TransferMatrix) -> Draft:
    return Draft("bounded_signal", parts_of(r), {"bounded": answer.holds}, {})
