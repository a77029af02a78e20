"""Bode, singular-value and Nyquist plots."""

from collections.abc import Mapping
from contextlib import suppress
from math import inf, pi
from typing import Any

from exactctrl.algebra.approximate.plot_numbers import complex_roots, complex_values
from exactctrl.algebra.reading.constructors import vector
from exactctrl.algebra.values.matrix_base import shape_text
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.errors import InputError, Undecided
from exactctrl.present import plotter
from exactctrl.present.plots._drawing import (
    GUIDE,
    arrow,
    entry_labels,
    legend,
    literal,
    period,
    positive,
    rates,
    require_drawable,
)
from exactctrl.provenance import problem_of
from exactctrl.systems.classical import nyquist as criterion
from exactctrl.systems.frequency.margins import Margins
from exactctrl.systems.models.constructors import Model, system
from exactctrl.systems.models.system import System

_DETOUR = 1e-4  # the damping with which the path passes to the right of a root on the boundary
_NEAR_RESONANCES = 6000  # points, shared by all of them
_COUNTED_UP_TO = 40  # the order past which a bare model is drawn without its Nyquist count


def _roots(G: Model) -> list[complex]:
    require_drawable(G)
    polynomials = dict.fromkeys(p for F in G.rational_matrix().entries for p in (F.num, F.den))
    return [x for p in polynomials for x in rates(p, G)]


def _undamped(x: complex) -> bool:
    return abs(x.real) <= 1e-9 * abs(x)


def _frequencies(G: Model, given: Any, corners: list[float], beyond: float = 10) -> Any:
    """A logarithmic grid past every corner, and finer around each resonance."""
    import numpy

    roots = [x for x in _roots(G) if x]
    corners = [*corners, *map(abs, roots)] or [1 / period(G)]
    low, high = min(corners) / beyond / 2, max(corners) * beyond * 2
    if G.is_discrete:
        high = pi / period(G)
        low = min(low, high / 100)
    if given is not None:
        low, high = (positive(x, "frequencies") for x in vector(given, 2, "frequencies").entries)
        if low >= high:
            raise InputError("frequencies must be (lowest, highest)")
    sharp = [x for x in roots if x.imag > 2 * abs(x.real)]
    each_side = min(max(_NEAR_RESONANCES // (2 * len(sharp) or 1), 2), 80)
    reach = min(each_side / 2, 6)  # crowded resonances lie on each other's flanks
    offsets = numpy.sinh(numpy.linspace(-reach, reach, 2 * each_side + 1))
    near = [x.imag + offsets * (_DETOUR * x.imag if _undamped(x) else abs(x.real)) for x in sharp]
    grid = numpy.unique(numpy.concatenate([numpy.geomspace(low, high, 500), *near]))
    return grid[(low <= grid) & (grid <= high)]


def _path(G: Model, w: Any) -> Any:
    """The points `jw`, just to the right of the axis near a root on it."""
    import numpy

    s = 1j * w
    for x in _roots(G):
        if x.imag > 0 and _undamped(x):
            s = numpy.where(abs(w - x.imag) < x.imag / 20, w * (1j + _DETOUR), s)
    return s


def _values(G: Model, s: Any) -> Any:
    """An array with a matrix for each point of the `s` plane."""
    import numpy

    points = list(numpy.exp(s * period(G)) if G.is_discrete else s)
    entries = [complex_values(F, points) for F in G.rational_matrix().entries]
    return numpy.array(entries, dtype=complex).T.reshape(len(points), *G.shape)


def _decibels(size: Any) -> Any:
    import numpy

    return 20 * numpy.log10(numpy.where(size > 0, size, numpy.nan))


def _singular_values(G: Model, w: Any) -> Any:
    import numpy

    values = numpy.linalg.svd(numpy.nan_to_num(_values(G, _path(G, w))), compute_uv=False)
    return numpy.where(values > 1e-14 * values[:, :1], values, 0)  # below that, a value is rounding error


def _bounds(G: Model, bounds: Any) -> list[tuple[str | None, Model]]:
    if not isinstance(bounds, Mapping):
        bounds = {} if bounds is None else {"bound": bounds}
    return [(literal(name), system(W, "bounds", G.dt)) for name, W in bounds.items()]


def _grid(G: Model, frequencies: Any, bounds: Any, corners: list[float]) -> Any:
    others = [abs(x) for _, W in _bounds(G, bounds) for x in _roots(W) if x]
    return _frequencies(G, frequencies, corners + others)


def _finish_gain(ax: Any, G: Model, w: Any, bounds: Any, name: str) -> None:
    for label, W in _bounds(G, bounds):
        ax.semilogx(w, _decibels(_singular_values(W, w)[:, 0]), "--", linewidth=1.2, label=label)
    low, high = ax.get_ylim()
    if high - low < 2:  # a flat gain would be magnified to its rounding errors
        ax.set_ylim(low - 3, high + 3)
        ax.set_autoscaley_on(True)
    ax.set(ylabel=f"{name} (dB)", xscale="log")
    ax.margins(x=0)
    legend(ax)


def _frequency_label(G: Model) -> str:
    return r"frequency $\omega$ (rad/" + ("sample)" if G.dt is True else "s)")


def _low_phase(F: RationalFunction, G: Model) -> float:
    """The phase at low frequency for a positive gain; a negative one is drawn 180 degrees below it."""
    x, slope = F.den.variable(G.var) - int(G.is_discrete), 0
    for p, sign in ((F.num, 1), (F.den, -1)):
        while p and (p % x).is_zero:
            p, slope = p // x, slope + sign
    return 90.0 * slope


def _bode(axes: Any, G: Model, w: Any, bounds: Any, label: Any, delay: float = 0) -> Any:
    import numpy
    from matplotlib.ticker import MaxNLocator

    values, phase = _values(G, _path(G, w)).reshape(len(w), -1), None
    for F, curve, name in zip(G.rational_matrix().entries, values.T, entry_labels(G.shape, label)):
        phase = numpy.degrees(numpy.unwrap(numpy.angle(numpy.nan_to_num(curve))))
        phase += 360 * numpy.round((_low_phase(F, G) - 90 - phase[0]) / 360) - numpy.degrees(w * delay)
        (line,) = axes[0].semilogx(w, _decibels(abs(curve)), label=name if F else None)
        axes[1].semilogx(w, numpy.where(abs(curve) > 0, phase, numpy.nan), color=line.get_color())
    _finish_gain(axes[0], G, w, bounds, "gain")
    if axes[1] not in axes[0].get_shared_x_axes().get_siblings(axes[0]):
        axes[1].sharex(axes[0])
    axes[1].margins(x=0)
    axes[1].yaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.5, 1.8, 3, 4.5, 9, 10]))
    axes[1].set(xlabel=_frequency_label(G), ylabel="phase (degrees)")
    return phase


