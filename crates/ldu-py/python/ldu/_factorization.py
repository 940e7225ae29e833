"""A = L D U, and its verification."""

from __future__ import annotations

import operator
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._call import call, first_column, settings
from ._convert import Operand, convert, one, right_side
from ._display import describe
from ._errors import check_version, make
from ._matrix import Matrix, Rows, wrap
from ._numbers import SHOWN_BITS
from ._read import file_errors
from ._results import Number, Options, Pivot, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

_PICKLE_VERSION = 1


class Factorization:
    """A = L D U for an m x n integer matrix, from `factor`.

    L (m x m, lower) and U (n x n, upper) are nonsingular integer matrices. D is m x n, with
    1 / (d[k-1] d[k]) at the k-th pivot, where d[k] is that pivot's minor and d[0] = 1.

    Each part becomes Python objects when it is first asked for, and is then kept. The `threads`,
    `algorithm` and `max_memory` given to `factor` stay the defaults.

    >>> f = factor([[2, 1], [4, 5]])
    >>> f
    <ldu.Factorization: 2x2, rank 2, det 6>
    >>> f.L, f.D, f.U
    ([[2, 0], [4, 6]], [[Fraction(1, 2), 0], [0, Fraction(1, 12)]], [[2, 1], [0, 6]])
    """

    __slots__ = ("_defaults", "_factors", "_matrix", "_parts")
    _matrix: Matrix
    _defaults: Options
    _parts: dict[str, Any]
    # None after unpickling: Rust's factors cannot be rebuilt from their entries, only computed again.
    _factors: _native.FactoredMatrix | None

    def __init__(self) -> None:
        raise TypeError("a Factorization comes from ldu.factor")

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns of A."""
        return self._matrix.shape

    @property
    def modulus(self) -> int | None:
        """The prime that the factors are modulo, if any."""
        return self._matrix._operand.modulus

    @property
    def rank(self) -> int:
        """The rank of A."""
        return len(self.pivots) if self._factors is None else self._factors.rank()

    @property
    def det(self) -> int:
        """The determinant of A. Raises `ShapeError` unless A is square."""
        rows, cols = self.shape
        if rows != cols:
            raise make("not_square", f"the matrix is {rows}x{cols}, but a determinant needs a square one")
        det: int = self._part("det")
        return det

    @property
    def pivots(self) -> list[Pivot]:
        """The pivots, in the order of elimination."""
        pivots: list[Pivot] = self._part("pivots")
        return pivots

    @property
    def L(self) -> list[list[int]]:
        """The lower triangular factor."""
        return self._integers("L")

    @property
    def D(self) -> list[list[Number]]:
        """The middle factor, with at most one nonzero entry in each row and column."""
        middle: list[list[Number]] = self._part("D")
        return middle

    @property
    def U(self) -> list[list[int]]:
        """The upper triangular factor."""
        return self._integers("U")

    @property
    def M(self) -> list[list[int]]:
        """The integer matrix with L D^ M = I, of order max(m, n).

        D^ is D with ones that pair its zero rows and columns, over the last minor. M and W are
        computed together, in about three times the time of `factor`.
        """
        return self._integers("M")

    @property
    def W(self) -> list[list[int]]:
        """The integer matrix with W D^ U = I; see `M`."""
        return self._integers("W")

    def matrices(self) -> tuple[Matrix, Matrix, Matrix]:
        """L, D and U, each as a `Matrix`, which is sparse if it has few nonzero entries.

        >>> L, D, U = factor([[2, 1], [4, 5]]).matrices()
        >>> L @ D @ U == [[2, 1], [4, 5]]
        True
        """
        stacks = self._computed().matrices(self._settings({}))
        lower, middle, upper = (wrap(Operand(stack, (), self.modulus)) for stack in stacks)
        return lower, middle, upper

    @overload
    def solve(
        self, b: Sequence[Number], *, transposed: bool = False, **options: Unpack[Options]
    ) -> list[Number]: ...
    @overload
    def solve(
        self, b: Rows, *, transposed: bool = False, **options: Unpack[Options]
    ) -> list[list[Number]]: ...
    @overload
    def solve(self, b: object, *, transposed: bool = False, **options: Unpack[Options]) -> Any: ...
    def solve(self, b: object, *, transposed: bool = False, **options: Unpack[Options]) -> Any:
        """As `ldu.solve`, for A or with `transposed` for its transpose.

        >>> factor([[2, 1], [4, 5]]).solve([3, 9])
        [1, 1]
        >>> factor([[2, 1], [4, 5]]).solve([6, 6], transposed=True)
        [1, 1]
        """
        sides, is_vector = right_side(b)
        chosen = self._settings(options, sides.modulus)
        if self._factors is None or sides.batch:
            shaped = first_column if is_vector else None
            a = self._matrix.T if transposed else self._matrix
            return call("solve", a._operand, self._defaults | options, sides, shaped)
        solution = self._factors.solve(sides.stack, transposed, chosen)
        return first_column(solution) if is_vector else solution

    def generalized_inverse(self, **options: Unpack[Options]) -> list[list[Number]]:
        """As `ldu.generalized_inverse`, without factoring again."""
        return self._computed().generalized_inverse(self._settings(options))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Factorization):
            return NotImplemented
        # A matrix and a modulus have only one factorization. `_matrix` is as it was given, unreduced.
        return Matrix(self._matrix, modulus=self.modulus) == Matrix(other._matrix, modulus=other.modulus)

    def __repr__(self) -> str:
        text = f"{describe(self.shape, self.modulus)}, rank {self.rank}"
        if self.shape[0] == self.shape[1]:
            bits = self.det.bit_length()
            text += f", det {self.det}" if bits <= SHOWN_BITS else f", det of {bits} bits"
        return f"<ldu.Factorization: {text}>"

    def __getstate__(self) -> dict[str, Any]:
        for name in ["pivots", "L", "D", "U"] + ["det"] * (self.shape[0] == self.shape[1]):
            self._part(name)
        return {
            "version": _PICKLE_VERSION,
            "matrix": self._matrix,
            "defaults": self._defaults,
            "parts": self._parts,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version("Factorization", state.get("version"), _PICKLE_VERSION)
        self._matrix, self._defaults, self._parts = state["matrix"], state["defaults"], dict(state["parts"])
        self._factors = None

    def _settings(self, options: Options, *moduli: int | None) -> _native.Settings:
        if self.modulus is None and any([*moduli, options.get("modulus")]):
            raise make("unsupported", "the factors were not computed modulo this prime")
        return settings(self._defaults | options, self.modulus, *moduli)

    def _computed(self) -> _native.FactoredMatrix:
        factors = self._factors or call("factor", self._matrix._operand, self._defaults)
        self._factors = factors
        return factors

    def _integers(self, name: str) -> list[list[int]]:
        matrix: list[list[int]] = self._part(name)
        return matrix

    def _part(self, name: str) -> Any:
        if name not in self._parts:
            factors, chosen = self._computed(), self._settings({})
            if name == "det":
                self._parts[name] = factors.det()
            elif name == "pivots":
                self._parts[name] = [Pivot(*pivot) for pivot in factors.pivots()]
            elif name in ("M", "W"):
                self._parts.update(zip("MW", factors.inverse_factors(chosen), strict=True))
            else:
                self._parts[name] = {"L": factors.lower, "D": factors.middle, "U": factors.upper}[name](
                    chosen
                )
        return self._parts[name]

    def _verify(self, a: Operand, exact: bool, options: Options) -> int | None:
        chosen = settings(options, a.modulus)
        if self._factors is not None and self._parts.keys().isdisjoint(["pivots", "L", "U", "M"]):
            return self._factors.verify(a.stack, exact, chosen)
        # The lists that the caller has seen are the ones to vouch for.
        matrices = [one(self._part(name)).stack for name in ("LUMW" if "M" in self._parts else "LU")]
        pivots = [(pivot.row, pivot.col, operator.index(pivot.minor)) for pivot in self.pivots]
        return _native.verify_parts(
            a.stack, _native.Stack.join(matrices), pivots, self.modulus, exact, chosen
        )


@overload
def factor(a: Rows, **options: Unpack[Options]) -> Factorization: ...
@overload
def factor(a: object, **options: Unpack[Options]) -> Any: ...
def factor(a: object, **options: Unpack[Options]) -> Any:
    """The `Factorization` of an integer matrix of any shape and rank. A fraction is an `EntryError`.

    >>> factor([[0, 2], [3, 1]]).pivots
    [Pivot(row=1, col=0, minor=3), Pivot(row=0, col=1, minor=6)]
    """
    defaults: Options = {
        "threads": options.get("threads"),
        "algorithm": options.get("algorithm"),
        "max_memory": options.get("max_memory"),
    }

    def finished(factors: _native.FactoredMatrix) -> Factorization:
        result = Factorization.__new__(Factorization)
        result._matrix = wrap(Operand(factors.matrix(), (), factors.modulus()))
        result._factors, result._defaults, result._parts = factors, defaults, {}
        return result

    return call("factor", convert(a), options, wrap=finished)


def verify(
    a: object,
    factors: Factorization | str | os.PathLike[str],
    *,
    exact: bool = False,
    **options: Unpack[Options],
) -> Verdict:
    """Check that `factors` are those of `a`. Raises `VerificationError` if they are not.

    They are a `Factorization`, or the path of the JSON or the shards that `ldu factor` or `ldu-mpi` wrote.
    Their pivots, L and U are checked, and M and W if they have been computed. The check is modulo
    random primes, or with `exact` a proof.

    >>> verify([[0, 2], [3, 1]], factor([[0, 2], [3, 1]]), exact=True)
    Verdict(proved=True, error_bits=None)
    """
    matrix = one(a)
    if isinstance(factors, Factorization):
        bits = factors._verify(matrix, bool(exact), options)
    else:
        path, chosen = os.fsdecode(factors), settings(options, matrix.modulus)
        with file_errors(path):
            bits = _native.verify_file(matrix.stack, path, bool(exact), chosen)
    return Verdict(bits is None, bits)
