import pickle
from dataclasses import FrozenInstanceError
from fractions import Fraction
from pathlib import Path

import pytest

import ldu


def test_version_1_still_loads():
    matrix, factors = pickle.loads((Path(__file__).parent / "samples" / "version-1.pickle").read_bytes())
    assert matrix.tolist() == [[Fraction(1, 2), 0], [3, 2**70]]
    assert factors.pivots == [ldu.Pivot(0, 0, 2), ldu.Pivot(1, 1, 6)]
    assert (factors.L, factors.U, factors.det) == ([[2, 0], [4, 6]], [[2, 1], [0, 6]], 6)
    assert ldu.verify([[2, 1], [4, 5]], factors, exact=True).proved


@pytest.mark.parametrize("make", [ldu.Matrix, ldu.factor])
def test_an_unknown_version_is_refused(make):
    value = make([[1]])
    with pytest.raises(ldu.Error, match="version 2") as caught:
        value.__setstate__(value.__getstate__() | {"version": 2})
    assert caught.value.kind == "version"


def test_a_pivot_is_frozen():
    with pytest.raises(FrozenInstanceError):
        ldu.factor([[1]]).pivots[0].minor = 2
