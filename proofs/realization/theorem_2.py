"""Theorem 2: which [L_ru, L_yu]/d are Dual Models

A candidate is the Dual Model of a controller of order deg d - deg d_p if and only if L_vu = d I + L_yu
P is a polynomial matrix, det(L_vu/d) is not zero at infinity, [L_vu, L_ru, L_yu]/d is realizable, and
its system zeros include every pole of the plant.
"""

from itertools import product

import exactctrl as ec

STRENGTH = "exhaustive"

CASES = [  # a plant, and denominators that share its pole or do not
    (ec.ctf("[1, 0]", "s"), ("s", "s^2", "s(s+1)")),
    (ec.ctf("[s, 1]", "s"), ("s+1", "s^2")),
    (ec.ctf("[s, 0]", "s^2"), ("s^2",)),  # with a hidden mode
]


def has_controller(P, W):
    """Invert the loop, and see whether hidden modes can bring its characteristic polynomial to d."""
    W_vu = ec.tf("[1, 0; 0, 1]") + ec.tf(W)[:, 1:] * ec.tf(P)
    if not W_vu.det():
        return False
    C = W_vu.inv() * ec.tf(W)
    if not (C.is_proper and W_vu.inv().is_proper and W_vu.is_proper):
        return False
    return ec.pole_polynomial(ec.feedback(ec.ss(C)[:, 1:], ec.ss(P), sign=1)).divides(W.d)


def check() -> str:
    entries, outcomes = [ec.poly(p) for p in ("0", "-1", "-s", "s^2")], []
    for P, denominators in CASES:
        for d, x in product(denominators, product(entries, repeat=4)):
            W = ec.ctf([x[:2], x[2:]], d)
            verdict = ec.is_dual_model(P, W)
            assert bool(verdict) == has_controller(P, W)
            assert not verdict or ec.dual_model(P, ec.dual_model_controller(P, W)) == W
            outcomes.append(bool(verdict))
    assert any(outcomes)
    return f"{len(outcomes)} candidates for two inputs, {sum(outcomes)} accepted"


if __name__ == "__main__":
    print(check())
