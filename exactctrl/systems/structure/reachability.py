"""Reachability and observability: indices, hidden modes, stabilizability and detectability.

Each function takes the two matrices, or a model in their place.
"""

from dataclasses import dataclass
from typing import Any

from exactctrl.algebra.linear.krylov import krylov_indices
from exactctrl.algebra.roots.root import Root, distinct_roots, kept_apart, list_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.answers import answering, lazy, pose
from exactctrl.conditions import unrecorded
from exactctrl.errors import InputError
from exactctrl.provenance import Items
from exactctrl.results import Result, Verdict
from exactctrl.systems.models.constructors import (
    input_matrix,
    output_matrix,
    state_matrix,
    state_space,
    system,
)
from exactctrl.systems.models.realization import unreachable_polynomial
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import time_base
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import Spectrum


def _model(G: Any, dt: Any, missing: str) -> StateSpace:
    model = system(G, "the model", dt)
    if isinstance(model, TransferMatrix) and model.is_static and model is not G:
        raise InputError(f"{missing} is missing: give A and {missing}, or a model in their place")
    return state_space(model, "the model")


def input_pair(A: Any, B: Any, dt: Any = None) -> StateSpace:
    """The model that `A` is if `B` is None, else the pair as a model without outputs."""
    if B is None:
        return _model(A, dt, "B")
    A = state_matrix(A)
    B = input_matrix(B, A.nrows)
    return StateSpace(A, B, Matrix.zeros(0, A.nrows), Matrix.zeros(0, B.ncols), time_base(dt))


def output_pair(A: Any, C: Any, dt: Any = None) -> StateSpace:
    """The model that `A` is if `C` is None, else the pair as a model without inputs."""
    if C is None:
        return _model(A, dt, "C")
    A = state_matrix(A)
    return input_pair(A.T, output_matrix(C, A.nrows).T, dt).T


def _indices(G: StateSpace) -> Items[int]:
    return Items(krylov_indices(G.A, G.B))


@answering
def reachability_indices(A: Any, B: Any = None) -> tuple[int, ...]:
    """The lengths of the independent chains `b_i, A b_i, ...`, descending. They sum to the rank.

    `A` is the state matrix, and the `b_i` are the columns of `B`. A model may stand for both.

    >>> ec.reachability_indices("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]")
    (2, 1)
    """
    G = input_pair(A, B)
    pose(A=G.A, B=G.B)
    return _indices(G)


@answering
def observability_indices(A: Any, C: Any = None) -> tuple[int, ...]:
    """The reachability indices of `(A', C')`.

    >>> ec.observability_indices("[0 1; 0 0]", [1, 0])
    (2,)
    """
    G = output_pair(A, C)
    pose(A=G.A, C=G.C)
    return _indices(G.T)


@dataclass(frozen=True, repr=False)
class HiddenModes(Result):
    """The dimension that is reached or observed, and the characteristic polynomial of the rest."""

    rank: int
    polynomial: Polynomial

    @lazy
    def modes(self) -> tuple[Root, ...]:
        """The distinct roots of `polynomial`."""
        modes = tuple(distinct_roots(self.polynomial))
        return kept_apart(modes) if self.polynomial.parameters else modes


def unreachable_modes(G: StateSpace) -> HiddenModes:
    """The modes that no input reaches; for the unobservable ones, pass `G.T`."""
    p = unreachable_polynomial(G.A, G.B, G.var)
    return HiddenModes(G.nstates - p.degree, p)


def _complete(G: StateSpace, word: str) -> Verdict:
    hidden = unreachable_modes(G)
    if hidden.rank == G.nstates:
        return Verdict(True, f"the {word} subspace has the full dimension {G.nstates}", hidden)
    reason = f"the {word} subspace has dimension {hidden.rank} of {G.nstates}"
    with unrecorded():  # the list stays true where two of its modes meet
        return Verdict(False, f"{reason}; un{word} modes: {list_roots(hidden.modes)}", hidden)


def _hidden_stable(G: StateSpace, word: str) -> Verdict:
    spectrum = Spectrum.of(unreachable_modes(G).polynomial, G.is_discrete)
    return Verdict(spectrum.counts.all_stable, spectrum.sentence(f"un{word} mode"), spectrum)


@answering
def is_reachable(A: Any, B: Any = None) -> Verdict:
    """Whether `[B, AB, ...]` has full row rank. The witness has the `.rank` and the unreachable `.modes`.

    `A` and `B` are the state and input matrices, or a model stands for both.

    >>> ec.is_reachable([[0]], [["k"]])
    Verdict(yes: the reachable subspace has the full dimension 1 (provided k != 0))
    """
    G = input_pair(A, B)
    pose(A=G.A, B=G.B)
    return _complete(G, "reachable")


@answering
def is_observable(A: Any, C: Any = None) -> Verdict:
    """Whether `[C; CA; ...]` has full column rank. The witness has the `.rank` and the unobservable `.modes`.

    `A` and `C` are the state and output matrices, or a model stands for both.

    >>> ec.is_observable("[1 0; 0 2]", [1, 0]).witness.modes
    (2,)
    """
    G = output_pair(A, C)
    pose(A=G.A, C=G.C)
    return _complete(G.T, "observable")


@answering
def is_stabilizable(A: Any, B: Any = None, *, dt: Any = None) -> Verdict:
    """Whether every unreachable mode is stable. The witness has the offending `.modes`.

    `A` and `B` are the state and input matrices, or a model stands for both. `dt` gives the time base where
    the data do not show it: 0 for continuous time, `True` or a period for discrete.

    >>> ec.is_stabilizable("[1 0; 0 2]", [1, 0])
    Verdict(no: 1 unreachable mode is in the open right half plane: 2)
    """
    G = input_pair(A, B, dt)
    pose(A=G.A, B=G.B, dt=G.dt)
    return _hidden_stable(G, "reachable")


@answering
def is_detectable(A: Any, C: Any = None, *, dt: Any = None) -> Verdict:
    """Whether every unobservable mode is stable. The witness has the offending `.modes`.

    `A` and `C` are the state and output matrices, or a model stands for both. `dt` gives the time base where
    the data do not show it: 0 for continuous time, `True` or a period for discrete.

    >>> ec.is_detectable("[1 0; 0 0.5]", [1, 0], dt=True)
    Verdict(yes: every unobservable mode is inside the unit circle)
    """
    G = output_pair(A, C, dt)
    pose(A=G.A, C=G.C, dt=G.dt)
    return _hidden_stable(G.T, "observable")
