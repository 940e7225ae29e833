"""Checks seeded cases against FLINT on every kernel of this CPU. Exits with 1 on a mismatch."""

import argparse
import json
import multiprocessing
import select
import signal
import subprocess
import sys
import time
from collections import Counter
from functools import partial

from harness.machine import cores
from harness.paths import ROOT, TARGET

from .check import Answer, Mismatch, judge
from .generate import Case, Generator

BINARY = TARGET / "release" / "ldu-soak"
SAVED = TARGET / "soak"
CHUNK = 250
# No case takes the library more than a few seconds.
HANG_SECONDS = 120
MOST_MISMATCHES = 20


def request(case: Case) -> str:
    a, b = ([[f"{x:x}" for x in row] for row in rows] for rows in (case.a, case.b))
    modulus = f"{case.modulus:x}" if case.modulus else None
    return json.dumps(vars(case) | {"a": a, "b": b, "modulus": modulus}) + "\n"


class Library:
    """A running `ldu-soak`."""

    def __init__(self) -> None:
        self.process = subprocess.Popen([BINARY], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.introduction = json.loads(self.read_line())

    def read_line(self) -> str:
        assert self.process.stdout
        if not select.select([self.process.stdout], [], [], HANG_SECONDS)[0]:
            self.close()
            raise Mismatch(f"there is no answer after {HANG_SECONDS} s")
        if line := self.process.stdout.readline():
            return str(line)
        raise Mismatch(f"the library ended with status {self.process.wait()}")

    def answers(self, case: Case) -> tuple[list[tuple[list[str], Answer]], list[str]]:
        """Each distinct answer with the kernels that gave it, and the methods that ran."""
        assert self.process.stdin
        self.process.stdin.write(request(case))
        self.process.stdin.flush()
        reply = json.loads(self.read_line())
        return reply["answers"], reply["methods"]

    def close(self) -> None:
        self.process.kill()
        self.process.wait()


def run_chunk(seed: int, only_sparse: bool, numbers: range) -> tuple[Counter[str], Counter[str], list[str]]:
    """How many cases of each operation ran and how many took each method, and a report on each mismatch."""
    library, counts, methods, reports = Library(), Counter[str](), Counter[str](), []
    generator = Generator(**library.introduction, only_sparse=only_sparse)
    for number in numbers:
        case, kernels = generator.case(seed, number), ["some kernel"]
        counts[case.operation] += 1
        try:
            answers, ran = library.answers(case)
            methods.update(ran)
            for kernels, answer in answers:  # noqa: B007
                judge(case, answer)
        except Mismatch as mismatch:
            path = SAVED / f"seed-{seed}-case-{number}.json"
            SAVED.mkdir(parents=True, exist_ok=True)
            path.write_text(request(case))
            again = f"scripts/soak --seed {seed} --first {number} --cases 1" + " --sparse" * only_sparse
            reports.append(
                f"seed {seed}, case {number}: {case}\n  on {', '.join(kernels)}: {mismatch}\n"
                f"  again: {again}\n  or: {BINARY} < {path}"
            )
            library.close()
            library = Library()
    library.close()
    return counts, methods, reports


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--cases", type=int, default=100_000, metavar="N", help="by default 100000")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="by default 1")
    parser.add_argument("--first", type=int, default=0, metavar="K", help="the number of the first case")
    parser.add_argument(
        "--jobs", type=int, default=cores(), metavar="J", help="processes; by default all cores"
    )
    parser.add_argument("--sparse", action="store_true", help="only cases for the sparse methods")
    options = parser.parse_args()
    if min(options.cases, options.jobs) < 1:
        parser.error("--cases and --jobs must be at least 1")
    build = ["cargo", "build", "--quiet", "--release", "-p", "ldu-benches", "--bin", "ldu-soak"]
    if subprocess.run([*build, "--target-dir", str(TARGET)], cwd=ROOT, check=False).returncode:
        sys.exit("The build failed.")
    library = Library()
    kernels = ", ".join(library.introduction["kernels"])
    library.close()

    numbers = range(options.first, options.first + options.cases)
    chunks = [numbers[start : start + CHUNK] for start in range(0, len(numbers), CHUNK)]
    total, methods, mismatches, start = Counter[str](), Counter[str](), 0, time.monotonic()
    with multiprocessing.Pool(options.jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        for counts, ran, reports in pool.imap_unordered(
            partial(run_chunk, options.seed, options.sparse), chunks
        ):
            total, methods, mismatches = total + counts, methods + ran, mismatches + len(reports)
            for report in reports:
                print(f"MISMATCH {report}", flush=True)
            if total.total() % (40 * CHUNK) == 0:
                print(f"{total.total()} cases after {time.monotonic() - start:.0f} s", file=sys.stderr)
            if mismatches >= MOST_MISMATCHES:
                break
    for title, counts in (("Operations", total), ("Methods", methods)):
        print(f"{title}:", ", ".join(f"{name} {count}" for name, count in sorted(counts.items())))
    print(
        f"seed {options.seed}: {total.total()} cases, each on {kernels}; "
        f"{mismatches} mismatches; {time.monotonic() - start:.0f} s"
    )
    return 1 if mismatches else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
