"""Theorem 6.5: for J = J0, `F G^-1` is zero where `F` is identically zero, and free elsewhere.

So the gains of that structure are affine in `Σ_i Σ_k max(n_k - n_i, 0)` independent parameters.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    for indices in [p for n in range(1, 7) for p in ec.deadbeat_structures([1] * n) if len(p) <= 3]:
        G = ec.ss(ec.append(*(ec.z**-k for k in indices)))
        form, n = ec.luenberger(G), G.nstates
        V = ec.matrix([[f"v{i}_{j}" for j in range(n)] for i in range(len(indices))])
        F = ec.Matrix.vstack([V[[i], :] @ form.J0**size for i, size in enumerate(indices)])
        general, canonical = (
            form.A_star - form.S2.inv() @ K @ form.S1
            for K in (ec.deadbeat_general_form(G, vectors=V), ec.deadbeat_family(G))
        )
        for f, g, c in zip(F.entries, general.entries, canonical.entries):
            assert (f == 0) == (g == 0) == (c == 0)
        # Each free place has a parameter of its own. The powers' ranks are at most those of J0 for all its
        # values, and Theorem 6.1 allows no less.
        free = [str(c) for c in canonical.entries if c != 0]
        assert sorted(free) == list(canonical.parameters)
        assert len(free) == sum(max(a - b, 0) for a in indices for b in indices)
        assert all(((form.J0 + form.E @ canonical) ** k).rank() == (form.J0**k).rank() for k in range(n + 1))
    return "all indices of up to 6 states and 3 inputs, symbolic vectors"


if __name__ == "__main__":
    print(check())
