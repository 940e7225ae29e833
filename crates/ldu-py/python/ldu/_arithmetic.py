"""Sums and multiples of converted matrices, quotients and powers, and the modulus that a result inherits."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from . import _native
from ._call import settings
from ._convert import Operand, common_modulus
from ._errors import make
from ._numbers import shown
from ._results import Number

_Base = TypeVar("_Base")


def derived(stack: _native.Stack, *moduli: int | None) -> Operand:
    """A result, with the modulus of what it was made from."""
    modulus = common_modulus(*moduli)
    return Operand(stack, (), None if modulus is None else operator.index(modulus))


def add(a: Operand, b: Operand, *, subtract: bool = False) -> Operand:
    """The sum, or the difference."""
    stack = _native.add(a.stack, b.stack, subtract, settings({}, a.modulus, b.modulus))
    return derived(stack, a.modulus, b.modulus)


def scale(a: Operand, numerator: int, denominator: int) -> Operand:
    """The multiple by a fraction."""
    if a.modulus is not None:
        numerator, denominator = numerator * _inverse(denominator, a.modulus), 1
    return derived(_native.scale(a.stack, numerator, denominator, settings({}, a.modulus)), a.modulus)


def quotient(top: Number, bottom: Number, modulus: int | None) -> Number:
    """The quotient of two entries, not yet reduced."""
    return Fraction(top, bottom) if modulus is None else top * _inverse(int(bottom), modulus)


def power(base: Number, exponent: Number, modulus: int | None) -> Number:
    """The power of an entry."""
    if not isinstance(exponent, int):
        raise make("not_integer", f"the exponent {shown(exponent)} is not an integer")
    if modulus is None:
        return Fraction(base) ** exponent
    return pow(_inverse(int(base), modulus) if exponent < 0 else int(base), abs(exponent), modulus)


def by_squaring(base: _Base, exponent: int, multiply: Callable[[_Base, _Base], _Base]) -> _Base:
    """The power with a positive exponent."""
    result = base
    for bit in f"{exponent:b}"[1:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result


def _inverse(value: int, modulus: int) -> int:
    # A residue that happens to be a multiple of a divisor must not hide that this is no unit.
    if math.gcd(value, modulus) != 1:
        raise make("not_invertible_modulo", f"{shown(value)} has no inverse modulo {shown(modulus)}")
    return pow(value, -1, modulus)


def residues(a: Operand, modulus: int) -> Operand:
    """The entries in `range(modulus)`."""
    stack = _native.scale(a.stack, 1, 1, settings({"modulus": modulus}, a.modulus))
    return derived(stack, a.modulus, modulus)


def block(rows: list[list[Operand]]) -> Operand:
    """Rows of blocks put together. If one has a modulus, all are reduced by it."""
    whole = Operand(_native.block([[part.stack for part in row] for row in rows]))
    modulus = common_modulus(*(part.modulus for row in rows for part in row))
    return whole if modulus is None else residues(whole, modulus)
