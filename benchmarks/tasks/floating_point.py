"""Rows beside python-control, whose answers are floats and carry no proof."""

import math
import operator
import os
import subprocess
import sys
from functools import partial
from importlib import import_module

from benchmarks.task import OURS, Task

MIXED = [([-1, 1], [10, 7, 1]), ([0.5, 0.2], [1, 0.002]), ([0.1], [1]), ([1, 0.3], [0.1, 1])]


def third_order_pairs(rng):
    def system():
        return [rng.randint(1, 9) for _ in range(3)], [1] + [rng.randint(1, 9) for _ in range(3)]

    return [(system(), system()) for _ in range(1000)]


def arithmetic(library, operation, pairs):
    library = import_module(library)
    operation = operation or library.feedback
    pairs = [(library.tf(*G), library.tf(*H)) for G, H in pairs]
    return lambda: [operation(G, H) for G, H in pairs], lambda systems: [
        float(G(2) if library.__name__ == OURS else G(2).real) for G in systems
    ]


def mixed_sensitivity(library, problem):
    if library == "control":
        import slycot  # noqa: F401  (python-control's solver)
    library = import_module(library)
    systems = [library.tf(*pair) for pair in problem]
    return lambda: library.mixsyn(*systems), lambda x: [float(x.gamma if hasattr(x, "gamma") else x[2][0])]


def generalized_plant(rng, n):
    """Two disturbances and errors, one measurement and control, and every assumption met."""
    A, B, C = (
        [[rng.randint(-9, 9) / 10 for _ in range(c)] for _ in range(r)] for r, c in ((n, n), (n, 3), (3, n))
    )
    return A, B, C, [[0, 0, 0], [0, 0, 1], [0, 1, 0]]


def synthesis(library, matrices):
    if library == "control":
        import slycot  # noqa: F401
    library = import_module(library)
    P = library.ss(*matrices)
    return lambda: library.hinfsyn(P, 1, 1), lambda x: [float(x.gamma if hasattr(x, "gamma") else x[2])]


def both(entrant, *arguments):
    return {
        OURS: partial(entrant, "exactctrl", *arguments),
        "python-control": partial(entrant, "control", *arguments),
    }


def within(share):
    return lambda xs, ys: all(math.isclose(x, y, rel_tol=share) for x, y in zip(xs, ys, strict=True))


def importing(statement, _):
    command = [
        sys.executable,
        "-c",
        f"import time; t = time.process_time(); {statement}; print(time.process_time() - t)",
    ]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed package is compiled already
    return lambda: subprocess.check_output(command, env=environment), None


TASKS = [
    *(
        Task(
            f"{name}, 1,000 pairs of order 3",
            third_order_pairs,
            both(arithmetic, operation),
            30,
            agree=within(1e-9),
        )
        for name, operation in (("add", operator.add), ("multiply", operator.mul), ("feedback", None))
    ),
    *(
        Task(
            f"hinfsyn, {n} states, ours with its proof",
            partial(generalized_plant, n=n),
            both(synthesis),
            agree=within(2e-3),
        )
        for n in (6, 10)
    ),
    Task(
        "mixsyn, 4 states, ours with its proof",
        lambda _: MIXED,
        both(mixed_sensitivity),
        1.5,
        agree=within(2e-3),
    ),
    Task(
        "import, and a first transfer function",
        lambda _: (),
        {
            OURS: partial(importing, "import exactctrl; exactctrl.tf('1/s')"),
            "flint": partial(importing, "import flint"),
        },
        1 / 3,
    ),
]