def _asymptotes(axes: Any, G: Model, w: Any, first_phase: float) -> None:
    """Each root bends the gain at its modulus, and turns the phase by 90 degrees over two decades."""
    import numpy

    if G.shape != (1, 1) or G.is_discrete or not (F := G.rational_matrix()[0, 0]):
        raise InputError(
            "asymptotes are for a continuous model with one input and one output that is not zero"
        )
    corners = [(x, sign * k) for p, sign in ((F.num, 1), (F.den, -1)) for x, k in complex_roots(p) if x]
    w = numpy.union1d(
        w, [y for x, _ in corners for y in abs(x) * numpy.array([0.1, 1, 10]) if w[0] < y < w[-1]]
    )
    top, bottom = (next(float(c) for c in p.ascending if not c.is_zero) for p in (F.num, F.den))
    gain = _decibels(abs(top / bottom) * w ** (_low_phase(F, G) / 90))
    phase = numpy.full(len(w), _low_phase(F, G) - 180 * (top / bottom < 0))
    for x, power in corners:
        decades = numpy.log10(w / abs(x))
        gain += 20 * power * numpy.maximum(decades, 0)
        phase += 45 * power * (-1 if x.real > 0 and not _undamped(x) else 1) * numpy.clip(decades + 1, 0, 2)
    phase += 360 * round((first_phase - phase[0]) / 360)
    for ax, line in zip(axes, (gain, phase)):
        ax.semilogx(w, line, "--", color="0.3", linewidth=1, label="asymptotes")
    legend(axes[0])


@plotter("bode", System, panels=2)
def bode(
    axes: Any,
    G: Model,
    *,
    frequencies: Any = None,
    bounds: Any = None,
    label: Any = None,
    asymptotes: bool = False,
) -> None:
    """Gain and phase of each entry. `bounds` is a system or number, or maps labels to them: dashed gains."""
    w = _grid(G, frequencies, bounds, [])
    phase = _bode(axes, G, w, bounds, label)
    if asymptotes:
        _asymptotes(axes, G, w, phase[0])


