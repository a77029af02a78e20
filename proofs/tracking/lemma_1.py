"""Lemma 1: which transforms are bounded signals

A strictly proper rational function is the transform of a bounded signal if and only if its poles lie in
the closed left half plane, and those on the imaginary axis are simple.
"""

from itertools import combinations_with_replacement
from math import prod

import sympy

import exactctrl as ec

STRENGTH = "exhaustive"

FACTORS = ("s", "s^2+4", "s+1", "s^2+2s+2", "s-1", "s^2-2s+2")


def grows(transform):
    """Whether a term of the closed form has an unbounded envelope. Distinct modes cannot cancel."""
    signal, t = ec.impulse_response(transform).to_sympy().expand(), sympy.Symbol("t")
    waves = dict.fromkeys(signal.atoms(sympy.sin, sympy.cos), 1)
    envelopes = {term.subs(waves).as_independent(t)[1] for term in sympy.Add.make_args(signal)}
    return any(sympy.limit(envelope, t, sympy.oo).is_infinite for envelope in envelopes)


def check() -> str:
    count = 0
    for size in (1, 2, 3):
        for factors in combinations_with_replacement(FACTORS, size):
            transform = 1 / prod(map(ec.tf, factors))
            assert bool(ec.is_bounded_signal(transform)) != grows(transform), factors
            count += 1
    return f"all {count} products of up to 3 of 6 factors, against closed forms"


if __name__ == "__main__":
    print(check())
