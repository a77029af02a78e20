"""The command line as a real process: terminals, pipes, encodings and signals."""

import os
import re
import select
import signal
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty")

PROGRAM = [sys.executable, "-m", "exactctrl"]
# The analysis is replaced by one call into FLINT that holds the interpreter for minutes.
ENDLESS = """
import flint, signal
from exactctrl.cli import main
from exactctrl.systems.structure import analyze as overview
signal.signal(signal.SIGINT, signal.default_int_handler)
overview.analyze = lambda G: flint.fmpz((2**521 - 1) * (2**607 - 1) + 2**300).factor()
main()
"""
# The import of Typer waits for a signal.
SLOW_START = """
import signal, sys
from exactctrl.cli import main
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
sys.addaudithook(lambda event, x: event == "import" and x[0] == "typer" and signal.sigwait([signal.SIGUSR1]))
main()
"""


def read_until(terminal, expected):
    seen = b""
    while expected not in seen:
        assert select.select([terminal], [], [], 120)[0], seen
        seen += os.read(terminal, 4096)
    return seen


@pytest.fixture
def on_terminal():
    """Starts a program on a terminal of its own, and gives the process and the terminal's other end."""
    ours, theirs = pty.openpty()
    started = []

    def start(*command):
        environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""}
        started.append(subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment))
        return started[0], ours

    yield start
    started[0].kill()
    started[0].wait()
    os.close(ours)
    os.close(theirs)


def test_progress_shows_during_a_flint_call_and_ctrl_c_ends_it(on_terminal):
    process, terminal = on_terminal(sys.executable, "-c", ENDLESS, "analyze", "1/s")
    assert b"analyze: working" in read_until(terminal, b"2 s (Ctrl-C stops)")
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == -signal.SIGINT


def test_progress_shows_while_the_program_loads_and_is_cleared_before_the_answer(on_terminal):
    process, terminal = on_terminal(sys.executable, "-c", SLOW_START, "analyze", "1/s")
    read_until(terminal, b"starting, ")
    process.send_signal(signal.SIGUSR1)
    assert re.search(rb"\r {20,}\r\S*inputs:", read_until(terminal, b"DC gain"))
    assert process.wait(60) == 0


def test_users_text_is_no_markup_on_a_terminal(on_terminal):
    process, terminal = on_terminal(*PROGRAM, "analyze", "[bold]a[/red]:smile:\x1b[2J.json")
    assert b"[bold]a[/red]:smile:?[2J.json" in read_until(terminal, b".json")
    assert process.wait(60) == 2


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "analyze", "1/s"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


def test_an_unwritable_standard_output_is_one_message():
    with open(os.devnull, "rb") as read_only:
        done = subprocess.run([*PROGRAM, "analyze", "1/s"], stdout=read_only, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.startswith(b"error: cannot write to standard output") and done.stderr.count(b"\n") == 1


def test_an_ascii_terminal_gets_escapes():
    environment = os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONUTF8": "1"}
    done = subprocess.run([*PROGRAM, "analyze", "模型.json"], capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (2, b"error: there is no file \\u6a21\\u578b.json\n")


def test_a_plain_command_loads_no_heavy_library():
    script = (
        "import sys; from exactctrl.cli.app import run; run(['analyze', '1/(s^2+s+1)']);"
        "print({'sympy', 'numpy', 'scipy', 'matplotlib', 'latex2mathml', 'rich'} & sys.modules.keys())"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stdout.endswith(b"set()\n")
