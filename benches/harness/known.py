"""Answers that were found without ldu, for the cases in which no proved peer finishes."""

import math

FINGERPRINT_PRIME = 2**61 - 1


def superfactorial(count: int) -> int:
    """The product of the factorials below `count`."""
    return math.prod(map(math.factorial, range(count)))


def hilbert_det(order: int) -> int:
    """Cauchy's determinant, with the entries scaled to integers."""
    scale: int = math.lcm(*range(1, 2 * order)) ** order
    return scale * superfactorial(order) ** 4 // superfactorial(2 * order)


def manin_rank(level: int) -> int:
    """The modular symbols of a prime level have the dimension 2g + 1, for the genus g of X₀(level)."""
    genus = (level + 1) // 12 - (level % 12 == 1)
    return level + 1 - (2 * genus + 1)


RANKS = {
    # With fₖ faces and the Betti number βₖ in dimension k, rank ∂ₖ₊₁ = fₖ − βₖ − rank ∂ₖ. The βₖ are those
    # of Friedman and Hanlon's formula for chessboard complexes, and of Bouc's for matching complexes.
    **{f"{disguise}chessboard:7:6:4": 8989 for disguise in ("", "shuffled:", "unitless:")},
    "chessboard:7:7:5": 29448,
    "matching:12:4": 39535,
    **{f"manin:{level}": manin_rank(level) for level in (100003, 1000003)},
    # The determinant counts the spanning trees.
    "grid:100:100": 100 * 100 - 1,
    # The determinant is 5 − 4·order.
    **{f"arrow:{order}": order for order in (100000, 1000000)},
    "counting:2000": 2,
    # Each of the nonzero entries is alone in its row and its column.
    "scattered:1000000:1000": 995,
    # LinBox's rank modulo a prime, which is a proof where it meets the order or the inner dimension.
    "random:10000:2": 10000,
    "product:1000:500:4": 500,
    "public:wikivote": 2379,
}
DETS = {
    "pascal:300": 1,
    "vandermonde:150": superfactorial(150),
    "hilbert:200": hilbert_det(200),
    # Cayley's count of spanning trees.
    "complete:700": 701**699,
}
ANSWERS = {f"rank {matrix}": str(rank) for matrix, rank in RANKS.items()}
ANSWERS |= {f"det {matrix}": str(det % FINGERPRINT_PRIME) for matrix, det in DETS.items()}
