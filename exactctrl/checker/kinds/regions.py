"""Claims about all points of a region of parameters, and about the region on which a system is stable."""

from math import prod
from typing import Any

from ..criteria import Criterion, Given, Reader, hurwitz_minor, lienard_chipart
from ..polynomials import constant, decimals, listed
from ..regions import FALSE, NONZERO, TRUE, ZERO, Formula, negated, nowhere, ratio, reduced, simplified
from . import Form, Node, Poly, equal, require, roots, show

SYSTEM = "ABCD Ld NE"  # the layouts that `Given` explains
LOOP = "K y around the {time} plant {} makes a well-posed loop with only stable poles, for K: {}"
PROPERTIES = {  # the words for each, and the layouts that each of its arguments may have
    "stable": ("{} is stable in {time} time", "p A Ld NE"),
    "norm_below": ("the {time} transfer matrix of {} has an H-infinity norm below {}", SYSTEM, "x"),
    "negative_loop": (f"u = -{LOOP}", SYSTEM, SYSTEM),
    "positive_loop": (f"u = +{LOOP}", SYSTEM, SYSTEM),
    "reachable": ("the pair {}, {} is reachable", "A", "B"),
    "observable": ("the pair {}, {} is observable", "A", "C"),
    "left_coprime": ("the rows of {} are independent at every point", "M"),
    "right_coprime": ("the columns of {} are independent at every point", "M"),
    "realizable": ("{} has a state-space model with the characteristic polynomial d", "Ld"),
}


def _property(read: Reader) -> tuple[str, list[Given]]:
    name, nodes = read.problem["property"].word(*PROPERTIES), list(read.problem["arguments"])
    require(len(nodes) == len(layouts := PROPERTIES[name][1:]), "the arguments do not fit the property")
    return name, list(map(read.given, nodes, layouts))


def _criterion(read: Reader, frequencies: list[Any], evidence: Node) -> tuple[Formula, list[Any]]:
    """The property, for arguments that are defined, at these frequencies; and its special values."""
    (name, given), found = _property(read), Criterion(read, evidence)
    if not all(x.is_defined() for x in given):
        return FALSE, []

    def system(k: int) -> Form:
        if given[k].layout != "NE" and name != "norm_below":
            return given[k].form()
        return found.lowest(given[k], evidence[f"fraction_{k}"], all_poles="loop" in name)

    firsts = [x.parts[0].T if name in ("observable", "right_coprime") else x.parts[0] for x in given]
    if name in ("reachable", "observable"):
        found.reachable(*firsts)
    elif name in ("left_coprime", "right_coprime"):
        found.prime(*firsts)
    elif name in ("negative_loop", "positive_loop"):
        found.loop(system(0), system(1), 1 if name == "positive_loop" else -1)
    elif name == "realizable":
        found.realizable(system(0))
    else:
        found.proper(G := system(0))
        (found.kharitonov if "bounds" in evidence else found.stable)(G.d)
        if name == "norm_below":  # the level x/q is x q/q^2
            found.gain_below(G * given[1].q ** 2, firsts[1] * given[1].q, frequencies)
    return (True, [*((NONZERO, x.q) for x in given), *found.parts]), found.special


def _unsettled(read: Reader, holds: bool, evidence: Node) -> Formula:
    """The points of the region at which the criterion does not show that the property holds, or fails."""
    if "statement" in read.problem:
        f, special = read.formula(read.problem["statement"])[0], list[Any]()
    else:
        frequencies = [read.unknown(0)] if holds else [*map(read.number, evidence.listed("frequencies"))]
        f, special = _criterion(read, frequencies, evidence)
    is_open = negated(f) if holds else (False, [f, *((ZERO, x) for x in special)])
    return True, [read.formula(read.problem["where"])[0], is_open]


def _settle(read: Reader, holds: bool, evidence: Node) -> None:
    """No point is unsettled, but where a parameter has the value of a case. That has evidence of its own."""
    parts = [_unsettled(read, holds, evidence)]
    for case in evidence.listed("cases"):
        k, value = case["parameter"].integer(), read.number(case["value"])
        require(0 < k <= len(read.names), "a case is that of no parameter")
        _settle(Reader(read.problem, [*read.values, (k, value)]), holds, case)
        parts.append((NONZERO, read.unknown(k) - value))
    nowhere((True, parts), evidence, read.number)


