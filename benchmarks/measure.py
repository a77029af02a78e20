"""Time one entrant in a process of its own, so that a cap can stop it and its memory can be told apart."""

import multiprocessing
import os
import resource
import signal
import sys
import time
import warnings
from typing import Any, NamedTuple


class Outcome(NamedTuple):
    """`status` is "done", "capped", "absent" or "failed"."""

    status: str
    seconds: float = 0
    megabytes: float = 0
    answer: Any = None


def _work(entrant, data, cap, most_calls, pipe):
    warnings.simplefilter("ignore")
    try:
        times, deadline = [], time.monotonic() + 3
        while len(times) < most_calls:
            call, read = entrant(data)
            signal.setitimer(signal.ITIMER_PROF, cap)  # its signal ends the process, even inside a C call
            start = time.thread_time()  # the process clock turns coarse while that timer runs
            answer = call()
            times.append(time.thread_time() - start if read else float(answer))
            signal.setitimer(signal.ITIMER_PROF, 0)
            only_a_first_call = len(times) == 1 and times[0] < 2  # which may have paid for an import
            if time.monotonic() > deadline and not only_a_first_call:
                break
        peak = _megabytes(resource.getrusage(resource.RUSAGE_SELF))
        pipe.send(Outcome("done", min(times), peak, read(answer) if read else None))
    except ImportError:
        pipe.send(Outcome("absent"))
    except Exception as error:
        pipe.send(Outcome("failed", answer=f"{type(error).__name__}: {error}"))


def _megabytes(usage):
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(entrant, data, cap, most_calls=15):
    """The least CPU time of up to `most_calls` calls, the peak memory of the process, and the answer.

    An entrant that gives no reader has no answer: its call returns the seconds that it measured itself.
    """
    reader, writer = multiprocessing.Pipe(duplex=False)
    if not (child := os.fork()):
        try:
            _work(entrant, data, cap, most_calls, writer)
        finally:
            os._exit(0)
    writer.close()
    try:
        outcome = reader.recv()
    except EOFError:
        outcome = None
    _, status, usage = os.wait4(child, 0)
    if (code := os.waitstatus_to_exitcode(status)) == -signal.SIGPROF:
        return Outcome("capped", cap, _megabytes(usage))
    return outcome or Outcome("failed", answer=f"exit code {code}")


def duration(seconds):
    """A time to two or three digits, in a unit that suits it."""
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size or unit == "µs":
            return f"{seconds / size:.{0 if seconds >= 10 * size else 1}f} {unit}"


def print_row(*cells):
    """A row of a Markdown table, at once."""
    print("| " + " | ".join(cells) + " |", flush=True)
