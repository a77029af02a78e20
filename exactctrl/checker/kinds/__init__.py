"""The kinds of claim. Each public function of a module in this folder checks the kind of its name.

It gets the problem, the claim and the evidence, and returns the statement only after its last `require`.
The general checks that kinds are built from can be imported from here.
"""

from .. import roots, systems
from ..errors import equal, require
from ..matrices import Matrix
from ..polynomials import Poly, S, over, show
from ..reading import Node
from ..systems import Form

__all__ = ["Form", "Matrix", "Node", "Poly", "S", "equal", "over", "require", "roots", "show", "systems"]
