"""The checker of exactctrl's certificates. It needs only the standard library, and this folder.

`python -m checker FILE` prints the statement that the file proves. To audit it, read `polynomials`,
`algebraic` and `matrices` (arithmetic), `reading` (the file), `roots` and `systems` (lemmas), and then the
claims in `equations`, `structure`, `control` and `norms`. A claim returns only after its last `require`.
"""

from . import control, equations, norms, structure
from .errors import Malformed, Rejected
from .reading import MAX_BYTES, VERSION, VERSION_KEY, Certificate

__all__ = ["MAX_BYTES", "VERSION", "VERSION_KEY", "Malformed", "Rejected", "check"]

KINDS = {
    "bezout": equations.bezout,
    "diophantine": equations.diophantine,
    "smith_form": equations.smith_form,
    "realizability": structure.realizability,
    "dual_model": structure.dual_model,
    "minimal_realization": structure.minimal_realization,
    "indices": structure.indices,
    "stability": structure.stability,
    "analysis": structure.analysis,
    "tracking": control.tracking,
    "deadbeat": control.deadbeat,
    "terminal_lq": control.terminal_lq,
    "hinf_norm": norms.hinf_norm,
    "loop": norms.loop,
    "mixed_sensitivity": norms.mixed_sensitivity,
}


def check(text: str | bytes, max_bytes: int = MAX_BYTES) -> str:
    """The statement that a certificate proves. Raises `Rejected` if it proves nothing, or `Malformed`."""
    try:
        file = Certificate(text, max_bytes)
        kind = file.root["kind"].word(*KINDS)
        statement = KINDS[kind](file.root["problem"], file.root["claim"], file.root["evidence"])
    except MemoryError:
        raise Malformed("the check needs more memory than there is") from None
    file.root.refuse_unread()
    return f"{statement}\n{file.field}" if file.field else statement
