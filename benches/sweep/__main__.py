"""Times seeded cases against FLINT and PARI on one thread, and prints those where a peer is close.

Exits with 1 if a run fails, ldu takes too long or the answers differ.
`ldu-bench OPERATION MATRIX [rhs=MATRIX]` repeats a case.
"""

import argparse
import os
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

from harness import cells, peers
from harness.__main__ import build
from harness.cases import against
from harness.jobs import Case
from harness.paths import WORK
from harness.results import Measurement, Results
from harness.runner import Runner

from .draw import cases

PEERS = ("flint", "pari")
REPEAT_SECONDS = 0.05
# ldu is ended after this long, and a peer once it can no longer be close.
CAP_SECONDS = 10.0


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/sweep", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kernel", default="", help="by default the best that the CPU has")
    parser.add_argument("--cases", type=int, default=250, metavar="N")
    parser.add_argument("--seconds", type=float, default=300, help="start no case after this long")
    parser.add_argument(
        "--close", type=float, default=3, metavar="RATIO", help="the speed-up that is too low"
    )
    return parser.parse_args()


def measure(case: Case, binaries: Path, close: float) -> Measurement:
    """One round of the case."""
    measurement = Measurement()
    with tempfile.TemporaryDirectory(dir=WORK) as scratch:
        runner = Runner(binaries, Path(scratch), None, REPEAT_SECONDS)
        measurement.add(case.job, ours := runner.run(case.job, CAP_SECONDS))
        for peer in case.peers():
            if not ours.failure and not runner.obstacle(peer):
                measurement.add(peer, runner.run(peer, min(CAP_SECONDS, close * ours.seconds)))
    return measurement


def speed_up(case: Case, measurement: Measurement) -> float | None:
    """The best peer's time over ldu's, unless no peer finished."""
    ours, finished = measurement.get(case.job), filter(None, map(measurement.finished, case.peers()))
    return min((theirs.seconds / ours.seconds for theirs in finished if ours), default=None)


def main() -> int:
    options, results, ratios = parse(), Results(None), {}
    WORK.mkdir(parents=True, exist_ok=True)
    os.environ.pop("LDU_KERNEL", None)
    binaries, start = build("release", []), time.monotonic()
    for job in islice(cases(options.seed), options.cases):
        if time.monotonic() - start > options.seconds:
            break
        case = Case(job.question(), job.forced(options.kernel), against(job, *PEERS))
        results.add(case, measure(case, binaries, options.close))
        ratio = ratios[case] = speed_up(case, results.of(case))
        outcome = cells.times(ratio) if ratio else "no peer finished"
        print(f"[{time.monotonic() - start:4.0f} s] {job.question()}: {outcome}", file=sys.stderr)

    close = {case: ratio for case, ratio in ratios.items() if ratio and ratio < options.close}
    rows = []
    for case, ratio in sorted(close.items(), key=lambda item: item[1]):
        spent = [cells.time(results.of(case), job) for job in (case.job, *map(case.job.forced("").by, PEERS))]
        rows.append([case.label, *spent, cells.times(ratio)])
    print(cells.table(["Case", "ldu", "FLINT", "PARI", "Ratio"], rows))
    checked = sum(len(answers) > 1 for answers in results.answers().values())
    names = " and ".join(filter(None, map(peers.version, PEERS)))
    print(f"\nOf {len(ratios)} cases, {len(close)} are close. {checked} answers were compared with {names}.")
    capped = [case for case in ratios if (ours := results.of(case).get(case.job)) and ours.capped]
    slow = [f"{case.label} took over {CAP_SECONDS:g} s" for case in capped]
    for fault in (faults := results.faults() + slow):
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
