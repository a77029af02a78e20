"""`exactctrl diophantine`."""

from typing import Annotated, Any

import exactctrl as ec
from exactctrl.cli.arguments import argument, option, read_file, read_value
from exactctrl.cli.command import command
from exactctrl.cli.report import Report
from exactctrl.errors import InputError, NoSolution


def _operands(texts: list[str], bezout: bool) -> list[Any]:
    """The arguments for the library: the expressions, or what one file holds."""
    variables = read_file(texts[0]) if len(texts) == 1 else None
    if variables is None:
        names = "abc" if len(texts) <= 3 else [*(f"a{k}" for k in range(1, len(texts))), "c"]
        return [read_value(text, name) for text, name in zip(texts, names)]
    left = ["polys"] if "polys" in variables else ["a", "b"]
    return [read_value(texts[0], name) for name in (left if bezout else [*left, "c"])]


@command()
def diophantine(
    polynomials: Annotated[
        list[str], argument("a, b, ... and last the right side c; or a file with a and b, or polys, and c.")
    ],
    bezout: Annotated[bool, option("Give no right side: solve for the gcd.", "--bezout")] = False,
) -> Report:
    """Solve a x + b y + ... = c: the least solution and all others, or the factor that forbids one."""
    operands = _operands(polynomials, bezout)
    if bezout:
        return Report(ec.bezout(*operands))
    if len(polynomials) == 2 and "," not in polynomials[0]:
        raise InputError("give two or more polynomials and then the right side, or add --bezout")
    try:
        found = ec.diophantine(*operands)
    except NoSolution as error:
        return Report(error, {"no_solution": str(error), "common_factor": error.witness})
    unknowns = "(x, y)" if len(found.unknowns) == 2 else "unknowns"
    free = "any polynomial t" if found.kernel.ncols == 1 else "any column t of polynomials"
    return Report(found, dict(found._shown()) | {"all_solutions": f"{unknowns} + kernel t, for {free}"})
