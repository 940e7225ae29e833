"""Judges an answer by FLINT's arithmetic. Each check pins the answer down to a single one."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod_mat

from .generate import ANY_MODULUS, Case, Rows

Answer = dict[str, Any]
# Up to this order times the bits of the last minor, L·D·U is multiplied out over the rationals.
EXACT_PRODUCT_SIZE = 4000
# Beyond it, modulo these primes, which the library has no use for.
CHECK_PRIMES = (2**64 - 59, 2**64 - 83)


class Mismatch(Exception):
    pass


def require(condition: bool, claim: str) -> None:
    if not condition:
        raise Mismatch(f"it is not true that {claim}")


@functools.cache
def is_composite(modulus: int | None) -> bool:
    return modulus is not None and not fmpz(modulus).is_prime()


@functools.cache
def ring(modulus: int) -> Any:
    return fmpz_mod_ctx(modulus)


def over(rows: Rows, modulus: int | None) -> Any:
    """The matrix over the integers, or of residues. Modulo a composite, it is only fit for products."""
    if not modulus:
        return fmpz_mat(rows)
    return (
        nmod_mat(fmpz_mat(rows), modulus) if modulus < 2**64 else fmpz_mod_mat(fmpz_mat(rows), ring(modulus))
    )


def in_domain(case: Case) -> Any:
    """A where FLINT can eliminate: for a composite modulus, over the integers."""
    return over(case.a, None if is_composite(case.modulus) else case.modulus)


def residue(value: Any, modulus: int | None) -> int:
    return int(value) % modulus if modulus else int(value)


def is_invertible(case: Case) -> bool:
    value = int(in_domain(case).det())
    return math.gcd(value, case.modulus) == 1 if case.modulus else value != 0


def integers(table: list[list[str]], shape: tuple[int, int], modulus: int | None) -> Rows:
    rows = [[int(x, 16) for x in row] for row in table]
    require(len(rows) == shape[0] and all(len(row) == shape[1] for row in rows), f"the shape is {shape}")
    if modulus:
        require(all(0 <= x < modulus for row in rows for x in row), "residues lie in 0..p")
    return rows


def fractions(case: Case, answer: Answer, shape: tuple[int, int]) -> tuple[Rows, int]:
    numerator, denominator = (
        integers(answer["numerator"], shape, case.modulus),
        int(answer["denominator"], 16),
    )
    least = denominator > 0 and math.gcd(denominator, *(x for row in numerator for x in row)) == 1
    require(denominator == 1 if case.modulus else least, "the denominator is the least positive one")
    return numerator, denominator


def echelon(rows: Rows, modulus: int | None) -> tuple[Any, int, list[int]]:
    """FLINT's reduced echelon form: its numerator, its denominator and its pivot columns."""
    form, *denominator, rank = over(rows, modulus).rref()
    pivots: list[int] = []
    for col in range(len(rows[0])):
        if len(pivots) < rank and form[len(pivots), col] != 0:
            pivots.append(col)
    return form, int(denominator[0]) if denominator else 1, pivots


def det(case: Case, answer: Answer) -> None:
    require(int(answer["det"], 16) == residue(in_domain(case).det(), case.modulus), "det is FLINT's")


def rank(case: Case, answer: Answer) -> None:
    require(answer["rank"] == over(case.a, case.modulus).rank(), "the rank is FLINT's")


def probable_rank(case: Case, answer: Answer) -> None:
    rank(case, answer)
    if answer["error_bits"] is not None:
        require(answer["error_bits"] >= 100, "the error probability is below 2^-100")
        is_full = answer["rank"] == min(len(case.a), len(case.a[0]))
        is_proved = is_full or case.modulus is not None or case.algorithm == "direct"
        require(not is_proved, "a rank that is full, modular or by the direct method is proved")


def rref(case: Case, answer: Answer) -> None:
    numerator, denominator = fractions(case, answer, (len(case.a), len(case.a[0])))
    form, scale, _ = echelon(case.a, case.modulus)
    require(over(numerator, case.modulus) * scale == form * denominator, "the echelon form is FLINT's")


