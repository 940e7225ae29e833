"""Times FLINT's own C functions, from the library inside the python-flint wheel.

flint_peer.py TIMER OPERATION SECONDS MATRIX [SIDE] [MODULUS], where TIMER is call_timer.c as a shared library
"""

import ctypes
import importlib.util
import json
import math
import os
import sys
import time
from collections.abc import Iterable
from ctypes import c_double, c_long, c_ulong, c_void_p
from pathlib import Path

PRIME = 2**61 - 1
# Room for an fmpz_mat_struct, which has four words.
Struct = c_long * 8
# Shorter calls are repeated a hundred at a time, with no Python between them.
SHORT_SECONDS = 1e-4


def load_library() -> ctypes.CDLL:
    spec = importlib.util.find_spec("flint")
    package = Path(spec.origin).parent if spec and spec.origin else sys.exit("python-flint is not installed")
    found = [*package.parent.glob("*flint*libs/libflint*"), *package.glob(".dylibs/libflint*")]
    library = ctypes.CDLL(str(found[0])) if found else sys.exit("python-flint must come from a wheel")
    library.fmpz_mat_entry.restype = c_void_p
    library.fmpz_mat_entry.argtypes = [c_void_p, c_long, c_long]
    library.fmpz_fdiv_ui.restype = c_ulong
    library.fmpz_fdiv_ui.argtypes = [c_void_p, c_ulong]
    return library


FLINT = load_library()
LIBC = ctypes.CDLL(None)
LIBC.fopen.restype = c_void_p


class Matrix:
    def __init__(self, rows: int, cols: int) -> None:
        self.rows, self.cols, self.struct = rows, cols, Struct()
        FLINT.fmpz_mat_init(self.struct, c_long(rows), c_long(cols))

    def residue(self, row: int, col: int) -> int:
        return int(FLINT.fmpz_fdiv_ui(FLINT.fmpz_mat_entry(self.struct, row, col), PRIME))

    def residues(self) -> Iterable[int]:
        return (self.residue(i, j) for i in range(self.rows) for j in range(self.cols))


def read(path: str) -> Matrix:
    with open(path) as file:
        matrix = Matrix(*map(int, file.readline().split()))
    if FLINT.fmpz_mat_fread(c_void_p(LIBC.fopen(os.fsencode(path), b"r")), matrix.struct) <= 0:
        sys.exit(f"FLINT cannot read {path}")
    return matrix


def fold(residues: Iterable[int]) -> int:
    total = 0
    for residue in residues:
        total = (total * 1_000_003 + residue) % PRIME
    return total


def normalised(vector: list[int]) -> list[int]:
    inverse = pow(next(x for x in reversed(vector) if x), -1, PRIME)
    return [x * inverse for x in vector]


def peak_bytes() -> int | None:
    status = Path("/proc/self/status")
    return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else None


def timed(timer: str, budget: float, name: str, arguments: list[object]) -> tuple[float, int | None, int]:
    """The best time by the rule of benches/src/timing.rs, the first run's peak, and the returned word."""
    best_of, returned = ctypes.CDLL(timer).best_of, (c_long * 1)()
    best_of.restype = c_double
    call = [getattr(FLINT, name), *arguments, *[None] * (5 - len(arguments))]
    best, total, runs, peak = math.inf, 0.0, 0, None
    print("ready", flush=True)
    while runs == 0 or total < budget / (1 if runs < 200 else 5):
        calls, start = 100 if best < SHORT_SECONDS else 1, time.perf_counter()
        best = min(best, best_of(c_long(calls), returned, *call))
        total, runs, peak = total + time.perf_counter() - start, runs + calls, peak or peak_bytes()
    print("timed", flush=True)
    return best, peak, returned[0]


