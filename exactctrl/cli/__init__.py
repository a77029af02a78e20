"""The command line: arguments in, one library call, a rendering out."""

import signal
import sys


def main() -> None:
    """Run the command in `sys.argv`, and exit with its status."""
    # Python's own handler would wait until a long call into FLINT returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    from exactctrl.cli.app import run

    sys.exit(run(sys.argv[1:]))
