"""Run the theorem-checking scripts and print a table: `python proofs/run.py [method ...]`."""

import runpy
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from rich.console import Console
from rich.table import Table
from rich.text import Text

FOLDER = Path(__file__).parent
STRENGTHS = ("proved", "exhaustive", "sampled", "simulated")


def run(path):
    """The row of one script, and its traceback if it failed."""
    start = time.process_time()
    try:
        script = runpy.run_path(str(path))
        title, strength = script["__doc__"].splitlines()[0], script["STRENGTH"]
        assert strength in STRENGTHS, f"STRENGTH must be one of {STRENGTHS}"
        scope, failure = script["check"](), ""
    except Exception as error:
        title, strength, scope, failure = path.name, "FAILED", repr(error), traceback.format_exc()
    return (path.parent.name, title, strength, scope, f"{time.process_time() - start:.1f}"), failure


def main(methods, folder=FOLDER):
    if not __debug__:
        return "the scripts check with assert, so run them without -O"
    scripts = sorted(
        folder.glob("*/[!_]*.py"), key=lambda p: (p.parent, p.name.startswith("erratum"), p.name)
    )
    known = sorted({path.parent.name for path in scripts})
    if not set(methods) <= set(known):
        return f"the methods are {', '.join(known)}"
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(run, [path for path in scripts if path.parent.name in (methods or known)]))
    table = Table("method", "statement", "strength", "scope", "seconds")
    for row, _ in results:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)
    failures = [failure for _, failure in results if failure]
    print(f"{len(results) - len(failures)} of {len(results)} scripts pass")
    return "\n".join(failures) or 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