def modular(
    timer: str, operation: str, budget: float, a: Matrix, b: Matrix, modulus: int
) -> tuple[float, int | None, int]:
    """As `timed`, but with the fingerprint. FLINT takes a modulus of one word to its own word routines."""
    scalar, ring, out = (c_long * 1)(), (c_long * 64)(), Matrix(a.cols, b.cols or a.cols)
    FLINT.fmpz_set_str(scalar, str(modulus).encode(), 10)
    FLINT.fmpz_mod_ctx_init(ring, scalar)
    for matrix in (a, b):
        FLINT.fmpz_mat_scalar_mod_fmpz(matrix.struct, matrix.struct, scalar)
    calls: dict[str, tuple[str, list[object]]] = {
        "det": ("det", [scalar, a.struct]),
        "solve": ("solve", [out.struct, a.struct, b.struct]),
        "inverse": ("inv", [out.struct, a.struct]),
        "product": ("mul", [out.struct, a.struct, a.struct]),
    }
    name, arguments = calls[operation]
    seconds, peak, _ = timed(timer, budget, f"fmpz_mod_mat_{name}", [*arguments, ring])
    return seconds, peak, FLINT.fmpz_fdiv_ui(scalar, PRIME) if operation == "det" else fold(out.residues())


def main(timer: str, operation: str, budget: str, path: str, *more: str) -> None:
    a, scalar = read(path), (c_long * 1)()
    b = read(more[0]) if operation == "solve" else Matrix(0, 0)
    if more and more[-1].isdigit():
        seconds, peak, answer = modular(timer, operation, float(budget), a, b, int(more[-1]))
        print(json.dumps({"seconds": seconds, "peak_bytes": peak, "answer": str(answer)}))
        return
    shapes = {"factor": (a.rows, a.cols), "solve": (a.cols, b.cols), "det": (0, 0), "rank": (0, 0)}
    shapes |= dict.fromkeys(["hermite", "smith"], (a.rows, a.cols))
    polynomial = Struct()
    FLINT.fmpz_poly_init(polynomial)
    out = Matrix(*shapes.get(operation, (a.cols, a.cols)))
    calls: dict[str, tuple[str, list[object]]] = {
        "factor": ("fflu", [out.struct, scalar, (c_long * a.rows)(*range(a.rows)), a.struct, None]),
        "det": ("det", [scalar, a.struct]),
        "rank": ("rank", [a.struct]),
        "inverse": ("inv", [out.struct, scalar, a.struct]),
        "solve": ("solve", [out.struct, scalar, a.struct, b.struct]),
        "nullspace": ("nullspace", [out.struct, a.struct]),
        "product": ("mul", [out.struct, a.struct, a.struct]),
        "hermite": ("hnf", [out.struct, a.struct]),
        "smith": ("snf", [out.struct, a.struct]),
        "charpoly": ("charpoly", [polynomial, a.struct]),
        "minpoly": ("minpoly", [polynomial, a.struct]),
    }
    name, arguments = calls[operation]
    seconds, peak, returned = timed(timer, float(budget), f"fmpz_mat_{name}", arguments)

    if operation == "rank":
        answer = returned
    elif operation == "det":
        answer = FLINT.fmpz_fdiv_ui(scalar, PRIME)
    elif operation in ("factor", "product", "hermite"):
        answer = fold(out.residues())
    elif operation == "smith":
        answer = fold(filter(None, (out.residue(k, k) for k in range(min(a.rows, a.cols)))))
    elif operation in ("charpoly", "minpoly"):
        # The struct starts with the address of the coefficients, a word each. Third is their number.
        answer = fold(FLINT.fmpz_fdiv_ui(polynomial[0] + 8 * k, PRIME) for k in range(polynomial[2]))
    elif operation == "nullspace":
        vectors = ([out.residue(i, k) for i in range(a.cols)] for k in range(returned))
        answer = fold(x for vector in vectors for x in normalised(vector))
    else:
        answer = fold(out.residues()) * pow(FLINT.fmpz_fdiv_ui(scalar, PRIME), -1, PRIME) % PRIME
    print(json.dumps({"seconds": seconds, "peak_bytes": peak, "answer": str(answer)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
