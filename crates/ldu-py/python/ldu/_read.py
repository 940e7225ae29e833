"""Matrices from files."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, Literal

from . import _native
from ._arithmetic import residues
from ._convert import Operand
from ._errors import Error, ReadError, ReadWarning
from ._matrix import Matrix, wrap


def read(
    source: str | os.PathLike[str] | IO[str] | IO[bytes],
    *,
    format: str | None = None,
    skip_lines: int = 0,
    header: bool | None = None,
    index: bool | None = None,
    size_line: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    max_memory: int | None = None,
) -> Matrix | Any:
    """Read a path or an open file as the `ldu` command does: a `Matrix`, or for a batch a list of them.

    The format is told from the content, packed files are unpacked, nothing is rounded, and a modulus is
    kept. The keywords settle what is ambiguous, as the command's options of the same names do. What is
    skipped is a `ReadWarning`. Raises `OSError` for a file that cannot be opened, and otherwise `ReadError`.

    >>> import io
    >>> read(io.StringIO("{{1, 1/2}, {0.25, 4}}")).tolist()
    [[1, Fraction(1, 2)], [Fraction(1, 4), 4]]
    """
    hints: dict[str, object] = {
        "format": format,
        "skip_lines": skip_lines,
        "header": header,
        "index": index,
        "size_line": size_line,
        "delimiter": delimiter,
        "decimal": decimal,
    }
    for key in "header", "index", "size_line":
        if not isinstance(hints[key], bool | None):
            raise TypeError(f"{key} must be True, False or None")
    if not 0 <= skip_lines < 2**64:
        raise Error("skip_lines must be a count of lines")
    if delimiter is not None and len(delimiter) != 1:
        raise Error("delimiter must be one character")
    settings = _native.Settings(max_memory=max_memory)
    given: str | bytes
    if not isinstance(source, os.PathLike) and hasattr(source, "read"):
        content = source.read()
        given = content.encode(errors="surrogateescape") if isinstance(content, str) else bytes(content)
    else:
        given = os.fsdecode(source)
    with file_errors(given):
        is_batch, items = _native.read(given, hints, settings)
    for *_, notes in items:
        for note in notes:
            warnings.warn(note, ReadWarning, stacklevel=2)
    matrices = []
    for position, (stack, modulus, name, _) in enumerate(items):
        try:
            matrices.append(wrap(residues(Operand(stack), modulus) if modulus else Operand(stack), name))
        except Error as error:
            error.index = (position,) if is_batch else ()
            raise
    return matrices if is_batch else matrices[0]


@contextmanager
def file_errors(path: str | bytes) -> Iterator[None]:
    """Give failures of reading the classes that Python code expects. `bytes` are no path, but content."""
    try:
        yield
    except Error as error:
        # Opening a pipe again could wait for ever.
        if error.kind == "io" and isinstance(path, str) and not _is_special(path):
            try:
                open(path, "rb").close()
            except OSError as cause:
                raise cause from None
        if error.kind == "io":
            raise OSError(str(error)) from None
        if error.kind == "unsupported":
            error.__class__ = ReadError
        raise


def _is_special(path: str) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
