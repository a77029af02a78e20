"""The zero condition needs d^(m-1) d_p, and not d and d_p one at a time

The paper's example finds the product d d_p in every 2x2 minor of M. Where d and d_p share a root, each may
divide every minor while their product does not, and then there is no controller of the promised order.
"""

from itertools import combinations

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    P, W = ec.ctf("[1, 0]", "s"), ec.ctf("[1, 0; 0, 0]", "s")
    report = ec.is_dual_model(P, W).witness
    minors = [report.M[:, cols].det() for cols in combinations(range(4), 2)]
    assert all(W.d.divides(minor) and P.d.divides(minor) for minor in minors)
    assert report.failed == ("zeros",)
    controller = ec.tf(report.L_vu).inv() * ec.tf(W.L)
    assert ec.mcmillan_degree(controller) > W.d.degree - P.d.degree
    return "an exact counterexample"


if __name__ == "__main__":
    print(check())
