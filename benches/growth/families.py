"""Square sparse matrices of any order, each as its rows."""

import random
from collections.abc import Callable

# The entries of each row, by column.
Rows = list[dict[int, int]]
Edges = list[tuple[int, int]]


def path(_: random.Random, order: int) -> Edges:
    return [(k - 1, k) for k in range(1, order)]


def tree(rng: random.Random, order: int) -> Edges:
    return [(rng.randrange(k), k) for k in range(1, order)]


def star(_: random.Random, order: int) -> Edges:
    return [(0, k) for k in range(1, order)]


def incidence(edges: Edges) -> Rows:
    """A last row of zeros makes it square."""
    return [{u: 1, v: -1} for u, v in edges] + [{}]


def adjacency(edges: Edges) -> Rows:
    rows: Rows = [{} for _ in range(len(edges) + 1)]
    for u, v in edges:
        rows[u][v] = rows[v][u] = 1
    return rows


def laplacian(edges: Edges, shift: int) -> Rows:
    """With `shift` added to the diagonal."""
    return [dict.fromkeys(row, -1) | {k: len(row) + shift} for k, row in enumerate(adjacency(edges))]


def band(rng: random.Random, order: int, width: int) -> Rows:
    places = (range(max(0, k - width), min(order, k + width + 1)) for k in range(order))
    return [{col: rng.choice([-1, 1]) * rng.randint(2, 9) for col in cols} for cols in places]


def blocks(rng: random.Random, order: int) -> Rows:
    """Blocks of order 4, of few kinds, so that their denominators have a short common multiple."""
    kinds = [[[rng.randint(-99, 99) for _ in range(4)] for _ in range(4)] for _ in range(3)]
    return [{k // 4 * 4 + j: x for j, x in enumerate(kinds[k // 4 % 3][k % 4])} for k in range(order)]


def permutation(rng: random.Random, order: int, largest: int) -> Rows:
    return [{col: rng.randint(1, largest)} for col in rng.sample(range(order), order)]


def shuffled(rng: random.Random, rows: Rows, alike: bool = False) -> Rows:
    """The rows and the columns in a random order, which is the same for both if `alike`."""
    order = rng.sample(range(len(rows)), len(rows))
    place = {line: k for k, line in enumerate(order if alike else rng.sample(order, len(order)))}
    return [{place[col]: value for col, value in rows[row].items()} for row in order]


FAMILIES: dict[str, Callable[[random.Random, int], Rows]] = {
    "path, incidence": lambda rng, n: incidence(path(rng, n)),
    "path, Laplacian": lambda rng, n: laplacian(path(rng, n), 0),
    "path, shuffled Laplacian": lambda rng, n: shuffled(rng, laplacian(path(rng, n), 0)),
    "tree, shuffled incidence": lambda rng, n: shuffled(rng, incidence(tree(rng, n))),
    "tree, adjacency": lambda rng, n: shuffled(rng, adjacency(tree(rng, n)), alike=True),
    "tree, Laplacian": lambda rng, n: shuffled(rng, laplacian(tree(rng, n), 0), alike=True),
    "tree, Laplacian + I": lambda rng, n: laplacian(tree(rng, n), 1),
    "star, adjacency": lambda rng, n: adjacency(star(rng, n)),
    "star, Laplacian": lambda rng, n: laplacian(star(rng, n), 0),
    "star, shuffled Laplacian": lambda rng, n: shuffled(rng, laplacian(star(rng, n), 0)),
    "band of 3": lambda rng, n: band(rng, n, 1),
    "band of 5, shuffled": lambda rng, n: shuffled(rng, band(rng, n, 2)),
    "blocks, shuffled": lambda rng, n: shuffled(rng, blocks(rng, n), alike=True),
    "permutation": lambda rng, n: permutation(rng, n, 1),
    "permutation, weighted": lambda rng, n: permutation(rng, n, 9),
}
