"""With other libraries' operands and functions, a `Matrix` stays exact and reduced, or raises."""

import operator
from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import ldu
from ldu import Matrix

BIG, KEY = Matrix([[2**62 + 1, 1], [2**62, 3]]), Matrix([[3, 4], [6, 2]], modulus=7)
B = [[9, 2], [3, 4]]
OPERANDS = {
    "int64": np.array,
    "float": lambda b: np.array(b, float),
    "objects": lambda b: np.array([[np.int64(x) for x in row] for row in b], object),
    "masked": lambda b: np.ma.array(b, dtype=float),
    "frame": lambda b: pd.DataFrame(b, dtype=float),
    "sparse": lambda b: scipy.sparse.csr_array(np.array(b, float)),
    "sympy": sympy.Matrix,
    "sympy floats": lambda b: sympy.ImmutableMatrix(b) * 1.0,
    "domain": lambda b: DomainMatrix.from_list(b, sympy.ZZ),
    "flint": flint.fmpz_mat,
}


def exact(result):
    """The entries, none of which may be a float or an integer that wraps."""
    if isinstance(result, sympy.MatrixBase):
        assert not result.atoms(sympy.Float)
        return Matrix(result).tolist()
    values = np.array(result, dtype=object)
    assert getattr(result, "dtype", object) == np.dtype(object)
    assert all(type(x) is (int if x.denominator == 1 else Fraction) for x in values.flat)
    return values.tolist()


def reduced(values, modulus):
    def entry(x):
        return x.numerator * pow(x.denominator, -1, modulus) % modulus if modulus else x

    return np.array(np.frompyfunc(entry, 1, 1)(values), dtype=object).tolist()


@pytest.mark.parametrize("a", [BIG, KEY])
@pytest.mark.parametrize("kind", OPERANDS)
@pytest.mark.parametrize("name", ["add", "sub", "matmul"])
def test_sums_and_products_in_either_order(name, kind, a):
    operation, b = getattr(operator, name), OPERANDS[kind](B)
    if kind == "masked" and name != "matmul":
        for pair in (a, b), (b, a):
            with pytest.raises(TypeError, match="to_numpy"):
                operation(*pair)
        return
    assert exact(operation(a, b)) == operation(a, Matrix(B)).tolist()
    if name == "matmul" and kind in ("frame", "sparse"):
        with pytest.raises(TypeError, match="make the other operand an ldu.Matrix"):
            b @ a
    else:
        assert exact(operation(b, a)) == operation(Matrix(B), a).tolist()


@pytest.mark.parametrize("a", [BIG, KEY])
@pytest.mark.parametrize("kind", OPERANDS)
@pytest.mark.parametrize("name", ["mul", "truediv", "floordiv", "mod"])
def test_entrywise_operators_are_for_arrays(name, kind, a):
    operation, b = getattr(operator, name), OPERANDS[kind](B)
    ours, theirs = a.to_numpy(object) * Fraction(1), np.array(B, dtype=object)
    for pair, plain in ((a, b), (ours, theirs)), ((b, a), (theirs, ours)):
        if kind in ("int64", "float", "objects") and (name in ("mul", "truediv") or not a.modulus):
            assert exact(operation(*pair)) == reduced(operation(*plain), a.modulus)
        elif (kind, name) != ("masked", "mod"):  # That one is a plain array's.
            with pytest.raises(TypeError):
                operation(*pair)


@pytest.mark.parametrize("a", [BIG, KEY])
@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: np.dot(a, a),
        lambda a, b: np.dot(b[0], a),
        lambda a, b: np.dot(a, b=a),
        lambda a, b: np.vdot(a, b),
        lambda a, b: np.kron(b, a),
        lambda a, b: np.tensordot(a, b),
        lambda a, b: np.einsum("ij,jk", a, b),
        lambda a, b: np.linalg.multi_dot([a, b, a]),
        lambda a, b: np.vstack([a, b]),
        lambda a, b: np.sum(a),
        lambda a, b: np.prod(a, axis=0),
        lambda a, b: np.cumsum(a),
        lambda a, b: np.diff(a),
        lambda a, b: np.trace(a),
        lambda a, b: np.transpose(a),
        lambda a, b: np.square(a),
        lambda a, b: np.negative(a),
        lambda a, b: np.power(a, b),
        lambda a, b: np.add.reduce(a, initial=b[0, 0]),
        lambda a, b: np.add.reduceat(a, [0]),
        lambda a, b: np.multiply.outer(a, b),
        lambda a, b: np.array([b, b]) @ a,
        lambda a, b: np.add([b, b], a),
    ],
)
def test_functions_of_numpy(call, a):
    expected = reduced(call(a.to_numpy(object), np.array(B, dtype=object)), a.modulus)
    for dtype in np.int8, float:
        assert exact(call(a, np.array(B, dtype))) == expected


