"""The process that draws progress. Each line that it reads is a stage, and an empty line is the end."""

import os
import queue
import sys
import threading
import time
from itertools import cycle

_QUIET_SECONDS = 0.7


def _listen(lines: "queue.Queue[str | None]") -> None:
    for line in sys.stdin:
        lines.put(line.strip())
    lines.put(None)


def tick() -> None:
    """Redraw one line until the end. If the command is killed, the line stays: the shell owns it by then."""
    lines: queue.Queue[str | None] = queue.Queue()
    threading.Thread(target=_listen, args=(lines,), daemon=True).start()
    start, spinner, width, stage = time.monotonic(), cycle("|/-\\"), 0, lines.get()
    while stage:
        try:
            stage = lines.get(timeout=0.15)
        except queue.Empty:
            if (elapsed := time.monotonic() - start) > _QUIET_SECONDS:
                line = f"{next(spinner)} {stage}, {elapsed:.0f} s (Ctrl-C stops)"
                width = max(width, len(line))
                print(f"\r{line:{width}}", end="", flush=True)
    if stage == "" and width:
        print(f"\r{'':{width}}\r", end="", flush=True)
    os._exit(0)  # the listener still holds standard input


if __name__ == "__main__":
    tick()
