"""Arrays of NumPy, scipy.sparse and pandas. This module is imported only once one is met."""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from . import _native
from ._errors import Error, make, unravel
from ._numbers import FLOATS_ARE_FRACTIONS

# The entries converted at a time: few enough to stay in the cache.
_CHUNK = 1 << 15


def dense(array: Any) -> _native.Stack:
    """The matrices of an array with two dimensions or more."""
    *batch, rows, cols = array.shape
    try:
        _refuse_masked(array)
        return _native.dense(math.prod(batch) if batch else None, rows, cols, _chunks(np.asarray(array)))
    except Error as error:
        unravel(error, batch)
        raise


def apply_if_tiny(name: str, array: Any, settings: _native.Settings) -> list[int] | None:
    """The answers for a batch in a row, or None unless its matrices are tiny and hold words."""
    *batch, rows, cols = array.shape
    if array.dtype.kind not in "biuf":
        return None
    try:
        return _native.apply_tiny_array(name, math.prod(batch), (rows, cols), _chunks(array), settings)
    except Error as error:
        unravel(error, batch)
        raise


def sparse(matrix: Any) -> _native.Stack:
    """A two-dimensional scipy.sparse matrix or array."""
    # Repeated entries are summed in Rust, where they neither round nor wrap. But True + True is True.
    coo = matrix.tocoo(copy=matrix.dtype.kind == "b")
    if coo.dtype.kind == "b":
        coo.sum_duplicates()
    if matrix.format == "lil" and matrix.dtype == np.longdouble:
        # SciPy passes this layout's entries through float64.
        coo.data = np.array([value for row in matrix.data for value in row], matrix.dtype)
    values = _with_whole_sums(coo) if coo.dtype.kind == "f" and not FLOATS_ARE_FRACTIONS.get() else coo.data
    count = len(coo.data)
    pairs = (
        np.column_stack((coo.row[at : at + _CHUNK], coo.col[at : at + _CHUNK])).astype(np.int64).tobytes()
        for at in range(0, count, _CHUNK)
    )
    return _native.sparse(count, coo.shape[0], coo.shape[1], pairs, _chunks(values))


def _with_whole_sums(coo: Any) -> Any:
    """The stored floats, as fractions where several at one position make a whole, as two halves do."""
    with np.errstate(invalid="ignore"):
        broken = np.flatnonzero(np.isfinite(coo.data) & (coo.data != np.trunc(coo.data)))
    if len(broken) == 0:
        return coo.data
    broken = broken[np.lexsort((coo.col[broken], coo.row[broken]))]
    values = np.fromiter(coo.data, dtype=object, count=len(coo.data))
    for _, group in itertools.groupby(broken, lambda at: (coo.row[at], coo.col[at])):
        parts = {at: Fraction(*coo.data[at].as_integer_ratio()) for at in group}
        if sum(parts.values()).denominator != 1:
            break  # These stay floats, and so are refused.
        values[list(parts)] = list(parts.values())
    return values


def from_pandas(table: Any) -> Any:
    """A `DataFrame` or a `Series` as an array in which each column keeps its own precision."""
    dtypes = {table.dtype} if table.ndim == 1 else set(table.dtypes)
    if len(dtypes) <= 1 and all(isinstance(dtype, np.dtype) for dtype in dtypes):
        return table.to_numpy()
    columns = [table] if table.ndim == 1 else [column for _, column in table.items()]
    objects = np.empty((len(table), len(columns)), dtype=object)
    for col, column in enumerate(columns):
        # The dtype behind a categorical, a nullable or a sparse one.
        dtype = getattr(column.dtype, "categories", column).dtype
        dtype = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
        values = (dtype.type(x) if dtype.kind == "f" and isinstance(x, float) else x for x in column)
        objects[:, col] = np.fromiter(values, dtype=object, count=len(table))
    return objects.reshape(table.shape)


def _refuse_masked(array: Any) -> None:
    if type(array) is not np.ndarray and np.ma.isMaskedArray(array) and np.ma.is_masked(array):
        position, place = divmod(int(np.argmax(array.mask)), math.prod(array.shape[-2:]))
        where = list(divmod(place, array.shape[-1]))
        raise make("entry", f"the entry at {where} is masked; choose its value with filled()", position)


def _chunks(array: Any) -> Iterator[bytes | list[object]]:
    """The entries in row-major order, whatever the strides."""
    if array.dtype.kind not in "biufO":
        raise make("entry", f"the dtype {array.dtype} holds no integers or fractions")
    if array.size <= _CHUNK:
        yield _chunk(array)
        return
    step = _CHUNK // (array.size // len(array))
    if step == 0:
        for part in array:
            yield from _chunks(part)
    else:
        for start in range(0, len(array), step):
            yield _chunk(array[start : start + step])


def _chunk(part: Any) -> bytes | list[object]:
    """Words if all values are whole, unrounded and fit; otherwise objects, which are judged one by one."""
    if np.can_cast(part.dtype, np.int64):
        return np.asarray(part, dtype=np.int64).tobytes()
    is_float = part.dtype.kind == "f"
    if part.dtype.kind != "O":
        limit = 2.0 ** min(np.finfo(part.dtype).nmant + 1 if is_float else 63, 63)
        # NaN and what is out of range do not survive the way there and back.
        with np.errstate(invalid="ignore", over="ignore"):
            cast = np.asarray(part, dtype=np.int64)
            if (np.abs(part).astype(np.float64) < limit).all() and (cast.astype(part.dtype) == part).all():
                return cast.tobytes()
    # `tolist` would widen a float32, and so hide how early it rounds.
    objects: list[object] = list(part.flat) if is_float else part.ravel().tolist()
    return objects
