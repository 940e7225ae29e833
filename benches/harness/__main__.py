"""Times ldu against its peers on the same seeded matrices, and checks that the answers agree.

  smoke    the smallest case, with no peers
  quick    the cases that take seconds
  full     the cases of docs/benchmarks.md
  report   no runs: the tables from the saved results of `full`

Named cases run alone, and replace their earlier results; some run only when named. --write leaves
the tables that have no results as they are. See docs/benchmarks.md.
"""

import argparse
import datetime
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from . import cases, cells, machine, pages, peers, report
from .jobs import PEERS, TITLES, Case, Job
from .paths import ROOT, TARGET, WORK
from .results import Measurement, Results
from .rounds import Budget, interleave
from .runner import Runner

BUDGETS = {
    "smoke": Budget(repeat_seconds=0.01, least_cap=60.0, cheap_rounds=2, slow_rounds=1),
    "quick": Budget(repeat_seconds=0.1, least_cap=2.0, cheap_rounds=3, slow_rounds=1),
    "full": Budget(repeat_seconds=0.1, least_cap=2.0, cheap_rounds=5, slow_rounds=3),
}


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
    parser.add_argument(
        "--write", action="store_true", help="update docs/benchmarks.md, its plots and README.md"
    )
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


def chosen_cases(options: argparse.Namespace) -> list[Case]:
    named = [case for name in options.cases for case in cases.CASES[name]]
    return list(dict.fromkeys(named or cases.DEFAULTS[options.form]))


def build(profile: str, jobs: list[Job]) -> Path:
    command = ["cargo", "build", "--quiet", "--profile", profile, "-p", "ldu-benches", "--bin", "ldu-bench"]
    if any(job.solver == "command" for job in jobs):
        command += ["-p", "ldu-cli", "--bin", "ldu"]
    if subprocess.run([*command, "--target-dir", str(TARGET)], cwd=ROOT, check=False).returncode:
        sys.exit("The build failed.")
    return TARGET / ("debug" if profile == "dev" else profile)


def origin(options: argparse.Namespace, profile: str) -> dict[str, str]:
    words = ["scripts/bench", options.form, *options.cases] + ["--matrices DIR"] * bool(options.matrices)
    commit = machine.output("git", "describe", "--always") or "no commit"
    return {
        "Machine": machine.describe(),
        "Date": str(datetime.date.today()),
        "Command": f"`{' '.join(words)}`",
        "ldu": f"{commit}, {machine.output('rustc', '-V').split(' (')[0]}, {profile}",
    }


def to_keep(keep: str | None, jobs: list[Job], saved: Measurement) -> list[Job]:
    """`all` keeps only a whole case, so that its runs stay interleaved."""
    sound = [job for job in jobs if (result := saved.get(job)) and not result.failure]
    if keep == "all":
        return sound if sound == jobs else []
    return [job for job in sound if keep and job.solver in PEERS]


def measure(options: argparse.Namespace, results: Results) -> None:
    chosen, budget = chosen_cases(options), BUDGETS[options.form]
    profile = options.profile or ("dev" if options.form == "smoke" else "release")
    binaries = build(profile, [job for case in chosen for job in case.jobs()])
    facts, start = origin(options, profile), time.monotonic()
    os.environ.pop("LDU_KERNEL", None)
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        runner = Runner(binaries, Path(scratch), options.matrices, budget.repeat_seconds)
        for case in chosen:
            wanted = [job for job in case.jobs() if options.form != "smoke" or job.solver not in PEERS]
            obstacles = {job: runner.obstacle(job) for job in wanted}
            jobs = [job for job in wanted if not obstacles[job]]
            kept = to_keep(options.keep, jobs, saved := results.of(case))
            if fresh := [job for job in jobs if job not in kept]:
                measurement = interleave(case, fresh, budget, runner.run)
                for job in fresh:
                    peer = {"Peers": peers.version(job.solver)} if job.solver in PEERS else {}
                    measurement.runs[job.key()][0].origin = facts | peer
                measurement.kept = [job.key() for job in kept]
                measurement.runs |= {key: saved.runs[key] for key in measurement.kept}
                results.add(case, measurement)
            outcomes = [
                f"{job.kernel or TITLES[job.solver]} "
                + (f"not run ({note})" if note else cells.time(results.of(case), job))
                for job, note in obstacles.items()
                if jobs or job == case.job
            ]
            print(f"[{time.monotonic() - start:4.0f} s] {case.label}: {', '.join(outcomes)}", file=sys.stderr)


def main() -> int:
    options = parse()
    WORK.mkdir(parents=True, exist_ok=True)
    saved = WORK / ("quick-rounds.json" if options.form == "quick" else "full-rounds.json")
    results = Results(None if options.form == "smoke" else saved)
    if options.form != "report":
        measure(options, results)
    elif not results.by_case:
        sys.exit("Nothing is saved yet. Run `scripts/bench full` first.")
    print(report.text(results))
    if options.write:
        # Imported here, as `smoke` runs without matplotlib.
        from . import plots

        pages.write(results)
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
