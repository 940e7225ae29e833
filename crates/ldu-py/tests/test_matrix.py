"""`Matrix` as an object: its methods, operators and indices."""

import io
import itertools
import operator
import pickle
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import ldu
from common import SEED, identity, planted, product, with_fractions
from ldu import Matrix

A = [[2, 1], [4, 5]]
VAST = 10**15


def samples():
    for seed, bits in enumerate([3, 70], SEED):
        yield planted(seed, 4, 4, 4, bits)
        yield planted(seed, 3, 5, 2, bits)
        yield with_fractions(seed, planted(seed, 4, 4, 3, bits))


def outcome(call, *arguments, **options):
    try:
        return call(*arguments, **options)
    except ldu.Error as error:
        return error.kind, str(error)


def lists(answer, modulus):
    if isinstance(answer, Matrix):
        assert answer.modulus == modulus
        return answer.tolist()
    assert not (isinstance(answer, list) and answer and isinstance(answer[0], list))
    return answer


@pytest.mark.parametrize("modulus", [None, 101, 121, 2**127 - 1])
def test_each_function_is_a_method_with_the_same_answer(modulus):
    names = [name for name in ldu.__all__ if name.islower() and name not in ("read", "__version__")]
    for name, a in itertools.product(names, samples()):
        more = {
            "solve": [[[row[0] for row in a]], [a]],
            "multiply": [[a[0]], [list(zip(*a, strict=True))]],
            "verify": [[ldu.factor(A)]],
        }
        for arguments in more.get(name, [[]]):
            answer = outcome(getattr(Matrix(a), name), *arguments, modulus=modulus)
            assert lists(answer, modulus) == outcome(getattr(ldu, name), a, *arguments, modulus=modulus), name
    assert Matrix([[1], [3]]).nullspace(left=True) == [[-3, 1]]


@pytest.mark.parametrize("a", list(samples()))
def test_operators_agree_with_sympy(a):
    ours, theirs, b = Matrix(a), sympy.Matrix(a), with_fractions(SEED + 9, a)
    assert (ours + b, b - ours, -ours, ours.T) == (
        theirs + sympy.Matrix(b),
        sympy.Matrix(b) - theirs,
        -theirs,
        theirs.T,
    )
    assert (ours @ ours.T, b @ ours.T) == (theirs * theirs.T, sympy.Matrix(b) * theirs.T)
    assert Fraction(-2, 3) * ours == ours * 2 / -3 == theirs * -2 / 3
    assert ours.numerator / ours.denominator == ours and ours.numerator.denominator == 1
    assert ours.denominator == sympy.ilcm(*(value.q for value in theirs))


def test_powers():
    a = Matrix(A)
    assert [a**k for k in (0, 1, 5, -2)] == [identity(2), A, product(*[A] * 5), ldu.inverse(product(A, A))]
    assert (Matrix([[1, 1], [1, 0]], modulus=5) ** (20 * 10**4)).tolist() == identity(2)


def test_a_product_with_a_vector_is_a_vector():
    a = Matrix(A)
    assert (a @ [1, Fraction(1, 2)], (1, -1) @ a) == ([Fraction(5, 2), Fraction(13, 2)], [-2, -4])
    for product_with_array in a @ np.array([2**62, 2**62]), a @ np.array([2**62, 2**62], dtype=object):
        assert (type(product_with_array), product_with_array.tolist()) == (np.ndarray, [3 * 2**62, 9 * 2**62])


def test_a_modulus_is_kept():
    a = Matrix([[Fraction(1, 2), -1], [0, 9]], modulus=np.int64(7))
    assert (a.tolist(), a.modulus, a.det()) == ([[4, 6], [0, 2]], 7, 1)
    for made in a.T, a[:1], -a, a + A, A - a, a @ A, Matrix(A) @ a, a / 3, a**0, a.rref(), Matrix(A).solve(a):
        assert made.modulus == 7 and all(0 < value < 7 for _, _, value in made.nonzeros())
    assert a @ a.inverse() == Matrix(identity(2), modulus=7) != identity(2)
    assert pickle.loads(pickle.dumps(a)) == a
    assert Matrix(DomainMatrix.from_list([[6]], sympy.GF(7))) == Matrix([[6]], modulus=7) != a


@pytest.mark.parametrize("modulus", [7, 26, 2**61 - 1])
@pytest.mark.parametrize("dtype", [np.int64, float, object])
@pytest.mark.parametrize("operation", [operator.matmul, operator.add, operator.sub])
def test_operators_with_arrays_heed_the_modulus(operation, dtype, modulus):
    a, array = Matrix([[-1, 5], [-3, 4]], modulus=modulus), np.array([[2**52, -6], [5, 3]], dtype)
    for found, expected in [
        (operation(array, a), operation(Matrix(array), a)),
        (operation(a, array), operation(a, Matrix(array))),
    ]:
        assert (type(found), repr(found.tolist())) == (np.ndarray, repr(expected.tolist()))


