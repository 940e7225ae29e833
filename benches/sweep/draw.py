"""Seeded cases of every shape, rank and entry size. Matrices are named as in benches/src/matrices.rs."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import cycle

from harness.jobs import Job

# The largest order for entries of a word, at which ldu takes some tenths of a second.
LARGEST_ORDER = {"det": 600, "rank": 600, "solve": 500, "nullspace": 300, "inverse": 200, "factor": 200}
MOST_BITS = 100_000
# Shorter random entries may make a matrix singular, or move the pivots of FLINT's factors.
LEAST_BITS = {"solve": 8, "inverse": 8, "factor": 16}


class Draw:
    """The sizes of one case. All scales are equally likely."""

    def __init__(self, rng: random.Random, operation: str) -> None:
        self.rng, self.operation = rng, operation
        largest = LARGEST_ORDER[operation]
        self.order = self.between(4, largest)
        # The longest entries with which this order takes about as long as the largest one.
        self.most_bits = min(MOST_BITS, int(32 * (largest / self.order) ** 2.2))
        self.bits = self.between(LEAST_BITS.get(operation, 2), self.most_bits)

    def between(self, least: int, most: int) -> int:
        return round(math.exp(self.rng.uniform(math.log(least), math.log(max(least, most)))))

    def job(self, matrix: str, rhs: str = "") -> Job:
        return Job(self.operation, matrix, rhs=rhs)

    def long_shape(self) -> tuple[int, int]:
        ratio = self.between(2, 100)
        short = max(2, round(self.order / ratio ** (1 / 3)))
        return short, short * ratio

    def square(self) -> Job:
        return self.job(f"dense:{self.order}:{self.order}:{self.bits}")

    def wide(self) -> Job:
        short, long = self.long_shape()
        # A basis has as many vectors as the matrix has spare columns.
        cols = short + self.between(1, 2 * short) if self.operation == "nullspace" else long
        return self.job(f"dense:{short}:{cols}:{self.bits}")

    def tall(self) -> Job:
        short, long = self.long_shape()
        return self.job(f"dense:{long}:{short}:{self.bits}")

    def low_rank(self) -> Job:
        part = self.between(1, self.order - 1)
        rank = self.rng.choice([part, self.order - part])
        rows = self.order * (1 if self.operation == "det" else self.rng.choice([1, 1, 3]))
        transposed = self.rng.choice(["", "transposed:"])
        return self.job(f"{transposed}lowrank:{rows}:{self.order}:{rank}:{self.bits}")

    def huge_entry(self) -> Job:
        return self.job(f"spike:{self.order}:{self.between(200, min(MOST_BITS, 30 * self.most_bits))}")

    def huge_line(self) -> Job:
        bits = self.between(200, min(MOST_BITS, 30 * self.most_bits))
        return self.job(f"{self.rng.choice(['', 'transposed:'])}column:{self.order}:{bits}")

    def invariants(self) -> Job:
        return self.job(f"smith:{self.order}:{self.bits}")

    def many_sides(self) -> Job:
        order = max(4, self.order // 3)
        count, bits = self.between(2, 3 * order), self.rng.choice([8, self.bits])
        return self.job(f"dense:{order}:{order}:{self.bits}", f"dense:{order}:{count}:{bits}")

    def huge_side(self) -> Job:
        bits = self.between(200, min(MOST_BITS, 100 * self.most_bits))
        return self.job(f"dense:{self.order}:{self.order}:8", f"dense:{self.order}:1:{bits}")


NONSINGULAR = ("det", "solve", "inverse", "factor")
FAMILIES: list[tuple[Callable[[Draw], Job], tuple[str, ...]]] = [
    (Draw.square, (*NONSINGULAR, "rank")),
    (Draw.wide, ("rank", "nullspace", "factor")),
    (Draw.tall, ("rank", "factor")),
    (Draw.low_rank, ("det", "rank", "rank", "nullspace")),
    (Draw.huge_entry, (*NONSINGULAR, "rank")),
    (Draw.huge_line, (*NONSINGULAR, "rank")),
    (Draw.invariants, NONSINGULAR),
    (Draw.many_sides, ("solve", "solve")),
    (Draw.huge_side, ("solve",)),
]


def cases(seed: int) -> Iterator[Job]:
    """An endless sequence that takes each family and operation in turn."""
    rng = random.Random(seed)
    for family, operation in cycle((family, name) for family, names in FAMILIES for name in names):
        yield family(Draw(rng, operation))
