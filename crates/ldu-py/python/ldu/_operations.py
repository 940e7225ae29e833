"""The operations whose answers are plain numbers and lists."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

from ._call import call, call_plain, call_with_second
from ._convert import convert
from ._matrix import Rows
from ._results import Inertia, Number, Options, ProbableRank, Profile

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def det(a: Rows, **options: Unpack[Options]) -> Number: ...
@overload
def det(a: object, **options: Unpack[Options]) -> Any: ...
def det(a: object, **options: Unpack[Options]) -> Any:
    """The determinant. Raises `ShapeError` unless `a` is square.

    >>> det([[0, 2], [3, 1]]), det([[0, 2], [3, 1]], modulus=7)
    (-6, 1)
    >>> det([[[2]], [[3]]])
    [2, 3]
    """
    return call_plain("det", a, options)


@overload
def rank(a: Rows, **options: Unpack[Options]) -> int: ...
@overload
def rank(a: object, **options: Unpack[Options]) -> Any: ...
def rank(a: object, **options: Unpack[Options]) -> Any:
    """The rank, proved also where it is not full.

    >>> rank([[1, 2, 3], [2, 4, 6]])
    1
    """
    return call_plain("rank", a, options)


@overload
def probable_rank(a: Rows, **options: Unpack[Options]) -> ProbableRank: ...
@overload
def probable_rank(a: object, **options: Unpack[Options]) -> Any: ...
def probable_rank(a: object, **options: Unpack[Options]) -> Any:
    """The rank modulo fresh random primes. This is no proof, unless `error_bits` is None.

    >>> probable_rank([[60 * i + j for j in range(60)] for i in range(50)])
    ProbableRank(rank=2, error_bits=120)
    """
    return call("rank", convert(a), options, wrap=lambda fields: ProbableRank(*fields), probable=True)


@overload
def profile(a: Rows, **options: Unpack[Options]) -> Profile: ...
@overload
def profile(a: object, **options: Unpack[Options]) -> Any: ...
def profile(a: object, **options: Unpack[Options]) -> Any:
    """The rank profile matrix, with the first independent rows and columns.

    >>> profile([[0, 1], [0, 2], [3, 0]])
    Profile(rank=2, row_profile=[0, 2], col_profile=[0, 1], pivots=[(0, 1), (2, 0)])
    """
    return call("profile", convert(a), options, wrap=lambda fields: Profile(*fields))


@overload
def inverse(a: Rows, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def inverse(a: object, **options: Unpack[Options]) -> Any: ...
def inverse(a: object, **options: Unpack[Options]) -> Any:
    """The inverse. Raises `SingularError` if there is none, and `ShapeError` unless `a` is square.

    >>> inverse([[1, 2], [3, 4]])
    [[-2, 1], [Fraction(3, 2), Fraction(-1, 2)]]
    """
    return call_plain("inverse", a, options)


@overload
def adjugate(a: Rows, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def adjugate(a: object, **options: Unpack[Options]) -> Any: ...
def adjugate(a: object, **options: Unpack[Options]) -> Any:
    """The transposed matrix of cofactors, of a singular matrix too. It takes no gcds, unlike `inverse`.

    >>> adjugate([[1, 2], [2, 4]])
    [[4, -2], [-2, 1]]
    """
    return call_plain("adjugate", a, options)


@overload
def nullspace(
    a: Rows, *, left: bool = False, lattice: bool = False, **options: Unpack[Options]
) -> list[list[int]]: ...
@overload
def nullspace(a: object, *, left: bool = False, lattice: bool = False, **options: Unpack[Options]) -> Any: ...
def nullspace(a: object, *, left: bool = False, lattice: bool = False, **options: Unpack[Options]) -> Any:
    """A basis of the x with A x = 0, or with `left` of x A = 0, one vector to a row.

    For each free column of the echelon form it holds the primitive integer vector that is positive
    there and 0 at the other free columns. They span the rational kernel, not always its lattice.
    With `lattice` it is the Hermite basis of all integer vectors in the kernel, and takes no modulus.

    >>> nullspace([[1, 2, 3], [2, 4, 6]]), nullspace([[1, 2, 3], [2, 4, 6]], left=True)
    ([[-2, 1, 0], [-3, 0, 1]], [[-2, 1]])
    """
    if left or lattice:
        return call("nullspace", convert(a), options, left=left, lattice=lattice)
    return call_plain("nullspace", a, options)


@overload
def charpoly(a: Rows, **options: Unpack[Options]) -> list[Number]: ...
@overload
def charpoly(a: object, **options: Unpack[Options]) -> Any: ...
def charpoly(a: object, **options: Unpack[Options]) -> Any:
    """The coefficients of det(x I - A), from the constant term up. Raises `ShapeError` unless `a` is square.

    >>> charpoly([[1, 2], [3, 4]])
    [-2, -5, 1]
    """
    return call_plain("charpoly", a, options)


@overload
def minpoly(a: Rows, **options: Unpack[Options]) -> list[Number]: ...
@overload
def minpoly(a: object, **options: Unpack[Options]) -> Any: ...
def minpoly(a: object, **options: Unpack[Options]) -> Any:
    """The coefficients of the minimal polynomial, from the constant term up. A modulus must be a prime.

    >>> minpoly([[1, 1, 1], [1, 1, 1], [1, 1, 1]])
    [0, -3, 1]
    """
    return call("minpoly", convert(a), options)


@overload
def inertia(a: Rows, **options: Unpack[Options]) -> Inertia: ...
@overload
def inertia(a: object, **options: Unpack[Options]) -> Any: ...
def inertia(a: object, **options: Unpack[Options]) -> Any:
    """The `Inertia` of a symmetric matrix. Any other raises `EntryError` or `ShapeError`.

    >>> inertia([[0, 1], [1, 0]])
    Inertia(positive=1, negative=1, zero=0)
    """
    return call("inertia", convert(a), options, wrap=Inertia._make)


@overload
def rref(a: Rows, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def rref(a: object, **options: Unpack[Options]) -> Any: ...
def rref(a: object, **options: Unpack[Options]) -> Any:
    """The reduced row echelon form, with its zero rows.

    >>> rref([[2, 1], [4, 2]])
    [[1, Fraction(1, 2)], [0, 0]]
    """
    return call_plain("rref", a, options)


@overload
def pinv(a: Rows, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def pinv(a: object, **options: Unpack[Options]) -> Any: ...
def pinv(a: object, **options: Unpack[Options]) -> Any:
    """The Moore-Penrose inverse. It takes no modulus.

    >>> pinv([[1, 2]])
    [[Fraction(1, 5)], [Fraction(2, 5)]]
    """
    return call_plain("pinv", a, options)


@overload
def generalized_inverse(a: Rows, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def generalized_inverse(a: object, **options: Unpack[Options]) -> Any: ...
def generalized_inverse(a: object, **options: Unpack[Options]) -> Any:
    """For an integer matrix, the G with A G A = A and G A G = G that inverts the block on the pivots.

    >>> generalized_inverse([[2, 4], [1, 2]])
    [[Fraction(1, 2), 0], [0, 0]]
    """
    return call_plain("generalized_inverse", a, options)


@overload
def solve(
    a: Rows, b: Sequence[Number], *, integer: bool = False, **options: Unpack[Options]
) -> list[Number]: ...
@overload
def solve(a: Rows, b: Rows, *, integer: bool = False, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def solve(a: object, b: object, *, integer: bool = False, **options: Unpack[Options]) -> Any: ...
def solve(a: object, b: object, *, integer: bool = False, **options: Unpack[Options]) -> Any:
    """The x with A x = b whose free variables are 0. Raises `InconsistentError` if there is none.

    `a` may have any shape and rank. `b` is a vector, and then so is x, or a matrix with a right-hand
    side in each column. Either may be a batch, or both, of one shape. With `integer`, x holds integers
    and is reduced by the Hermite basis of the kernel.

    >>> solve([[1, 2], [3, 4]], [5, 6])
    [-4, Fraction(9, 2)]
    >>> solve([[0, 2, 4]], [[1, 2]])
    [[0, 0], [Fraction(1, 2), 1], [0, 0]]
    >>> solve([[6, 10, 15]], [17], integer=True)
    [2, 2, -1]
    """
    return call_with_second("solve", a, b, options, integer=integer)


@overload
def multiply(a: Rows, b: Sequence[Number], **options: Unpack[Options]) -> list[Number]: ...
@overload
def multiply(a: Rows, b: Rows, **options: Unpack[Options]) -> list[list[Number]]: ...
@overload
def multiply(a: object, b: object, **options: Unpack[Options]) -> Any: ...
def multiply(a: object, b: object, **options: Unpack[Options]) -> Any:
    """The exact matrix product A b. Vectors and batches are as in `solve`.

    >>> multiply([[1, 2], [3, 4]], [5, 6]), multiply([[1, 2]], [[3], [4]], modulus=7)
    ([17, 39], [[4]])
    """
    return call_with_second("multiply", a, b, options)
