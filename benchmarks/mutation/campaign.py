"""Draw faults, keep those that change an answer, and try the certificates, tests and proofs on them.

It runs as a plugin of pytest, once the tests are collected, so that each fork has everything imported.
"""

import gc
import hashlib
import json
import sys
import time
from collections import Counter
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from random import Random

import exactctrl
from benchmarks.mutation import faults
from benchmarks.mutation.answers import (
    RIGHT,
    WRONG,
    answer_to,
    certificate_of,
    differences,
    parts,
    snapshot,
    uncertified,
)
from benchmarks.mutation.choices import excuse
from benchmarks.mutation.corpus import CALLS
from benchmarks.mutation.processes import allow, forked

PATHS = sorted(str(p) for layer in ("design", "systems") for p in Path("exactctrl", layer).rglob("*.py"))
LIBRARIES = ("sympy", "scipy.linalg", "scipy.optimize", "scipy.signal", "z3")
# Processor seconds for one fault, as the calls, the catchers and the judging take without it.
CORPUS_SECONDS, CATCHER_SECONDS, JUDGING_SECONDS = 1, 30, 5
ENOUGH_CALLS = 3  # that change, or that crash


def patience(seconds):
    """After how long a run that took so many seconds without the fault has stalled."""
    return 2 + 4 * seconds


class Journal(dict):
    """Records by name, each written to a file as it is added, so that a run can resume."""

    def __init__(self, name):
        self.path = Path(f"{name}.jsonl")
        self.path.touch()
        super().__init__(map(json.loads, self.path.read_text().splitlines()))

    def add(self, name, record):
        self[name] = record
        with self.path.open("a") as file:
            print(json.dumps([name, record]), file=file)


