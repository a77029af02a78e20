"""Singular values of H-infinity designs and norms, with the bounds that they were proved to meet."""

from contextlib import suppress
from math import inf, log10
from typing import Any

from exactctrl.algebra.values.matrix import Matrix
from exactctrl.design.hinf.screening import Response
from exactctrl.design.hinf.synthesis import HinfDesign
from exactctrl.errors import InputError, NoSolution
from exactctrl.present import plotter
from exactctrl.present.plots._drawing import GUIDE, legend, period, rates
from exactctrl.present.plots.frequency import (
    _decibels,
    _finish_gain,
    _frequencies,
    _frequency_label,
    _grid,
    _path,
    _values,
    nyquist,
    sigma,
)
from exactctrl.provenance import problem_of
from exactctrl.results import Verdict
from exactctrl.systems.frequency.hinf_norm import LARGE_LOOP, HinfNorm, brief
from exactctrl.systems.models.constructors import Model, ss, tf
from exactctrl.systems.models.interconnect import feedback, multiply
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.typesetting import without_tildes

_DISCS, _NEAR_MINUS_ONE = 20, 2.5
_LOOPS = {"w1": "S", "w2": "KS", "w3": "T"}


def _weights(answer: Any) -> dict[str, TransferMatrix]:
    return {name: problem_of(answer)[name] for name in _LOOPS if problem_of(answer)[name] is not None}


def _bound(W: TransferMatrix, level: Any) -> TransferMatrix | None:
    """`level W^-1`, whose largest singular value bounds that of the loop. A singular `W` gives none."""
    return W.inv() * level if W.noutputs == W.ninputs and W.det() else None


def _level_line(ax: Any, level: Any, label: str) -> None:
    if 0 < float(level) < inf:
        ax.axhline(20 * log10(float(level)), color="C3", linestyle="--", linewidth=1.2, label=label)
    legend(ax)


def _curves_in_doubles(G: StateSpace, frequencies: Any, bounds: Any) -> tuple[Any, Any] | None:
    """Frequencies and the singular values of a stable `G`; None unless refinement confirms a dozen gains."""
    import numpy

    with suppress(ValueError, OverflowError), numpy.errstate(all="ignore"):
        response = Response(G)
        poles = response.poles[response.poles != 0]
        poles = numpy.log(poles) / period(G) if G.is_discrete else poles
        w = _grid(ss(Matrix.identity(1)).with_dt(G.dt), frequencies, bounds, list(abs(poles)))
        near = numpy.ravel([x.imag + x.real * numpy.arange(-4, 5) for x in poles if x.imag > 2 * abs(x.real)])
        w = numpy.union1d(w, near[(w[0] < near) & (near < w[-1])])
        points = numpy.exp(1j * w * period(G)) if G.is_discrete else 1j * w
        values = response.singular_values(points)
        sample = [values[:, 0].argmax(), *numpy.linspace(0, len(w) - 1, 11, dtype=int)]
        refined = [response.refined_gain(complex(points[k])) for k in sample]
        if numpy.allclose(refined, values[sample, 0], rtol=1e-3, atol=0):
            return w, numpy.where(values > 1e-14 * values[:, :1], values, 0)
    return None


def _loop_sigma(ax: Any, G: StateSpace, frequencies: Any, label: str, bounds: Any = None) -> None:
    """As `sigma`, for a loop of a design. The transfer matrix of a large one is too long to form."""
    if G.nstates < LARGE_LOOP or not (found := _curves_in_doubles(G, frequencies, bounds)):
        sigma(ax, G, frequencies=frequencies, bounds=bounds, label=label)
        return
    w, values = found
    (largest,) = ax.semilogx(w, _decibels(values[:, 0]), label=label)
    ax.semilogx(w, _decibels(values[:, 1:]), color=largest.get_color())
    _finish_gain(ax, G, w, bounds, "singular values")
    ax.set(xlabel=_frequency_label(G))


@plotter("sigma", "hinfsyn", "mixsyn")
def closed_loop(ax: Any, design: HinfDesign | NoSolution, *, frequencies: Any = None) -> None:
    """The singular values from `w` to `z`, under `gamma`. With no solution, those of the open loop."""
    if isinstance(design, NoSolution):
        posed = problem_of(design)
        P, nmeas, ncon = (
            (posed["plant"].system, posed["plant"].nmeas, posed["plant"].ncon)
            if "plant" in posed
            else (posed["P"], posed["nmeas"], posed["ncon"])
        )
        gamma = posed["gamma"]
        sigma(ax, P[:-nmeas, :-ncon], frequencies=frequencies, label="open loop, from w to z")
    else:
        gamma = design.gamma
        _loop_sigma(ax, design.closed_loop, frequencies, "closed loop, from w to z")
    if gamma is not None:
        _level_line(ax, gamma, without_tildes(f"γ = {brief(gamma)}"))


@plotter("weights", "mixsyn", panels=lambda answer: len(_weights(answer)), default=True)
def weighted_loops(axes: Any, design: HinfDesign | NoSolution, *, frequencies: Any = None) -> None:
    """`S`, `KS` and `T` where they have a weight `W`, each under its bound `gamma/W`.

    With no solution, only the bounds that were asked for.
    """
    posed, loops = problem_of(design), {}
    if isinstance(design, HinfDesign):
        P, K = posed["recipe"].plant(posed["P"]), posed["recipe"].outer(design.K_standard)
        L, identity = multiply(P, K), ss(Matrix.identity(P.noutputs))
        loops = {"w1": feedback(identity, L), "w2": feedback(K, P), "w3": feedback(L, identity)}
    level = design.gamma if isinstance(design, HinfDesign) else posed["gamma"] or 1
    for ax, (name, W) in zip(axes, _weights(design).items()):
        bound, label = _bound(W, level), f"γ/{name.upper()}"
        if loops:
            bounds = {} if bound is None else {label: bound}
            _loop_sigma(ax, loops[name], frequencies, _LOOPS[name], bounds)
        else:
            shown = W if bound is None else bound.with_dt(posed["plant"].system.dt)
            sigma(ax, shown, frequencies=frequencies, label=name.upper() if bound is None else label)
        ax.set_ylabel(f"{_LOOPS[name]} (dB)")
        frequencies = ax.get_xlim()  # the first panel sets them for all
    for ax in axes[:-1]:
        ax.set_xlabel("")


