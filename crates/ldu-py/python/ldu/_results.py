"""The small types of arguments and answers."""

import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from typing import ClassVar, Literal, NamedTuple, TypeAlias, TypedDict

from ._native import Stats
from ._numbers import shown

Number: TypeAlias = int | Fraction

_FIELD_CHARACTERS = 200


class _ShortRepr(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxlist, self.maxother = 20, _FIELD_CHARACTERS

    def repr_int(self, x: int, level: int) -> str:
        return shown(x)


class Record:
    """The base of a dataclass whose fields may be too long to print."""

    __match_args__: ClassVar[tuple[str, ...]]

    def __repr__(self) -> str:
        def short(value: object) -> str:
            text = _ShortRepr().repr(value)
            return text if len(text) <= _FIELD_CHARACTERS else text[:_FIELD_CHARACTERS] + "..."

        fields = ", ".join(f"{name}={short(getattr(self, name))}" for name in self.__match_args__)
        return f"{type(self).__name__}({fields})"


@dataclass(frozen=True)
class Progress:
    """How far one stage of the work has come.

    `stage` is in words for a person, and may change. The stage may end before `total`.
    """

    stage: str
    done: int
    total: int


class Options(TypedDict, total=False):
    """The keywords of every operation. None stands for the default; only `modulus` changes answers.

    threads: the most threads to compute on; by default one for each core.
    modulus: work modulo this integer from 2 up. Answers are then in `range(modulus)`. `det`,
        `adjugate`, `inverse`, `multiply`, `charpoly`, `nullspace` and `solve` take any; `pinv`,
        `inertia`, `smith`, `hermite`, `homology`, `lattice` and `integer` take none; the others need
        a prime.
    progress: called with a `Progress` on the calling thread, up to 25 times a second. If it
        raises, the work stops and the exception comes through.
    algorithm: "auto", "multimodular", or the far slower "direct".
    max_memory: the most bytes for the work, and for the answer's Python objects; by default what
        is available.
    checkpoint: for `factor`, `det` and `rank` of one matrix, a folder in which finished primes
        are saved, and from which the next call goes on. With a modulus it saves nothing.
    stats: a `Stats`, to which the call adds its primes and methods.
    """

    threads: int | None
    modulus: int | None
    progress: Callable[[Progress], object] | None
    algorithm: Literal["auto", "multimodular", "direct"] | None
    max_memory: int | None
    checkpoint: str | PathLike[str] | None
    stats: Stats | None


@dataclass(frozen=True, repr=False)
class Pivot(Record):
    """A nonzero position of D, and the minor of A on the pivots up to this one."""

    row: int
    col: int
    minor: int


@dataclass(frozen=True, repr=False)
class Profile(Record):
    """The rank profile matrix: its ones as `(row, col)`, and the first independent rows and columns."""

    rank: int
    row_profile: list[int]
    col_profile: list[int]
    pivots: list[tuple[int, int]]


@dataclass(frozen=True)
class ProbableRank:
    """A rank that is too low with probability below `2**-error_bits`. None means that it is proved."""

    rank: int
    error_bits: int | None


@dataclass(frozen=True)
class Verdict:
    """Factors passed: either `proved`, or wrong ones pass with probability below `2**-error_bits`."""

    proved: bool
    error_bits: int | None


class Inertia(NamedTuple):
    """How many eigenvalues have each sign. With no `negative` one, the matrix is positive semidefinite."""

    positive: int
    negative: int
    zero: int

    @property
    def signature(self) -> int:
        """The positive ones less the negative ones."""
        return self.positive - self.negative