class Campaign:
    """`count` faults that change an answer, in the order that `seed` gives to those of the files `only`."""

    def __init__(self, seed, count, only):
        self.seed, self.count, self.only = seed, count, only
        self.calls, self.coverage = Journal("calls"), Journal("coverage")

    def pytest_runtestloop(self, session):
        self.run(self._catchers(session))
        return True

    def run(self, catchers):
        """Without `catchers`, only the certificates are tried, and the records are kept apart."""
        self.results = Journal(f"seed{self.seed}" if catchers else f"certificates{self.seed}")
        for name in (*LIBRARIES, *(m.name for m in walk_packages(exactctrl.__path__, "exactctrl."))):
            if not name.endswith("__main__"):
                import_module(name)
        self.catchers = catchers
        faults.live_objects()
        gc.freeze()  # so that a fork copies little
        for name, record in forked(self._record_calls):
            self.calls.add(name, record)
        while waiting := [name for name in self.catchers if name not in self.coverage]:
            print(f"finding what {len(waiting)} tests and proofs cover", flush=True)
            for name, record in forked(self._record_catchers, waiting):
                self.coverage.add(name, record)
        self._draw()

    @staticmethod
    def _catchers(session):
        """For each test and proof, a function that says whether it passes. A name changes with its file."""
        sys.path.insert(0, "proofs")
        proofs = import_module("run")

        def test(item):
            failed = session.testsfailed
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            return session.testsfailed == failed

        def named(name, path):
            return f"{name} @{hashlib.sha1(path.read_bytes()).hexdigest()[:6]}"

        return {named(item.nodeid, item.path): partial(test, item) for item in session.items} | {
            named(f"proofs/{path.parent.name}/{path.name}", path): partial(
                lambda p: not proofs.run(p)[1], path
            )
            for path in proofs.scripts()
        }

    def _record_calls(self):
        """Each call's answer, certificate and statements. Each has its own fork, as lazy parts are kept."""
        ran = faults.probe(PATHS)

        def record(name):
            faults.clear_caches()
            start, answer = time.process_time(), answer_to(CALLS[name])
            found = {"fields": snapshot(answer), "lines": sorted(ran), "seconds": time.process_time() - start}
            yield name, found | {"certificate": uncertified(answer) is not None}

        for name in CALLS:
            if name not in self.calls:
                yield from forked(record, name)

    def _record_catchers(self, names):
        ran = faults.probe(PATHS)
        for name in names:
            yield name, {"passes": False}  # stands if it ends this process
            ran.clear()
            faults.clear_caches()
            allow(CATCHER_SECONDS)
            start, passes = time.process_time(), self.catchers[name]()
            yield name, {"passes": passes, "seconds": time.process_time() - start, "lines": sorted(ran)}

    def _draw(self):
        calls, catchers = {}, {}  # by the statement that they run
        usable = {name: self.coverage[name] for name in self.catchers if self.coverage[name]["passes"]}
        for records, users in ((self.calls, calls), (usable, catchers)):
            for name, record in records.items():
                for line in record["lines"]:
                    users.setdefault(line, []).append(name)
        paths = [path for path in PATHS if any(text in path for text in self.only)]
        every = [fault for path in paths for fault in faults.faults_in(path)]
        reached = [fault for fault in every if f"{fault.path}:{fault.line}" in calls]
        print(f"{len(self.calls)} calls reach {len(reached)} of {len(every)} possible faults", flush=True)
        if self.catchers:
            print(f"{len(usable)} of {len(self.catchers)} tests and proofs pass without a fault", flush=True)
        Random(self.seed).shuffle(reached)
        for fault in reached:
            if Counter(r["outcome"] for r in self.results.values())["changed"] >= self.count:
                break
            if str(fault) not in self.results:
                line = f"{fault.path}:{fault.line}"
                result = self._judged(fault, calls[line])
                if result["outcome"] == "changed":
                    if self.catchers:
                        result |= self._hunted(fault, catchers.get(line, []))
                    print(f"{fault}\n    {summary(result)}", flush=True)
                self.results.add(str(fault), result)

    def _judged(self, fault, names):
        """What the fault does to the calls that run its statement: the outcome, and each changed answer."""
        names = within(CORPUS_SECONDS, Random(str(fault)).sample(names, len(names)), self.calls)
        seen = dict(forked(self._compared, fault, names))
        changed = {name: found for name, found in seen.items() if isinstance(found, dict)}
        outcome = next((x for x in ("crash", "stall") if x in seen.values()), "same")
        return {"outcome": "changed" if changed else outcome, "calls": changed}

    def _compared(self, fault, names):
        """What is known of each call so far. A later item replaces an earlier one, unless the fork stalls."""
        faults.plant(fault)
        changes = crashes = 0
        for name in names:
            if ENOUGH_CALLS in (changes, crashes):
                return
            before = self.calls[name]
            allow(patience(before["seconds"]))
            yield name, "stall"
            try:
                answer = answer_to(CALLS[name])
                fields = snapshot(answer)
            except Exception:
                crashes += 1
                yield name, "crash"
                continue
            if not (changed := differences(before["fields"], fields)):
                yield name, "same" if fields == before["fields"] else "crash"
                continue
            changes += 1
            found = {"fields": changed, "certificate": "stalled"}
            yield name, found
            allow(patience(before["seconds"] + 1))
            found |= certificate_of(answer, changed, bool(before["certificate"]))
            yield name, found
            if found.get("covered"):
                allow(patience(before["seconds"] + JUDGING_SECONDS))
                yield name, found | self._excused(fault, name, answer, found["covered"])

    @staticmethod
    def _excused(fault, name, answer, covered):
        """For each covered field, why it is right, if it is. That is decided without the fault."""
        values = parts(answer)
        faults.remove(fault)
        honest = answer_to(CALLS[name])
        excuses = {path: excuse(path, values[path], answer, honest) for path in covered}
        faults.plant(fault)
        return {"certificate": RIGHT if all(excuses.values()) else WRONG, "excuses": excuses}

    def _hunted(self, fault, names):
        """The first test or proof that fails or stalls with the fault, and passes without it."""
        names = sorted(names, key=lambda name: self.coverage[name]["seconds"])
        waiting = within(CATCHER_SECONDS, names, self.coverage)
        untried = len(names) - len(waiting)
        while (passed := sum(forked(self._passing, fault, waiting))) < len(waiting):
            if any(forked(self._passing, None, [waiting[passed]])):
                return {"caught by": waiting[passed]}
            waiting = waiting[passed + 1 :]
        return {"caught by": None, "tried": len(names) - untried, "untried": untried}

    def _passing(self, fault, names):
        faults.plant(fault)
        for name in names:
            allow(patience(self.coverage[name]["seconds"]))
            if not self.catchers[name]():
                return
            yield True


def summary(result):
    """What caught a fault, or what became of its certificates where nothing else was tried."""
    if "caught by" in result:
        return result["caught by"] or "SURVIVES"
    return "; ".join(sorted({call["certificate"] for call in result["calls"].values()}))


def within(seconds, names, records):
    """The first names, as far as one more begins within this time."""
    chosen = []
    for name in names:
        if seconds > 0:
            chosen.append(name)
            seconds -= records[name]["seconds"]
    return chosen