def inverse(case: Case, answer: Answer) -> None:
    a, order = over(case.a, case.modulus), len(case.a)
    if answer.get("error") == "singular":
        return require(not is_invertible(case), "the matrix is singular")
    numerator, denominator = fractions(case, answer, (order, order))
    scalar = [[denominator * (i == j) for j in range(order)] for i in range(order)]
    require(a * over(numerator, case.modulus) == over(scalar, case.modulus), "A·X = I")


def adjugate(case: Case, answer: Answer) -> None:
    """By Cayley and Hamilton, adj(A) = (−1)ⁿ⁻¹·(c₁ + c₂·A + … + cₙ·Aⁿ⁻¹), for a singular A too."""
    a, order = over(case.a, case.modulus), len(case.a)
    identity = over([[int(i == j) for j in range(order)] for i in range(order)], case.modulus)
    found = over(integers(answer["adjugate"], (order, order), case.modulus), case.modulus)
    if case.modulus is None and (det := a.det()):
        return require(a * found == identity * det, "A times its adjugate is the determinant")
    expected = identity * 0
    for coefficient in reversed(in_domain(case).charpoly().coeffs()[1:]):
        expected = expected * a + identity * residue(coefficient, case.modulus)
    return require(found == (expected if order % 2 else -expected), "the adjugate is FLINT's")


def howell_kernel(rows: Rows, modulus: int) -> Rows:
    """The Hermite basis of {x : A·x ≡ 0} with the columns reversed, by ascending last column."""
    m, n = len(rows), len(rows[0])
    generators = [[row[~k] % modulus for row in rows] + [int(j == k) for j in range(n)] for k in range(n)]
    generators += [[modulus * (j == k) for j in range(m + n)] for k in range(m + n)]
    form = fmpz_mat(generators).hnf()
    last = m + n - 1
    return [
        [int(form[last - k, last - j]) for j in range(n)]
        for k in range(n)
        if form[last - k, last - k] != modulus
    ]


def solve_modulo_composite(case: Case, answer: Answer, modulus: int) -> None:
    """The kernel vectors of (A | −B) that end in B's columns must end in 1. They hold the solutions."""
    n, count = len(case.a[0]), len(case.b[0])
    both = [left + [-x for x in right] for left, right in zip(case.a, case.b, strict=True)]
    last = howell_kernel(both, modulus)[-count:]
    if [row[n:] for row in last] != [[int(i == j) for j in range(count)] for i in range(count)]:
        return require(answer.get("error") == "inconsistent", "there is no solution")
    expected = [[row[i] for row in last] for i in range(n)]
    require(fractions(case, answer, (n, count))[0] == expected, "the solution is the least one")


def solve(case: Case, answer: Answer) -> None:
    a, b = over(case.a, case.modulus), over(case.b, case.modulus)
    is_general = case.modulus is not None and is_composite(case.modulus)
    if case.modulus and is_general and not (len(case.a) == len(case.a[0]) and is_invertible(case)):
        return solve_modulo_composite(case, answer, case.modulus)
    if answer.get("error") == "inconsistent" and not is_general:
        both = over([left + right for left, right in zip(case.a, case.b, strict=True)], case.modulus)
        return require(both.rank() > a.rank(), "there is no solution")
    x, denominator = fractions(case, answer, (len(case.a[0]), len(case.b[0])))
    require(a * over(x, case.modulus) == b * denominator, "A·X = B")
    if not is_general:
        pivots = echelon(case.a, case.modulus)[2]
        require(not any(any(row) for i, row in enumerate(x) if i not in pivots), "free variables are 0")


def nullspace(case: Case, answer: Answer) -> None:
    cols = len(case.a[0])
    if case.modulus and is_composite(case.modulus):
        expected = howell_kernel(case.a, case.modulus)
        found = integers(answer["basis"], (len(expected), cols), case.modulus)
        return require(found == expected, "the basis is Howell's")
    free = sorted(set(range(cols)) - set(echelon(case.a, case.modulus)[2]))
    basis = integers(answer["basis"], (len(free), cols), case.modulus)
    for own, vector in zip(free, basis, strict=True):
        require(not any(vector[col] for col in free if col != own), "a vector is 0 at the other free columns")
        primitive = vector[own] > 0 and math.gcd(*vector) == 1
        require(
            vector[own] == 1 if case.modulus else primitive,
            "a vector is primitive, and positive at its column",
        )
    if basis:
        image = over(case.a, case.modulus) * over(basis, case.modulus).transpose()
        require(image == image * 0, "A·x = 0")