@plotter("bode", "bandwidth", panels=2)
def bode_with_bandwidth(axes: Any, found: Any, *, frequencies: Any = None) -> None:
    """The Bode plot, with the level that defines the bandwidth."""
    G, ratio, edge = (
        problem_of(found)["G"],
        float(problem_of(found)["ratio"]),
        [float(found)] if found < inf else [],
    )
    _bode(axes, G, _grid(G, frequencies, None, edge), None, None)
    axes[0].axhline(_decibels(abs(float(G(int(G.is_discrete)))) * ratio**0.5), linestyle="--", **GUIDE)
    for x in edge:
        axes[0].axvline(x, color="C3", linestyle=":", label=f"bandwidth {x:.4g}")
    legend(axes[0])


@plotter("sigma", System)
def sigma(ax: Any, G: Model, *, frequencies: Any = None, bounds: Any = None, label: Any = None) -> None:
    """The singular values. `bounds` are as for `bode`, such as `gamma/W` for a weight `W`."""
    w, color = _grid(G, frequencies, bounds, []), None
    for k, curve in enumerate(_singular_values(G, w).T):
        (line,) = ax.semilogx(w, _decibels(curve), color=color, label=None if k else literal(label))
        color = line.get_color()
    _finish_gain(ax, G, w, bounds, "singular values")
    ax.set(xlabel=_frequency_label(G))


@plotter("bode", "margins", panels=2, default=True)
def bode_with_margins(
    axes: Any, found: Margins, *, frequencies: Any = None, asymptotes: bool = False
) -> None:
    """The Bode plot of the loop, with a bar for the margin at each crossover."""
    import numpy

    L, delay = problem_of(found)["L"], float(problem_of(found).get("delay", 0))
    gains, phases = (
        [(float(c[0]), float(c[1])) for c in group if 0 < c[0] < inf]
        for group in (found.phase_crossovers, found.gain_crossovers)
    )
    w = _grid(L, frequencies, None, [x for x, _ in gains + phases])
    if delay and frequencies is None:  # further on, the phase of the delay would flatten all the rest
        w = w[w <= 2.5 * max([1 / delay, *(x for x, _ in gains + phases)])]
    curve = _bode(axes, L, w, None, None, delay)
    if asymptotes:
        _asymptotes(axes, L, w, curve[0])
    axes[0].axhline(0, **GUIDE)
    for x, margin in gains + phases:
        on_gain, there = (x, margin) in gains, numpy.interp(x, w, curve)
        level = 360 * round((there + 180 - (0 if on_gain else margin)) / 360) - 180
        ends = (0, -20 * numpy.log10(margin)) if on_gain else (level, level + margin)
        ax, text = (
            (axes[0], f"gain margin {margin:.3g}") if on_gain else (axes[1], f"phase margin {margin:.3g}°")
        )
        ax.plot([x, x], ends, color="C3", linewidth=2, marker="_", label=f"{text} at {x:.3g}")
        axes[1].axhline(level, **GUIDE)
        for panel in axes:
            panel.axvline(x, linestyle=":", **GUIDE)
    for panel in axes:
        legend(panel)


def _pulled_in(curve: Any, reach: float) -> Any:
    """The curve, with each stretch beyond `reach` as a spiral of its own, so that no two arcs overlap."""
    import numpy

    size, shown = abs(curve), curve.copy()
    edges = numpy.flatnonzero(numpy.diff(numpy.concatenate([[0], size > reach, [0]])))
    for level, (a, b) in enumerate(zip(edges[::2], edges[1::2])):
        phase = numpy.unwrap(numpy.angle(curve[a:b]))
        turned = numpy.cumsum(abs(numpy.diff(phase, prepend=phase[0])))
        half_turns_left = (turned[-1] - turned) / pi
        depth = numpy.log(size[a:b] / reach) / max(numpy.log(size[a:b].max() / reach), 3)
        height = depth * (0.1 + 0.3 * level + 0.7 * half_turns_left)
        shown[a:b] = curve[a:b] / size[a:b] * reach * (1 + height)
    return shown