def _mark(ax: Any, frequency: Any) -> None:
    if frequency is not None and 0 < float(frequency) < inf:
        ax.axvline(float(frequency), linestyle=":", **GUIDE)


@plotter("sigma", "hinf_norm")
def peak(ax: Any, norm: HinfNorm, *, frequencies: Any = None) -> None:
    """The singular values, the norm, and the frequency of the peak."""
    sigma(ax, problem_of(norm)["G"], frequencies=frequencies, label="G")
    _mark(ax, norm.peak_frequency)
    _level_line(ax, norm.lower, f"norm ≈ {float(norm):.6g}")


@plotter("sigma", "hinf_norm_below")
def against_level(ax: Any, verdict: Verdict, *, frequencies: Any = None) -> None:
    """The singular values, the level, and on "no" a frequency at which they reach it."""
    posed = problem_of(verdict)
    sigma(ax, posed["G"], frequencies=frequencies, label="G")
    _mark(ax, verdict.witness.frequency)
    _level_line(ax, posed["gamma"], without_tildes(f"γ = {brief(posed['gamma'])}"))


@plotter("sigma", "is_robustly_stable")
def small_gain(ax: Any, verdict: Verdict, *, frequencies: Any = None) -> None:
    """The singular values of the weighted loop, against 1."""
    if verdict.witness.small_gain is None:
        raise InputError("the nominal loop is not stable, so there is no norm to draw")
    against_level(ax, verdict.witness.small_gain, frequencies=frequencies)


def _uncertainty_discs(ax: Any, P: Model, K: Model, W: TransferMatrix, additive: bool) -> None:
    """The Nyquist plot of `P K`, and around its points the discs that hold every perturbed loop."""
    import numpy
    from matplotlib.patches import Circle

    if P.shape != (1, 1) or W.shape != (1, 1):
        raise InputError("uncertainty discs need one loop and one weight; draw the kind sigma instead")
    L = tf(multiply(P, K))
    nyquist(ax, L, label="nominal loop")
    spread = tf(multiply(W, tf(K) if additive else L))
    points = _path(L, _frequencies(L, None, [abs(x) for x in rates(spread.den, L) if x], 100))
    centres, radii = _values(L, points)[:, 0, 0], abs(_values(spread, points)[:, 0, 0])
    finite = numpy.isfinite(radii) & numpy.isfinite(centres)
    centres, radii = centres[finite], radii[finite]
    k = numpy.argmax(radii / numpy.maximum(abs(1 + centres), 1e-300))
    nearest, size = centres[k], radii[k]
    style = {"fill": False, "color": "C3", "label": "the disc nearest to holding −1"}
    ax.add_patch(Circle((nearest.real, nearest.imag), size, **style))

    # The other discs lie at even steps along the part of the curve that matters, which is that near -1.
    shown = abs(centres) <= max(_NEAR_MINUS_ONE, abs(nearest))
    centres, radii = centres[shown], radii[shown]
    travelled = numpy.append(0, numpy.cumsum(abs(numpy.diff(centres)) + abs(numpy.diff(radii))))
    for k in set(numpy.searchsorted(travelled, numpy.linspace(0, travelled[-1], _DISCS))):
        ax.add_patch(Circle((centres[k].real, centres[k].imag), radii[k], color="C0", alpha=0.12))
    reach = 1.15 * max(1, *(abs(centres) + radii))
    ax.set_aspect("equal", adjustable="box")
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    legend(ax)


@plotter("nyquist", "is_robustly_stable")
def robust_nyquist(ax: Any, verdict: Verdict) -> None:
    """The loop with its discs of uncertainty. If it is stable, it is robustly so when no disc holds -1."""
    posed = problem_of(verdict)
    _uncertainty_discs(ax, posed["P"], posed["K"], posed["weight"], posed["uncertainty"] == "additive")


@plotter("nyquist", "mixsyn")
def designed_nyquist(ax: Any, design: HinfDesign | NoSolution) -> None:
    """The loop with the discs of `w3` as multiplicative uncertainty, or else of `w2` as additive."""
    posed = problem_of(design)
    W = posed["w2"] if posed["w3"] is None else posed["w3"]
    if isinstance(design, NoSolution) or W is None:
        raise InputError("uncertainty discs need a controller, and the weight w2 or w3")
    P, K = posed["recipe"].plant(posed["P"]), posed["recipe"].outer(design.K_standard)
    _uncertainty_discs(ax, P, K, W, posed["w3"] is None)


@plotter("sigma", "hinf_assumptions", panels=2)
def paths(axes: Any, verdict: Verdict, *, frequencies: Any = None) -> None:
    """The singular values from `u` to `z` and from `w` to `y`, whose zeros the rank conditions concern."""
    posed = problem_of(verdict)
    P, nmeas, ncon = posed["P"], posed["nmeas"], posed["ncon"]
    sigma(axes[0], P[:-nmeas, -ncon:], frequencies=frequencies, label="from u to z")
    sigma(axes[1], P[-nmeas:, :-ncon], frequencies=frequencies, label="from w to y")
