"""The exceptions."""

import re
from collections.abc import Sequence


class Error(ValueError):
    """The base of this package's errors.

    `kind` is a stable name for the cause, the same as in the command's JSON. In a batch, `index`
    is the place of the first matrix that failed; otherwise it is `()`.
    """

    def __init__(self, message: str, kind: str = "option") -> None:
        super().__init__(message)
        self.kind = kind
        self.index: tuple[int, ...] = ()

    def __str__(self) -> str:
        return (f"matrix {list(self.index)}: " if self.index else "") + super().__str__()


class ShapeError(Error):
    """The input is no matrix, or its shape does not suit the operation."""


class EntryError(Error):
    """An entry is no exact number, or does not suit the operation or the modulus."""


class SingularError(Error):
    """The matrix has no inverse."""


class InconsistentError(Error):
    """The system has no solution."""


class VerificationError(Error):
    """The factors are not those of the matrix."""


class ReadError(Error):
    """A file cannot be understood. `line` and `column` count from 1, and may be None."""

    line: int | None = None
    column: int | None = None


class ReadWarning(UserWarning):
    """Something was skipped or assumed while a file was read."""


_LONG_NUMBER = re.compile("[0-9]{100,}")
_CLASSES: dict[str, type[Error]] = {
    **dict.fromkeys(["not_square", "shape", "ragged", "out_of_range"], ShapeError),
    **dict.fromkeys(["entry", "zero_denominator", "not_integer", "not_invertible_modulo"], EntryError),
    **dict.fromkeys(["does_not_fit", "not_symmetric", "not_complex"], EntryError),
    **dict.fromkeys(["io", "syntax", "ambiguous", "limit", "malformed", "version"], ReadError),
    "singular": SingularError,
    "inconsistent": InconsistentError,
    "invalid": VerificationError,
}


def make(
    kind: str, message: str, position: int | None = None, line_and_column: tuple[int, int] | None = None
) -> Exception:
    """The exception for a kind of failure. `position` counts the matrices of a batch in a row."""
    message = _LONG_NUMBER.sub(lambda digits: f"{digits[0][:20]}...({len(digits[0])} digits)", message)
    if kind == "memory":
        return MemoryError(message)
    if kind == "internal":
        return RuntimeError(message)
    error = _CLASSES.get(kind, Error)(message, kind)
    if position is not None:
        error.index = (position,)
    if line_and_column is not None:
        vars(error).update(line=line_and_column[0], column=line_and_column[1])
    return error


def check_version(what: str, found: object, known: int) -> None:
    """Refuse a pickle whose state is laid out in an unknown way."""
    if found != known:
        raise make(
            "version", f"the pickled {what} is in version {found}, and only {known} is known; update ldu"
        )


def unravel(error: Error, batch: Sequence[int]) -> None:
    """Turn the position that `make` noted into an index of a batch of this shape."""
    if error.index:
        position, index = error.index[0], []
        for length in reversed(batch):
            position, place = divmod(position, length)
            index.append(place)
        error.index = tuple(reversed(index))
