"""Answers against python-flint and SymPy."""

import math
import sys
from fractions import Fraction

import flint
import pytest
import sympy

import ldu
from common import SEED, identity, planted, product, with_fractions

SHAPES = [(1, 1, 1), (3, 3, 3), (4, 4, 3), (5, 3, 2), (3, 6, 3), (6, 6, 6), (4, 5, 0)]


def plain(matrix):
    return [[Fraction(int(x.p), int(x.q)) for x in row] for row in matrix.tolist()]


@pytest.mark.parametrize("fractions", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_small_matrices_agree_with_sympy(shape, fractions):
    a = planted(SEED + sum(shape), *shape)
    a = with_fractions(SEED, a) if fractions else a
    theirs = sympy.Matrix(a)
    rref, columns = theirs.rref()
    assert ldu.rank(a) == len(columns)
    assert ldu.rref(a) == plain(rref)
    assert ldu.pinv(a) == plain(theirs.pinv())
    assert ldu.profile(a).col_profile == list(columns)
    assert ldu.profile(a).row_profile == list(theirs.T.rref()[1])
    for left, kernel in [(False, theirs.nullspace()), (True, theirs.T.nullspace())]:
        primitive = [list(v * math.lcm(*(x.q for x in v))) for v in kernel]
        assert ldu.nullspace(a, left=left) == primitive
    if theirs.is_square:
        assert ldu.det(a) == theirs.det()
        assert ldu.adjugate(a) == plain(theirs.adjugate())


@pytest.mark.parametrize("algorithm", ["auto", "multimodular", "direct"])
@pytest.mark.parametrize(("order", "bits"), [(50, 3), (12, 31), (9, 700)])
def test_larger_matrices_agree_with_flint(order, bits, algorithm):
    a, b = planted(order, order, order, order, bits), planted(2, order, 2, 2, bits)
    theirs = flint.fmpz_mat(a)
    assert ldu.det(a, algorithm=algorithm) == int(theirs.det()) != 0
    assert ldu.inverse(a, algorithm=algorithm, threads=3) == plain(theirs.inv())
    assert ldu.solve(a, b, algorithm=algorithm) == plain(theirs.solve(flint.fmpz_mat(b)))


@pytest.mark.parametrize("modulus", [2, 101, 2**63 - 25])
def test_residues_agree_with_flint(modulus):
    a = planted(5, 9, 9, 9, 70)
    theirs = flint.nmod_mat(a, modulus)
    assert ldu.det(a, modulus=modulus) == int(theirs.det())
    assert ldu.rref(a, modulus=modulus) == [[int(x) for x in row] for row in theirs.rref()[0].tolist()]


@pytest.mark.parametrize("bits", [0, 8, 30, 61, 62, 63, 64, 65, 127, 128, 100_000])
def test_integers_cross_unchanged(bits):
    assert sys.get_int_max_str_digits() == 4300
    for value in [sign * (2**bits + step) for sign in (1, -1) for step in (-1, 0, 1)]:
        unchanged = ldu.det([[value]]) == value
        assert unchanged


def test_numbers_are_ints_where_whole_and_otherwise_reduced_fractions():
    (whole, _), (fraction, _) = ldu.inverse([[2, 4], [6, 8]])
    assert (type(whole), type(fraction)) == (int, Fraction)
    assert (fraction.numerator, fraction.denominator) == (3, 4)
    assert hash(fraction) == hash(0.75)
    assert type(ldu.det([[Fraction(1, 2), 0], [0, 4]])) is int


def test_a_result_of_many_blocks_keeps_its_order():
    order = 220
    a = [[(i + 2) * (i == j) + (j == i + 1) for j in range(order)] for i in range(order)]
    assert ldu.inverse(a) == plain(flint.fmpz_mat(a).inv())


@pytest.mark.parametrize("shape", SHAPES)
def test_factors_multiply_back(shape):
    a = planted(SEED + sum(shape), *shape, bits=40)
    f = ldu.factor(a)
    assert product(f.L, f.D, f.U) == a
    assert (f.shape, f.rank, f.modulus) == (shape[:2], flint.fmpz_mat(a).rank(), None)
    assert [(pivot.row, pivot.col) for pivot in f.pivots] == ldu.profile(a).pivots
    for count, pivot in enumerate(f.pivots, 1):
        block = [[a[p.row][q.col] for q in f.pivots[:count]] for p in f.pivots[:count]]
        assert pivot.minor == flint.fmpz_mat(block).det()
    g = f.generalized_inverse()
    assert (product(a, g, a), product(g, a, g)) == (a, g)
    assert ldu.generalized_inverse(a) == g
    b = [sum(row) for row in a]
    assert product(a, [[x] for x in f.solve(b)]) == [[x] for x in b]
    assert f.solve([Fraction(x, 3) for x in b]) == [Fraction(x, 3) for x in ldu.solve(a, b)]


def test_inverse_factors_invert_the_triangles():
    a = planted(3, 6, 6, 6)
    f = ldu.factor(a)
    scaled = [[Fraction(x) / f.pivots[-1].minor for x in row] for row in f.D]
    assert product(f.L, scaled, f.M) == product(f.W, scaled, f.U) == identity(6)
    assert f.det == flint.fmpz_mat(a).det()


def test_factors_keep_their_modulus():
    f = ldu.factor([[1, 2], [3, 4]], modulus=7)
    assert repr(f) == "<ldu.Factorization: 2x2 modulo 7, rank 2, det 5>"
    assert f.solve([5, 6]) == f.solve([Fraction(3, 2), 6]) == [3, 1]
    assert f.solve([[[5], [6]]]) == [[[3], [1]]]
    with pytest.raises(ldu.Error, match="one modulus"):
        f.solve([5, 6], modulus=11)
    for b in [5, 6], [Fraction(1, 2), 6], [[[5], [6]]]:
        with pytest.raises(ldu.Error, match="not computed modulo"):
            ldu.factor([[1, 2], [3, 4]]).solve(b, modulus=7)


def test_a_repr_stays_short():
    assert repr(ldu.factor([[2**50_000]])) == "<ldu.Factorization: 1x1, rank 1, det of 50001 bits>"
    assert repr(ldu.factor([[1, 2, 3]])) == "<ldu.Factorization: 1x3, rank 1>"


@pytest.mark.parametrize("exact", [False, True])
def test_verify_tells_right_factors_from_wrong(exact):
    a = planted(8, 5, 4, 3)
    verdict = ldu.verify(a, ldu.factor(a), exact=exact)
    assert verdict.proved == exact
    assert exact or verdict.error_bits >= 100
    with pytest.raises(ldu.VerificationError):
        ldu.verify(planted(9, 5, 4, 3), ldu.factor(a), exact=exact)
    for name in "LUMW":
        f = ldu.factor(a)
        part = getattr(f, name)
        assert ldu.verify(a, f, exact=exact).proved == exact
        part[1][1] += 1
        with pytest.raises(ldu.VerificationError):
            ldu.verify(a, f, exact=exact)


def test_stats_add_up_over_calls_and_name_each_method_once():
    stats, a = ldu.Stats(), planted(1, 30, 30, 30)
    assert (stats.primes, stats.kernel, stats.methods) == (0, None, [])
    assert ldu.det([[2, 1], [4, 5]], stats=stats) == 6
    assert (stats.primes, stats.methods) == (0, ["tiny"])
    ldu.rank([a, a], modulus=101, threads=1, stats=stats)
    assert (stats.primes, stats.threads, stats.methods) == (2, 1, ["tiny", "one prime"])
    ldu.Matrix(a).det(algorithm="direct", stats=stats)
    assert repr(stats) == "<ldu.Stats: primes 2, methods [tiny, one prime, recursion]>"
    with pytest.raises(TypeError, match="Stats"):
        ldu.det(a, stats=True)
