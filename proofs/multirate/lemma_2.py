"""Lemma 2, corrected: when (c, A^n) is observable, for a cyclic A of size n >= 2.

It is so exactly if (c, A) is observable, 0 is not a repeated eigenvalue, and distinct eigenvalues have
distinct n-th powers.
"""

from itertools import combinations_with_replacement, product

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    count = 0
    for n in (2, 3, 4):
        for eigenvalues in combinations_with_replacement(range(-2, 3), n):
            A = ec.ss(ec.zpk([], eigenvalues, 1)).A
            apart = len({x**n for x in eigenvalues}) == len(set(eigenvalues)) and eigenvalues.count(0) < 2
            for c in product((0, 1), repeat=n):
                assert bool(ec.is_observable(A**n, [c])) == (apart and bool(ec.is_observable(A, [c])))
                count += 1
    return f"{count} pairs: sizes 2 to 4, eigenvalues from -2 to 2, c of zeros and ones"


if __name__ == "__main__":
    print(check())
