"""The Smith and Hermite forms, and homology."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar, overload

from . import _native
from ._call import call
from ._convert import convert
from ._matrix import Matrix, Rows
from ._results import Options, Record

if TYPE_CHECKING:
    from typing_extensions import Unpack

Integers: TypeAlias = list[list[int]]
Multiplier = TypeVar("Multiplier")

# A tuple with two indices, and its place in the list.
_TRIPLET_BYTES = 144


@dataclass(frozen=True, repr=False)
class Smith(Record, Generic[Multiplier]):
    """The Smith form of a matrix of this `shape`: a diagonal in which each entry divides the next.

    `invariants` are the distinct nonzero entries, ascending, each as `(value, count)`. `left` and
    `right` are None, or with `transform=True` have determinant 1 or -1 and make left A right the form.
    """

    shape: tuple[int, int]
    rank: int
    invariants: list[tuple[int, int]]
    left: Multiplier
    right: Multiplier

    def to_matrix(self) -> Matrix:
        """The form itself, which is sparse.

        >>> smith([[2, 0], [0, 3]]).to_matrix()
        <ldu.Matrix: 2x2, [[1, 0], [0, 6]]>
        """
        _native.require_memory(_TRIPLET_BYTES * self.rank)
        diagonal = (value for value, count in self.invariants for _ in range(count))
        return Matrix.from_triplets(*self.shape, ((k, k, value) for k, value in enumerate(diagonal)))


def smith_from(answer: Any, wrap: Callable[[Any], Any] = lambda rows: rows) -> Smith[Any]:
    """The record for Rust's answer, with each multiplier passed through `wrap`."""
    shape, invariants, multipliers = answer
    left, right = map(wrap, multipliers) if multipliers else (None, None)
    return Smith(shape, sum(count for _, count in invariants), invariants, left, right)


@overload
def smith(a: Rows, *, transform: Literal[False] = False, **options: Unpack[Options]) -> Smith[None]: ...
@overload
def smith(a: Rows, *, transform: Literal[True], **options: Unpack[Options]) -> Smith[Integers]: ...
@overload
def smith(a: object, *, transform: bool = False, **options: Unpack[Options]) -> Any: ...
def smith(a: object, *, transform: bool = False, **options: Unpack[Options]) -> Any:
    """The `Smith` form of an integer matrix. It takes no modulus, and a fraction is an `EntryError`.

    With `transform`, a dense matrix costs about as much as a few inverses.

    >>> smith([[2, 0, 0], [0, 4, 0], [0, 0, 6]]).invariants
    [(2, 2), (12, 1)]
    """
    return call("smith", convert(a), options, wrap=smith_from, transform=transform)


@overload
def hermite(a: Rows, *, transform: Literal[False] = False, **options: Unpack[Options]) -> Integers: ...
@overload
def hermite(
    a: Rows, *, transform: Literal[True], **options: Unpack[Options]
) -> tuple[Integers, Integers]: ...
@overload
def hermite(a: object, *, transform: bool = False, **options: Unpack[Options]) -> Any: ...
def hermite(a: object, *, transform: bool = False, **options: Unpack[Options]) -> Any:
    """The Hermite form H by row operations; with `transform`, H and a unimodular U with U A = H.

    H is in upper echelon form with its zero rows. Its pivots are positive, and the entries above one
    lie in `range(pivot)`. It takes no modulus, and a fraction is an `EntryError`.

    >>> hermite([[4, 1], [6, 5]], transform=True)
    ([[2, 4], [0, 7]], [[-1, 1], [-3, 2]])
    """
    return call("hermite", convert(a), options, transform=transform)


@dataclass(frozen=True, repr=False)
class Homology(Record, Generic[Multiplier]):
    """A group with `free_rank` infinite cyclic factors, and finite ones of the orders in `torsion`.

    Each order divides the next. `generators` has a cycle to a row: those of `torsion`, then the free ones.
    """

    free_rank: int
    torsion: list[int]
    generators: Multiplier


@overload
def homology(a: Rows, b: Rows | None = None, **options: Unpack[Options]) -> Homology[Integers]: ...
@overload
def homology(a: object, b: object = None, **options: Unpack[Options]) -> Any: ...
def homology(a: object, b: object = None, **options: Unpack[Options]) -> Any:
    """The `Homology` {x : x B = 0} modulo the rows of A, or without `b` the quotient of all vectors.

    Each map has a row for each generator of its source, and A B must be zero. `Matrix.homology` keeps the
    generators sparse.

    >>> homology([[3, 3]], [[1], [-1]])
    Homology(free_rank=0, torsion=[3], generators=[[1, 1]])
    """
    return call(
        "homology", convert(a), options, None if b is None else convert(b), lambda found: Homology(*found)
    )
