"""Each way of giving a matrix."""

from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import ldu
from common import run_python

A = [[0, 2, 3], [7, 0, 1], [5, 4, 0]]


def seen(a):
    return ldu.Matrix(a).tolist()


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"])
def test_integer_dtypes_to_their_limits(code, order):
    limits = np.iinfo(code)
    rows = [[limits.min, limits.max], [1, limits.max - 1]]
    assert seen(np.array(rows, dtype=order + code)) == rows
    assert seen(np.array(A, dtype=order + code)) == A


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, np.longdouble, ">f8"])
def test_floats_must_be_whole(dtype):
    assert seen(np.array(A, dtype=dtype)) == A
    for bad in 0.5, np.nan, np.inf, -np.inf, np.finfo(dtype).smallest_subnormal:
        a = np.array(A, dtype=dtype)
        a[2, 1] = bad
        with pytest.raises(
            ldu.EntryError, match=r"^the entry \S+ at \[2, 1\] is a float that is not (whole|finite)"
        ):
            ldu.det(a)


def test_any_layout_of_memory():
    base = np.arange(300 * 400).reshape(300, 400)
    unaligned = np.frombuffer(b"x" + base.tobytes(), dtype=base.dtype, offset=1).reshape(base.shape)
    records = np.zeros(base.shape, dtype=[("pad", "u1"), ("value", "i4")])
    records["value"] = base
    views = [
        base.T,
        base[::-1, ::-3],
        np.broadcast_to(base[5], (90, 400)),
        base.reshape(2, -1),
        base % 3 == 0,
    ]
    for view in [*views, unaligned, records["value"], base.view(np.matrix), base.T.astype(object)]:
        assert seen(view) == view.tolist()


def test_an_error_in_a_late_chunk_names_its_place():
    a = np.zeros((3, 300, 300))
    a[2, 299, 7] = 0.25
    with pytest.raises(ldu.EntryError, match=r"^matrix \[2\]: the entry 0.25 at \[299, 7\]"):
        ldu.rank(a)


def test_masked_entries_are_refused():
    assert seen(np.ma.array(A)) == seen(np.ma.array(A, mask=False)) == A
    masked = np.ma.masked_equal(A, 4)
    for a in masked, list(masked), [list(row) for row in masked]:
        with pytest.raises(ldu.EntryError, match=r"^the entry .*at \[2, 1\] is masked"):
            ldu.det(a)


def test_scalars_of_each_library():
    class Sly(int):
        def to_bytes(self, *_):
            return b""

    whole = [True, np.True_, np.int8(-3), np.uint64(2**64 - 1), np.float32(8), 4.0, np.array(6), Sly(2**70)]
    whole += [sympy.Integer(2**80), sympy.Float(2), flint.fmpz(-(2**90)), Decimal("1e3")]
    parts = [
        Fraction(1, 3),
        Fraction(np.int64(1), np.int64(4)),
        sympy.Rational(-2, 7),
        flint.fmpq(5, 9),
        Decimal("0.1"),
    ]
    expected = [int(x) for x in whole] + [Fraction(x) for x in ["1/3", "1/4", "-2/7", "5/9", "1/10"]]
    objects = np.empty((1, len(expected)), dtype=object)
    for place, value in enumerate(whole + parts):
        objects[0, place] = value
    assert seen([whole + parts]) == seen(objects) == [expected]


NOT_NUMBERS = ["1", b"1", None, 1j, [1], np.array([1]), np.timedelta64(1, "ns"), np.complex64(1), {}]
NOT_EXACT = [
    Decimal("nan"),
    Decimal("1e999999999"),
    sympy.Symbol("x"),
    sympy.sqrt(2),
    sympy.Float(0.5),
    sympy.oo,
]


@pytest.mark.parametrize(
    "bad", [*NOT_NUMBERS, *NOT_EXACT, flint.nmod(1, 5), [10**5000]], ids=lambda x: type(x).__name__
)
def test_other_entries_are_named(bad):
    with pytest.raises(ldu.EntryError, match=r"^the entry .* at \[1, 0\]"):
        ldu.det([[1, 2], [bad, 4]])


@pytest.mark.parametrize("dtype", [complex, str, "m8[ns]", "M8[D]"])
def test_other_dtypes_are_named(dtype):
    with pytest.raises(ldu.EntryError, match="dtype"):
        ldu.det(np.ones((2, 2), dtype=int).astype(dtype))


def test_other_containers():
    class Lists:
        def tolist(self):
            return A

    class Array:
        def __array__(self, dtype=None, copy=None):
            return np.array(A)

    for a in (
        tuple(map(tuple, A)),
        list(np.array(A)),
        Lists(),
        Array(),
        memoryview(np.array(A)),
        sympy.Array(A),
    ):
        assert seen(a) == A
    assert seen([range(3), range(1, 4)]) == [[0, 1, 2], [1, 2, 3]]


