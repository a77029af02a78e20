"""Lemma 2: which errors a bounded input achieves

An error e decays and comes from a bounded input if and only if e is stable, r + e vanishes at the
unstable zeros of G, and r + e has a higher relative degree than G.
"""

from itertools import product

import exactctrl as ec

STRENGTH = "exhaustive"

G = ec.tf("(1-s)/((2s+1)(5s+1))")


def check() -> str:
    outcomes = []
    for r in map(ec.laplace, ("step", "sin(t)", "cos(t)")):
        family = ec.tracking(G, r)
        for a, b, den in product(range(-2, 2), range(-6, 3), ("(s+1)(s+2)", "(s+1)(s-3)")):
            e = ec.tf([a, b], den)
            y = r + e
            by_definition = bool(ec.is_stable(e) and ec.is_bounded_signal(y / G))
            by_lemma = bool(ec.is_stable(e)) and y(1) == 0 and y.den.degree - y.num.degree > 1
            assert by_definition == by_lemma == bool(family.is_achievable(e))
            outcomes.append(by_lemma)
    assert any(outcomes) and not all(outcomes)
    return f"{len(outcomes)} errors of order 2, of which {sum(outcomes)} are achievable"


if __name__ == "__main__":
    print(check())
