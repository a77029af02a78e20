"""Theorem 6.7: with a step of delay, Theorem 6.4 holds for the indices n_i + 1.

So `u(t) = -K1 x(t-1) - K2 u(t-1)` can settle in any time from `n_1 + 1` to `n + m`.
"""

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    for indices in [p for n in range(1, 5) for p in ec.deadbeat_structures([1] * n)]:
        G, longer = ec.ss(ec.append(*(ec.z**-k for k in indices))), tuple(size + 1 for size in indices)
        late, structures = ec.with_input_delay(G), ec.deadbeat_structures(indices, delay=1)
        assert ec.reachability_indices(late) == longer
        assert structures == ec.deadbeat_structures(longer)
        assert {p[0] for p in structures} == set(range(longer[0], sum(longer) + 1))
        for p in structures:
            assert ec.is_deadbeat(late, ec.deadbeat(G, p, delay=1)).witness.structure == p
    return "all indices of up to 4 states"


if __name__ == "__main__":
    print(check())
