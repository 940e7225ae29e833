"""Runs one job in a process of its own."""

import json
import os
import random
import select
import subprocess
import sys
from array import array
from dataclasses import dataclass
from pathlib import Path

from . import peers
from .jobs import METHODS, PEERS, SPARSE_PEERS, UNPROVED, Job
from .machine import cpu_has
from .results import Result

KERNEL_FLAGS = {"avx512ifma-plain": "avx512ifma", "avx512": "avx512vl", "avx2": "avx2"}
# The matrices that the command reads as SMS.
SPARSE_KINDS = (
    "public",
    "chessboard",
    "matching",
    "manin",
    "grid",
    "random",
    "arrow",
    "shuffled",
    "unitless",
)
# A driver may repeat a short run for this long beyond its budget, which must not count as passing the cap.
GRACE_SECONDS = 0.2


def npy_stack(count: int, order: int) -> bytes:
    """Square matrices with entries of 8 bits, as 64-bit integers."""
    header = str({"descr": "=i8", "fortran_order": False, "shape": (count, order, order)}).ljust(117) + "\n"
    entries = array("q", array("b", random.Random(1).randbytes(count * order * order)))
    return b"\x93NUMPY\x01\x00" + len(header).to_bytes(2, "little") + header.encode() + entries.tobytes()


@dataclass
class Runner:
    binaries: Path
    scratch: Path
    matrices: Path | None
    # How long a process repeats a short run.
    seconds: float

    def obstacle(self, job: Job) -> str:
        """Why the job cannot run here, or nothing."""
        kind, _, name = job.matrix.partition(":")
        if kind == "public" and not (self.matrices and (self.matrices / name).exists()):
            return f"--matrices names no folder with {name}"
        if job.solver in PEERS and not peers.version(job.solver):
            return "not installed"
        if job.kernel in KERNEL_FLAGS and not cpu_has(KERNEL_FLAGS[job.kernel]):
            return "the CPU lacks this kernel"
        return ""

    def run(self, job: Job, cap: float | None = None) -> Result:
        """The run is stopped after `cap` seconds."""
        try:
            if job.solver in PEERS:
                operands = self.operands(job, sparse=job.solver in SPARSE_PEERS.values())
                command, environment = peers.command(job.solver, job.operation, self.seconds, operands)
            else:
                command = self.whole_command(job) if job.solver == "command" else self.own_command(job)
                environment = dict(os.environ)
            return self.watch(job, command, environment, cap)
        except subprocess.CalledProcessError as error:
            return Result(failure=f"{Path(error.cmd[0]).name} ended with status {error.returncode}")

    def own_command(self, job: Job) -> list[str]:
        settings = {
            "seconds": self.seconds,
            "threads": job.threads,
            "method": job.solver in METHODS and job.solver,
            "kernel": job.kernel,
            "modulus": job.modulus,
            "rhs": job.rhs,
        }
        program = [str(self.binaries / "ldu-bench"), job.operation, self.resolved(job.matrix)]
        return program + [f"{name}={value}" for name, value in settings.items() if value]

    def operands(self, job: Job, sparse: bool) -> list[str]:
        writer = "write-sms" if sparse else "write-bits" if job.solver == "m4ri" else "write"
        operands = [self.file(job.matrix, writer)]
        if job.operation.startswith("solve"):
            with open(operands[0]) as matrix:
                rows = matrix.readline().split()[0]
            operands.append(self.file(job.rhs or f"dense:{rows}:1:8", writer))
        return operands + ([str(job.modulus)] if job.modulus else [])

    def resolved(self, matrix: str) -> str:
        return matrix.replace("public:", f"file:{self.matrices}/")

    def file(self, matrix: str, writer: str = "write") -> str:
        """The matrix as text, written once.

        `batch:COUNT:ORDER` is JSON Lines with entries of 8 bits, and `stack:COUNT:ORDER` a `.npy` file.
        """
        path = self.scratch / f"{writer}-{matrix.replace(':', '-')}.txt"
        if path.exists():
            return str(path)
        if matrix.startswith("stack:"):
            path.write_bytes(npy_stack(*map(int, matrix.split(":")[1:])))
            return str(path)
        # A writer that fails must leave no file for the next job to take as whole.
        partial = self.scratch / "matrix.part"
        with partial.open("w") as out:
            if matrix.startswith("batch:"):
                rng, (count, order) = random.Random(1), map(int, matrix.split(":")[1:])
                for _ in range(count):
                    print([rng.choices(range(-128, 128), k=order) for _ in range(order)], file=out)
            else:
                command = [str(self.binaries / "ldu-bench"), writer, self.resolved(matrix)]
                subprocess.run(command, stdout=out, check=True)
        return str(partial.rename(path))

    def watch(self, job: Job, command: list[str], environment: dict[str, str], cap: float | None) -> Result:
        """A driver prints `ready` once it holds the matrix, and at the end a line of JSON.

        The cap holds from `ready` to the next line, so a driver with a slow fingerprint first prints `timed`.
        """
        proved = (job.solver, job.operation) not in UNPROVED
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, env=environment, bufsize=0
        ) as process:
            assert process.stdout
            try:
                process.stdout.readline()
                if cap and not select.select([process.stdout], [], [], cap + self.seconds + GRACE_SECONDS)[0]:
                    return Result(seconds=cap, capped=True, proved=proved)
                printed = process.communicate()[0].removeprefix(b"timed\n")
            finally:
                process.kill()
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        try:
            return Result(**json.loads(printed), proved=proved)
        except ValueError:
            return Result(failure=f"it printed {printed[-200:]!r}")

    def whole_command(self, job: Job) -> list[str]:
        """The `ldu` command, timed with its reading and printing."""
        timer = [sys.executable, "-I", "-S", str(Path(__file__).with_name("wall_time.py")), str(self.seconds)]
        kind = job.matrix.split(":")[0]
        sparse = kind in SPARSE_KINDS
        form = {"batch": "jsonl", "stack": "npy"}.get(kind, "sms" if sparse else "flint")
        options = ["--json", f"--threads={job.threads}", f"--format={form}"]
        if sparse and job.operation == "nullspace":
            options.append("--sparse")
        return [*timer, str(self.binaries / "ldu"), job.operation, *options, *self.operands(job, sparse)]