def multiply(case: Case, answer: Answer) -> None:
    product = integers(answer["product"], (len(case.a), len(case.b[0])), case.modulus)
    expected = over(case.a, case.modulus) * over(case.b, case.modulus)
    require(over(product, case.modulus) == expected, "the product is FLINT's")


def charpoly(case: Case, answer: Answer) -> None:
    expected = [residue(x, case.modulus) for x in in_domain(case).charpoly().coeffs()]
    require([int(x, 16) for x in answer["coefficients"]] == expected, "the polynomial is FLINT's")


def check_form(case: Case, answer: Answer, expected: Any) -> None:
    """A normal form, and those of its multipliers that the answer has."""
    (m, n), product = (len(case.a), len(case.a[0])), fmpz_mat(case.a)
    require(fmpz_mat(integers(answer["form"], (m, n), None)) == expected, "the form is FLINT's")
    for name, order in [("left", m), ("right", n)]:
        if name in answer:
            multiplier = fmpz_mat(integers(answer[name], (order, order), None))
            require(abs(multiplier.det()) == 1, f"the {name} multiplier is unimodular")
            product = multiplier * product if name == "left" else product * multiplier
    require("left" not in answer or product == expected, "the multipliers give the form")


def hermite(case: Case, answer: Answer) -> None:
    check_form(case, answer, fmpz_mat(case.a).hnf())


def smith(case: Case, answer: Answer) -> None:
    # FLINT's Smith form of a singular matrix may take hours, unless it starts from a small triangle.
    rank = fmpz_mat(case.a).rank()
    triangle = fmpz_mat(case.a).hnf().transpose().hnf()
    form = fmpz_mat([[triangle[i, j] for j in range(rank)] for i in range(rank)]).snf()
    rows = [
        [form[i, j] if rank and i == j < rank else 0 for j in range(len(row))] for i, row in enumerate(case.a)
    ]
    check_form(case, answer, fmpz_mat(rows))


def lattice(case: Case, answer: Answer) -> None:
    a, cols = fmpz_mat(case.a), len(case.a[0])
    basis = integers(answer["basis"], (cols - a.rank(), cols), None)
    if basis:
        found = fmpz_mat(basis)
        require(
            found.hnf() == found and a * found.transpose() == fmpz_mat(len(case.a), len(basis)), "A·x = 0"
        )
        spanned = found.transpose().hnf()
        require(all(spanned[k, k] == 1 for k in range(len(basis))), "the basis is saturated")


def minpoly(case: Case, answer: Answer) -> None:
    expected = [int(x) for x in over(case.a, case.modulus).minpoly().coeffs()]
    require([int(x, 16) for x in answer["coefficients"]] == expected, "the polynomial is FLINT's")


def inertia(case: Case, answer: Answer) -> None:
    """All roots are real, so Descartes' rule of signs counts them."""
    terms = fmpz_mat(case.a).charpoly().coeffs()
    zero = next(power for power, term in enumerate(terms) if term)
    positive = sum(x * y < 0 for x, y in itertools.pairwise(filter(None, terms)))
    require(answer["counts"] == [positive, len(case.a) - positive - zero, zero], "the signs are Descartes'")


def span(rows: list[Any]) -> Rows:
    """The Hermite basis."""
    return [[int(x) for x in row] for row in fmpz_mat(rows).hnf().tolist() if any(row)]


def solve_integer(case: Case, answer: Answer) -> None:
    a, b = fmpz_mat(case.a), fmpz_mat(case.b)
    if answer.get("error") == "inconsistent":
        columns = a.transpose().tolist()
        return require(
            span(columns) != span(columns + b.transpose().tolist()), "there is no integer solution"
        )
    return require(a * fmpz_mat(integers(answer["solution"], (a.ncols(), b.ncols()), None)) == b, "A·X = B")


