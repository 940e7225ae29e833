"""Tells what a matrix is given as, and hands its entries to Rust."""

import importlib
import operator
import sys
from array import array
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from . import _native
from ._errors import Error, make
from ._numbers import Single, is_instance, shown

# As many as NumPy allows. It also stops at a list that holds itself.
_MOST_DIMENSIONS = 64
_FLINT_MATRICES = ("fmpz_mat", "fmpq_mat", "nmod_mat", "fmpz_mod_mat")


class Operand(NamedTuple):
    """Converted matrices, the shape of their batch, and the modulus that their type carries."""

    stack: _native.Stack
    batch: tuple[int, ...] = ()
    modulus: int | None = None


class Converted:
    """The base of `Matrix`."""

    __slots__ = ("_operand",)
    _operand: Operand


def convert(a: Any) -> Operand:
    """A matrix, or a batch of them."""
    if type(a) is list and a and type(a[0]) is list and a[0] and type(a[0][0]) is int:
        return _rows(a)
    if isinstance(a, Converted):
        return a._operand
    if is_instance(a, "numpy", "ndarray"):
        _require_matrix(a, a.ndim)
        return Operand(arrays().dense(a), a.shape[:-2])
    if is_sparse(a):
        if a.ndim != 2:
            raise make("shape", f"a sparse array must have 2 dimensions, not {a.ndim}; a batch is a list")
        return Operand(arrays().sparse(a))
    if is_flint(a):
        return _flint(a)
    if is_instance(a, "sympy.polys.matrices", "DomainMatrix"):
        if not a.domain.is_FiniteField:
            return convert(a.to_Matrix())
        entries = [(*place, value) for place, value in a.to_Matrix().todok().items()]
        return from_residues(a.shape, entries, int(a.domain.characteristic()))
    if is_sympy(a):
        values = (a if hasattr(a, "todok") else a.as_explicit()).todok()
        return Operand(from_triplets(a.shape, [(*place, value) for place, value in values.items()]))
    if _is_sequence(a):
        count = dimensions(a)
        _require_matrix(a, count if len(a) else 2)
        return _batch(a) if count > 2 else _rows(a)
    plain = _plain(a)
    _require_matrix(a, 0 if plain is None else 2)
    return convert(plain)


def one(a: Any) -> Operand:
    """A matrix that is no batch."""
    operand = convert(a)
    if operand.batch:
        raise make("shape", "expected one matrix, but this is a batch")
    return operand


def right_side(b: Any) -> tuple[Operand, bool]:
    """A right-hand side, and whether it is a vector, which becomes a column."""
    if dimensions(b) != 1:
        return convert(b), False
    if is_instance(b, "numpy", "ndarray") or is_sparse(b):
        return convert(b.reshape((b.shape[0], 1))), True
    if not _is_sequence(b):
        return right_side(_plain(b))
    return Operand(_native.dense(None, len(b), 1, [iter(_row(b, 0))])), True


def from_triplets(shape: Sequence[int], triplets: Collection[tuple[int, int, object]]) -> _native.Stack:
    """A sparse matrix from `(row, col, value)`."""
    rows, cols = (side(length) for length in shape)
    try:
        positions = array("Q", (index for row, col, _ in triplets for index in (row, col)))
    except OverflowError:
        row, col = next((i, j) for i, j, _ in triplets if not (0 <= i < rows and 0 <= j < cols))
        place = f"[{shown(row)}, {shown(col)}]"
        raise make("out_of_range", f"the position {place} lies outside the {rows}x{cols} matrix") from None
    values = (value for _, _, value in triplets)
    return _native.sparse(len(triplets), rows, cols, [positions.tobytes()], [values])


def from_residues(shape: Sequence[int], triplets: Iterable[tuple[int, int, Any]], modulus: int) -> Operand:
    """A sparse matrix with entries in `range(modulus)`, from integers of either sign, as SymPy's are."""
    least = [(row, col, int(value) % modulus) for row, col, value in triplets]
    return Operand(from_triplets(shape, least), (), modulus)


def side(length: int) -> int:
    """A number of rows or columns."""
    if not 0 <= (length := operator.index(length)) <= sys.maxsize:
        raise make("shape", f"a matrix has at least 0 and at most {sys.maxsize} rows and columns")
    return length


def common_modulus(*moduli: int | None) -> int | None:
    """The one modulus among these, if any."""
    known = [modulus for modulus in moduli if modulus is not None]
    if any(modulus != known[0] for modulus in known):
        raise Error("the matrices, the factors and modulus= must agree on one modulus")
    return known[0] if known else None


def dimensions(a: Any) -> int:
    """How many dimensions `a` has, judged by its first elements."""
    for depth in range(_MOST_DIMENSIONS):
        if type(a) is int:
            return depth
        if isinstance(a, Converted) or is_flint(a):
            return depth + 2
        if _is_sequence(a):
            if len(a) == 0:
                return depth + 1
            a = a[0]
        elif isinstance(getattr(a, "shape", None), tuple):
            return depth + len(a.shape)
        elif (a := _plain(a)) is None:
            return depth
        else:
            return depth + dimensions(a)
    raise make("shape", f"the lists are nested more than {_MOST_DIMENSIONS} deep")


