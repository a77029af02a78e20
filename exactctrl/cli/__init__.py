"""The command line: arguments in, one library call, a rendering out."""

import signal
import sys
from contextlib import nullcontext


def main() -> None:
    """Run the command in `sys.argv`, and exit with its status."""
    # Python's own handler would wait until a long call into FLINT returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    from exactctrl.cli.progress import progress

    arguments = sys.argv[1:]
    is_job = arguments and not (arguments[0].startswith("-") or {"-h", "--help"}.intersection(arguments))
    with progress("starting") if is_job else nullcontext():  # the imports alone can take a second
        from exactctrl.cli.app import run

        status = run(arguments)
    sys.exit(status)
