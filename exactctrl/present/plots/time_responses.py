"""Responses against time."""

from math import ceil, pi
from typing import Any

from exactctrl.algebra.scalar import Scalar
from exactctrl.present import plotter
from exactctrl.present.plots._drawing import entry_labels, legend, period, positive, rates, require_numbers
from exactctrl.systems.models import Model
from exactctrl.systems.responses import Response, impulse_response, step_response
from exactctrl.systems.system import System

_MARKED_UP_TO = 80  # samples; more would hide the curve
_MOST_STEPS = 5000


def _horizon(modes: list[complex]) -> float:
    """Long enough for the slowest mode to settle, or for the fastest growth to show; 0 if nothing moves."""
    growing = [x.real for x in modes if x.real > 1e-9 * abs(x)]
    if growing:
        return 4 / max(growing)
    return max((6 / -x.real if -x.real > 1e-9 * abs(x) else 8 * pi / abs(x) for x in modes if x), default=0)


@plotter("response", Response)
def response_curves(ax: Any, y: Response, *, stop: Any = None, label: Any = None) -> None:
    """A curve for each entry up to the time `stop`. An arrow stands for an impulse."""
    Y = y.transform
    require_numbers(Y)
    entries, d = Y.rational_matrix().entries, Y.rational_matrix().common_denominator()[1]
    groups = {F.den: rates(F.den, Y) for F in entries}
    modes = [x for group in groups.values() for x in group]
    repeats = max((den.degree - len(group) for den, group in groups.items()), default=0)  # these settle later
    end = _horizon(modes) * (1 + min(repeats, 8) / 4) if stop is None else positive(stop, "stop")
    if Y.is_discrete:
        step, steps = period(Y), end / period(Y)
        count = min(max(ceil(steps), d.degree + 8), _MOST_STEPS) if stop is None else int(steps + 1e-9) + 1
    else:
        end = end or 10.0
        count = int(min(max([400, *(4 * end * abs(x.imag) for x in modes)]), 2000))
        step = float(f"{end / (count - 1):.6g}")
    times, m = [k * step for k in range(count)], Y.ninputs
    for k, (F, name) in enumerate(zip(entries, entry_labels(Y.shape, label))):
        values = y[k // m, k % m].samples(count, None if Y.is_discrete else step)
        style = {"drawstyle": "steps-post", "marker": "o" * (count <= _MARKED_UP_TO), "markersize": 3.5}
        (line,) = ax.plot(times, values, label=name, **(style if Y.is_discrete else {}))
        if not Y.is_discrete and (impulses := F.num // F.den):
            tip = 1.25 * (max(map(abs, values)) or 1.0) * impulses.leading.sign()
            text = f"impulse, area {float(impulses.leading):.3g}" if not impulses.degree else "impulses"
            ax.annotate("", (0, tip), (0, 0), arrowprops={"arrowstyle": "-|>", "color": line.get_color()})
            ax.annotate(text, (0, tip), (8, 0), textcoords="offset points", color=line.get_color())
            ax.update_datalim([(0, 1.1 * tip)])
            ax.autoscale_view()
    ax.set(
        xlabel="step $k$" if Y.is_discrete and not isinstance(Y.dt, Scalar) else "time $t$", ylabel="output"
    )
    legend(ax)


@plotter("step", System)
def step_curves(ax: Any, G: Model, *, stop: Any = None, label: Any = None) -> None:
    """The step response from each input to each output."""
    require_numbers(G)
    response_curves(ax, step_response(G), stop=stop, label=label)
    ax.set(ylabel="step response")


@plotter("impulse", System)
def impulse_curves(ax: Any, G: Model, *, stop: Any = None, label: Any = None) -> None:
    """The impulse response from each input to each output."""
    require_numbers(G)
    response_curves(ax, impulse_response(G), stop=stop, label=label)
    ax.set(ylabel="impulse response")
