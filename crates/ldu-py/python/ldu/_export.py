"""A matrix as another library's or as a file, exactly or not at all. Libraries are imported on demand."""

import importlib
import os
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import make
from ._numbers import shown
from ._results import Number

# What a nonzero entry takes in SymPy's dictionaries, and in SciPy's arrays while they are compressed.
_SYMPY_BYTES = 400
_SCIPY_BYTES = 48


def to_numpy(stack: _native.Stack, dtype: Any) -> Any:
    """See `Matrix.to_numpy`."""
    numpy, shape, words = importlib.import_module("numpy"), stack.shape(), stack.word_triplets()
    dtype = numpy.dtype((object if words is None else numpy.int64) if dtype is None else dtype)
    _native.require_memory(dtype.itemsize * float(shape[0]) * shape[1])
    if dtype.kind == "O":
        return numpy.array(stack.rows(0, shape[0]), dtype=object).reshape(shape)
    rows, cols, values = _coordinates(stack, words, dtype, "take dtype=object")
    array = numpy.zeros(shape, dtype)
    array[rows, cols] = values
    return array


def to_scipy(stack: _native.Stack, dtype: Any) -> Any:
    """See `Matrix.to_scipy`."""
    sparse, shape = importlib.import_module("scipy.sparse"), stack.shape()
    dtype = importlib.import_module("numpy").dtype("int64" if dtype is None else dtype)
    _native.require_memory(8.0 * shape[0] + _SCIPY_BYTES * stack.count_nonzeros())
    rows, cols, values = _coordinates(stack, stack.word_triplets(), dtype, "take nonzeros() or to_sympy()")
    return sparse.csr_array((values, (rows, cols)), shape=shape)


def to_sympy(stack: _native.Stack) -> Any:
    """See `Matrix.to_sympy`."""
    sympy, matrices = importlib.import_module("sympy"), importlib.import_module("sympy.polys.matrices")
    _native.require_memory(_SYMPY_BYTES * stack.count_nonzeros())
    entries, rows = stack.nonzeros(), dict[int, dict[int, Any]]()
    is_whole = all(type(value) is int for _, _, value in entries)
    for row, col, value in entries:
        element = sympy.ZZ(value) if is_whole else sympy.QQ(value.numerator, value.denominator)
        rows.setdefault(row, {})[col] = element
    return matrices.DomainMatrix(rows, stack.shape(), sympy.ZZ if is_whole else sympy.QQ).to_Matrix()


def to_flint(stack: _native.Stack, modulus: int | None) -> Any:
    """See `Matrix.to_flint`."""
    flint, (rows, cols) = importlib.import_module("flint"), stack.shape()
    entries, denominator = _native.numerator(stack).nonzeros(), _native.denominator(stack)
    # FLINT aborts where an allocation fails. Two matrices are held at once, the second of fractions.
    limbs = sum(64 + (x.numerator.bit_length() + denominator.bit_length()) // 4 for _, _, x in entries)
    _native.require_memory(rows * (16.0 + 24.0 * cols) + limbs)
    matrix = flint.fmpz_mat(rows, cols)
    for row, col, value in entries:
        matrix[row, col] = value
    if modulus is None:
        return matrix if denominator == 1 else flint.fmpq_mat(matrix) / denominator
    if modulus < 2**64:
        return flint.nmod_mat(matrix, modulus)
    return flint.fmpz_mod_mat(matrix, flint.fmpz_mod_ctx(modulus))


def _coordinates(
    stack: _native.Stack, words: bytearray | None, dtype: Any, remedy: str
) -> tuple[Any, Any, Any]:
    """The rows, columns and values of the nonzero entries, if `dtype` holds each exactly."""
    numpy = importlib.import_module("numpy")
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise make("unsupported", f"the dtype {dtype} is no integer, bool or float of up to 64 bits")
    if dtype.kind == "f":
        # Beyond this range a float holds only some of the integers.
        low, high = -(2 ** (numpy.finfo(dtype).nmant + 1)), 2 ** (numpy.finfo(dtype).nmant + 1)
    else:
        low, high = (0, 1) if dtype.kind == "b" else (numpy.iinfo(dtype).min, numpy.iinfo(dtype).max)

    def exact(row: int, col: int, value: Number) -> int | float:
        if type(value) is int and low <= value <= high:
            return value
        if dtype.kind == "f" and abs(Fraction(value)) <= int(numpy.finfo(dtype).max):
            rounded = float(dtype.type(float(value)))
            if Fraction(rounded) == value:
                return rounded
        cause = f"the entry {shown(value)} at [{row}, {col}] does not fit the dtype {dtype}; {remedy}"
        raise make("does_not_fit", cause)

    if words is None:
        entries = stack.nonzeros()
        rows, cols = (numpy.array([entry[axis] for entry in entries], numpy.int64) for axis in (0, 1))
        return rows, cols, numpy.array([exact(*entry) for entry in entries], dtype)
    triplets = numpy.frombuffer(words, numpy.int64).reshape(-1, 3)
    rows, cols, values = triplets.T
    for at in numpy.flatnonzero((values < low) | (values > min(high, 2**63 - 1))):
        exact(*triplets[at].tolist())
    return rows, cols, values.astype(dtype)


def write(stack: _native.Stack, modulus: int | None, format: str | None, target: Any) -> None:
    """See `Matrix.write`."""
    if isinstance(target, os.PathLike) or not hasattr(target, "write"):
        return _native.write_file(stack, modulus, format, os.fsdecode(target))
    is_text = hasattr(target, "encoding")
    take = (lambda piece: target.write(piece.decode())) if is_text else target.write
    return _native.write_pieces(stack, modulus, format, take)
