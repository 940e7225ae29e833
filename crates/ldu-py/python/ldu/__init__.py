"""Fast, proved, exact linear algebra for large integer matrices.

>>> import ldu
>>> ldu.det([[0, 2], [3, 1]])
-6
>>> ldu.solve([[0, 2], [3, 1]], [1, 1])
[Fraction(1, 6), Fraction(1, 2)]

A matrix is nested lists, a NumPy array, or a scipy.sparse, SymPy or python-flint matrix. More
than two dimensions make a batch, whose answers come in lists. Answers are `int`, `Fraction` and
lists of rows of them. `Matrix` has the same operations as methods, whose answers stay in Rust.
Every operation takes the keywords of `Options`.
"""

from ._errors import (
    EntryError,
    Error,
    InconsistentError,
    ReadError,
    ReadWarning,
    ShapeError,
    SingularError,
    VerificationError,
)
from ._factorization import Factorization, factor, verify
from ._matrix import Matrix
from ._native import Stats, __version__
from ._normal_forms import Homology, Smith, hermite, homology, smith
from ._operations import (
    adjugate,
    charpoly,
    det,
    generalized_inverse,
    inertia,
    inverse,
    minpoly,
    multiply,
    nullspace,
    pinv,
    probable_rank,
    profile,
    rank,
    rref,
    solve,
)
from ._read import read
from ._results import Inertia, Options, Pivot, ProbableRank, Profile, Progress, Verdict

__all__ = [
    "EntryError",
    "Error",
    "Factorization",
    "Homology",
    "InconsistentError",
    "Inertia",
    "Matrix",
    "Options",
    "Pivot",
    "ProbableRank",
    "Profile",
    "Progress",
    "ReadError",
    "ReadWarning",
    "ShapeError",
    "SingularError",
    "Smith",
    "Stats",
    "Verdict",
    "VerificationError",
    "__version__",
    "adjugate",
    "charpoly",
    "det",
    "factor",
    "generalized_inverse",
    "hermite",
    "homology",
    "inertia",
    "inverse",
    "minpoly",
    "multiply",
    "nullspace",
    "pinv",
    "probable_rank",
    "profile",
    "rank",
    "read",
    "rref",
    "smith",
    "solve",
    "verify",
]

# Tracebacks and pickles then hold the public names, which stay when the private modules move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
