"""Keeps the arithmetic of other libraries from rounding a `Matrix` or dropping its modulus."""

import functools
import importlib
import re
from collections.abc import Callable
from types import FrameType
from typing import Any

from ._convert import Operand, is_sympy
from ._export import to_numpy
from ._numbers import scalar

_BLIND_CALLERS = re.compile(
    r"scipy\..*|numpy\.ma\.(core|extras)\..*|pandas\..*\.dot|sympy\..*\._coerce_operand"
)
_REFUSAL = (
    "may round an ldu.Matrix or drop its modulus; "
    "make the other operand an ldu.Matrix too, or call to_numpy() first"
)


def as_array(operand: Operand, dtype: Any, caller: FrameType | None) -> Any:
    """What `__array__` gives to the code that runs in `caller`."""
    _refuse_blind_arithmetic(caller)
    numpy = importlib.import_module("numpy")
    if dtype is None:
        # Left to itself, NumPy would choose floats for some large integers.
        return to_numpy(operand.stack, object)
    kind = numpy.dtype(dtype).kind
    if kind == "O":
        return to_numpy(operand.stack, object).view(_guarded_array())
    return to_numpy(operand.stack, dtype if kind in "iu" else object).astype(dtype, copy=False)


def _refuse_blind_arithmetic(caller: FrameType | None) -> None:
    """Some code exports an operand and computes, with no hook to hand the work over.

    Its request is the one that `numpy.asarray(a)` makes, so only the caller tells them apart.
    """
    while caller is not None:
        name = f"{caller.f_globals.get('__name__')}.{caller.f_code.co_name}"
        if _BLIND_CALLERS.fullmatch(name):
            raise TypeError(f"{name} {_REFUSAL}")
        caller = caller.f_back if name.startswith(("numpy.", "sympy.")) else None


@functools.cache
def _guarded_array() -> type:
    """An array that refuses to be the operand of `ndarray.dot`, which has no hook either.

    `dot` asks for objects, and makes its result of their subclass. `array` and `asarray` drop a subclass.
    """

    def finalize(self: Any, source: Any) -> None:
        if self.base is None:
            raise TypeError(f"this method of an array {_REFUSAL}")

    members = {"__array_finalize__": finalize, "__array_priority__": 100.0}
    return type("Guarded", (importlib.import_module("numpy").ndarray,), members)


def with_sympy(operation: Callable[[Any, Any], Any], left: Any, right: Any) -> Any:
    """The operation on a `Matrix` and SymPy's, as SymPy's. With another operand it is `NotImplemented`."""
    if not (is_sympy(left) or is_sympy(right)):
        return NotImplemented
    ours = right if is_sympy(left) else left
    if ours.modulus:
        return operation(type(ours)(left), type(ours)(right)).to_sympy()
    return operation(*(x.to_sympy() if x is ours else _without_floats(x) for x in (left, right)))


def _without_floats(matrix: Any) -> Any:
    """A SymPy matrix, which may hold symbols, with integers for its floats."""
    sympy = importlib.import_module("sympy")
    return matrix.xreplace({x: sympy.Rational(*scalar(x) or ()) for x in matrix.atoms(sympy.Float)})
