"""A matrix that stays in Rust."""

import importlib
import operator
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, overload

from ._convert import Converted, Operand, from_triplets, one
from ._errors import Error, check_version
from ._results import Number

_PICKLE_VERSION = 1


class Matrix(Converted):
    """An immutable matrix in the library's own form, as `read` gives it.

    `Matrix(a)` converts any matrix once, for use in many calls. A sparse one stays sparse. It reads
    like a list of rows, and equals any matrix with the same entries.

    >>> a = Matrix([[0, 2], [3, 1]])
    >>> a.shape, a[1], a[1, 0], a.nonzeros()
    ((2, 2), [3, 1], 3, [(0, 1, 2), (1, 0, 3), (1, 1, 1)])
    """

    __slots__ = ("name",)

    def __init__(self, a: Any) -> None:
        self._operand = one(a)
        self.name: str | None = None
        """The name that a JSON file gave the matrix."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._operand.stack.shape()

    def tolist(self) -> list[list[Number]]:
        """The rows, zeros included."""
        return self._operand.stack.rows(0, self.shape[0])

    def nonzeros(self) -> list[tuple[int, int, Number]]:
        """The nonzero entries as `(row, col, value)`, row by row."""
        return self._operand.stack.nonzeros()

    def __len__(self) -> int:
        return self.shape[0]

    @overload
    def __getitem__(self, key: int) -> list[Number]: ...
    @overload
    def __getitem__(self, key: tuple[int, int]) -> Number: ...
    def __getitem__(self, key: int | tuple[int, int]) -> list[Number] | Number:
        rows, cols = self.shape
        if isinstance(key, tuple):
            row, col = key
            return self._operand.stack.entry(_inside(row, rows), _inside(col, cols))
        row = _inside(key, rows)
        return self._operand.stack.rows(row, row + 1)[0]

    def __iter__(self) -> Iterator[list[Number]]:
        return (self[row] for row in range(self.shape[0]))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        # Left to itself, NumPy would choose floats for some large integers.
        if copy is False:
            raise ValueError("an array of a Matrix is always a copy")
        numpy = importlib.import_module("numpy")
        return numpy.array(self.tolist(), dtype=object if dtype is None else dtype).reshape(self.shape)

    def __eq__(self, other: object) -> bool:
        try:
            theirs = one(other)
        except Error:
            return NotImplemented
        return self._operand.modulus == theirs.modulus and self._operand.stack.equals(theirs.stack)

    def __repr__(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"<ldu.Matrix{name}: {describe(self.shape, self._operand.modulus)}>"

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
        self._operand = Operand(from_triplets(state["shape"], state["nonzeros"]), (), state["modulus"])
        self.name = state["name"]


Rows: TypeAlias = Sequence[Sequence[Number]] | Matrix
"""What a type checker can tell is one matrix. An array's type does not show if it is a batch."""


def _inside(index: int, length: int) -> int:
    index = operator.index(index)
    if not -length <= index < length:
        raise IndexError(f"the index {index} is out of range for a length of {length}")
    return index % length


def wrap(operand: Operand, name: str | None = None) -> Matrix:
    """A `Matrix` for what is converted already."""
    matrix = Matrix.__new__(Matrix)
    matrix._operand, matrix.name = operand, name
    return matrix


def describe(shape: tuple[int, int], modulus: int | None) -> str:
    """For a `repr`."""
    return f"{shape[0]}x{shape[1]}" + ("" if modulus is None else f" modulo {modulus}")
