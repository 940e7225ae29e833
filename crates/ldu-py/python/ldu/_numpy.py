"""NumPy's operators and functions on a `Matrix`. This module is imported only once one is called.

They run on arrays of Python's integers and fractions, which neither round nor wrap. With a modulus
only those run whose result can be reduced, or needs no reducing.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ._arithmetic import power, quotient, residues
from ._convert import Converted, Operand, common_modulus, dimensions, one
from ._export import to_numpy
from ._matrix import Matrix
from ._numbers import floats_as_fractions, is_float, ratio


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_RING_UFUNCS = _names("add subtract multiply negative positive square conjugate matmul vecdot matvec vecmat")
_DIVIDING_UFUNCS = _names("divide true_divide reciprocal power")
# These are exact on Python's numbers, but mean nothing for residues.
_ORDERED_UFUNCS = _names(
    """absolute sign maximum minimum floor ceil trunc floor_divide remainder gcd lcm
    left_shift right_shift bitwise_and bitwise_or bitwise_xor invert"""
)
_BOOLEAN_UFUNCS = _names(
    "equal not_equal less less_equal greater greater_equal logical_and logical_or logical_not"
)

# Functions that only add and multiply, with the number of their first arguments that are operands.
_RING_FUNCTIONS = {
    **dict.fromkeys(_names("sum prod cumsum cumprod cumulative_sum cumulative_prod trace diff"), 1),
    **dict.fromkeys(_names("dot vdot inner outer tensordot kron cross matmul vecdot polyval append"), 2),
    "einsum": 64,
}
# The same, for those whose first argument is a sequence of operands.
_JOINING_FUNCTIONS = _names("concatenate stack vstack hstack dstack column_stack multi_dot")
# These pick entries, or count them, so residues stay reduced.
_SELECTING_FUNCTIONS = _names(
    """transpose matrix_transpose swapaxes moveaxis reshape ravel squeeze expand_dims atleast_1d atleast_2d
    broadcast_to copy flip fliplr flipud roll rot90 diag diagonal tril triu tile repeat take delete split
    array_split hsplit vsplit sort unique max min amax amin argmax argmin argsort nonzero flatnonzero
    argwhere count_nonzero any all array_equal shape ndim size zeros_like ones_like save savetxt"""
)
# These cast values to the dtype of their first argument.
_STORING_FUNCTIONS = _names("copyto fill_diagonal insert place put put_along_axis putmask")
_METHODS: dict[Any, tuple[Callable[..., Any], int]] = {
    np.linalg.det: (Matrix.det, 1),
    np.linalg.matrix_rank: (Matrix.rank, 1),
    np.linalg.inv: (Matrix.inverse, 1),
    np.linalg.pinv: (Matrix.pinv, 1),
    np.linalg.matrix_power: (Matrix.__pow__, 2),
    # NumPy's refuses a singular matrix, where `solve` would choose one solution.
    np.linalg.solve: (lambda a, b: a.inverse(modulus=_modulus_in([a, b])).multiply(b), 2),
}


def apply_ufunc(ufunc: Any, method: str, inputs: Sequence[Any], keywords: dict[str, Any]) -> Any:
    """What `__array_ufunc__` gives."""
    name, (out, *_) = ufunc.__name__, keywords.pop("out", [None])
    if method == "at" or isinstance(out, Converted) or isinstance(keywords.get("where"), Converted):
        return NotImplemented
    where = keywords.pop("where", True) if method == "__call__" and out is not None else True
    if name in _BOOLEAN_UFUNCS:
        result = np.asarray(getattr(ufunc, method)(*map(_comparable, inputs), **keywords), dtype=bool)[()]
    else:
        result = _arithmetic(ufunc, method, inputs, keywords)
    if out is None:
        return result
    if name not in _BOOLEAN_UFUNCS:
        _require_objects(name, {"out": out})
    np.copyto(out, np.asarray(result, dtype=object if out.dtype == object else None), where=where)
    return out


def _arithmetic(ufunc: Any, method: str, inputs: Sequence[Any], keywords: dict[str, Any]) -> Any:
    name, modulus = ufunc.__name__, _modulus_in(inputs)
    if not (name in _RING_UFUNCS or name in _DIVIDING_UFUNCS or (name in _ORDERED_UFUNCS and not modulus)):
        raise _refusal(name, modulus)
    _require_objects(name, keywords)
    if "initial" in keywords and keywords["initial"] is not None:
        keywords["initial"] = _exact([keywords["initial"]])[0][0][()]
    if name == "power":
        # An exponent is no residue, so it is converted on its own.
        (bases,), modulus = _exact(inputs[:1])
        exponents, exponent_modulus = _exact(inputs[1:])
        if exponent_modulus or method not in ("__call__", "outer"):
            raise _refusal(name, exponent_modulus)
        arrays = [bases, *exponents]
        ufunc = np.frompyfunc(lambda base, exponent: power(base, exponent, modulus), 2, 1)
    else:
        # The second input of `reduceat` holds indices.
        count = 1 if method == "reduceat" else len(inputs)
        arrays, modulus = _exact(inputs[:count])
        arrays += inputs[count:]
        if name == "reciprocal":
            ufunc = np.frompyfunc(lambda bottom: quotient(1, bottom, modulus), 1, 1)
        elif name in _DIVIDING_UFUNCS:
            ufunc = np.frompyfunc(lambda top, bottom: quotient(top, bottom, modulus), 2, 1)
    return _reduced(name, getattr(ufunc, method)(*arrays, **keywords), modulus)


def apply_function(function: Any, arguments: Sequence[Any], keywords: dict[str, Any]) -> Any:
    """What `__array_function__` gives."""
    name, modulus = function.__name__, _modulus_in([*arguments, *keywords.values()])
    if function in _METHODS:
        method, count = _METHODS[function]
        if keywords or len(arguments) != count:
            raise TypeError(f"numpy.linalg.{name} of an ldu.Matrix is exact, and takes no options")
        answer = method(Matrix(arguments[0]), *arguments[1:])
        return np.array(answer, dtype=object) if isinstance(answer, Matrix | list) else answer
    _require_objects(name, keywords)
    if name in _STORING_FUNCTIONS and arguments:
        _require_objects(name, {"out": np.asarray(arguments[0])})
    # Calling `function` itself would come back here for a `Matrix` in an unusual container.
    run = getattr(function, "_implementation", function)
    given, keywords = list(arguments), {key: _exported(value) for key, value in keywords.items()}
    if name in _JOINING_FUNCTIONS and given:
        given[0], own = _exact(list(given[0]))
    elif name in _RING_FUNCTIONS:
        start = int(name == "einsum")
        if name == "einsum" and not isinstance(given[0], str):
            raise TypeError("numpy.einsum of an ldu.Matrix takes its subscripts as a string")
        given[start : _RING_FUNCTIONS[name]], own = _exact(given[start : _RING_FUNCTIONS[name]])
    elif modulus and name not in _SELECTING_FUNCTIONS:
        raise _refusal(name, modulus)
    else:
        result = run(*_exported(given), **keywords)
        if _is_rounded(result):
            raise _refusal(name, None)
        return result
    return _reduced(name, run(*_exported(given), **keywords), common_modulus(modulus, own))


def _exact(operands: Sequence[Any]) -> tuple[list[Any], int | None]:
    """Numbers or arrays of any shape as arrays of Python's numbers, reduced by their common modulus."""
    converted = [_flat(given) for given in operands]
    modulus = common_modulus(*(operand.modulus for operand, _ in converted))
    return [_objects(operand, modulus).reshape(shape) for operand, shape in converted], modulus


