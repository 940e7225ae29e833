"""Times the whole command on sparse families, at orders a factor of ten apart.

The order grows from 20 until the answer or the time is large, and the last two orders are compared. A *cliff*
is a case whose time or memory grows over three times as much as the larger of its input and its answer.
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from harness.cells import table
from harness.paths import ROOT, TARGET

from .families import FAMILIES, Rows

OPERATIONS = [
    *("det", "rank", "profile", "factor", "solve", "inverse", "adjugate", "pinv", "rref", "nullspace"),
    *("nullspace --lattice", "hermite", "hermite --transform", "smith", "smith --transform"),
    *("charpoly", "multiply"),
]
# The next order is not tried after a run of this many seconds, or if its answer would exceed these bytes.
LAST_SECONDS = 0.3
MOST_BYTES = 30e6
PATIENCE = 5
# A run this short or this small is no cliff, and none counts as shorter or smaller than a tenth of it.
LEAST_SECONDS = 0.15
LEAST_PEAK = 100e6
CLIFF = 3


@dataclass
class Run:
    order: int
    seconds: float
    peak: float
    size: int
    failure: str


def save(path: Path, rows: Rows, cols: int) -> None:
    entries = (f"{i + 1} {j + 1} {x}\n" for i, row in enumerate(rows) for j, x in row.items() if x)
    path.write_text(f"{len(rows)} {cols} M\n{''.join(entries)}0 0 0\n")


def run(binary: Path, operation: str, family: str, order: int, folder: Path) -> Run:
    a, b, answer, peak = (
        folder / name for name in (f"{family} {order}", f"{family} {order} b", "out", "peak")
    )
    if not a.exists():
        rng = random.Random(1)
        rows = FAMILIES[family](rng, order)
        save(a, rows, order)
        save(b, [{0: sum(x * (j % 7) for j, x in row.items())} for row in rows], 1)
    inputs = {"solve": [a, b], "multiply": [a, a]}.get(operation, [a])
    command = [binary, *operation.split(), *inputs, "--json", "--sparse", "--threads=1", "--max-memory=4G"]
    start = time.perf_counter()
    with answer.open("w") as out:
        # A child of this process would inherit its peak.
        timed = subprocess.Popen(
            ["time", "-qf%M", "-o", peak, *map(str, command)],
            stdout=out,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            timed.communicate(timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            os.killpg(timed.pid, signal.SIGKILL)
            timed.wait()
            return Run(order, PATIENCE, 0, 0, "stopped")
    seconds, size = time.perf_counter() - start, max(a.stat().st_size, answer.stat().st_size)
    is_refused = timed.returncode and "singular" not in answer.read_text()
    return Run(order, seconds, 1024 * int(peak.read_text()), size, "refused" if is_refused else "")


def last_two(binary: Path, operation: str, family: str, most: int, folder: Path) -> tuple[Run, Run]:
    small, large = (run(binary, operation, family, order, folder) for order in (20, 200))
    while large.order < most and not large.failure:
        if large.seconds > LAST_SECONDS or large.size**2 > MOST_BYTES * small.size:
            break
        small, large = large, run(binary, operation, family, 10 * large.order, folder)
    return small, large


def is_cliff(small: Run, large: Run) -> bool:
    allowed = CLIFF * large.size / max(small.size, 1)
    pairs = (small.seconds, large.seconds, LEAST_SECONDS), (small.peak, large.peak, LEAST_PEAK)
    return bool(large.failure) or any(b > least and b > allowed * max(a, least / 10) for a, b, least in pairs)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/growth", description=__doc__)
    parser.add_argument(
        "words", nargs="*", metavar="WORD", help="only the cases whose names have all of these"
    )
    parser.add_argument("--order", type=int, default=20_000, help="the largest; by default 20000")
    parser.add_argument("--all", action="store_true", help="list every case, and not only the cliffs")
    parser.add_argument("--binary", type=Path, help="the command to time; by default a fresh release build")
    options = parser.parse_args()
    build = ["cargo", "build", "--quiet", "--release", "-p", "ldu-cli", "--target-dir", str(TARGET)]
    if not options.binary and subprocess.run(build, cwd=ROOT, check=False).returncode:
        sys.exit("The build failed.")
    binary, lines, cliffs = options.binary or TARGET / "release" / "ldu", [], 0
    cases = [
        (o, f) for f in FAMILIES for o in OPERATIONS if all(word in f"{o} {f}" for word in options.words)
    ]
    with tempfile.TemporaryDirectory() as folder:
        for operation, family in cases:
            small, large = last_two(binary, operation, family, options.order, Path(folder))
            cliffs += is_cliff(small, large)
            if options.all or is_cliff(small, large):
                growth = [large.seconds / small.seconds, large.peak / small.peak, large.size / small.size]
                cells = (
                    [f"{large.seconds:.2f} s", *(f"{x:.0f}×" for x in growth)] if not large.failure else []
                )
                lines.append(
                    [f"`{operation}`", family, str(large.order), *(cells or [large.failure, "", "", ""])]
                )
                print(*lines[-1], sep="\t", file=sys.stderr, flush=True)
    print(table(["Operation", "Family", "Order", "Time", "Its growth", "Of memory", "Of the answer"], lines))
    print(f"\n{cliffs} of {len(cases)} cases are cliffs.")


if __name__ == "__main__":
    main()
