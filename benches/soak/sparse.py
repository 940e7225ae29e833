"""Matrices that are large and empty enough for the sparse methods."""

import itertools
import random
from collections.abc import Callable

# The entries of each row, by column.
Sparse = list[dict[int, int]]


def value(rng: random.Random, bits: int) -> int:
    return rng.choice([-1, 1]) * rng.randrange(1, 2**bits)


def pattern(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    most, has_diagonal = rng.randint(1, max(2, min(6, cols // 14))), rng.random() < 0.7
    places = (rng.sample(range(cols), rng.randint(0, most)) + [i % cols] * has_diagonal for i in range(rows))
    return [{j: value(rng, bits) for j in row} for row in places]


def dependent(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    """Some rows are combinations of two of the others."""
    basis = pattern(rng, rows - rng.choice([1, 2, rows // 8, rows // 2]), cols, bits)
    combined = []
    for _ in range(rows - len(basis)):
        (first, second), x, y = rng.sample(basis, 2), value(rng, 2), value(rng, rng.choice([1, bits]))
        combined.append({j: x * first.get(j, 0) + y * second.get(j, 0) for j in first | second})
    return basis + combined


def incidence(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    """The edges of a graph: directed, undirected, or with gains."""
    gains = rng.choice([[-1] * rows, [1] * rows, [value(rng, bits) for _ in range(rows)]])
    return [dict(zip(rng.sample(range(cols), 2), (1, gain), strict=True)) for gain in gains]


def laplacian(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    """Of a weighted graph, which may have one vertex more than the matrix has lines."""
    vertices = max(rows, cols) + rng.randint(0, 1)
    tree = [(k, rng.randrange(max(0, k - rng.choice([1, 9, k])), k)) for k in range(1, vertices)]
    edges = tree[rng.choice([0, 0, 5]) :] + [
        (rng.randrange(vertices), rng.randrange(vertices)) for _ in range(vertices // rng.choice([2, 10]))
    ]
    a: list[dict[int, int]] = [{} for _ in range(vertices)]
    for i, j in edges:
        weight = abs(value(rng, bits))
        for row, col, sign in (i, i, 1), (j, j, 1), (i, j, -1), (j, i, -1):
            a[row][col] = a[row].get(col, 0) + sign * weight
    return [{j: x for j, x in row.items() if j < cols} for row in a[:rows]]


def boundary(rng: random.Random, rows: int, cols: int, _: int) -> Sparse:
    """The boundaries of random simplices, on the fewest vertices that have enough of them."""
    size = rng.choice([3, 3, 4])
    for vertices in itertools.count(size):
        faces, cells = (list(itertools.combinations(range(vertices), k)) for k in (size - 1, size))
        if len(faces) >= cols and len(cells) >= rows:
            break
    place = {face: j for j, face in enumerate(faces[:cols])}
    sides = ({cell[:k] + cell[k + 1 :]: (-1) ** k for k in range(size)} for cell in rng.sample(cells, rows))
    return [{place[face]: sign for face, sign in row.items() if face in place} for row in sides]


def arrow(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    a = [{i % cols: value(rng, bits), 0: value(rng, bits)} for i in range(rows)]
    a[0] = {j: value(rng, bits) for j in range(cols)}
    return a


def components(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    """Cycles on the diagonal, and perhaps a few entries above them."""
    length, coupling = rng.choice([2, 3, 10, 40]), rng.choice([0, 0.1])
    a = [{i, i // length * length + (i + 1) % length} for i in range(rows)]
    for i, row in enumerate(a):
        if rng.random() < coupling:
            row.add(i + rng.randrange(cols))
    return [{j: value(rng, bits) for j in sorted(row) if j < cols} for row in a]


def band(rng: random.Random, rows: int, cols: int, bits: int) -> Sparse:
    offsets = rng.choice([(0, 1), (-1, 1), (-1, 0, 1), (-2, 0, 1)])
    return [{(i + k) % cols: value(rng, bits) for k in offsets} for i in range(rows)]


def adjacency(rng: random.Random, rows: int, cols: int, _: int) -> Sparse:
    """Of a graph with leaves, whose eigenvalues repeat."""
    return [{j: 1 for j in row if j != i} for i, row in enumerate(laplacian(rng, rows, cols, 1))]


FAMILIES: dict[str, Callable[[random.Random, int, int, int], Sparse]] = {
    family.__name__: family
    for family in (pattern, dependent, incidence, laplacian, boundary, arrow, components, band, adjacency)
}


def disguised(rng: random.Random, entries: Sparse, cols: int, unlucky: int) -> list[list[int]]:
    """All entries, perhaps with the lines scaled and shuffled, and with a few changed by `unlucky`."""
    a = [[row.get(j, 0) for j in range(cols)] for row in entries]
    for _ in range(rng.choice([0, 0, 0, 1, 3])):
        row = rng.choice(a)
        j = rng.choice([j for j, x in enumerate(row) if x] + [rng.randrange(cols)])
        row[j] = rng.choice([row[j] + unlucky, row[j] * unlucky])
    for _ in ("rows", "columns"):
        bits = rng.choice([0, 0, 0, 3, 20])
        factors = [value(rng, bits) if bits else 1 for _ in a]
        a = [[x * factor for x in row] for row, factor in zip(a, factors, strict=True)]
        if rng.random() < 0.5:
            rng.shuffle(a)
        a = transposed(a)
    return transposed(a) if rng.random() < 0.5 else a


def transposed(a: list[list[int]]) -> list[list[int]]:
    return [list(column) for column in zip(*a, strict=True)]
