"""What stands between the brackets of a `Matrix`."""

import operator
from collections.abc import Iterable
from typing import Any, SupportsIndex, TypeAlias

from . import _native
from ._numbers import shown

Several: TypeAlias = slice | Iterable[SupportsIndex]

# An index as a Python object in a list, and its sorted copies in Rust.
_INDEX_BYTES = 80


def is_single(key: Any) -> bool:
    """Whether `key` names one row or column. A NumPy array has `__index__` whatever its shape."""
    return type(key) is int or (hasattr(key, "__index__") and getattr(key, "ndim", 0) == 0)


def inside(index: SupportsIndex, length: int) -> int:
    """An index from 0, for one that may count from the end."""
    index = operator.index(index)
    if not -length <= index < length:
        raise IndexError(f"the index {shown(index)} is out of range for a length of {length}")
    return index % length


def axis(key: Any, length: int) -> tuple[int, int] | list[int]:
    """The chosen rows or columns: a start and a stop, or a list."""
    if is_single(key):
        index = inside(key, length)
        return index, index + 1
    if isinstance(key, slice):
        chosen = range(length)[key]
        if chosen.step == 1:
            return chosen.start, chosen.start + len(chosen)
        _native.require_memory(_INDEX_BYTES * len(chosen))
        return list(chosen)
    if not isinstance(key, Iterable):
        raise TypeError(f"an index is an integer, a slice or a list of integers, not {type(key).__name__}")
    _native.require_memory(_INDEX_BYTES * operator.length_hint(key))
    return [_listed(index, length) for index in key]


def _listed(index: Any, length: int) -> int:
    if type(index).__name__ in ("bool", "bool_"):
        raise TypeError("a mask of booleans is no index; give the positions, as numpy.flatnonzero does")
    return inside(index, length)
