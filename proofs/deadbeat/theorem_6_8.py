"""Theorem 6.8: a predictor's structures are p_i + 1, for i = 1 to m.

Here `p` is the structure of `A - B K`, padded with zeros, and the law is `u(t) = -K (A x(t-1) + B u(t-1))`.
They are the structures with a delay that have m blocks, so (4, 4) is out of reach for the indices (3, 1, 1).
"""

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    for indices in [p for n in range(1, 7) for p in ec.deadbeat_structures([1] * n)]:
        G, m, reached = ec.ss(ec.append(*(ec.z**-k for k in indices))), len(indices), []
        for p in ec.deadbeat_structures(indices):
            predictor = ec.deadbeat(G, p) @ ec.Matrix.hstack([G.A, G.B])
            reached.append(ec.is_deadbeat(ec.with_input_delay(G), predictor).witness.structure)
            assert reached[-1] == tuple(size + 1 for size in p + (0,) * (m - len(p)))
        assert tuple(reached) == ec.deadbeat_structures(indices, delay=1, predictor=True)
        assert reached == [p for p in ec.deadbeat_structures(indices, delay=1) if len(p) == m]
    assert (4, 4) not in ec.deadbeat_structures((3, 1, 1), delay=1, predictor=True)
    return "a gain of each structure, for all indices of up to 6 states"


if __name__ == "__main__":
    print(check())
