"""Run exactctrl and each installed peer on the same inputs, check the answers, and print a Markdown table."""

import operator
import pkgutil
import random
import sys
from importlib import import_module

from benchmarks import tasks
from benchmarks.measure import duration, measure, print_row
from benchmarks.task import OURS, Target


def all_tasks():
    modules = [import_module(f"{tasks.__name__}.{m.name}") for m in pkgutil.iter_modules(tasks.__path__)]
    return [task for module in modules for task in getattr(module, "TASKS", ())]


def cell(outcome):
    if outcome.status == "done":
        return f"{duration(outcome.seconds)}, {outcome.megabytes:.0f} MB"
    return {"capped": f"over {duration(outcome.seconds)}", "absent": "not installed"}.get(
        outcome.status, "fails"
    )


def factor(ratio):
    return f"{ratio:,.0f}×" if ratio >= 9.95 else f"{ratio:.2g}×"


def run(task):
    """Print the row of a task, and return what is wrong with it."""
    data = task.data(random.Random(2026))
    if data is None:
        print_row(task.name, "its data are absent", "", "", "")
        return []
    outcomes = {
        name: measure(f, data, 600 if name == OURS else task.cap) for name, f in task.entrants.items()
    }
    ours = outcomes.pop(OURS)
    if ours.status != "done":
        return [f"{task.name}: {OURS} {cell(ours)}: {ours.answer}"]
    agree = task.agree or operator.eq
    problems, cells = [], []
    for name, peer in outcomes.items():
        cells.append(f"{name}{'†' * hasattr(task.entrants[name], 'is_baseline')} {cell(peer)}")
        if peer.status == "done" and not agree(ours.answer, peer.answer):
            problems.append(f"{task.name}: {name} gives another answer")
        if peer.status == "failed":
            print(f"{task.name}: {name}: {peer.answer}", file=sys.stderr)
    timed = [peer for peer in outcomes.values() if peer.status in ("done", "capped")]
    best = min(timed, key=lambda peer: peer.seconds, default=None)
    ratio = "over " * (best.status == "capped") + factor(best.seconds / ours.seconds) if best else ""
    verdict = ""
    if (target := task.target) and (best or not outcomes):
        if not isinstance(target, Target):
            target = Target(factor(task.target), lambda own, peer: peer >= task.target * own)
        verdict = (
            f"{target.text}, {'met' if target.is_met(ours.seconds, best and best.seconds) else 'missed'}"
        )
    print_row(task.name, cell(ours), "; ".join(cells), ratio, verdict)
    return problems


def main(words):
    print_row("task", OURS, "peers", "ratio", "target")
    print_row(*["---"] * 5)
    chosen = [task for task in all_tasks() if not words or any(word in task.name for word in words)]
    problems = [problem for task in chosen for problem in run(task)]
    print("\n† The peer lacks the function, so the algorithm is written on its primitives.")
    return "\n".join(problems) or 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
