"""Time one entrant in a process of its own, so that a cap can stop it and its memory can be told apart."""

import multiprocessing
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


def _work(entrant, data, cap, pipe):
    warnings.simplefilter("ignore", FutureWarning)
    try:
        times = []
        deadline = time.monotonic() + 3
        while len(times) < 2 and sum(times) < 2 or (len(times) < 15 and time.monotonic() < deadline):  # noqa: RUF021
            call, read = entrant(data)
            signal.setitimer(signal.ITIMER_PROF, cap)  # its signal ends the process, even inside a C call
            start = time.thread_time()  # the process clock turns coarse while that timer runs
            answer = call()
            times.append(time.thread_time() - start if read else float(answer))
            signal.setitimer(signal.ITIMER_PROF, 0)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        pipe.send(Outcome("done", min(times), peak, read(answer) if read else None))
    except ImportError:
        pipe.send(Outcome("absent"))
    except Exception as error:
        pipe.send(Outcome("failed", answer=f"{type(error).__name__}: {error}"))


def measure(entrant, data, cap):
    """The least CPU time of up to 15 calls, the peak memory of the process, and the answer.

    An entrant that gives no reader has no answer: its call returns the seconds that it measured itself.
    """
    context = multiprocessing.get_context("fork")
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(entrant, data, cap, writer))
    process.start()
    writer.close()
    try:
        return reader.recv()
    except EOFError:
        process.join()
        if process.exitcode == -signal.SIGPROF:
            return Outcome("capped", cap)
        return Outcome("failed", answer=f"exit code {process.exitcode}")
    finally:
        process.kill()
        process.join()


def duration(seconds):
    """A time to two or three digits, in a unit that suits it."""
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size or unit == "µs":
            return f"{seconds / size:.{0 if seconds >= 10 * size else 1}f} {unit}"


def print_row(*cells):
    """A row of a Markdown table, at once."""
    print("| " + " | ".join(cells) + " |", flush=True)