def test_what_is_no_matrix():
    endless = []
    endless.append(endless)
    ragged = [[[1, 2], [3]], [[1], 2], [[1], "2"], [[1], {2}], [[1], b"12345678"], [[[1]], [1]]]
    for a in [
        None,
        5,
        "a.txt",
        {1: 2},
        iter(A),
        [1, 2],
        np.arange(3),
        np.array(3),
        np.int8(3),
        endless,
        *ragged,
    ]:
        with pytest.raises(ldu.ShapeError):
            ldu.rank(a)


def test_empty_shapes():
    assert ldu.det([]) == ldu.det(np.empty((0, 0))) == ldu.det(sympy.zeros(0, 0)) == 1
    tall, wide = np.empty((5, 0), dtype=int), np.empty((0, 2), dtype=int)
    assert ldu.rank(tall) == ldu.rank(wide) == ldu.rank([[]]) == 0
    assert ldu.rref(tall) == [[]] * 5
    assert ldu.nullspace(wide) == [[1, 0], [0, 1]]
    assert ldu.solve(wide, []) == [0, 0]
    assert ldu.factor(wide).U == [[1, 0], [0, 1]]
    assert ldu.Matrix(scipy.sparse.csr_array((0, 3))).shape == (0, 3)


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"])
def test_sparse_formats(layout, kind):
    for dtype in np.int8, np.uint64, float:
        assert seen(getattr(scipy.sparse, f"{layout}_{kind}")(np.array(A, dtype=dtype))) == A


def test_sparse_duplicates_are_summed_and_left_alone():
    for values, total in [(np.int8([100, 100]), 200), ([0.5, 0.5], 1), ([True, True], 1), ([3, -3], 0)]:
        coo = scipy.sparse.coo_array((values, ([0, 0], [0, 0])), shape=(1, 1))
        csr = scipy.sparse.csr_array((values, [0, 0], [0, 2]), shape=(1, 1))
        assert (ldu.det(coo), ldu.det(csr), coo.nnz, csr.nnz) == (total, total, 2, 2)
    with pytest.raises(ldu.EntryError, match=r"0.5 at \[4, 2\]"):
        ldu.rank(scipy.sparse.coo_array(([1, 0.5], ([0, 4], [1, 2]))))


def test_sparse_stays_sparse():
    order = 10**6
    assert ldu.rank(scipy.sparse.coo_array(([1, 2], ([5, order - 1], [7, 0])), shape=(order, order))) == 2
    assert ldu.rank(sympy.SparseMatrix(order, order, {(3, 4): sympy.Rational(1, 2)})) == 1
    with pytest.raises(ldu.ShapeError, match="at most"):
        ldu.rank(sympy.SparseMatrix(10**30, 2, {}))
    assert ldu.det(2 * scipy.sparse.identity(40_000, dtype=int)).bit_length() == 40_001


def test_matrices_of_sympy_and_flint():
    for make in sympy.Matrix, sympy.ImmutableMatrix, sympy.SparseMatrix, flint.fmpz_mat, flint.fmpq_mat:
        assert seen(make(A)) == A
    halves = [[Fraction(x, 2) for x in row] for row in A]
    assert seen(flint.fmpq_mat(A) / 2) == seen(sympy.Matrix(A) / 2) == halves
    assert seen(DomainMatrix.from_list(A, sympy.ZZ)) == A


def test_residue_matrices_bring_their_modulus():
    field = flint.fmpz_mod_ctx(11)
    for a in flint.nmod_mat(A, 11), flint.fmpz_mod_mat(A, field), DomainMatrix.from_list(A, sympy.GF(11)):
        assert ldu.det(a) == ldu.det(a, modulus=11) == ldu.det(ldu.Matrix(a)) == 94 % 11
        assert ldu.solve(A, a) == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
        with pytest.raises(ldu.Error, match="one modulus"):
            ldu.det(a, modulus=7)
    with pytest.raises(ldu.Error, match="not a prime"):
        ldu.rank(flint.nmod_mat(A, 12))


def test_a_vector_gives_a_vector():
    b = [5, 8, 9]
    for vector in b, tuple(b), np.array(b), np.array(b, dtype=object), scipy.sparse.coo_array(np.array(b)):
        assert ldu.solve(A, vector) == ldu.factor(A).solve(vector) == [1, 1, 1]
    assert ldu.solve(A, sympy.Matrix(b)) == ldu.solve(A, np.array([b]).T) == [[1], [1], [1]]


def test_no_other_package_is_imported():
    source = """
        import sys, ldu
        from fractions import Fraction
        print(ldu.solve(((Fraction(1, 2),),), [2.0])[0])
        print(*{"numpy", "scipy", "sympy", "pandas", "flint"} & set(sys.modules))
    """
    assert run_python(source) == ["4"]
