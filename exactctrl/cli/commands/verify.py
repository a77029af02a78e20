"""`exactctrl verify`."""

from typing import Annotated

import exactctrl as ec
from exactctrl.cli.arguments import argument
from exactctrl.cli.command import command
from exactctrl.cli.report import Report
from exactctrl.formats.files import as_path


@command(explain=False, plot=False, certificate=False)
def verify(file: Annotated[str, argument("A certificate, as --certificate writes it.")]) -> Report:
    """Check a certificate, and print the statement that it proves."""
    verdict = ec.verify(as_path(file))
    return Report(verdict, {"proved" if verdict else "rejected": verdict.witness})
