import os
import random
import subprocess
import sys
import textwrap
from fractions import Fraction

SEED = int(os.environ.get("LDU_TEST_SEED") or 1)


def planted(seed, rows, cols, rank, bits=4):
    """A matrix of rank at most `rank`, with zeros enough to move its pivots about."""
    rng = random.Random(seed)

    def entry():
        return 0 if rng.random() < 0.3 else rng.randint(-(2**bits), 2**bits)

    left = [[entry() for _ in range(rank)] for _ in range(rows)]
    right = [[entry() for _ in range(cols)] for _ in range(rank)]
    return product(left, right) if rank else [[0] * cols for _ in range(rows)]


def with_fractions(seed, a):
    rng = random.Random(seed)
    scales = [rng.randint(1, 9) for _ in a[0]]
    return [[Fraction(x, s * r) for x, s in zip(row, scales, strict=True)] for r, row in enumerate(a, 1)]


def product(a, *others):
    for b in others:
        columns = list(zip(*b, strict=True))
        a = [[sum(x * y for x, y in zip(row, col, strict=True)) for col in columns] for row in a]
    return a


def identity(order):
    return [[int(i == j) for j in range(order)] for i in range(order)]


def run_python(source):
    """What a fresh interpreter prints. It must end well."""
    command = [sys.executable, "-c", textwrap.dedent(source)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()