def test_numpy_takes_a_matrix_as_an_array():
    a, residues, array = Matrix(A), Matrix(A, modulus=7), np.array(A)
    assert (array @ a).tolist() == product(A, A) and (array * 1.0 + a).tolist() == [[4, 2], [8, 10]]
    assert (array == a).all() and (array == residues).all() and np.sum(a) == 12
    assert (np.array([1, -1]) @ residues).tolist() == [5, 3]
    assert (np.int64(5) * residues).tolist() == (5 * residues).tolist()
    assert (np.array([Fraction(1, 2), 0]) @ residues).tolist() == [1, 4]
    total = same = array.astype(object)
    total += residues
    assert total is same and total.tolist() == [[4, 2], [1, 3]]
    with pytest.raises(ldu.EntryError, match="not whole"):
        array / 2 @ residues
    with pytest.raises(TypeError):
        np.add(array, array, out=a)


@pytest.mark.parametrize("make", [scipy.sparse.csr_array, flint.fmpz_mat])
def test_operators_take_matrices_of_scipy_and_flint(make):
    a = Matrix(A, modulus=7)
    assert (a @ make(A), a + make(A), a - make(A)) == (a @ a, a + a, a - a)
    assert (make(A) + a, make(A) - a) == (a + a, a - a)


def test_a_matrix_extends_a_list_by_its_rows():
    rows = [[9, 9]]
    rows += Matrix(A)
    assert rows == [[9, 9], *A]


def test_residues_are_never_negative():
    a = Matrix(DomainMatrix.from_list([[6, 3], [5, 0]], sympy.GF(7)))
    assert a.tolist() == a.to_numpy(np.uint8).tolist() == [[6, 3], [5, 0]]
    old = Matrix.__new__(Matrix)
    old.__setstate__({"version": 1, "shape": (1, 1), "nonzeros": [(0, 0, -1)], "modulus": 7, "name": None})
    assert old.tolist() == [[6]] and old == a[:1, :1]
    assert a.factor() == ldu.factor([[-1, 10], [5, 7]], modulus=7) != ldu.factor(a.tolist())


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda a: a + [[1]], ldu.ShapeError, "expected 2 rows in the second matrix, found 1"),
        (lambda a: a @ [1, 2, 3], ldu.ShapeError, "found 3"),
        (lambda a: a[:1] ** 2, ldu.ShapeError, "square"),
        (lambda a: a.solve([A, A]), ldu.ShapeError, "batch"),
        (lambda a: a * a, TypeError, "a @ b"),
        (lambda a: a * 0.1, TypeError, "float"),
        (lambda a: a + 1, TypeError, "int"),
        (lambda a: a / 0, ZeroDivisionError, "zero"),
        (lambda a: Matrix(a * 7, modulus=7) / 7, ldu.EntryError, "7 has no inverse modulo 7"),
        (lambda a: Matrix(a / 7, modulus=7), ldu.EntryError, "no value modulo 7"),
        (lambda a: Matrix(a, modulus=5) + Matrix(a, modulus=7), ldu.Error, "one modulus"),
        (lambda a: a[[0, 2]], IndexError, "index 2"),
        (lambda a: a[0, 0, 0], IndexError, "two indices"),
        (lambda a: a[0.5], TypeError, "float"),
        (lambda a: a[[True, False]], TypeError, "mask"),
        (lambda a: a[np.array([True, False])], TypeError, "mask"),
        (lambda a: Matrix.zeros(-1, 2), ldu.ShapeError, "at least 0"),
        (lambda a: Matrix.from_triplets(2, 2, [(0, -1, 1)]), ldu.ShapeError, r"\[0, -1\] lies outside"),
        (lambda a: Matrix.from_triplets(2, 2, [(0, 2, 1)]), ldu.ShapeError, "lies outside"),
        (lambda a: Matrix.identity(VAST), MemoryError, "memory"),
        (lambda a: Matrix.zeros(VAST, VAST)[::2], MemoryError, "memory"),
        (lambda a: a[[0] * 10**6, [0] * 10**6], MemoryError, "memory"),
    ],
)
def test_what_makes_no_sense_is_explained(call, error, words):
    with pytest.raises(error, match=words):
        call(Matrix(A))


def test_slices_and_lists_choose_what_numpy_would():
    rows = with_fractions(SEED, planted(SEED, 4, 5, 4))
    array = np.array(rows, dtype=object)
    keys = [
        slice(None),
        slice(1, 3),
        slice(3, 1),
        slice(None, None, -2),
        slice(-9, 9),
        [3, -4, 3],
        [],
        np.arange(2),
    ]
    for a in Matrix(rows), Matrix.from_triplets(4, 5, Matrix(rows).nonzeros()):
        for first, second in itertools.product(keys, keys):
            assert a[first, second] == array[first][:, second]
        assert (a[1:], a[-1, :], a[:, np.int8(2)]) == (array[1:], array[-1:], array[:, 2:3])