def homology(case: Case, answer: Answer) -> None:
    b, torsion = fmpz_mat(case.b), [int(order, 16) for order in answer["torsion"]]
    boundaries, (form, transform) = span(case.a), b.hnf(True)
    cycles = span(
        [row for row, image in zip(transform.tolist(), form.tolist(), strict=True) if not any(image)] or [[0]]
    )
    found = integers(answer["generators"], (len(torsion) + len(cycles) - len(boundaries), b.nrows()), None)
    require(span(case.a + found) == cycles, "the generators and the boundaries span the cycles")
    multiples = [[order * x for x in row] for order, row in zip(torsion, found, strict=False)]
    require(span(case.a + multiples) == boundaries, "each has its order")
    triangle = fmpz_mat(span(fmpz_mat(boundaries).transpose().tolist()) if boundaries else [[1]]).snf()
    require(torsion == [int(x) for x in triangle.entries() if x > 1], "the orders are FLINT's invariants")


def z_key(row: int, col: int) -> int:
    return int(f"{row:b}", 4) + 2 * int(f"{col:b}", 4)


def check_triangle(columns: Rows, places: list[int], minors: list[int]) -> None:
    """`columns` are those of L, or the rows of U; `places` are the pivots' rows, or columns."""
    step = {place: k for k, place in enumerate(places)}
    for place, column in enumerate(columns):
        require(not any(column[:place]), "the factors are triangular")
        if place in step:
            require(column[place] == minors[step[place]] != 0, "the minors stand on the diagonals")
            require(
                not any(column[i] for i in places[: step[place]]), "the factors are triangular in pivot order"
            )
        else:
            require(column[place] == 1 and not any(column[place + 1 :]), "the other lines are the identity's")


def factor(case: Case, answer: Answer) -> None:
    """A = L·D·U with such triangles fixes the pivots, and then L and U, as LU is unique."""
    m, n, modulus = len(case.a), len(case.a[0]), case.modulus
    lower, upper = integers(answer["L"], (m, m), modulus), integers(answer["U"], (n, n), modulus)
    rows, cols = [pivot[0] for pivot in answer["pivots"]], [pivot[1] for pivot in answer["pivots"]]
    minors = [int(pivot[2], 16) for pivot in answer["pivots"]]
    keys = list(map(z_key, rows, cols))
    require(
        keys == sorted(keys) and len(set(rows)) == len(set(cols)) == len(keys), "the pivots are in Z-order"
    )
    check_triangle([list(column) for column in zip(*lower, strict=True)], rows, minors)
    check_triangle(upper, cols, minors)
    if minors:
        block = over([[case.a[i][j] for j in cols] for i in rows], modulus)
        require(minors[-1] == int(block.det()), "the last minor is FLINT's")

    weights = {(i, j): x * y for i, j, x, y in zip(rows, cols, minors, [1, *minors], strict=False)}
    if not modulus and len(minors) * max(minors, key=abs, default=0).bit_length() <= EXACT_PRODUCT_SIZE:
        d = fmpq_mat(m, n)
        for position, weight in weights.items():
            d[position] = fmpq(1, weight)
        return require(fmpq_mat(lower) * d * fmpq_mat(upper) == fmpq_mat(case.a), "A = L·D·U")
    usable = [prime for prime in CHECK_PRIMES if all(minor % prime for minor in minors)]
    require(bool(usable), "a prime for the check divides no minor")
    for prime in [modulus] if modulus else usable:
        reduced = over([[0] * n] * m, prime)
        for position, weight in weights.items():
            reduced[position] = pow(weight % prime, -1, prime)
        require(over(lower, prime) * reduced * over(upper, prime) == over(case.a, prime), "A = L·D·U")


CHECKS: dict[str, Callable[[Case, Answer], None]] = {
    **{check.__name__: check for check in (det, rank, rref, inverse, solve, nullspace, factor)},
    **{check.__name__: check for check in (adjugate, multiply, charpoly, hermite, smith, lattice)},
    **{check.__name__: check for check in (minpoly, inertia, homology)},
    "solve-integer": solve_integer,
    "probable-rank": probable_rank,
    "solve-by-factors": solve,
    "hermite-transform": hermite,
    "smith-transform": smith,
}


def judge(case: Case, answer: Answer) -> None:
    """Raises `Mismatch` unless the answer is right."""
    if case.operation not in ANY_MODULUS and is_composite(case.modulus):
        return require(answer.get("error") == "not_prime", "a composite modulus is refused")
    try:
        CHECKS[case.operation](case, answer)
    except KeyError as missing:
        raise Mismatch(f"the answer has no {missing}: {str(answer)[:200]}") from None
