"""Every design method on every published plant, as a Markdown table of CPU seconds, so that a stall shows.

A proved refusal is an answer, and is marked "no". "Undecided" and "refused" (an input outside the method's
assumptions, or past a limit) are not. The exit status is 1 if a run fails or takes more than 1 GB.
"""

import argparse
import sys
from functools import partial

import numpy

import exactctrl as ec
from benchmarks.measure import measure, print_row
from benchmarks.plants import PLANTS, partition

MOST_MEGABYTES = 1000
WEIGHTS = "(s/2 + 1)/(s + 1/100)", "1/10"
MARKS = {
    ec.NoSolution: "no",
    ec.Undecided: "undecided",
    ec.LimitExceeded: "refused",
    ec.InputError: "refused",
}


def usual_period(G):
    """The power of ten that is nearest to a tenth of the median time constant."""
    rates = [abs(p) for p in numpy.linalg.eigvals(numpy.array(G.A)) if abs(p) > 1e-6] or [1]
    return f"1e{-round(numpy.log10(numpy.median(rates))) - 1}"


class Plant:
    """A model with what the methods ask of it. `G` is the part from controls to measurements."""

    def __init__(self, model, sizes=None):
        self.model, self.sizes = model, sizes
        self.G = model[-sizes[0] :, -sizes[1] :] if sizes else model
        self.period = usual_period(self.G)

    def sampled(self):
        return self.G if self.G.is_discrete else ec.c2d(self.G, self.period)

    def loop(self):
        """The first input, and the first output that it moves."""
        moved = (i for i in range(self.G.noutputs) if ec.tf(self.G[i, 0]) != 0)
        return self.G[next(moved, 0), 0]


def read(gain):
    """An enclosure is refined when its digits are read, so that is part of the job."""
    return [float(x) for x in gain.entries]


def round_trip(plant):
    """From a stabilizing controller to its Dual Model, and back."""
    feedback = -ec.youla(plant.G).controller()
    controller = ec.ctf(feedback)
    return ec.dual_model_controller(plant.G, ec.dual_model(plant.G, controller))


def terminal_lq(plant):
    H = plant.sampled()
    return read(ec.terminal_lq(H, 1, 1, max(ec.reachability_indices(H)) + 2).gains[0])


def servo(plant):
    """The servo of the first output, since there can be no more outputs than inputs."""
    return read(ec.deadbeat_servo(plant.sampled()[0, :]).gains[0])


def hinf(plant):
    """The problem of a generalized plant. Else mixed sensitivity, of one loop if that can be stabilized."""
    if plant.sizes:
        return ec.hinfsyn(plant.model, *plant.sizes)
    weights = [ec.c2d(w, 1, "tustin").rational_matrix() if plant.G.is_discrete else w for w in WEIGHTS]
    loop = plant.loop()
    return ec.mixsyn(loop if ec.is_stabilizable(loop) and ec.is_detectable(loop) else plant.G, *weights)


METHODS = {
    "analyze": lambda plant: str(ec.analyze(plant.G)),
    "Youla": lambda plant: ec.youla(plant.G).controller(),
    "Dual Model": round_trip,
    "tracking": lambda plant: ec.tracking(ec.tf(plant.loop()), "step").optimal_error,
    "deadbeat": lambda plant: read(ec.deadbeat(plant.sampled())),
    "terminal LQ": terminal_lq,
    "servo": servo,
    "multirate": lambda plant: ec.multirate(ec.tf(plant.loop()), plant.period, 2).gains,
    "LQR": lambda plant: (ec.dlqr if plant.G.is_discrete else ec.lqr)(plant.G, 1, 1).K,
    "H∞": hinf,
}


def entrant(method, plant):
    def call():
        try:
            method(plant)
        except ec.ExactCtrlError as error:
            return next(mark for kind, mark in MARKS.items() if isinstance(error, kind))
        return ""

    return call, str


def cell(outcome):
    if outcome.status == "done":
        return f"{outcome.seconds:.{1 if outcome.seconds >= 0.1 else 2}f} {outcome.answer}".strip()
    return f"over {outcome.seconds}" if outcome.status == "capped" else "fails"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", default=[""], help="only plants whose path holds one of these")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--seconds", type=int, default=10, help="after which a run is stopped")
    options = parser.parse_args()
    patterns = ("?tdsx_*.json", "compleib/*.json", "hinf/*.json", "large/*.mat")
    paths = [path for pattern in patterns for path in sorted(PLANTS.glob(pattern))]
    for method in METHODS.values():  # so that no cell pays for an import
        method(Plant(ec.ss("1/(s^2 + 3s + 1)")))

    print_row("plant", "states", *options.methods, "most memory")
    print_row(*["---"] * (len(options.methods) + 3))
    problems = []
    for path in (p for p in paths if any(word in str(p.relative_to(PLANTS)) for word in options.words)):
        plant = Plant(ec.load(path), partition(path))
        outcomes = {
            name: measure(partial(entrant, METHODS[name]), plant, options.seconds, most_calls=1)
            for name in options.methods
            if not (name == "multirate" and plant.G.is_discrete)
        }
        cells = [cell(outcomes[name]) if name in outcomes else "" for name in options.methods]
        megabytes = max((outcome.megabytes for outcome in outcomes.values()), default=0)
        print_row(path.stem, str(plant.G.nstates), *cells, f"{megabytes:.0f} MB")
        problems += [
            f"{path.stem}, {name}: {outcome.answer}, {outcome.megabytes:.0f} MB"
            for name, outcome in outcomes.items()
            if outcome.status == "failed" or outcome.megabytes > MOST_MEGABYTES
        ]
    return "\n".join(problems) or 0


if __name__ == "__main__":
    sys.exit(main())
