"""A matrix as text and as LaTeX, always short."""

from . import _native
from ._numbers import SHOWN_BITS
from ._results import Number

# The most rows and columns, and characters of a `repr`'s entries that are shown.
_SIDE = 10
_CHARACTERS = 100


def describe(shape: tuple[int, int], modulus: int | None) -> str:
    """The shape and the modulus."""
    text = f"{shape[0]}x{shape[1]}"
    if modulus is None:
        return text
    bits = modulus.bit_length()
    return f"{text} modulo {modulus if bits <= SHOWN_BITS else f'a number of {bits} bits'}"


def contents(stack: _native.Stack) -> str:
    """The entries if they are few and short, and otherwise how many are not zero."""
    rows, cols = stack.shape()
    if 0 < rows <= _SIDE and 0 < cols <= _SIDE:
        entries = stack.rows(0, rows)
        longest = max(max(abs(x.numerator), x.denominator) for row in entries for x in row)
        if longest.bit_length() <= SHOWN_BITS:
            text = "[" + ", ".join("[" + ", ".join(map(str, row)) + "]" for row in entries) + "]"
            if len(text) <= _CHARACTERS:
                return text
    count = stack.count_nonzeros()
    return f"{count} nonzero{'' if count == 1 else 's'}"


def latex(stack: _native.Stack, modulus: int | None) -> str | None:
    """The corners of the matrix, or None if it has no entries."""
    rows, cols = stack.shape()
    if rows == 0 or cols == 0:
        return None

    def cell(row: int | None, col: int | None) -> str:
        if row is None:
            return r"\ddots" if col is None else r"\vdots"
        return r"\cdots" if col is None else _number(stack.entry(row, col))

    body = r" \\ ".join(" & ".join(cell(row, col) for col in _ends(cols)) for row in _ends(rows))
    shape = rf"_{{{rows} \times {cols}}}" if max(rows, cols) > _SIDE else ""
    ring = "" if modulus is None else rf" \bmod {_natural(modulus)}"
    return rf"$\displaystyle \begin{{bmatrix}} {body} \end{{bmatrix}}{shape}{ring}$"


def _ends(length: int) -> list[int | None]:
    """The indices that are shown, with None for those left out."""
    return list(range(length)) if length <= _SIDE else [*range(_SIDE - 3), None, length - 2, length - 1]


def _number(value: Number) -> str:
    sign, top = "-" if value < 0 else "", _natural(abs(value.numerator))
    return sign + (top if value.denominator == 1 else rf"\frac{{{top}}}{{{_natural(value.denominator)}}}")


def _natural(value: int) -> str:
    bits = value.bit_length()
    return str(value) if bits <= SHOWN_BITS else rf"\langle\text{{{bits} bits}}\rangle"
