"""Single numbers, in and out."""

import numbers
import operator
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import make

# Decimal("1e999999999") is a few bytes, and its power of ten would take hours.
_LARGEST_EXPONENT = 100_000
_SHOWN_CHARACTERS = 40
SHOWN_BITS = 128
_FLOAT_REMEDY = "give an int or a Fraction, or take floats as binary fractions with Matrix.from_floats"

# Rust asks for each entry's ratio, so this spares every converter a parameter.
FLOATS_ARE_FRACTIONS = ContextVar("FLOATS_ARE_FRACTIONS", default=False)


class Single(float):
    """A value that was stored with the 24 bits of a float32."""


@contextmanager
def floats_as_fractions() -> Iterator[None]:
    """Meanwhile each finite float is read as the binary fraction that it is."""
    token = FLOATS_ARE_FRACTIONS.set(True)
    try:
        yield
    finally:
        FLOATS_ARE_FRACTIONS.reset(token)


def is_instance(value: object, module: str, *names: str) -> bool:
    """Like `isinstance`, for classes of a module that is never imported here.

    If nobody has imported it, there are no such values.
    """
    loaded = sys.modules.get(module)
    return loaded is not None and any(isinstance(value, getattr(loaded, name, ())) for name in names)


def ratio(value: Any, position: int | None, row: int, col: int) -> tuple[int, int]:
    """The numerator and denominator of an entry. `position` is that of its matrix in a batch."""
    if type(value) is Fraction:
        parts: tuple[Any, Any] | str = value.numerator, value.denominator
    else:
        parts = _parts(value)
    if isinstance(parts, str):
        raise make("entry", f"the entry {shown(value)} at [{row}, {col}] {parts}", position)
    return operator.index(parts[0]), operator.index(parts[1])


def scalar(value: object) -> tuple[int, int] | None:
    """The numerator and denominator of an exact number, or None for no number. A float may be refused."""
    parts = _parts(value)
    if isinstance(parts, str) and is_float(value):
        raise TypeError(f"{shown(value)} {parts}")
    return None if isinstance(parts, str) else (int(parts[0]), int(parts[1]))


def is_float(value: object) -> bool:
    """Whether `value` is a float of Python, NumPy or SymPy."""
    return (
        isinstance(value, float)
        or is_instance(value, "numpy", "floating")
        or is_instance(value, "sympy", "Float")
    )


def _parts(value: Any) -> tuple[Any, Any] | str:
    """The numerator and denominator, or else what is wrong with the value."""
    if is_instance(value, "numpy", "ndarray", "timedelta64"):
        if is_instance(value, "numpy.ma", "MaskedArray") and value.ndim == 0 and value.mask:
            return "is masked; choose its value with filled()"
        if value.ndim == 0 and value.dtype.kind in "biufO" and not is_instance(value[()], "numpy", "ndarray"):
            return _parts(value[()])
        return "is not an integer or a fraction"
    if hasattr(type(value), "__index__") and not is_instance(value, "numpy", "bool_"):
        try:
            return operator.index(value), 1
        except TypeError:
            pass
    if is_float(value):
        return _float_parts(value)
    if is_instance(value, "numpy", "bool_"):
        return int(value), 1
    if is_instance(value, "flint", "fmpq"):
        return value.p, value.q
    if isinstance(value, Decimal) and value.is_finite():
        if abs(int(value.as_tuple().exponent)) > _LARGEST_EXPONENT:
            return f"has an exponent beyond {_LARGEST_EXPONENT}; give an int or a Fraction"
        return value.as_integer_ratio()
    try:
        top, bottom = (part() if callable(part) else part for part in (value.numerator, value.denominator))
        return operator.index(top), operator.index(bottom)
    except (AttributeError, TypeError):
        return "is not an integer or a fraction"


def _float_parts(value: Any) -> tuple[int, int] | str:
    if is_instance(value, "sympy", "Float"):
        # One of more bits is often a float64 that was widened after it was rounded.
        (is_negative, mantissa, exponent, _), bits = value._mpf_, min(value._prec, 53)
        if abs(exponent) > 4 * _LARGEST_EXPONENT:
            return f"has an exponent beyond {_LARGEST_EXPONENT}; give an int or a Fraction"
        top, bottom = int(-mantissa if is_negative else mantissa) << max(exponent, 0), 1 << max(-exponent, 0)
    else:
        try:
            top, bottom = value.as_integer_ratio()
        except (OverflowError, ValueError):
            return "is a float that is not finite, which not even Matrix.from_floats reads"
        if isinstance(value, float):
            bits = 24 if isinstance(value, Single) else 53
        else:
            bits = sys.modules["numpy"].finfo(value.dtype).nmant + 1
    if FLOATS_ARE_FRACTIONS.get():
        return top, bottom
    if bottom != 1:
        return f"is a float that is not whole; {_FLOAT_REMEDY}"
    # 2**bits + 1 is the first integer that does not fit, and it rounds to 2**bits.
    if top.bit_length() > bits:
        return f"is a float of size 2**{bits} or more, so it may have been rounded; {_FLOAT_REMEDY}"
    return top, 1


def shown(value: object) -> str:
    """The start of a value, for a message."""
    if isinstance(value, int) and value.bit_length() > SHOWN_BITS:
        return f"{'-' * (value < 0)}<{value.bit_length()} bits>"
    if isinstance(value, Fraction) and value.denominator != 1:
        return f"{shown(value.numerator)}/{shown(value.denominator)}"
    try:
        text = str(value) if isinstance(value, numbers.Real) else repr(value)
    except ValueError:  # Python refuses to print very long integers.
        text = f"of type {type(value).__name__}"
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."
