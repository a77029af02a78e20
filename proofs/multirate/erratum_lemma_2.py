"""Erratum to Lemma 2: distinct eigenvalues do not make (c, A^n) observable.

As printed, for distinct eigenvalues (c, A^n) is observable exactly if (c, A) is. A = diag(1, -1) refutes
that. The n-th powers of the eigenvalues must be distinct too.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    G = ec.ss("[1 0; 0 -1]", [1, 1], [1, 1], dt=True)
    assert ec.is_reachable(G.A, G.B) and ec.is_observable(G.A, G.C)
    assert not ec.is_observable(G.A**2, G.C)
    assert not ec.is_multirate_solvable(G, 2, 2)
    A, c = ec.matrix("[p 0; 0 r]"), ec.matrix("[c1 c2]")
    assert ec.Matrix.vstack([c, c @ A**2]).det() == ec.scalar("c1*c2*(r^2 - p^2)")
    return "an exact counterexample, and the corrected condition for a symbolic diagonal A of size 2"


if __name__ == "__main__":
    print(check())
