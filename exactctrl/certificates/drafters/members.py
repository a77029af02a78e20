"""Drafts for one member of a family of controllers. `solution` is the family, which remembers the plant."""

from typing import Any

from exactctrl.certificates.certificate import certify
from exactctrl.certificates.draft import Draft, agree, draft_of, drafts
from exactctrl.certificates.drafters.structure import agree_on_poles
from exactctrl.design.dual.conditions import is_dual_model
from exactctrl.design.dual.loop import dual_model
from exactctrl.provenance import problem_of
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import is_internally_stable


@drafts("youla_controller")
def _stabilizing(answer: TransferMatrix, solution: Any, Q: TransferMatrix) -> Draft:
    """The claim that the controller stabilizes. The checker does not see that it is the one of `Q`."""
    certify(solution)  # wrong factors may give a controller that stabilizes by luck
    C, free, X, Y, N, D = (
        G.rational_matrix() for G in (answer, Q, solution.X, solution.Y, solution.N_left, solution.D_left)
    )
    agree((X - free @ N) @ C == Y + free @ D, "its Q")
    agree(verdict := is_internally_stable(problem_of(solution)["plant"], answer), "its stability")
    return draft_of(verdict)._replace(omits=("Q",))


@drafts("family_controller")
def _controller(answer: Any, solution: Any) -> Draft:
    """The claim that the loop has a Dual Model over the denominator that the family was asked for."""
    asked = problem_of(solution)
    W = dual_model(asked["plant"], answer)
    agree_on_poles(W, asked["plant"], asked["d"])
    return draft_of(W)._replace(omits=("values",))


@drafts("family_dual_model")
def _member(answer: Any, solution: Any) -> Draft:
    asked = problem_of(solution)
    agree_on_poles(answer, asked["plant"], asked["d"])
    agree(verdict := is_dual_model(asked["plant"], answer))
    return draft_of(verdict)._replace(proves=(), omits=("values",))
