"""Each main job at its usual size and at ten times that, with the size of its answer, as a Markdown table."""

import random
import sys
from functools import partial

from benchmarks.measure import duration, measure, print_row


def entries(rng, nrows, ncols):
    return [[rng.randint(-9, 9) for _ in range(ncols)] for _ in range(nrows)]


def polynomial(ec, rng, degree):
    return ec.poly([rng.randint(1, 9), *entries(rng, 1, degree)[0]], "s")


def stable(ec, rng, degree):
    p = ec.poly(1)
    for _ in range(degree):
        p *= ec.poly([1, rng.randint(1, 99) / 10], "s")
    return p


def model(ec, rng, n, m=4, dt=0):
    return ec.ss(entries(rng, n, n), entries(rng, n, m), entries(rng, m, n), 0, dt)


def plant(ec, rng, n):
    return ec.tf(polynomial(ec, rng, n - 1), stable(ec, rng, n))


def with_gain(ec, rng, n):
    return stable(ec, rng, n) + ec.scalar("K") * polynomial(ec, rng, 2)


def with_radical(ec, rng, n):
    return [polynomial(ec, rng, n) + ec.sqrt(2) * polynomial(ec, rng, n - 1) for _ in range(2)]


def with_parameter(ec, rng, n):
    G = model(ec, rng, n, 2)
    return ec.ss(G.A + ec.Matrix.diagonal([ec.scalar("k")] + [0] * (n - 1)), G.B, G.C)


def mixed_sensitivity(ec, rng, n):
    G = model(ec, rng, n, 1)
    return ec.ss(G.A / 10 - G.A**0 * (1 + n // 12), G.B, G.C / 10)


# name: the usual size, the input of a size, and the job, which returns the values that make up its answer
JOBS = {
    "analyze, states": (12, model, lambda ec, G: ec.analyze(G).zero_polynomial),
    "transfer matrix, states": (12, model, lambda ec, G: ec.tf(G)),
    "realize L/d, degree": (12, lambda ec, rng, n: ec.ctf(model(ec, rng, n)), lambda ec, G: ec.realize(G)),
    "Luenberger form, states": (12, model, lambda ec, G: ec.luenberger(G).S1),
    "Diophantine, degree": (
        15,
        lambda ec, rng, n: [polynomial(ec, rng, n) for _ in range(3)],
        lambda ec, polys: ec.diophantine(*polys).unknowns,
    ),
    "tracking, order": (12, plant, lambda ec, G: ec.tracking(G, "step").optimal_error),
    "deadbeat, states": (12, partial(model, dt=True), lambda ec, G: ec.deadbeat(G)),
    "terminal LQ of 6 states, horizon": (
        20,
        lambda ec, rng, n: (model(ec, rng, 6, 2, True), 1, 1, n),
        lambda ec, problem: ec.terminal_lq(*problem).gains,
    ),
    "multirate, order": (3, plant, lambda ec, G: ec.multirate(G, 1, 2, digits=300).gains),
    "H∞ norm, order": (12, plant, lambda ec, G: ec.hinf_norm(G).upper),
    "mixsyn, states": (4, mixed_sensitivity, lambda ec, G: ec.mixsyn(G, "(s+2)/(2s+0.02)", 1).K),
    "stable range of a gain, degree": (4, with_gain, lambda ec, p: ec.stable_range(p, "K")),
    "transfer matrix with a parameter, states": (4, with_parameter, lambda ec, G: ec.tf(G)),
    "Bezout with sqrt(2), degree": (6, with_radical, lambda ec, polys: ec.bezout(polys).cofactors),
    "stability certificate, states": (12, model, lambda ec, G: ec.certify(ec.is_stable(G)).to_json()),
}


def entrant(make, job, size):
    import exactctrl as ec

    problem = make(ec, random.Random(2026), size)

    def length(answer):
        with ec.display(exact=True):  # a plain tuple prints its items as a prompt would
            return len(str(answer))

    return lambda: job(ec, problem), length


def main(words):
    print_row("job, and what grows", "sizes", "time", "peak memory", "characters in the answer")
    print_row(*["---"] * 5)
    failures = []
    for name, (usual, make, job) in JOBS.items():
        if not words or any(word in name for word in words):
            runs = [measure(partial(entrant, make, job), size, 300) for size in (usual, 10 * usual)]
            failures += [f"{name}: {run.status} {run.answer}" for run in runs if run.status != "done"]
            if all(run.status == "done" for run in runs):
                cells = [(duration(r.seconds), f"{r.megabytes:.0f} MB", f"{r.answer:,}") for r in runs]
                print_row(name, f"{usual} → {10 * usual}", *map(" → ".join, zip(*cells)))
    return "\n".join(failures) or 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
