"""Stability for all values of parameters, beside z3 alone on the same inequalities."""

from functools import partial

from benchmarks.plants import path_of
from benchmarks.task import OURS, Target, Task

CAP = 10
TARGET = Target(
    "0.1 s behind at most; 100× if z3 stalls", lambda own, z3: own <= (z3 + 0.1 if z3 < CAP else z3 / 100)
)
CLAIMS = (
    "one mass",
    "two masses",
    "one bad point",
    "lead loop, r = 3.4",
    "lead loop, r = 3.42",
    "controlled masses, r = 1/5",
    "controlled masses, r = 1/4",
    "L-1011, r = 1/2",
    "L-1011, r = 4/5",
)


def ours(name):
    from benchmarks.regions import rows

    _, for_all, arguments, where, _ = next(row for row in rows() if row[0] == name)
    return lambda: for_all(*arguments, where=where), bool


def z3_alone(name):
    """Is there a point of the region at which a Hurwitz determinant is not positive? Forming them is free."""
    import z3

    from exactctrl.algebra.regions.nlsat import _Script
    from exactctrl.provenance import problem_of

    verdict = ours(name)[0]()
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.from_string(_Script(problem_of(verdict)["where"] & ~verdict.witness._criterion.holds).text)
    return solver.check, lambda found: found == z3.unsat


def present(name, _):
    return name if "L-1011" not in name or path_of("ctdsx_l1011") else None


TASKS = [
    Task(f"stable on a region: {name}", partial(present, name), {OURS: ours, "z3": z3_alone}, TARGET, CAP)
    for name in CLAIMS
]
