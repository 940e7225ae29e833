"""Times ldu against its peers on the same seeded matrices, and checks that the answers agree.

  smoke    the smallest case, with no peers
  quick    the cases that take seconds
  full     all cases
  report   no runs: the tables from the saved results of `full`

Named cases run alone, and replace their earlier results. --write leaves the tables that have no
results as they are. See docs/benchmarks.md.
"""

import argparse
import datetime
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from . import cases, cells, machine, peers, tables
from .cases import Job
from .paths import ROOT, TARGET, WORK
from .results import Results
from .runner import PEERS, Runner

# For each form: the seconds of repeats, and the cap on a secondary solver's run.
BUDGETS = {"smoke": (0.01, 60.0), "quick": (0.3, 2.0), "full": (1.0, 10.0)}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description=__doc__,
        epilog="cases:\n  " + "\n  ".join(cases.CASES),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("form", choices=[*BUDGETS, "report"])
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--matrices", type=Path, metavar="DIR", help="the folder with the public matrices")
    parser.add_argument("--write", action="store_true", help="update docs/benchmarks.md and docs/plots")
    parser.add_argument("--keep", choices=["peers", "all"], help="do not run again what has a saved result")
    parser.add_argument("--profile", help="cargo's profile; by default release, and dev for smoke")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.cases if name not in cases.CASES]:
        parser.error(f"no case is named {unknown[0]}; --help lists them")
    if options.write and options.form not in ("full", "report"):
        parser.error("the docs hold the figures of `full`; --write needs that, or `report`")
    if options.cases and options.form == "report":
        parser.error("`report` takes no cases")
    if options.matrices and not options.matrices.is_dir():
        parser.error(f"{options.matrices} is not a folder")
    return options


def chosen_jobs(options: argparse.Namespace) -> list[Job]:
    if options.form == "smoke" and not options.cases:
        return cases.SMOKE
    names = options.cases or (cases.QUICK if options.form == "quick" else cases.CASES)
    jobs = dict.fromkeys(job for name in names for job in cases.CASES[name])
    return [job for job in jobs if options.form != "smoke" or job.solver not in PEERS]


def build(profile: str, jobs: list[Job]) -> Path:
    command = ["cargo", "build", "--quiet", "--profile", profile, "-p", "ldu-benches", "--bin", "ldu-bench"]
    if any(job.solver == "command" for job in jobs):
        command += ["-p", "ldu-cli", "--bin", "ldu"]
    if subprocess.run([*command, "--target-dir", str(TARGET)], cwd=ROOT, check=False).returncode:
        sys.exit("The build failed.")
    return TARGET / ("debug" if profile == "dev" else profile)


def measure(options: argparse.Namespace, results: Results) -> None:
    jobs, profile = chosen_jobs(options), options.profile or ("dev" if options.form == "smoke" else "release")
    binaries, start = build(profile, jobs), time.monotonic()
    os.environ.pop("LDU_KERNEL", None)
    words = ["scripts/bench", options.form, *options.cases] + ["--matrices DIR"] * bool(options.matrices)
    origin = {
        "Machine": machine.describe(),
        "Date": str(datetime.date.today()),
        "Command": f"`{' '.join(words)}`",
    }
    commit, rustc = (
        machine.output("git", "describe", "--always") or "no commit",
        machine.output("rustc", "-V").split(" (")[0],
    )
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        runner = Runner(binaries, Path(scratch), options.matrices, *BUDGETS[options.form])
        for job in jobs:
            saved, is_peer = results.get(job), job.solver in PEERS
            if saved and not saved.failure and (options.keep == "all" or (options.keep and is_peer)):
                continue
            if not (note := runner.obstacle(job)):
                result = runner.run(job)
                version = (
                    {"Peers": peers.version(job.solver)}
                    if is_peer
                    else {"ldu": f"{commit}, {rustc}, {profile}"}
                )
                result.origin = origin | version
                results.add(job, result)
            outcome = f"not run ({note})" if note else cells.time(results, job)
            print(f"[{time.monotonic() - start:4.0f} s] {job.key()}: {outcome}", file=sys.stderr)


def main() -> int:
    options = parse()
    WORK.mkdir(parents=True, exist_ok=True)
    saved = WORK / ("quick.json" if options.form == "quick" else "full.json")
    results = Results(None if options.form == "smoke" else saved)
    if options.form != "report":
        measure(options, results)
    elif not results.by_key:
        sys.exit("Nothing is saved yet. Run `scripts/bench full` first.")
    print(tables.measured(results))
    if options.write:
        # Imported here, as `smoke` runs without matplotlib.
        from . import plots

        page = ROOT / "docs" / "benchmarks.md"
        page.write_text(tables.filled(page.read_text(encoding="utf-8"), results), encoding="utf-8")
        plots.write(results, ROOT / "docs" / "plots")
    faults = results.faults()
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        print("Interrupted. `--keep all` goes on from the saved results.", file=sys.stderr)
        sys.exit(130)
