"""Hypothesis strategies for exact values and systems (the `testing` extra).

Each builds its examples so that they have the promised property, and shrinks them to small ones.
A shape, a count or a list of indices may itself be a strategy.
"""

try:
    import hypothesis  # noqa: F401
except ImportError:
    raise ImportError("exactctrl.strategies needs Hypothesis: pip install 'exactctrl[testing]'") from None

from exactctrl.strategies._matrices import (
    invertible_matrices,
    matrices,
    matrices_with_smith_form,
    polymatrices,
    reachable_pairs,
    unimodular_matrices,
)
from exactctrl.strategies._polynomials import (
    polynomials,
    polynomials_with_root_counts,
    rationals,
    stable_polynomials,
)
from exactctrl.strategies._signals import bounded_signals, nonminimum_phase_plants
from exactctrl.strategies._systems import (
    minimal_systems,
    nonminimal_systems,
    realizable_forms,
    transfer_matrices,
    unrealizable_forms,
)

__all__ = [
    "bounded_signals",
    "invertible_matrices",
    "matrices",
    "matrices_with_smith_form",
    "minimal_systems",
    "nonminimal_systems",
    "nonminimum_phase_plants",
    "polymatrices",
    "polynomials",
    "polynomials_with_root_counts",
    "rationals",
    "reachable_pairs",
    "realizable_forms",
    "stable_polynomials",
    "transfer_matrices",
    "unimodular_matrices",
    "unrealizable_forms",
]
