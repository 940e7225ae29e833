"""A case from a seed and a number. Sizes follow the cutoffs that the library reports."""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpz, fmpz_mat

from . import sparse

Rows = list[list[int]]

OPERATIONS = [
    "det",
    "det",
    "rank",
    "probable-rank",
    "solve",
    "solve-by-factors",
    "inverse",
    "adjugate",
    "rref",
    "nullspace",
    "factor",
    "factor",
    "multiply",
    "charpoly",
]
SQUARE = ("det", "inverse", "adjugate", "charpoly")
# The others refuse a composite modulus.
ANY_MODULUS = (*SQUARE, "multiply", "solve", "nullspace")
# Checking an adjugate takes a product for each row.
ADJUGATE_ORDER = 30
# A kernel modulo a composite is checked by a Hermite form of twice its order.
HOWELL_ORDER = 24
# The shares of cases modulo a prime below 2^63 and modulo another number, and the latter's largest order.
WORD_PRIME_SHARE, OTHER_MODULUS_SHARE, OTHER_MODULUS_ORDER = 0.2, 0.16, 130
LONG_PRIMES = [2**63 + 29, 2**64 - 2**32 + 1, 2**64 - 59, 2**64 + 13]
LONG_PRIMES += [2**127 - 1, 2**128 + 51, 2**255 - 19, 2**521 - 1]
# Each as its factors: small ones, prime powers, those at the end of a word, and long ones.
COMPOSITES = [[2, 2], [2, 3], [2, 13], [2, 2, 3, 3, 5, 7], [3] * 40, *([2] * k for k in (8, 32, 63, 64, 200))]
COMPOSITES += [[7, 7, 73, 127, 337, 92737, 649657], [3, 5, 17, 257, 641, 65537, 6700417]]
COMPOSITES += [[2**61 - 1, 2**127 - 1], [2**64 + 13] * 2, [2, 2**255 - 19]]
# A Carmichael number, and strong pseudoprimes to the first 11 and the first 12 prime bases.
COMPOSITES += [[3, 11, 17], [149491, 747451, 34233211], [399165290221, 798330580441]]
FORMS = ["hermite", "hermite-transform", "smith", "smith", "smith-transform", "lattice"]
FORMS += ["solve-integer", "homology", "inertia", "minpoly"]
# The share of cases for normal forms, and the most that their order times their bits may be. FLINT sets that.
FORMS_SHARE, FORMS_SIZE = 0.25, 600
KINDS = ["dense"] * 3 + ["low-rank", "singular", "sparse", "band", "blocks", "extreme", "unimodular"]
KINDS += ["unlucky-minor", "unlucky-rank", "unlucky-lines"]
# These make consecutive pivots share factors, or give a matrix several invariants.
SHARING_KINDS = [
    "contents",
    "signs",
    "symmetric",
    "rank-one-modulo",
    "invariants",
    "two-blocks",
    "zeros-beside",
    "block-triangular",
]
KINDS += SHARING_KINDS
# Around the widths of digits, primes and words.
ENTRY_BITS = [1, 2, 4, 8, 8, 8, 26, 27, 28, 29, 32, 50, 51, 52, 53, 59, 60, 61, 62, 63, 64, 65, 104, 128, 200]
# Lifting takes a prime below 2^51 on every kernel that can hold one.
LIFTING_BITS = 51
# `prefers_bareiss` changes its largest order at these bits.
BAREISS_BITS = 500
# The shares of cases at the cutoffs in order. Their cost grows with its cube or more.
MEDIUM_SHARE, LARGE_SHARE, HUGE_SHARE, LONG_SHARE = 0.04, 0.006, 0.0008, 0.01
# The share of cases that are large enough for the pivot as a modulus and the outer product.
RECURRENCE_SHARE = 0.03
RECURRENCE_OPERATIONS = ["factor", "factor", "factor", "inverse", "adjugate", "rref", "nullspace", "solve"]
# The share of cases for the sparse methods, and their largest order.
SPARSE_SHARE, SPARSE_ORDER = 1 / 12, 200