def _flat(given: Any) -> tuple[Operand, tuple[int, ...]]:
    """The entries as one matrix, and their shape."""
    count = dimensions(given)
    if count <= 2:
        operand = one([[given]] if count == 0 else [given] if count == 1 else given)
        return operand, operand.stack.shape()[2 - count :]
    modulus = None
    if not isinstance(given, np.ndarray):
        parts, modulus = _exact(list(given))
        given = np.stack(parts)
    rows = given.reshape(math.prod(given.shape[:-1]), given.shape[-1])
    return one(rows)._replace(modulus=modulus), given.shape


def _objects(operand: Operand, modulus: int | None) -> Any:
    return to_numpy((residues(operand, modulus) if modulus else operand).stack, object)


def _reduced(name: str, result: Any, modulus: int | None) -> Any:
    """The result with whole numbers as `int`, and reduced. An array is changed in place: it may be `out`."""
    if _is_rounded(result) or getattr(result, "dtype", object) != np.dtype(object):
        raise _refusal(name, None)
    operand, shape = _flat(result)
    values = _objects(operand, modulus).reshape(shape)
    if not isinstance(result, np.ndarray):
        return values[()]
    result[...] = values
    return result


def _is_rounded(result: Any) -> bool:
    """Whether floats, or integers that wrap, took part. Arrays of integers hold indices or counts."""
    if isinstance(result, list | tuple):
        return any(map(_is_rounded, result))
    if isinstance(result, np.ndarray | np.generic):
        if result.dtype == object:
            return any(isinstance(value, np.integer) or _is_rounded(value) for value in result.flat)
        return result.dtype.kind in "fc"
    return type(result) is not int and (is_float(result) or isinstance(result, complex))


def _comparable(given: Any) -> Any:
    """Finite floats become fractions, since NumPy's own would round the integer that they meet."""

    def value(entry: Any) -> Any:
        if not is_float(entry) or entry != entry or abs(entry) == math.inf:
            return entry
        return Fraction(*ratio(entry, None, 0, 0))

    with floats_as_fractions():
        objects = np.asanyarray(_exported(given), dtype=object)
        return np.asanyarray(np.frompyfunc(value, 1, 1)(objects), dtype=object)


def _exported(given: Any) -> Any:
    """`given` with an array in the place of each `Matrix`."""
    if type(given) in (list, tuple):
        return type(given)(map(_exported, given))
    return given.to_numpy(object) if isinstance(given, Matrix) else given


def _modulus_in(given: Any) -> int | None:
    if isinstance(given, list | tuple):
        return common_modulus(*map(_modulus_in, given))
    return given.modulus if isinstance(given, Matrix) else None


def _require_objects(name: str, keywords: dict[str, Any]) -> None:
    """Refuse to compute in, or cast to, a dtype that rounds or wraps."""
    dtypes = [keywords.get("dtype"), getattr(keywords.get("out"), "dtype", None)]
    if "signature" in keywords or any(dtype is not None and np.dtype(dtype) != object for dtype in dtypes):
        raise TypeError(f"numpy.{name} of an ldu.Matrix needs the dtype object; any other may round or wrap")


def _refusal(name: str, modulus: int | None) -> TypeError:
    cause = (
        "has no meaning for an ldu.Matrix of residues" if modulus else "would not keep an ldu.Matrix exact"
    )
    return TypeError(f"numpy.{name} {cause}; for NumPy's own arithmetic, call to_numpy() first")
