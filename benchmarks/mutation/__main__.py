"""`python -m benchmarks.mutation`: see "Planted faults" in benchmarks/README.md."""

import argparse
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# Not tests/release, which replays a part of the corpus. The tests of files, commands and handouts are left
# out for their cost, so the share that is caught is a lower bound.
TESTS = (
    "tests/design",
    "tests/systems",
    "tests/certificates",
    "tests/test_cases.py",
    "tests/test_answers.py",
    "tests/test_first_course.py",
    "tests/test_showing.py",
)
EXAMPLES = ("exactctrl/design", "exactctrl/systems", "docs")
COPIED = ("tests", "proofs", "docs", "examples", "benchmarks", "conftest.py", "pyproject.toml")


def copy_tree(folder):
    """The package is copied once, since the records are about its lines. Newer tests are taken each time."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in COPIED if (folder / "exactctrl").exists() else (*COPIED, "exactctrl"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, dirs_exist_ok=True)
        else:
            shutil.copy(ROOT / name, folder)


def report(results, count, hunted):
    """Print the figures. Returns whether no wrong field is certified, and 95% are caught if `hunted`."""
    from benchmarks.mutation.answers import NEVER, UNJUDGED, WRONG

    print(f"\n{len(results)} faults:", dict(Counter(r["outcome"] for r in results.values())))
    changed = {fault: r for fault, r in results.items() if r["outcome"] == "changed"}
    calls = [(fault, name, call) for fault, r in changed.items() for name, call in r["calls"].items()]
    tally(f"The certificates of {len(calls)} changed answers", (call["certificate"] for *_, call in calls))
    without = (name.split(" #")[0] for _, name, call in calls if call["certificate"] == NEVER)
    tally("The calls that have no certificate", without)
    reasons = (x for *_, call in calls for x in set(call.get("excuses", {}).values()) if x)
    tally("Why changed fields are still right", reasons)
    holes = [(fault, name, call) for fault, name, call in calls if call["certificate"] in (WRONG, UNJUDGED)]
    let_through = len({fault for fault, *_ in holes})
    print(f"\n{let_through} of {len(changed)} faults yield a verified certificate that covers a wrong field.")
    for fault, name, call in holes:
        print(f"{fault}\n    {name}: {call['certificate']}")
        for path in [path for path in call["covered"] if not call.get("excuses", {}).get(path)][:3]:
            before, after = (" ".join(x.split())[:100] for x in call["fields"][path])
            print(f"    answer{path}: {before}  ->  {after}")
    return (not hunted or report_survivors(changed)) and len(changed) >= count and not holes


def report_survivors(changed):
    survivors = {fault: r for fault, r in changed.items() if not r["caught by"]}
    print(f"\nTests and proofs catch {len(changed) - len(survivors)} of {len(changed)}.")
    for fault, r in survivors.items():
        print(f"{fault}\n    changes {', '.join(r['calls'])}; {r['tried']} tried, {r['untried']} untried")
    return 20 * len(survivors) <= len(changed)


def tally(title, items):
    print(f"\n{title}:")
    for item, times in Counter(items).most_common():
        print(f"{times:5} {item}")


def main():
    parser = argparse.ArgumentParser(description=sys.modules[__package__].__doc__)
    parser.add_argument("--seed", type=int, default=1, help="chooses the sample")
    parser.add_argument("--count", type=int, default=100, help="how many faults must change an answer")
    parser.add_argument(
        "--folder", type=Path, default=ROOT / ".venv" / "mutation", help="for the copy and records"
    )
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="TEXT", help="files with this in their path"
    )
    parser.add_argument("--certificates-only", action="store_true", help="try no tests or proofs")
    options = parser.parse_args()
    if (folder := options.folder.resolve()) != ROOT:
        copy_tree(folder)
        command = [sys.executable, "-m", __package__, *sys.argv[1:], f"--folder={folder}"]
        settings = {"PYTHONPATH": str(folder), "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
        return subprocess.run(command, cwd=folder, env=os.environ | settings).returncode

    import pytest

    from benchmarks.mutation.campaign import Campaign

    campaign = Campaign(options.seed, options.count, options.only)
    quietly = ["-qq", "-s", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    if options.certificates_only:
        campaign.run({})
    elif status := pytest.main([*quietly, *TESTS, *EXAMPLES], [campaign]):
        return status
    return not report(campaign.results, options.count, hunted=not options.certificates_only)


if __name__ == "__main__":
    sys.exit(main())
