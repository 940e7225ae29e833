"""Blocks, the trace, transposed solving, and the answers that are records."""

import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import ldu
from ldu import Matrix


def test_blocks_keep_fractions_moduli_and_sparsity():
    half, third = Matrix([[Fraction(1, 2)]]), [[Fraction(1, 3), 2]]
    assert Matrix.hstack([half, third]) == Matrix([[Fraction(1, 2), Fraction(1, 3), 2]])
    assert Matrix.vstack([Matrix([[1, 2]], modulus=5), third]) == Matrix([[1, 2], [2, 2]], modulus=5)
    large = Matrix.block([[Matrix.identity(10**5), Matrix.zeros(10**5, 1)], [Matrix.zeros(1, 10**5), half]])
    assert large.trace() == 10**5 + Fraction(1, 2)
    assert Matrix([[4, 0], [0, 4]], modulus=5).trace() == 3
    for wrong in (
        lambda: Matrix.vstack([half, third]),
        Matrix(third).trace,
        lambda: Matrix.hstack([half, [[1], [2]]]),
    ):
        with pytest.raises(ldu.ShapeError):
            wrong()


@pytest.mark.parametrize(
    ("rows", "cols", "modulus"), [(3, 3, None), (50, 50, None), (60, 40, None), (40, 40, 101)]
)
def test_factors_solve_the_transposed_system(rows, cols, modulus):
    rng = random.Random(rows)
    a = Matrix([[rng.randint(-9, 9) for _ in range(cols)] for _ in range(rows)], modulus=modulus)
    factors = a.factor()
    for b in ([rng.randint(-9, 9) for _ in range(cols)], [Fraction(1, 3)] * cols, [1] * cols):
        assert factors.solve(b, transposed=True) == a.T.solve(b)


def test_other_libraries_operands_work_or_say_why_not():
    a = Matrix([[1, 2], [3, 4]])
    assert a + pd.DataFrame([[1, 1], [1, 1]]) == Matrix([[2, 3], [4, 5]])
    with pytest.raises(TypeError, match=r"make the other operand an ldu\.Matrix"):
        scipy.sparse.csr_array(np.eye(2, dtype=int)) @ a


def test_records_come_for_batches_and_matrices():
    forms = np.array([[[2, 0], [0, 0]], [[0, 1], [1, 0]]])
    assert ldu.inertia(forms) == [(1, 0, 1), (1, 1, 0)]
    assert Matrix(forms[0]).inertia().signature == 1
    assert [group.torsion for group in ldu.homology(forms)] == [[2], []]
    assert Matrix([[3, 3]]).homology([[1], [-1]]).generators in ([[1, 1]], [[-1, -1]])
    assert Matrix([[Fraction(1, 2), 0], [0, Fraction(1, 2)]]).minpoly() == [Fraction(-1, 2), 1]
    assert Matrix([[6, 10, 15]]).solve([[17]], integer=True) == [[2], [2], [-1]]
    with pytest.raises(ldu.InconsistentError, match="a rational one"):
        ldu.solve([[2]], [1], integer=True)
    with pytest.raises(ldu.EntryError, match="not symmetric"):
        ldu.inertia([[1, 2], [3, 4]])
