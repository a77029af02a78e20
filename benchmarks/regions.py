"""Statements about all values of parameters: known answers, and the CPU time that each takes."""

import sys
from collections.abc import Iterator
from time import process_time
from typing import Any

import exactctrl as ec
from benchmarks.plants import path_of

MOST_SECONDS = 2
TWO_MASSES = "(m1*s^2 + (c1+c2)*s + k1 + k2)(m2*s^2 + c2*s + k2) - (c2*s + k2)^2"
ONE_BAD_POINT = "s^3 + (a+b+1)*s^2 + (a+b+3)*s + 1 + 6a + 6b + 2a*b"
LEAD_LOOP = "s*(s+10)(s+b)(s+c) + a*(s+2)"
CONTROLLED_MASSES = "s^2*(m1*m2*s^2 + k*(m1+m2))(s^4 + 8s^3 + 26s^2 + 40s + 18) + k*(1 + 8s - 8s^2 - 24s^3)"
RESONANCE = "1/(s^2 + 2*zeta*s + 1)"

Row = tuple[str, Any, tuple[Any, ...], Any, Any]  # name, quantifier, claim and arguments, region, answer


def around(name: str, middle: Any, radius: Any) -> str:
    """The closed interval, as text."""
    return f"{middle} - {radius} <= {name} <= {middle} + {radius}"


def stable(name: str, x: Any, where: Any, answer: bool) -> Row:
    """The row for a claim that `x` is stable all over the region."""
    return name, ec.for_all, (ec.is_stable, x), where, answer


def rows() -> Iterator[Row]:
    """The claims with their answers."""
    yield stable("one mass", "m*s^2 + c*s + k", "m, c, k > 0", True)
    yield stable("two masses", TWO_MASSES, "m1, m2, c1, c2, k1, k2 > 0", True)
    yield stable("one bad point", ONE_BAD_POINT, ["0.3 <= a <= 2.5", "0 <= b <= 1.7"], False)
    for r, answer in (("3.4", True), ("3.42", False)):
        box = [around("a", 800, f"80*{r}"), around("b", 4, f"{r}/5"), around("c", 6, f"3*{r}/10")]
        yield stable(f"lead loop, r = {r}", LEAD_LOOP, box, answer)
    for r, answer in (("1/5", True), ("1/4", False)):
        box = [around(name, 1, r) for name in ("m1", "m2", "k")]
        yield stable(f"controlled masses, r = {r}", CONTROLLED_MASSES, box, answer)
    if aircraft := path_of("ctdsx_l1011"):
        A = [list(row) for row in ec.load(aircraft).A]
        places = {f"q{i}{j}": (i, j) for i, j in ((1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 2))}
        for name, (i, j) in places.items():
            A[i][j] *= ec.scalar(name)
        for r, answer in (("1/2", True), ("4/5", False)):
            yield stable(f"L-1011, r = {r}", ec.matrix(A), [around(name, 1, r) for name in places], answer)
    for where, answer in (("3/5 < zeta <= 1", True), ("3/5 <= zeta <= 1", False)):
        yield f"resonance, {where}", ec.for_all, (ec.hinf_norm_below, RESONANCE, "25/24"), where, answer
    degrees = {"a != 1 and a != 2": 2, "a = 1": 1, "a = 2": 1}
    yield "McMillan degree", ec.cases, (ec.mcmillan_degree, "(s+a)/((s+1)(s+2))"), None, degrees
    yield "static feedback", ec.exists, (ec.is_stable, "s^3 + k1*s^2 + (k2 - 5k1 - 13)*s + k2"), None, True


def main() -> int:
    """Print a line for each claim. The status is 1 if one is wrong or slow."""
    failures = 0
    for name, quantifier, arguments, where, expected in rows():
        start = process_time()
        result = quantifier(*arguments, where=where)
        seconds = process_time() - start
        if quantifier is ec.cases:
            answer, method = {str(case.where): case.answer for case in result}, "cases"
        else:
            answer, method = bool(result), result.witness.method
        fault = "WRONG" if answer != expected else "SLOW" if seconds > MOST_SECONDS else "ok"
        failures += fault != "ok"
        print(f"{name:32} {seconds:5.2f} s  {fault:5}  {method}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
