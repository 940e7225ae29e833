"""Floats that may have been rounded are refused, and `from_floats` is the way in."""

import array
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sympy
from sympy.external.pythonmpq import PythonMPQ

import ldu
from ldu import Matrix

DTYPES = [np.float16, np.float32, np.float64, np.longdouble]
LAYOUTS = ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"]


def ways_in(x):
    """Calls that each give the value of the NumPy float `x`."""
    one = np.array([[x]])
    objects = np.empty((1, 1), dtype=object)
    objects[0, 0] = x
    matrices = [one, one.astype(one.dtype.newbyteorder()), [[x]], list(one), objects, [[np.array(x)]]]
    matrices += [pd.DataFrame(one), pd.DataFrame({"a": np.array([x, x]), "b": [0, 1]})]
    if x.dtype != np.float16:
        matrices += [getattr(scipy.sparse, f"{layout}_array")(one) for layout in LAYOUTS]
        yield lambda: ldu.det([scipy.sparse.coo_array(one[0])])
    if x.dtype in (np.float32, np.float64):
        matrices += [memoryview(one), [array.array(x.dtype.char, [x])], sympy.Matrix([[x]])]
        matrices += [pd.DataFrame(one).astype(t) for t in (x.dtype.name.title(), "category")]
        matrices += [pd.DataFrame(one).astype(pd.SparseDtype(x.dtype))]
        yield lambda: ldu.solve([[1]], array.array(x.dtype.char, [x]))[0]
    for matrix in matrices:
        yield lambda matrix=matrix: ldu.det(matrix)
    yield lambda: ldu.det(np.array([one, one]))[1]
    yield lambda: ldu.det([[[1]], one])[1]
    yield lambda: ldu.solve([[1]], one[0])[0]
    yield lambda: ldu.solve([[1]], [x])[0]
    yield lambda: ldu.factor([[1]]).solve(pd.Series(one[0]))[0]
    yield lambda: Matrix.from_triplets(1, 1, [(0, 0, x)])[0, 0]
    yield lambda: (Matrix([[1]]) * x)[0, 0]
    yield lambda: (x * Matrix([[1]]))[0, 0]
    yield lambda: (Matrix([[0]]) + one)[0, 0]
    yield lambda: np.dot(one, Matrix([[1]]))[0, 0]


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("dtype", DTYPES)
def test_each_way_in_stops_where_the_dtype_rounds(dtype, sign):
    bits = np.finfo(dtype).nmant + 1
    limit = dtype(2) ** bits
    for way in ways_in(sign * (limit - 1)):
        assert way() == sign * (2**bits - 1)
    for way in ways_in(sign * limit):
        with pytest.raises((ldu.EntryError, TypeError), match=rf"2\*\*{bits} or more.*Matrix.from_floats"):
            way()


@pytest.mark.parametrize(
    "value", [0.5, np.float32(0.5), sympy.Float(0.5), 1e23, sympy.Float(1e23, 40), np.nan]
)
def test_each_refusal_names_the_way_in(value):
    for call in lambda: ldu.det([[value]]), lambda: Matrix([[1]]) * value, lambda: Matrix([[1]]) / value:
        with pytest.raises((ldu.EntryError, TypeError), match="Matrix.from_floats"):
            call()


def test_integers_beside_floats_are_not_promoted():
    columns = {"a": [2**53 + 1], "b": [1.0], "c": np.array([2**64 - 1], np.uint64), "d": [-1]}
    row, frame = [2**53 + 1, 1, 2**64 - 1, -1], pd.DataFrame(columns)
    sparse = frame.astype({"a": pd.SparseDtype(int), "c": pd.SparseDtype(np.uint64)})
    for a in frame, frame.convert_dtypes(), frame.astype("category"), sparse:
        assert Matrix(a).tolist() == Matrix.from_floats(a).tolist() == [row]
    assert np.add(Matrix.zeros(1, 3), [2**63 + 1, -1, 1.0]).tolist() == [[2**63 + 1, -1, 1]]


@pytest.mark.parametrize("dtype", DTYPES)
def test_from_floats_reads_binary_fractions(dtype):
    a = np.array([[0.1, -2.5, 0], [60000, 3, np.finfo(dtype).smallest_subnormal]], dtype)
    expected = [[Fraction(*x.as_integer_ratio()) for x in row] for row in a]
    for given in a, list(a), pd.DataFrame(a):
        assert Matrix.from_floats(given).tolist() == expected
    with pytest.raises(ldu.EntryError, match=r"inf at \[0, 1\] is a float that is not finite"):
        Matrix.from_floats(np.array([[1, np.inf]], dtype))
    with pytest.raises(ldu.EntryError, match="not whole"):
        Matrix(a)


def test_from_floats_keeps_a_matrix_sparse():
    vast = scipy.sparse.coo_array(([1e23, 0.25], ([5, 5], [7, 7])), shape=(10**9, 10**9))
    assert Matrix.from_floats(vast).nonzeros() == [(5, 7, int(1e23) + Fraction(1, 4))]
    assert Matrix.from_floats(sympy.Matrix([[-0.1, 1e23]])).tolist() == [[Fraction(-0.1), int(1e23)]]


def repeated(values):
    zeros = [0] * len(values)
    yield scipy.sparse.coo_array((values, (zeros, zeros)), shape=(1, 1))
    yield [scipy.sparse.coo_array((values, (zeros,)), shape=(1,))]
    for make in scipy.sparse.csr_array, scipy.sparse.csc_array:
        yield make((values, zeros, [0, len(values)]), shape=(1, 1))
    yield scipy.sparse.bsr_array((np.reshape(values, (-1, 1, 1)), zeros, [0, len(values)]), shape=(1, 1))


def test_repeated_entries_are_summed_exactly():
    for values, total in [
        ([2.0**52, 2.0**52, 1.0], 2**53 + 1),
        ([2.0**52, 0.25, 0.75], 2**52 + 1),
        (np.float32([2**23, 2**23, 1]), 2**24 + 1),
        ([2**62, 2**62], 2**63),
        (np.uint8([200, 200]), 400),
    ]:
        assert {ldu.det(a) for a in repeated(values)} == {total}
    for values in [2.0**52, 0.25], [0.1, 0.9], [2.0**60, -(2.0**60)]:
        for a in repeated(values):
            with pytest.raises(ldu.EntryError, match="from_floats"):
                ldu.det(a)
            assert Matrix.from_floats(a).det() == sum(map(Fraction, values))


def test_a_float_equals_the_fraction_that_it_is():
    a = Matrix([[2**53, Fraction(1, 2)]])
    for same in [[2.0**53, 0.5]], np.array([[2.0**53, 0.5]]):
        assert (a == same) is True and (a + [[1, 0]] == same) is False
    assert (a == np.array([[np.nan, 0.5]])) is False
    assert (np.longdouble([[2.0**70, np.inf]]) < Matrix([[2**70 + 1, 0]])).tolist() == [[True, False]]


def test_any_exact_ratio_is_read():
    class Ratio:
        numerator, denominator = 3, -6

    for half in PythonMPQ(-1, 2), sympy.QQ(-1, 2), Ratio():
        assert ldu.det([[half]]) == (Matrix([[1]]) * half)[0, 0] == Fraction(-1, 2)
