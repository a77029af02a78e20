"""The right fraction of a plant whose coefficients are enclosures.

No ball shows that a remainder vanishes, so no common factor is ever cancelled. A minimal realization takes
the place of that: its Krylov chains fix every degree, and a sampled plant knows their lengths.
"""

from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.normal_forms.relations import relations
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.structure.matrix_fractions import numerator_for


def enclosed_fraction(G: StateSpace) -> tuple[PolyMatrix, PolyMatrix]:
    """`N` and `D` for a minimal model. `D` ends the chains."""
    chains = krylov_chains(G.A, G.B)
    lengths, s = chains.lengths, Polynomial.variable(G.var)
    # The end of chain `j` depends on earlier vectors alone, so the later terms of its relation are zero.
    D = PolyMatrix.from_rows(
        [p % s ** (length + (i <= j)) for j, (p, length) in enumerate(zip(row, lengths))]
        for i, row in enumerate(relations(chains, G.var))
    )
    return numerator_for(G, D), D
