"""exactctrl as the oracle for python-control: find a disagreement, and shrink it.

The property is that python-control's controllability matrix has the rank that the exact indices give.
It fails, because a numerical rank needs a tolerance. Needs the `control` and `testing` extras.
"""

import control
import numpy
from hypothesis import find, settings
from hypothesis import strategies as st

import exactctrl as ec
from exactctrl.strategies import stable_polynomials


def numerical_rank(A, B):
    return numpy.linalg.matrix_rank(control.ctrb(numpy.array(A), numpy.array(B)))


def disagrees(pair):
    return numerical_rank(*pair) != sum(ec.reachability_indices(*pair))


def plant(poles, exponent):
    """A reachable pair with these poles, and time in another unit, which changes no index."""
    G = ec.ss(1 / poles)
    return G.A * 10**exponent, G.B * 10**exponent


def main():
    pairs = st.builds(plant, stable_polynomials(1, 6), st.integers(0, 4))
    A, B = find(pairs, disagrees, settings=settings(derandomize=True, database=None, max_examples=500))
    print(f"A = {A!r}\nB = {B!r}")
    print("python-control's rank:", numerical_rank(A, B))
    print(ec.certify(ec.reachability_indices(A, B)).statement)
    return A, B


if __name__ == "__main__":
    main()
