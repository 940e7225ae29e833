"""The class `Matrix`, with its operators. Its other methods hand their work to other modules."""

from __future__ import annotations

import importlib
import operator
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, TYPE_CHECKING, Any, Literal, SupportsIndex, TypeAlias, overload

from . import _arithmetic, _display, _export, _foreign, _native
from ._call import call, call_with_second
from ._convert import (
    Converted,
    Operand,
    dimensions,
    from_residues,
    from_triplets,
    is_ours,
    is_sympy,
    one,
    side,
)
from ._errors import EntryError, Error, check_version, make
from ._indexing import Several, axis, inside, is_single
from ._numbers import floats_as_fractions, is_instance, scalar
from ._results import Inertia, Number, Options, ProbableRank, Profile, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._factorization import Factorization
    from ._normal_forms import Homology, Smith

_PICKLE_VERSION = 1


class Matrix(Converted):
    """An immutable matrix of integers or fractions, which stays in Rust, and stays sparse if it is.

    `Matrix(a)` converts any matrix once. With a `modulus` it holds residues, and all that is made
    from it keeps that modulus. Each operation of the package is a method, with the same keywords
    and errors, and with a `Matrix` in place of lists of rows.

    >>> a = Matrix([[0, 2], [3, 1]])
    >>> a.shape, a[1], a[1, 0], a.nonzeros()
    ((2, 2), [3, 1], 3, [(0, 1, 2), (1, 0, 3), (1, 1, 1)])
    >>> a.inverse()
    <ldu.Matrix: 2x2, [[-1/6, 1/3], [1/2, 0]]>
    >>> a @ a - 2 * a.T == [[6, -4], [-1, 5]]
    True
    """

    __slots__ = ("name",)
    # With these, the operators of SymPy and pandas hand their work to this class.
    _op_priority = 100.0
    __pandas_priority__ = 5000

    def __init__(self, a: Any, *, modulus: int | None = None) -> None:
        self._operand = one(a)
        self.name: str | None = None
        """The name that a JSON file gave the matrix."""
        if modulus is not None:
            self._operand = _arithmetic.residues(self._operand, modulus)

    @staticmethod
    def zeros(rows: int, cols: int) -> Matrix:
        """The zero matrix, which takes no memory."""
        return Matrix.from_triplets(rows, cols, [])

    @staticmethod
    def identity(order: int) -> Matrix:
        """The identity, in memory linear in its order."""
        return wrap(Operand(_native.identity(side(order))))

    @staticmethod
    def from_triplets(rows: int, cols: int, triplets: Iterable[tuple[int, int, object]]) -> Matrix:
        """A sparse matrix from `(row, col, value)` in any order. Values at one position are summed.

        >>> Matrix.from_triplets(10**9, 10**9, [(0, 5, 1), (0, 5, 2)]).nonzeros()
        [(0, 5, 3)]
        """
        return wrap(Operand(from_triplets((rows, cols), list(triplets))))

    @staticmethod
    def from_floats(a: Any) -> Matrix:
        """Like `Matrix(a)`, but each finite float is read as the binary fraction that it is.

        >>> Matrix.from_floats([[0.5, 0.1, 1e23]])[0]
        [Fraction(1, 2), Fraction(3602879701896397, 36028797018963968), 99999999999999991611392]
        """
        with floats_as_fractions():
            return Matrix(a)

    @staticmethod
    def block(rows: Iterable[Iterable[object]]) -> Matrix:
        """Rows of blocks put together. Each is any matrix, and sparse ones stay sparse.

        >>> Matrix.block([[Matrix.identity(2), [[5], [6]]], [[[5, 6]], [[0]]]])
        <ldu.Matrix: 3x3, [[1, 0, 5], [0, 1, 6], [5, 6, 0]]>
        """
        return wrap(_arithmetic.block([[one(block) for block in row] for row in rows]))

    @staticmethod
    def hstack(blocks: Iterable[object]) -> Matrix:
        """The matrices side by side."""
        return Matrix.block([blocks])

    @staticmethod
    def vstack(blocks: Iterable[object]) -> Matrix:
        """The matrices above each other."""
        return Matrix.block([block] for block in blocks)

    # Parts

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._operand.stack.shape()

    @property
    def modulus(self) -> int | None:
        """The number that the entries are modulo, if any."""
        return self._operand.modulus

    @property
    def T(self) -> Matrix:
        """The transpose, as a copy."""
        return self._like(_native.transpose(self._operand.stack))

    @property
    def numerator(self) -> Matrix:
        """The integer matrix that is this one times its `denominator`. It takes no gcd for each entry.

        >>> inverse = Matrix([[2, 0], [0, 4]]).inverse()
        >>> inverse.numerator.tolist(), inverse.denominator
        ([[2, 0], [0, 1]], 4)
        """
        return self._like(_native.numerator(self._operand.stack))

    @property
    def denominator(self) -> int:
        """The least common denominator of the entries."""
        return _native.denominator(self._operand.stack)

    def __len__(self) -> int:
        return self.shape[0]

    @overload
    def __getitem__(self, key: SupportsIndex) -> list[Number]: ...
    @overload
    def __getitem__(self, key: tuple[SupportsIndex, SupportsIndex]) -> Number: ...
    @overload
    def __getitem__(
        self, key: slice | list[int] | tuple[Several, Several | int] | tuple[int, Several]
    ) -> Matrix: ...
    def __getitem__(self, key: Any) -> list[Number] | Number | Matrix:
        """`a[i]` is a list and `a[i, j]` a number. With a slice or a list of indices it is a `Matrix`."""
        stack, (rows, cols) = self._operand.stack, self.shape
        if not isinstance(key, tuple):
            if is_single(key):
                return stack.rows(row := inside(key, rows), row + 1)[0]
            key = key, slice(None)
        if len(key) != 2:
            raise IndexError(f"a matrix takes two indices, not {len(key)}")
        if is_single(key[0]) and is_single(key[1]):
            return stack.entry(inside(key[0], rows), inside(key[1], cols))
        return self._like(_native.submatrix(stack, axis(key[0], rows), axis(key[1], cols)))

    def __iter__(self) -> Iterator[list[Number]]:
        return (self[row] for row in range(self.shape[0]))

    # Operations

    def det(self, **options: Unpack[Options]) -> Number:
        """The determinant; see `ldu.det`."""
        det: Number = call("det", self._operand, options)
        return det

    def trace(self) -> Number:
        """The sum of the diagonal. Raises `ShapeError` unless the matrix is square."""
        total = _native.trace(self._operand.stack).entry(0, 0)
        return total if self.modulus is None else total % self.modulus

    def rank(self, **options: Unpack[Options]) -> int:
        """The rank; see `ldu.rank`."""
        rank: int = call("rank", self._operand, options)
        return rank

    def probable_rank(self, **options: Unpack[Options]) -> ProbableRank:
        """The rank without a proof; see `ldu.probable_rank`."""
        return ProbableRank(*call("rank", self._operand, options, probable=True))

    def profile(self, **options: Unpack[Options]) -> Profile:
        """The rank profile matrix; see `ldu.profile`."""
        return Profile(*call("profile", self._operand, options))

    def factor(self, **options: Unpack[Options]) -> Factorization:
        """A = L D U; see `ldu.factor`."""
        from ._factorization import factor  # That module needs this one.

        return factor(self, **options)

    def verify(
        self,
        factors: Factorization | str | os.PathLike[str],
        *,
        exact: bool = False,
        **options: Unpack[Options],
    ) -> Verdict:
        """Check that `factors` are this matrix's; see `ldu.verify`."""
        from ._factorization import verify

        return verify(self, factors, exact=exact, **options)

    def inverse(self, **options: Unpack[Options]) -> Matrix:
        """The inverse; see `ldu.inverse`."""
        return self._derive("inverse", options)

    def adjugate(self, **options: Unpack[Options]) -> Matrix:
        """The adjugate; see `ldu.adjugate`."""
        return self._derive("adjugate", options)

    def rref(self, **options: Unpack[Options]) -> Matrix:
        """The reduced row echelon form; see `ldu.rref`. Its pivot columns are `profile().col_profile`."""
        return self._derive("rref", options)

    def pinv(self, **options: Unpack[Options]) -> Matrix:
        """The Moore-Penrose inverse; see `ldu.pinv`."""
        return self._derive("pinv", options)

    def generalized_inverse(self, **options: Unpack[Options]) -> Matrix:
        """The inverse of the block on the pivots; see `ldu.generalized_inverse`."""
        return self._derive("generalized_inverse", options)

    def nullspace(self, *, left: bool = False, lattice: bool = False, **options: Unpack[Options]) -> Matrix:
        """A basis of the kernel, one vector to a row; see `ldu.nullspace`."""
        return self._derive("nullspace", options, left=left, lattice=lattice)

    def charpoly(self, **options: Unpack[Options]) -> list[Number]:
        """The coefficients of det(x I - A), from the constant term up; see `ldu.charpoly`."""
        coefficients: list[Number] = call("charpoly", self._operand, options)
        return coefficients

    def minpoly(self, **options: Unpack[Options]) -> list[Number]:
        """The coefficients of the minimal polynomial, from the constant term up; see `ldu.minpoly`."""
        coefficients: list[Number] = call("minpoly", self._operand, options)
        return coefficients

    def inertia(self, **options: Unpack[Options]) -> Inertia:
        """The signs of a symmetric matrix's eigenvalues; see `ldu.inertia`."""
        return Inertia(*call("inertia", self._operand, options))

    def homology(self, b: object = None, **options: Unpack[Options]) -> Homology[Matrix]:
        """The group {x : x B = 0} modulo the rows; see `ldu.homology`."""
        from ._normal_forms import Homology

        rank, torsion, cycles = call(
            "homology", self._operand, options, None if b is None else one(b), keep=True
        )
        return Homology(rank, torsion, self._like(cycles))

    @overload
    def smith(self, *, transform: Literal[False] = False, **options: Unpack[Options]) -> Smith[None]: ...
    @overload
    def smith(self, *, transform: Literal[True], **options: Unpack[Options]) -> Smith[Matrix]: ...
    def smith(self, *, transform: bool = False, **options: Unpack[Options]) -> Smith[Any]:
        """The Smith form; see `ldu.smith`."""
        from ._normal_forms import smith_from

        return smith_from(call("smith", self._operand, options, keep=True, transform=transform), self._like)

    @overload
    def hermite(self, *, transform: Literal[False] = False, **options: Unpack[Options]) -> Matrix: ...
    @overload
    def hermite(self, *, transform: Literal[True], **options: Unpack[Options]) -> tuple[Matrix, Matrix]: ...
    def hermite(
        self, *, transform: bool = False, **options: Unpack[Options]
    ) -> Matrix | tuple[Matrix, Matrix]:
        """The Hermite form H, or with `transform` H and U; see `ldu.hermite`."""
        answer = call("hermite", self._operand, options, keep=True, transform=transform)
        return (self._like(answer[0]), self._like(answer[1])) if transform else self._like(answer)

    @overload
    def solve(
        self, b: Sequence[Number], *, integer: bool = False, **options: Unpack[Options]
    ) -> list[Number]: ...
    @overload
    def solve(self, b: Rows, *, integer: bool = False, **options: Unpack[Options]) -> Matrix: ...
    @overload
    def solve(self, b: object, *, integer: bool = False, **options: Unpack[Options]) -> Any: ...
    def solve(self, b: object, *, integer: bool = False, **options: Unpack[Options]) -> Any:
        """The x with A x = b, a list if `b` is a vector; see `ldu.solve`."""
        return self._with_second("solve", b, options, integer=integer)

    @overload
    def multiply(self, b: Sequence[Number], **options: Unpack[Options]) -> list[Number]: ...
    @overload
    def multiply(self, b: Rows, **options: Unpack[Options]) -> Matrix: ...
    @overload
    def multiply(self, b: object, **options: Unpack[Options]) -> Any: ...
    def multiply(self, b: object, **options: Unpack[Options]) -> Any:
        """The product, which `@` gives too, a list if `b` is a vector; see `ldu.multiply`."""
        return self._with_second("multiply", b, options)

    # Operators. NumPy and SymPy can hold any entry, so with their matrices the result is of their type.

    @overload
    def __matmul__(self, other: Sequence[Number]) -> list[Number]: ...
    @overload
    def __matmul__(self, other: Rows) -> Matrix: ...
    @overload
    def __matmul__(self, other: object) -> Any: ...
    def __matmul__(self, other: Any) -> Any:
        if is_instance(other, "numpy", "ndarray") and other.ndim in (1, 2):
            # The array that NumPy would give, without its slow and dense product of objects.
            return importlib.import_module("numpy").array(self.multiply(other), dtype=object)
        return self.multiply(other) if is_ours(other) else _foreign.with_sympy(operator.matmul, self, other)

    def __rmatmul__(self, other: Sequence[Any]) -> Any:
        if not is_ours(other):
            return _foreign.with_sympy(operator.matmul, other, self)
        return Matrix([other]).multiply(self)[0] if dimensions(other) == 1 else Matrix(other).multiply(self)

    def __add__(self, other: Rows) -> Matrix | Any:
        if not is_ours(other):
            return _foreign.with_sympy(operator.add, self, other)
        return wrap(_arithmetic.add(self._operand, one(other)))

    def __radd__(self, other: Any) -> Matrix | Any:
        # Not for lists, which `rows += matrix` extends.
        return NotImplemented if isinstance(other, list | tuple) else self.__add__(other)

    def __sub__(self, other: Rows) -> Matrix | Any:
        if not is_ours(other):
            return _foreign.with_sympy(operator.sub, self, other)
        return wrap(_arithmetic.add(self._operand, one(other), subtract=True))

    def __rsub__(self, other: Rows) -> Matrix | Any:
        return Matrix(other) - self if is_ours(other) else _foreign.with_sympy(operator.sub, other, self)

    def __neg__(self) -> Matrix:
        return wrap(_arithmetic.scale(self._operand, -1, 1))

    def __mul__(self, factor: Number) -> Matrix:
        if is_ours(factor) or is_sympy(factor):
            raise TypeError("* takes a number; the product of matrices is a @ b")
        parts = scalar(factor)
        return NotImplemented if parts is None else wrap(_arithmetic.scale(self._operand, *parts))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> Matrix:
        parts = scalar(divisor)
        if parts is not None and parts[0] == 0:
            raise ZeroDivisionError("division of a matrix by zero")
        return NotImplemented if parts is None else wrap(_arithmetic.scale(self._operand, parts[1], parts[0]))

    def __pow__(self, exponent: int) -> Matrix:
        exponent, (rows, cols) = operator.index(exponent), self.shape
        if rows != cols:
            raise make("not_square", f"the matrix is {rows}x{cols}, but a power needs a square one")
        if exponent == 0:
            return self._like(_native.identity(rows))
        return _arithmetic.by_squaring(
            self if exponent > 0 else self.inverse(), abs(exponent), operator.matmul
        )

    def __eq__(self, other: object) -> bool:
        try:
            # As with Python's own numbers, a float equals the fraction that it is.
            with floats_as_fractions():
                theirs = one(other)
        except EntryError:
            return False
        except Error:
            return NotImplemented
        return self.modulus == theirs.modulus and self._operand.stack.equals(theirs.stack)

    # Ways out

    def tolist(self) -> list[list[Number]]:
        """The rows, zeros included."""
        return self._operand.stack.rows(0, self.shape[0])

    def nonzeros(self) -> list[tuple[int, int, Number]]:
        """The nonzero entries as `(row, col, value)`, row by row."""
        return self._operand.stack.nonzeros()

    def to_numpy(self, dtype: Any = None) -> Any:
        """A NumPy array: of `int64` if every entry fits that, and otherwise of Python's numbers.

        Raises `EntryError` if a `dtype` is given that would round or wrap an entry.

        >>> Matrix([[1, 2]]).to_numpy(), Matrix([[1, 2**63]]).to_numpy()
        (array([[1, 2]]), array([[1, 9223372036854775808]], dtype=object))
        """
        return _export.to_numpy(self._operand.stack, dtype)

    def to_scipy(self, dtype: Any = None) -> Any:
        """A `scipy.sparse.csr_array`, by default of `int64`. Raises `EntryError` rather than round or wrap.

        >>> Matrix([[0, 7]]).to_scipy().nnz
        1
        """
        return _export.to_scipy(self._operand.stack, dtype)

    def to_sympy(self) -> Any:
        """A `sympy.Matrix`, which stores only the nonzero entries. It has no modulus.

        >>> (Matrix([[1, 2]]) / 2).to_sympy()
        Matrix([[1/2, 1]])
        """
        return _export.to_sympy(self._operand.stack)

    def to_flint(self) -> Any:
        """python-flint's `fmpz_mat` or `fmpq_mat`, or with a modulus its `nmod_mat` or `fmpz_mod_mat`.

        >>> Matrix([[1, 2], [3, 4]], modulus=7).to_flint().det()
        5
        """
        return _export.to_flint(self._operand.stack, self.modulus)

    def write(
        self, target: str | os.PathLike[str] | IO[str] | IO[bytes], *, format: str | None = None
    ) -> None:
        """Write to a path or an open file, in a format of the `ldu` command that `read` takes back.

        The format is `format`, or else that of the path's extension; without either it is "plain". If it
        is unknown or cannot hold the matrix, `Error` is raised and nothing is written. JSON, Sage and PARI
        record the modulus. The file at a path is replaced only once the new one is whole.

        >>> import sys
        >>> Matrix([[1, 2], [3, 4]]).write(sys.stdout, format="pari")
        [1, 2; 3, 4]
        """
        _export.write(self._operand.stack, self.modulus, format, target)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        if copy is False:
            raise ValueError("an array of a Matrix is always a copy")
        return _foreign.as_array(self._operand, dtype, sys._getframe().f_back)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        return importlib.import_module("ldu._numpy").apply_ufunc(ufunc, method, inputs, keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        return importlib.import_module("ldu._numpy").apply_function(function, arguments, keywords)

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        shape, contents = _display.describe(self.shape, self.modulus), _display.contents(self._operand.stack)
        return f"<ldu.Matrix{name}: {shape}, {contents}>"

    def _repr_latex_(self) -> str | None:
        return _display.latex(self._operand.stack, self.modulus)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": _PICKLE_VERSION,
            "shape": self.shape,
            "nonzeros": self.nonzeros(),
            "modulus": self._operand.modulus,
            "name": self.name,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version("Matrix", state.get("version"), _PICKLE_VERSION)
        shape, nonzeros, modulus = state["shape"], state["nonzeros"], state["modulus"]
        # A pickle may hold negative residues.
        self._operand = (
            from_residues(shape, nonzeros, modulus) if modulus else Operand(from_triplets(shape, nonzeros))
        )
        self.name = state["name"]

    def _like(self, stack: _native.Stack, *moduli: int | None) -> Matrix:
        """A result, with the modulus of this matrix or of what else it was made from."""
        return wrap(_arithmetic.derived(stack, self.modulus, *moduli))

    def _derive(self, name: str, options: Options, **switches: bool) -> Matrix:
        return self._like(
            call(name, self._operand, options, None, None, True, **switches), options.get("modulus")
        )

    def _with_second(self, name: str, b: object, options: Options, **switches: bool) -> Any:
        if dimensions(b) == 1:
            return call_with_second(name, self, b, options, **switches)
        second = one(b)
        stack = call(name, self._operand, options, second, None, True, **switches)
        return self._like(stack, second.modulus, options.get("modulus"))


Rows: TypeAlias = Sequence[Sequence[Number]] | Matrix
"""What a type checker can tell is one matrix. An array's type does not show if it is a batch."""


def wrap(operand: Operand, name: str | None = None) -> Matrix:
    """A `Matrix` for what is converted already."""
    matrix = Matrix.__new__(Matrix)
    matrix._operand, matrix.name = operand, name
    return matrix
