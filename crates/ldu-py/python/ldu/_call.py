"""From the public functions to Rust and back."""

import functools
import math
import sys
from typing import Any

from . import _native
from ._convert import Operand, arrays, common_modulus, convert, right_side
from ._errors import Error, make, unravel
from ._results import Options

_LIST_BYTES = 96
_KEYWORDS = frozenset(Options.__annotations__)


def settings(options: Options, *moduli: int | None) -> _native.Settings:
    """The options, with the modulus that the arguments carry."""
    if not _KEYWORDS.issuperset(options):
        unknown = min(options.keys() - _KEYWORDS)
        raise TypeError(f"unexpected keyword {unknown!r}; the options are {', '.join(sorted(_KEYWORDS))}")
    if any(moduli):
        options = {**options, "modulus": common_modulus(*moduli, options.get("modulus"))}
    return _native.Settings(**options)


@functools.cache
def _defaults() -> _native.Settings:
    # Not made on import, since a wrong LDU_KERNEL is for the calls to report.
    return _native.Settings()


def call(
    name: str,
    a: Operand,
    options: Options,
    b: Operand | None = None,
    wrap: Any = None,
    keep: bool = False,
    **switches: bool,
) -> Any:
    """The answer for each matrix, passed through `wrap`, in lists nested like the batch.

    `name` and `switches` are those of a row in the table of operations. With `keep`, a matrix in
    the answer is a `Stack` instead of lists.
    """
    second, b = b.stack if b else None, b or a
    if a.batch and b.batch and a.batch != b.batch:
        raise make("shape", f"a is a batch of shape {a.batch}, but b is one of shape {b.batch}")
    batch, chosen = a.batch or b.batch, settings(options, a.modulus, b.modulus)
    try:
        switched = [key for key in switches if switches[key]]
        answers = _native.apply(name, switched, a.stack, second, keep, chosen)
    except Error as error:
        unravel(error, batch)
        raise
    if wrap is not None:
        answers = [wrap(answer) for answer in answers]
    return _nested(answers, batch) if batch else answers[0]


def call_plain(name: str, a: Any, options: Options) -> Any:
    """`call` on `convert(a)`, with shortcuts for one tiny matrix and for an array of them."""
    if type(a) is list:
        answer = _native.apply_small_list(name, a, None, settings(options) if options else _defaults())
        if answer is not None:
            return answer
    numpy = sys.modules.get("numpy")
    # A subclass may have a mask.
    if numpy and type(a) is numpy.ndarray and a.ndim > 2 and a.size > math.prod(a.shape[-2:]):
        answers = arrays().apply_if_tiny(name, a, settings(options))
        if answers is not None:
            return _nested(answers, a.shape[:-2])
    return call(name, convert(a), options)


def call_with_second(name: str, a: Any, b: Any, options: Options, **switches: bool) -> Any:
    """`call` on two operands. If the second is a vector, so is the answer."""
    if type(a) is list and type(b) is list and not any(switches.values()):
        answer = _native.apply_small_list(name, a, b, settings(options) if options else _defaults())
        if answer is not None:
            return answer
    matrices, (sides, is_vector) = convert(a), right_side(b)
    return call(name, matrices, options, sides, first_column if is_vector else None, False, **switches)


def first_column(solution: list[list[Any]]) -> list[Any]:
    """The solution for a right-hand side that was a vector."""
    return [row[0] for row in solution]


def _nested(answers: list[Any], batch: tuple[int, ...]) -> list[Any]:
    if len(batch) == 1:
        return answers
    _native.require_memory(_LIST_BYTES * batch[0])
    step = len(answers) // max(batch[0], 1)
    return [_nested(answers[step * at : step * (at + 1)], batch[1:]) for at in range(batch[0])]
