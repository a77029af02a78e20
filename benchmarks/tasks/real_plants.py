"""Large published plants: our proved answers beside the floats of python-control and scipy."""

import math
from functools import partial

from benchmarks.plants import path_of
from benchmarks.task import OURS, Target, Task

TEN_SECONDS = Target("10 s", lambda own, _: own <= 10)
LARGE = {"CD player": ("cd_player", 120), "heat": ("heat", 200), "space station": ("space_station", 270)}


def file_of(name, _):
    return path_of(name)


def ours(job, path):
    import exactctrl as ec

    G = ec.load(path)
    return {
        "analyze": (lambda: str(ec.analyze(G)), len),
        "tf": (lambda: ec.tf(G), lambda H: H.shape),
        "H2": (lambda: ec.h2_norm_squared(G), float),
        "H∞": (lambda: ec.hinf_norm(G), lambda norm: float(norm.upper)),
        "lqr": (lambda: ec.lqr(G, 1, 1).K.map(lambda x: x.rounded(30)), lambda K: float((K @ K.T).trace())),
    }[job]


def sampled_youla(path):
    import exactctrl as ec

    H = ec.c2d(ec.load(path), "1e-3")
    return lambda: ec.youla(H).controller(), lambda C: C.shape


def evidence(step, design, path):
    """The time to write or to check the certificate of a design. Writing it includes one check."""
    import exactctrl as ec
    from benchmarks.designs import WEIGHTS

    G = ec.load(path)
    if design == "mixsyn":
        answer = ec.mixsyn(G[0, 0], *WEIGHTS)
    else:
        answer = ec.terminal_lq(ec.c2d(G, "1e-2", "tustin"), 1, 1, 12)
    if step == "certify":
        return lambda: ec.certify(answer), lambda certificate: certificate.uncertified
    return partial(ec.verify, ec.certify(answer)), bool


def arrays(path):
    import json

    import numpy
    from scipy import io, sparse

    fields = json.loads(path.read_text()) if path.suffix == ".json" else io.loadmat(path)
    return [numpy.array(M.toarray() if sparse.issparse(M) else M, float) for M in map(fields.get, "ABC")]


def python_control(job, path):
    import control
    import slycot  # noqa: F401  (python-control's solver)

    G = control.ss(*arrays(path), 0)
    return {"H2": lambda: control.norm(G, 2) ** 2, "H∞": lambda: control.linfnorm(G)[0]}[job], float


def scipy_lqr(path):
    import numpy
    from scipy.linalg import solve_continuous_are

    A, B, _ = arrays(path)
    Q, R = (numpy.eye(size) for size in B.shape)
    return lambda: B.T @ solve_continuous_are(A, B, Q, R), lambda K: (K**2).sum()


def norm_task(job, label, target):
    name, states = LARGE[label]
    return Task(
        f"{label} ({states} states), {job} norm",
        partial(file_of, name),
        {OURS: partial(ours, job), "python-control": partial(python_control, job)},
        target,
        agree=partial(math.isclose, rel_tol=1e-5),
    )


TASKS = [
    *(
        Task(
            f"{label} ({states} states), analyze",
            partial(file_of, name),
            {OURS: partial(ours, "analyze"), "our own `tf`": partial(ours, "tf")},
            Target("5 times `tf`, or 2 s", lambda own, tf: own <= max(5 * tf, 2)),
            agree=lambda *_: True,  # the other entrant is a yardstick, and answers another question
        )
        for label, (name, states) in LARGE.items()
    ),
    *(norm_task("H2", label, TEN_SECONDS) for label in ("CD player", "space station")),
    *(norm_task("H∞", label, 1 / 20) for label in ("CD player", "space station")),
    Task(
        "B-767, `lqr`, ours to 30 proved digits",
        partial(file_of, "ctdsx_b767"),
        {OURS: partial(ours, "lqr"), "scipy": scipy_lqr},
        1 / 15,
        agree=partial(math.isclose, rel_tol=1e-5),
    ),
    Task(
        "heat rod (60 states) behind a hold, `youla`",
        partial(file_of, "ctdsx_heat_rod60"),
        {OURS: sampled_youla},
        TEN_SECONDS,
    ),
    *(
        Task(
            f"{label}, `{step}` of `{design}`",
            partial(file_of, name),
            {OURS: partial(evidence, step, design)},
            TEN_SECONDS,
        )
        for label, name, design in (
            ("B-767", "ctdsx_b767", "mixsyn"),
            ("sampled J-100", "ctdsx_j100", "terminal_lq"),
        )
        for step in ("certify", "verify")
    ),
]