def _nyquist_curve(ax: Any, L: Model, label: Any = None, delay: float = 0) -> None:
    """The image of the Nyquist contour; with several loops, under `det(I + L) - 1`.

    Negative frequencies are dashed. Where the curve goes to infinity, it is pulled in and dotted.
    """
    import numpy

    if L.noutputs != L.ninputs:
        raise InputError(
            f"a Nyquist plot needs as many inputs as outputs, not {shape_text(L.shape)}; use L[i, j]"
        )
    require_drawable(L)
    name, L = "$L$" if L.ninputs == 1 else r"$\det(I + L) - 1$", criterion.equivalent_loop(L)
    w, poles = _frequencies(L, None, [1 / period(L)], 1000), rates(L.den, L)
    if delay:  # twenty turns of the spiral
        w = numpy.union1d(w[w * delay < 40 * pi], numpy.linspace(w[0], 40 * pi / delay, 2000))
    arc = w[0] * numpy.exp(1j * numpy.linspace(0, pi / 2, 120)) if 0 in poles else [0j]
    far = w[-1] * numpy.exp(1j * numpy.linspace(pi / 2, 0, 120)) if not (L.is_proper or L.is_discrete) else []
    s = numpy.concatenate([arc, _path(L, w), far])
    curve = _values(L, s)[:, 0, 0] * numpy.exp(-s * delay)
    size, reach = abs(curve), inf
    if len(far) or any(map(_undamped, poles)):
        crossings = size[1:][(curve.imag[1:] * curve.imag[:-1] < 0) & (curve.real[1:] < 0)]
        reach = max([2.5, *(1.4 * x for x in (size[0], *crossings) if x < 100)])
    beyond, shown = size > reach, _pulled_in(curve, reach)
    edge = ~beyond | numpy.append(~beyond[1:], False) | numpy.append(False, ~beyond[:-1])
    near, remote = numpy.where(edge, shown, numpy.nan), numpy.where(beyond, shown, numpy.nan)
    color = ax.plot(near.real, near.imag, label=literal(label))[0].get_color()
    ax.plot(near.real, -near.imag, "--", color=color, linewidth=1)
    for sign in (1, -1):
        ax.plot(remote.real, sign * remote.imag, ":", color=color, linewidth=1.2)
    for part in (near, remote):
        arrow(ax, part, 0.4, color)
        arrow(ax, part[::-1].conjugate(), 0.6, color)
    ax.plot([-1], [0], "+", color="C3", markersize=12, markeredgewidth=2)
    ax.axhline(0, **GUIDE)
    ax.axvline(0, **GUIDE)
    ax.set(xlabel=f"Re {name}", ylabel=f"Im {name}")
    ax.set_aspect("equal", adjustable="datalim")
    legend(ax)


def _show_count(ax: Any, found: criterion.Nyquist) -> None:
    N, P, Z = found.encirclements, found.open_loop_unstable, found.closed_loop_unstable
    count = (
        "the curve passes through $-1$" if N is None else f"$N = {N}$ clockwise, $P = {P}$, $Z = N + P = {Z}$"
    )
    ax.set_title(f"{count}: {'stable' if found.stable else 'not stable'}", fontsize="medium")


@plotter("nyquist", System)
def nyquist(ax: Any, L: Model, *, label: Any = None) -> None:
    """The curve and its count. With a label, as for one of several curves, the count is left out."""
    _nyquist_curve(ax, L, label)
    if (
        label is None
        and max((F.den.degree for F in L.rational_matrix().entries), default=0) <= _COUNTED_UP_TO
    ):
        with suppress(InputError, Undecided):
            _show_count(ax, criterion.nyquist(L))


@plotter("nyquist", "nyquist")
def nyquist_with_its_count(ax: Any, found: criterion.Nyquist) -> None:
    """The curve, and the count that was found."""
    _nyquist_curve(ax, problem_of(found)["L"])
    _show_count(ax, found)


@plotter("nyquist", "margins")
def nyquist_with_margins(ax: Any, found: Margins) -> None:
    """The Nyquist plot of the loop, and the unit circle."""
    from matplotlib.patches import Circle

    _nyquist_curve(ax, problem_of(found)["L"], delay=float(problem_of(found).get("delay", 0)))
    ax.add_patch(Circle((0, 0), 1, fill=False, linestyle="--", **GUIDE))
    ax.autoscale_view()