@dataclass
class Case:
    operation: str
    kind: str
    a: Rows
    b: Rows
    modulus: int | None
    algorithm: str
    threads: int
    sparse: bool

    def __str__(self) -> str:
        bits = max(abs(x) for row in self.a for x in row).bit_length()
        settings = f"modulus {self.modulus}, {self.algorithm}, {self.threads} threads"
        shape = f"{len(self.a)} by {len(self.a[0])}"
        return f"{self.operation}, {self.kind}, {shape}, {bits} bits, {settings}"


def primes_from(start: int, step: int, count: int) -> list[int]:
    return list(itertools.islice((n for n in itertools.count(start, step) if fmpz(n).is_prime()), count))


def product(left: Rows, right: Rows) -> Rows:
    return [[int(x) for x in row] for row in (fmpz_mat(left) * fmpz_mat(right)).tolist()]


class Generator:
    def __init__(
        self, kernels: dict[str, dict[str, int]], cutoffs: dict[str, int], only_sparse: bool
    ) -> None:
        self.only_sparse = only_sparse
        self.rng, self.kernels, self.cutoffs = random.Random(), list(kernels.values()), cutoffs
        widths = sorted({LIFTING_BITS, *(kernel["prime_bits"] for kernel in self.kernels)})
        # The primes that the library tries first.
        self.first_primes = [primes_from(2**bits, -1, 3) for bits in widths]
        self.moduli = [2, 2, 3, 5, 7, 251, 65537, *primes_from(2**63, -1, 1)]
        self.moduli += [
            primes_from(2**bits, step, 1)[0] for bits in (*widths, 32, 52, 62) for step in (-1, 1)
        ]
        self.composites = COMPOSITES + [primes[:2] for primes in self.first_primes]
        # Those of the current case's modulus.
        self.factors: list[int] = []

    def case(self, seed: int, number: int) -> Case:
        rng = self.rng
        rng.seed(f"{seed}/{number}")
        operation, kind = rng.choice(OPERATIONS), rng.choice(KINDS)
        self.factors = []
        if rng.random() < FORMS_SHARE:
            return self.form_case(kind)
        if rng.random() < SPARSE_SHARE or self.only_sparse:
            moduli = rng.choice([self.moduli, LONG_PRIMES, [2]])
            modulus = rng.choice(moduli) if rng.random() < WORD_PRIME_SHARE + OTHER_MODULUS_SHARE else None
            return self.sparse_case(operation, modulus)
        if rng.random() < RECURRENCE_SHARE:
            return self.recurrence_case(kind)
        order, bits, heavy = self.size()
        self.factors = self.modulus_factors(order)
        modulus, is_composite = math.prod(self.factors) if self.factors else None, len(self.factors) > 1
        if is_composite and rng.random() < 0.8:
            operation = rng.choice(ANY_MODULUS)
        if operation == "adjugate" and order > ADJUGATE_ORDER:
            operation = "inverse"
        if is_composite and operation in ("solve", "nullspace"):
            order = min(order, HOWELL_ORDER)
        rows = cols = order
        if operation not in SQUARE and rng.random() < 0.5:
            extra = self.near("lifted_vectors") if order > 20 and rng.random() < 0.3 else rng.randint(1, 6)
            rows, cols = rng.sample([order, order + (1 if bits > 1000 else extra)], 2)
        a = self.matrix(kind, rows, cols, bits)
        b = self.operand(operation, a, bits)
        algorithm = rng.choice(
            ["auto", "multimodular"] if heavy else ["auto", "multimodular"] * 4 + ["direct"]
        )
        return Case(operation, kind, a, b, modulus, algorithm, rng.choice([1, 1, 2, 3]), rng.random() < 0.3)

    def modulus_factors(self, order: int) -> list[int]:
        """The prime factors of a modulus, or none for a case over the integers."""
        rng, draw = self.rng, self.rng.random()
        # Beyond this order, FLINT would take minutes over the integers.
        if draw < WORD_PRIME_SHARE or order > self.cutoffs["rows"] + 1:
            return [rng.choice(self.moduli)]
        if draw < WORD_PRIME_SHARE + OTHER_MODULUS_SHARE and order <= OTHER_MODULUS_ORDER:
            return [rng.choice(LONG_PRIMES)] if rng.random() < 0.5 else rng.choice(self.composites)
        return []

    def operand(self, operation: str, a: Rows, bits: int) -> Rows:
        if operation == "multiply":
            return self.matrix("dense", len(a[0]), self.rng.randint(1, 40), self.rng.choice(ENTRY_BITS))
        return self.sides(a, bits) if operation.startswith("solve") else [[0]]

    def form_case(self, kind: str) -> Case:
        rng, least = self.rng, self.cutoffs["sparse_order"] + 1
        if self.only_sparse or rng.random() < SPARSE_SHARE:
            family, (rows, cols) = (
                rng.choice(list(sparse.FAMILIES)),
                rng.choices(range(least, 2 * least), k=2),
            )
            entries = sparse.FAMILIES[family](rng, rows, cols, rng.choice([1, 1, 2]))
            a, kind = [[row.get(j, 0) for j in range(cols)] for row in entries], f"sparse {family}"
        else:
            bits = rng.choice(ENTRY_BITS)
            rows, cols = (rng.randint(1, min(rng.choice([8, 30]), FORMS_SIZE // bits)) for _ in range(2))
            a = self.matrix(kind, rows, rng.choice([rows, cols]), bits)
        operation, b, modulus, order = rng.choice(FORMS), [[0]], None, range(min(len(a), len(a[0])))
        if operation == "solve-integer":
            b = self.sides(a, 3)
        elif operation == "homology":
            kernel, nullity = fmpz_mat(a).nullspace()
            b = [[int(x) for x in row[: max(1, nullity // 2)]] for row in kernel.tolist()]
        elif operation == "inertia" and rng.random() < 0.5:
            a = [[a[i][j] + a[j][i] for j in order] for i in order]
        elif operation == "inertia":
            signed = fmpz_mat([[x * (i % 3 - 1 or 1) for x in row] for i, row in enumerate(a)])
            a = [[int(x) for x in row] for row in (fmpz_mat(a).transpose() * signed).tolist()]
        elif operation == "minpoly":
            size, modulus = rng.randint(1, len(order)), rng.choice([None, None, 2, *LONG_PRIMES[:1]])
            a = [[a[i % size][j % size] * (i // size == j // size or i == 0) for j in order] for i in order]
        return Case(operation, kind, a, b, modulus, "auto", rng.choice([1, 1, 2, 3]), rng.random() < 0.3)

    def recurrence_case(self, kind: str) -> Case:
        rng = self.rng
        operation, bits = rng.choice(RECURRENCE_OPERATIONS), rng.choice([2, 4, 8, 8, 16, 28, 30, 64])
        rows = cols = rng.randint(70, 140) if bits <= 8 else rng.randint(45, 80)
        if operation in ("rref", "nullspace") or (operation == "factor" and rng.random() < 0.5):
            cols += rng.randint(-10 if operation == "factor" else 3, 40)
        a = self.matrix(kind, rows, cols, bits)
        b = self.dense(rows, rng.randint(3, 50), rng.choice([2, bits])) if operation == "solve" else [[0]]
        # The adjugate of a singular matrix is long to check at these orders.
        if operation == "adjugate" and fmpz_mat(a).rank() < rows:
            operation = "inverse"
        return Case(operation, kind, a, b, None, "auto", rng.choice([1, 1, 2, 3]), False)

    def sparse_case(self, operation: str, modulus: int | None) -> Case:
        rng, least = self.rng, self.cutoffs["sparse_order"] + 1
        kind, bits = rng.choice(list(sparse.FAMILIES)), rng.choice([1, 1, 1, 2, 2, 4, 8, *ENTRY_BITS[-12::5]])
        # FLINT is dense, so large matrices are rare, and have short entries.
        most = rng.choice([2 * least] * 3 + [SPARSE_ORDER] * (bits <= 8 or modulus is not None))
        rows = cols = rng.randint(least, least + 9 if operation == "adjugate" else most)
        if operation not in SQUARE and rng.random() < 0.6:
            cols = rng.choice([rows + rng.randint(1, 3), rng.randint(least, most)])
        a = sparse.disguised(rng, sparse.FAMILIES[kind](rng, rows, cols, bits), cols, self.unlucky())
        b = self.operand(operation, a, bits)
        threads = rng.choice([1, 1, 2, 3])
        return Case(operation, f"sparse {kind}", a, b, modulus, "auto", threads, rng.random() < 0.7)

    def near(self, cutoff: str, scale: float = 1) -> int:
        return int(self.cutoffs[cutoff] * scale) + self.rng.randint(-1, 1)

    def size(self) -> tuple[int, int, bool]:
        """An order, the bits of an entry, and whether that is too much for the direct method."""
        rng = self.rng
        shares = [MEDIUM_SHARE, LARGE_SHARE, HUGE_SHARE, LONG_SHARE]
        match rng.choices(["medium", "large", "huge", "long", "small"], [*shares, 1 - sum(shares)])[0]:
            case "medium":
                orders = [self.near("substitution_order"), self.near("lanes_order", 0.5), rng.randint(20, 50)]
                return rng.choice(orders), rng.choice(ENTRY_BITS[:-3]), True
            case "large":
                order = self.near(rng.choice(["lanes_order", "lanes_order", "gram_order"]))
                return order, rng.choice([1, 2, 4, 8] + [27, 62, 63] * (order < 100)), True
            case "huge":
                # Elimination halves the order, so its products are as deep as a panel at twice that.
                block = rng.choice([rng.choice(self.kernels)["depth"], self.cutoffs["rows"]])
                return block * rng.choice([1, 2]) + rng.randint(-1, 1), rng.choice([1, 2, 4]), True
            case "long":
                # The last minor needs about as many primes as reconstruction takes in one piece.
                kernel, order = rng.choice(self.kernels), rng.randint(2, 9)
                terms = [self.cutoffs["leaf_terms"]] * 3 + [
                    min(self.cutoffs["lanes_terms"], kernel["max_depth"])
                ]
                bits = int(rng.choice(terms) * kernel["prime_bits"] * rng.uniform(0.9, 1.3) / order)
                return order, rng.choice([bits] * 7 + [BAREISS_BITS + rng.randint(0, 2)]), True
        return rng.randint(1, rng.choice([4, 9, 9, 12, 19])), rng.choice(ENTRY_BITS), False

    def dense(self, rows: int, cols: int, bits: int) -> Rows:
        draw, half = self.rng.getrandbits, 1 << bits - 1
        return [[draw(bits) - half for _ in range(cols)] for _ in range(rows)]

    def of_rank(self, rows: int, cols: int, rank: int, bits: int) -> Rows:
        return product(self.dense(rows, rank, 2), self.dense(rank, cols, bits))

    def unlucky(self) -> int:
        """A product of some of the first primes of every kernel, or a factor of the modulus."""
        if self.factors and self.rng.random() < 0.7:
            return self.rng.choice(self.factors)
        places = self.rng.choice([[0], [0], [1], [0, 1], [0, 2], [0, 1, 2]])
        widths = self.rng.choice([self.first_primes, [self.rng.choice(self.first_primes)]])
        return math.prod(primes[place] for primes in widths for place in places)

    def matrix(self, kind: str, rows: int, cols: int, bits: int) -> Rows:
        rng, least, a = self.rng, min(rows, cols), self.dense(rows, cols, bits)
        everywhere = list(itertools.product(range(rows), range(cols)))
        kept = set(everywhere)
        match kind:
            case "low-rank":
                a = self.of_rank(rows, cols, rng.randint(1, least), bits)
            case "singular":
                a = self.of_rank(
                    rows, cols, max(1, least - rng.choice([1, 1, 2, self.near("lifted_vectors")])), bits
                )
            case "sparse":
                at_cutoff = rows * cols // self.cutoffs["sparse_ratio"] + rng.randint(-1, 1)
                count = rng.choice([at_cutoff, at_cutoff, 2 * least, rows * cols // 3])
                diagonal = list(zip(rng.sample(range(rows), least), range(least), strict=True)) * rng.randint(
                    0, 1
                )
                kept = set(
                    list(dict.fromkeys(diagonal + rng.sample(everywhere, rows * cols)))[: max(count, 0)]
                )
                a = [[x or 1 for x in row] for row in a]
            case "band":
                below, above = rng.randint(0, 5), rng.randint(0, 5)
                kept = {(i, j) for i, j in everywhere if -below <= j - i <= above}
            case "blocks":
                width, (down, across) = rng.randint(1, 8), (rng.sample(range(n), n) for n in (rows, cols))
                kept = {(i, j) for i, j in everywhere if down[i] // width == across[j] // width}
            case "extreme":
                # Signs of a Hadamard matrix, whose minors reach the bound.
                a = [[(-1) ** (i & j).bit_count() * (2**bits - 1) for j in range(cols)] for i in range(rows)]
                a[rng.randrange(rows)][rng.randrange(cols)] += rng.randint(-1, 1)
            case "unimodular" | "unlucky-minor":
                # Each leading minor is the product of the middle diagonal so far.
                middle = [1] * least
                middle[rng.randrange(least)] = self.unlucky() if kind == "unlucky-minor" else -1
                lower = [
                    [x if j < i else int(i == j) for j, x in enumerate(r)]
                    for i, r in enumerate(self.dense(rows, least, 2))
                ]
                upper = [
                    [x if j > i else (i == j) * middle[i] for j, x in enumerate(a[i])] for i in range(least)
                ]
                a = product(lower, upper)
            case "unlucky-rank":
                # The rank is lower modulo the first primes.
                a, multiple = self.of_rank(rows, cols, rng.randint(1, least), bits), self.unlucky()
                for _ in range(rng.randint(1, 3)):
                    a[rng.randrange(rows)][rng.randrange(cols)] += multiple
            case "unlucky-lines":
                row, col, multiple = rng.randint(-1, rows - 1), rng.randint(-1, cols - 1), self.unlucky()
                a = [
                    [x * multiple if i == row or j == col else x for j, x in enumerate(r)]
                    for i, r in enumerate(a)
                ]
            case _ if kind in SHARING_KINDS:
                a = self.sharing(kind, a)
        return [[x if (i, j) in kept else 0 for j, x in enumerate(row)] for i, row in enumerate(a)]

    def sharing(self, kind: str, a: Rows) -> Rows:
        rng, rows, cols = self.rng, len(a), len(a[0])
        scales, long = [rng.randint(1, 5000) for _ in range(rows + cols)], rng.choice([2, 6, 2**31 - 1])
        if kind == "invariants":
            middle = [long if rng.random() < 3 / cols else 1 for _ in range(cols)]
            right = [
                [x * scale for x in row] for row, scale in zip(self.dense(cols, cols, 2), middle, strict=True)
            ]
            return product(a, right)
        entry: Callable[[int, int], int] = {
            "contents": lambda i, j: a[i][j] * scales[i] * scales[rows + j],
            "signs": lambda i, j: 1 if a[i][j] < 0 else -1,
            "symmetric": lambda i, j: a[min(i, j)][max(i, j) % cols],
            "rank-one-modulo": lambda i, j: a[i][j] * long + scales[i] * scales[rows + j],
            "two-blocks": lambda i, j: a[i][j] * (i % 2 == j % 2),
            "block-triangular": lambda i, j: a[i][j] * (3 * i // rows <= 3 * j // rows),
            "zeros-beside": lambda i, j: a[i][j] * (i >= j or j % 5 != 1),
        }[kind]
        return [[entry(i, j) for j in range(cols)] for i in range(rows)]

    def sides(self, a: Rows, bits: int) -> Rows:
        """Right-hand sides, of which half have a solution by construction."""
        rng = self.rng
        count = self.near("lifted_vectors") if bits < 1000 and rng.random() < 0.05 else rng.randint(1, 3)
        size = rng.choice(ENTRY_BITS)
        return (
            product(a, self.dense(len(a[0]), count, size))
            if rng.random() < 0.5
            else self.dense(len(a), count, size)
        )