@pytest.mark.parametrize("a", [BIG, KEY])
def test_linalg_runs_the_methods(a):
    assert (np.linalg.det(a), np.linalg.matrix_rank(a)) == (a.det(), 2)
    assert exact(np.linalg.inv(a)) == exact(np.linalg.matrix_power(a, -1)) == a.inverse().tolist()
    assert exact(np.linalg.solve(a, np.ones(2))) == a.solve([1, 1])
    assert exact(np.linalg.solve(B, a)) == ldu.solve(B, a)
    assert exact(np.reciprocal(a)) == exact(np.power(a, -1)) == exact(np.int8(1) / a)


@pytest.mark.parametrize("a", [BIG, KEY])
@pytest.mark.parametrize(
    "call",
    [
        np.sqrt,
        np.mean,
        np.linalg.norm,
        np.linalg.eigvals,
        np.ma.sum,
        scipy.linalg.det,
        lambda a: np.ma.dot(a, a),
        lambda a: np.float_power(a, 2),
        lambda a: np.power(a, Fraction(1, 2)),
        lambda a: np.sum(a, dtype=np.int64),
        lambda a: np.sum(a, 0, np.int64),
        lambda a: np.sum(a, initial=0.5),
        lambda a: np.add(a, a, dtype=float, casting="unsafe"),
        lambda a: np.add(a, a, out=np.zeros((2, 2), int), casting="unsafe"),
        lambda a: np.add.at(np.zeros((2, 2)), [0, 1], a),
        lambda a: np.insert(np.zeros((2, 2), int), 0, a / 2, axis=0),
        lambda a: operator.iadd(np.zeros((2, 2)), a),
        lambda a: operator.imatmul(np.eye(2, dtype=int), a),
        lambda a: a + np.full((2, 2), 0.5),
        lambda a: a @ sympy.Matrix([0.5, 1]),
        lambda a: pd.Series([1.0, 2.0]) @ a,
        lambda a: pd.DataFrame(B).dot(a),
        lambda a: np.eye(2).dot(a),
        lambda a: np.array(B).dot(a),
        lambda a: sympy.Matrix(B).multiply(a),
    ],
)
def test_what_would_round_or_wrap_raises(call, a):
    with pytest.raises((TypeError, ldu.EntryError)):
        call(a)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: np.array(B) ** KEY, "no meaning"),
        (lambda: np.where(True, 100, KEY), "no meaning"),
        (lambda: KEY / np.array([7, 1]), "no inverse modulo 7"),
        (lambda: np.dot(KEY, Matrix(B, modulus=5)), "one modulus"),
        (lambda: np.add(KEY, flint.nmod_mat(B, 5)), "one modulus"),
        (lambda: KEY @ sympy.Matrix(sympy.symbols("x y")), "not an integer"),
    ],
)
def test_what_cannot_be_reduced_raises(call, words):
    with pytest.raises((TypeError, ldu.Error), match=words):
        call()


def test_an_array_of_objects_takes_a_result_in_place():
    total = same = np.array(B, dtype=object)
    total @= KEY
    assert total is same and exact(total) == (B @ KEY).tolist()
    assert np.dot(KEY, KEY, out=total) is same and exact(total) == (KEY @ KEY).tolist()


def test_vectors_and_symbols():
    x = sympy.Symbol("x")
    assert KEY @ pd.Series([5, 6]) == [4, 0]
    assert BIG @ sympy.Matrix([x, 1.0]) == sympy.Matrix([(2**62 + 1) * x + 1, 2**62 * x + 3])
    assert sympy.Rational(1, 2) * KEY == KEY / 2


def test_exports_are_plain():
    rows = KEY.tolist()
    for export in (
        np.array,
        np.asarray,
        np.asanyarray,
        lambda a: np.array(a, object),
        lambda a: np.array(a, int),
    ):
        assert type(export(KEY)) is np.ndarray and (export(KEY) * 7).tolist() == [[21, 28], [42, 14]]
    assert sympy.Matrix(KEY).tolist() == pd.DataFrame(KEY).to_numpy().tolist() == rows
    np.testing.assert_array_equal(KEY, rows)
    assert np.array(Matrix(B) / 3, float)[0, 1] == 2 / 3
    with pytest.raises(ldu.EntryError, match="does not fit"):
        np.array(Matrix(B) / 3, int)
