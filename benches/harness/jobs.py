"""A job is one process, and a case is the jobs that are compared with each other."""

from dataclasses import dataclass, replace

METHODS = ("multimodular", "direct", "bareiss")
# The kernel that most CPUs run, which is timed beside the best one.
COMMON_KERNEL = "avx2"
SPARSE_PEERS = {"rank": "linbox_sparse", "solve": "slip"}
PEERS = ("flint", "fflas", "linbox", "pari", "numpy", "m4ri", *SPARSE_PEERS.values())
# LinBox ends its determinant early, and takes the rank modulo one random prime. NumPy rounds.
UNPROVED = {("linbox", "det"), ("linbox", "rank"), ("linbox_sparse", "rank"), ("numpy", "det")}
TITLES = {
    "ldu": "ldu",
    "command": "Whole command",
    "multimodular": "Multimodular",
    "direct": "Recursion",
    "bareiss": "Bareiss",
    "flint": "FLINT",
    "fflas": "FFLAS-FFPACK",
    "linbox": "LinBox",
    "linbox_sparse": "LinBox",
    "m4ri": "M4RI",
    "pari": "PARI",
    "numpy": "NumPy",
    "slip": "SLIP_LU",
}


@dataclass(frozen=True)
class Job:
    """One process. `solver` is `ldu` (its own choice), one of METHODS, `command`, or a peer."""

    operation: str
    matrix: str
    solver: str = "ldu"
    threads: int = 1
    kernel: str = ""
    modulus: int = 0
    # The right-hand sides of `solve`; by default one of 8 bits.
    rhs: str = ""

    def by(self, solver: str) -> "Job":
        return replace(self, solver=solver)

    def on(self, threads: int) -> "Job":
        return replace(self, threads=threads)

    def forced(self, kernel: str) -> "Job":
        return replace(self, kernel=kernel)

    def question(self) -> str:
        """Jobs with the same question must give the same answer."""
        return f"{self.operation} {self.matrix} {self.rhs}".strip() + (
            f" mod {self.modulus}" if self.modulus else ""
        )

    def key(self) -> str:
        return f"{self.question()}: {self.solver} threads={self.threads} {self.kernel}".strip()


@dataclass(frozen=True)
class Case:
    """Our job, and the others that follow it in each round."""

    label: str
    job: Job
    others: tuple[Job, ...] = ()
    # The seconds to wait for a first proved peer, where a ratio is worth more than a lower bound.
    patience: float = 0.0
    # Whether one round is enough, as for a peak of memory.
    once: bool = False

    def jobs(self) -> tuple[Job, ...]:
        return (self.job, *self.others)

    def peers(self) -> list[Job]:
        return [job for job in self.others if job.solver in PEERS]

    def key(self) -> str:
        return "; ".join(job.key() for job in self.jobs())