def arrays() -> Any:
    """The module for NumPy's arrays, which imports NumPy."""
    return importlib.import_module("ldu._arrays")


def _is_sequence(a: object) -> bool:
    if isinstance(a, list | tuple):
        return True
    return isinstance(a, Sequence) and not isinstance(a, str | bytes | bytearray | memoryview)


def is_flint(a: object) -> bool:
    """Whether `a` is a matrix of python-flint."""
    return is_instance(a, "flint", *_FLINT_MATRICES)


def is_ours(operand: object) -> bool:
    """Whether an operator of a `Matrix` with this operand gives a `Matrix` or a list."""
    if isinstance(operand, Converted | list | tuple) or is_sparse(operand) or is_flint(operand):
        return True
    return is_pandas(operand) or is_instance(operand, "sympy.polys.matrices", "DomainMatrix")


def is_sparse(a: object) -> bool:
    """Whether `a` is a matrix or an array of scipy.sparse."""
    return is_instance(a, "scipy.sparse", "spmatrix", "sparray")


def is_sympy(a: object) -> bool:
    """Whether `a` is a matrix of SymPy's expressions."""
    return is_instance(a, "sympy.matrices", "MatrixBase", "MatrixExpr")


def is_pandas(a: object) -> bool:
    """Whether `a` is a `DataFrame` or a `Series`."""
    return is_instance(a, "pandas", "DataFrame", "Series")


def _singles(values: Any) -> Any:
    """Nested lists of floats that were stored as float32."""
    return Single(values) if isinstance(values, float) else [_singles(part) for part in values]


def _plain(a: Any) -> Any:
    """An array of another library as NumPy's or as lists; None if `a` is no array."""
    if is_pandas(a):
        return arrays().from_pandas(a)
    if isinstance(a, memoryview) and a.format.endswith("f"):
        return _singles(a.tolist())
    if isinstance(a, type) or is_instance(a, "numpy", "generic"):
        return None
    if hasattr(a, "__array__") and not is_instance(a, "sympy", "NDimArray"):
        return importlib.import_module("numpy").asarray(a)
    return a.tolist() if hasattr(a, "tolist") else None


def _require_matrix(a: object, count: int) -> None:
    if count == 1:
        raise make("shape", "expected a matrix, but this has one dimension; a single row is [[1, 2, 3]]")
    if count == 0:
        remedy = "; for a file, call ldu.read" if isinstance(a, str) or hasattr(a, "__fspath__") else ""
        raise make("shape", f"expected a matrix, but got {type(a).__name__}{remedy}")


def _rows(a: Sequence[Any]) -> Operand:
    rows = [row if type(row) is list else _row(row, index) for index, row in enumerate(a)]
    cols = len(rows[0]) if rows else 0
    for index, row in enumerate(rows):
        if len(row) != cols:
            raise make("ragged", f"row [{index}] has length {len(row)}, but row [0] has length {cols}")
    return Operand(_native.dense(None, len(rows), cols, rows))


def _row(row: Any, index: int) -> Sequence[Any]:
    if dimensions(row) == 0:
        raise make("shape", f"row [{index}] is not a list of entries, but {type(row).__name__}")
    if is_sparse(row) and row.ndim == 1:
        return convert(row.reshape((1, row.shape[0]))).stack.rows(0, 1)[0]
    if isinstance(row, array) and row.typecode == "f":
        return tuple(map(Single, row))
    if is_instance(row, "numpy", "ndarray"):
        # `tolist` is faster, but turns masked entries into None and times into integers.
        is_plain = row.dtype.kind in "biu" and not hasattr(row, "mask")
        return list(row.tolist() if is_plain else row)
    if _is_sequence(row):
        return tuple(row)
    if dimensions(row) > 1:
        raise make("shape", f"row [{index}] is itself a matrix")
    return _row(_plain(row), index)


def _batch(a: Sequence[Any]) -> Operand:
    """Matrices in a list may differ in shape and type."""
    parts: list[Operand] = []
    for index, item in enumerate(a):
        try:
            parts.append(convert(item))
            if parts[-1].batch != parts[0].batch:
                raise make("ragged", "it is nested differently from the first of the batch")
            if parts[-1].modulus != parts[0].modulus:
                raise Error("its modulus differs from that of the first of the batch")
        except Error as error:
            error.index = (index, *error.index)
            raise
    stack = _native.Stack.join([part.stack for part in parts])
    return Operand(stack, (len(parts), *parts[0].batch), parts[0].modulus)


def _flint(a: Any) -> Operand:
    rows, cols = a.nrows(), a.ncols()
    number: Any = (lambda value: value) if is_instance(a, "flint", "fmpq_mat") else int
    chunks = ([number(a[row, col]) for col in range(cols)] for row in range(rows))
    modulus = int(a.modulus()) if hasattr(a, "modulus") else None
    return Operand(_native.dense(None, rows, cols, chunks), (), modulus)