def test_results_stay_sparse():
    order = 60_000
    a = Matrix.from_triplets(
        order - 9, order, ((k, k + j, 1 - 2 * j) for k in range(order - 9) for j in (0, 1))
    )
    kernel = a.nullspace()
    assert kernel.shape == (9, order) and a @ kernel.T == Matrix.zeros(order - 9, 9)
    assert len(a.rref().nonzeros()) == 2 * (order - 9)
    vast = Matrix.from_triplets(VAST, VAST, [(VAST - 1, 3, Fraction(1, 2))])
    assert (vast + 3 * vast.T)[1:].nonzeros() == [
        (2, VAST - 1, Fraction(3, 2)),
        (VAST - 2, 3, Fraction(1, 2)),
    ]


@pytest.mark.parametrize("modulus", [None, 101, 2**127 - 1])
def test_factors_come_as_matrices(modulus):
    a = planted(SEED, 5, 7, 3, bits=40)
    f = ldu.factor(a, modulus=modulus)
    for factors in f, pickle.loads(pickle.dumps(f)):
        lower, middle, upper = factors.matrices()
        assert [m.tolist() for m in (lower, middle, upper)] == [f.L, f.D, f.U]
        assert lower @ middle @ upper == Matrix(a, modulus=modulus)


def test_factors_too_large_for_lists_fit_as_matrices():
    f = ldu.factor(np.ones((20_000, 1)), max_memory=50 << 20)
    assert [len(m.nonzeros()) for m in f.matrices()] == [39_999, 1, 1]
    with pytest.raises(MemoryError):
        _ = f.L


def test_what_is_shown_is_short():
    assert repr(Matrix(A, modulus=3)) == "<ldu.Matrix: 2x2 modulo 3, [[2, 1], [1, 2]]>"
    assert repr(Matrix([[10**5000]])) == "<ldu.Matrix: 1x1, 1 nonzero>"
    assert repr(Matrix.zeros(VAST, 0)) == f"<ldu.Matrix: {VAST}x0, 0 nonzeros>"
    small, vast = Matrix([[Fraction(-1, 2), 3]]), Matrix.from_triplets(VAST, VAST, [(0, 0, -(2**20000))])
    assert ldu.read(io.StringIO(small._repr_latex_().strip("$").removeprefix(r"\displaystyle"))) == small
    assert r"-\langle\text{20001 bits}\rangle & 0" in vast._repr_latex_() and len(vast._repr_latex_()) < 1000
    assert Matrix([])._repr_latex_() is None


@pytest.mark.parametrize("options", [{}, {"modulus": 7}])
def test_small_lists_give_what_tuples_give(options):
    """Only lists take the shortcut."""
    edges = [[[2**63 - 1, -(2**63)], [1, 2]], [[2**63, 1], [1, 1]], [[True]], [[1, 2], [3]], [[]], [[1], 2]]
    planted_ones = [planted(SEED, rows, cols, 3) for rows in (1, 3, 8, 9) for cols in (1, 3, 8, 9)]
    for a in edges + planted_ones:
        for function in ldu.det, ldu.rank, ldu.inverse, ldu.nullspace, ldu.rref, ldu.charpoly:
            assert repr(outcome(function, a, **options)) == repr(outcome(function, tuple(a), **options))
        for function, b in itertools.product([ldu.solve, ldu.multiply], [[1] * len(a), [1, [2], 3], a]):
            assert outcome(function, a, b, **options) == outcome(function, tuple(a), tuple(b), **options)


@pytest.mark.parametrize("denominator", [6, -6, 2**62, 2**63 - 1, 2**63])
def test_quotients_of_words_are_in_lowest_terms(denominator):
    for top in 2**62 - 1, 2**63 - 1, 2**63:
        numerators = [0, 1, -4, 12, -denominator, top, -top]
        (found,) = ldu.solve([[denominator]], [numerators])
        for value, numerator in zip(found, numerators, strict=True):
            expected = Fraction(numerator, denominator)
            assert (value.numerator, value.denominator) == (expected.numerator, expected.denominator)
            assert type(value) is (int if expected.denominator == 1 else Fraction)


def test_rows_with_fractions_are_taken_one_at_a_time():
    rows = [[Fraction(1, 2), 3], [4, 5], [Fraction(2, 3), Fraction(-1, 6)]]
    assert list(Matrix(rows)) == rows and Matrix(rows)[-1] == rows[-1]