def region(problem: Node, claim: Node, evidence: Node) -> str:
    """A statement or a property holds, or fails, at every point of a region, or at one."""
    read, holds = Reader(problem), claim["holds"].flag()
    (where, place), subject = read.formula(problem["where"]), f"For all real {', '.join(read.names)}"
    if "statement" in problem:
        text = read.formula(problem["statement"])[1]
    else:
        name, given = _property(read)
        text = PROPERTIES[name][0].format(*given, time=problem.time)
    if "point" in claim:
        require(len(point := claim["point"].numbers()) == len(read.names), "the point does not fit the names")
        read, subject = Reader(problem, list(enumerate(point, 1))), f"At {listed(read.names, point)}"
        require(reduced(read.formula(problem["where"])[0]) == TRUE, "the point is outside the region")
    _settle(read, holds, evidence)
    return f"{subject}{f', where {place}' * (where != TRUE)}, it is {str(holds).lower()} that {text}."


def _intervals(p: Poly, excluded: Any, claim: Node) -> str:
    """Stability changes only where the degree drops, or a root is 0, or two add up to 0 (Orlando).

    The polynomial is not stable at those values of its parameter, so one test between each two decides.
    """
    image = roots.to_axis(p, claim.discrete)
    numbers = [excluded, p.c[-1], *(image[k] for k in range(p.degree, -1, -1))]
    excluded, leading, *a = (Poly(map(constant, (x + p.c[-1] * 0).in_unknown(1).c)) for x in numbers)
    critical = excluded * leading * a[0] * a[-1] * hurwitz_minor(a, max(p.degree - 1, 0))
    cuts = [[x.rational() for x in cut] for cut in claim["cuts"]]
    roots.isolated(critical or Poly([1]), cuts)  # if it is zero, then no value is stable
    points = [cut[0] for cut in cuts] + [cuts[-1][1] if cuts else 0]
    found = [i for i, x in enumerate(points) if critical and roots.is_stable(Poly(c(x) for c in a[::-1]))]
    equal(found, claim["intervals"].integers(), "the list of intervals")
    names = ["-oo", *(f"a point of ({decimals(x, -1)}, {decimals(y, 1)})" for x, y in cuts), "oo"]
    return "in these open intervals: " + ("; ".join(f"{names[i]} to {names[i + 1]}" for i in found) or "none")


def _inequalities(p: Poly, excluded: list[Any], claimed: list[Any], unit: Any, discrete: bool) -> str:
    """Those of Lienard and Chipart. The `unit` has the sign of the coefficients wherever `p` is stable."""
    signed = [(x + unit * 0, k) for x, k in lienard_chipart(p, discrete)]
    a = [x for x, k in signed if k == 1]
    require(any(ratio(unit, x) > 0 for x in (*a, sum(a))), "the unit is no coefficient, nor their sum")
    needed = [x * unit if k % 2 else x for x, k in signed] + [x * x for x in excluded]
    # The square of a factor of a positive number is positive.
    squares = [x * x for x in (unit, *excluded) if x and any(y.quotient(x) is not None for y in claimed)]
    for given, implied in ((needed, claimed), (claimed + squares, needed)):
        gap = reduced((True, [*(({1}, x) for x in given), (False, [({-1, 0}, x) for x in implied])]))
        require(simplified(gap) == FALSE, "the inequalities are others")
    is_empty = any(reduced(({1}, x)) == FALSE for x in claimed)
    return "nowhere" if is_empty else f"where all of {show(claimed)} are positive"


def stable_range(problem: Node, claim: Node, evidence: Node) -> str:
    """The characteristic polynomial of a system, and the values of its parameters at which it is stable."""
    fraction = Criterion(read := Reader(problem), evidence)
    given, p = read.given(problem["system"], "p A Ld NE"), read.poly(claim["polynomial"])
    d = (fraction.lowest(given, evidence, all_poles=True) if given.layout == "NE" else given.form()).d
    require(given.is_defined() and all(fraction.special), "the system is undefined, or not in lowest terms")
    require(d and p and p * d.c[-1] == d * p.c[-1], "the polynomial is another")
    excluded = [read.number(item) for item in claim["excluded"]]
    if "cuts" in claim:
        require(len(read.names) == 1, "intervals need one parameter")
        found = _intervals(p, prod(excluded), claim)
    else:
        claimed = [read.number(item) for item in claim["inequalities"]]
        found = _inequalities(p, excluded, claimed, read.number(evidence["unit"]), problem.discrete)
    subject = f"As a function of {', '.join(read.names)}, {given} has the characteristic polynomial {p}"
    stable = f"that is stable and of full degree, with none of {show(excluded)} zero, exactly {found}"
    return f"{subject}, up to a factor. In {problem.time} time {stable}."
