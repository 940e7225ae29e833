"""Single numbers, in and out."""

import numbers
import operator
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import make

# Decimal("1e999999999") is a few bytes, and its power of ten would take hours.
_LARGEST_EXPONENT = 100_000
_SHOWN_CHARACTERS = 40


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
    """The numerator and denominator of an exact number, or None for anything else."""
    parts = _parts(value)
    return None if isinstance(parts, str) else (int(parts[0]), int(parts[1]))


def _parts(value: Any) -> tuple[Any, Any] | str:
    """The numerator and denominator, or else what is wrong with the value."""
    if is_instance(value, "numpy", "ndarray", "timedelta64"):
        if is_instance(value, "numpy.ma", "MaskedArray") and value.ndim == 0 and value.mask:
            return "is masked; choose its value with filled()"
        if value.ndim == 0 and value.dtype.kind in "biuf":
            return _parts(value[()])
        return "is not an integer or a fraction"
    if hasattr(type(value), "__index__") and not is_instance(value, "numpy", "bool_"):
        try:
            return operator.index(value), 1
        except TypeError:
            pass
    if isinstance(value, numbers.Rational):
        return value.numerator, value.denominator
    if isinstance(value, float) or is_instance(value, "numpy", "floating"):
        if value == value and abs(value) != float("inf") and value.as_integer_ratio()[1] == 1:
            return value.as_integer_ratio()[0], 1
        return "is a float that is not whole; round it, or give a Fraction"
    if is_instance(value, "numpy", "bool_"):
        return int(value), 1
    if is_instance(value, "flint", "fmpq"):
        return value.p, value.q
    if isinstance(value, Decimal) and value.is_finite():
        if abs(int(value.as_tuple().exponent)) > _LARGEST_EXPONENT:
            return f"has an exponent beyond {_LARGEST_EXPONENT}; give an int or a Fraction"
        return value.as_integer_ratio()
    if is_instance(value, "sympy", "Float"):
        if abs(value) < 10**_LARGEST_EXPONENT and (value - int(value)).is_zero:
            return int(value), 1
        return "is a float that is not whole; round it, or give a Rational"
    return "is not an integer or a fraction"


def shown(value: object) -> str:
    """The start of a value, for a message."""
    try:
        text = str(value) if isinstance(value, numbers.Real) else repr(value)
    except ValueError:  # Python refuses to print very long integers.
        text = f"of type {type(value).__name__}"
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."
