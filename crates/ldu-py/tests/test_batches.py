import flint
import numpy as np
import pytest
import scipy.sparse

import ldu


@pytest.mark.parametrize("threads", [None, 1, 3])
def test_many_small_matrices_keep_their_order(threads):
    stack = np.random.default_rng(1).integers(-9, 10, (3000, 3, 3))
    assert ldu.det(stack, threads=threads) == [int(flint.fmpz_mat(a).det()) for a in stack.tolist()]


@pytest.mark.parametrize("dtype", ["i1", ">i4", "i8", "f8", "?"])
@pytest.mark.parametrize("shape", [(1, 1), (4, 4), (2, 5), (9, 9), (17, 17)])
def test_an_array_has_the_answers_of_its_matrices(dtype, shape):
    stack = np.random.default_rng(4).integers(-100, 100, (70, *shape)).astype(dtype)
    stack[::3, -1] = stack[::3, 0]
    if dtype in ("i8", "f8"):
        stack[::7] *= 2**55 if dtype == "i8" else 2**46
    for operation in [ldu.rank] + [ldu.det] * (shape[0] == shape[1]):
        for options in ({}, {"modulus": 5}, {"algorithm": "multimodular"}):
            assert operation(stack, **options) == [operation(a, **options) for a in stack]


def test_a_long_array_keeps_its_order_and_names_its_failure():
    stack, seen = np.tile(np.eye(4), (2, 70_000, 1, 1)), []
    stack[:, :, 0, 0] = np.arange(140_000).reshape(2, -1)
    assert ldu.det(stack, threads=2, progress=seen.append) == stack[:, :, 0, 0].tolist()
    assert seen[-1] == ldu.Progress("matrices", 140_000, 140_000)
    with pytest.raises(ldu.ShapeError, match=r"^matrix \[0, 0\]: "):
        ldu.det(stack[:, :, :3])
    stack[1, 69_000, 2, 2] = 0.5
    with pytest.raises(ldu.EntryError, match=r"^matrix \[1, 69000\]: "):
        ldu.rank(stack)


def test_answers_are_nested_like_the_batch():
    stack = np.random.default_rng(2).integers(-9, 10, (2, 1, 3, 4, 4)).transpose(2, 1, 0, 4, 3)
    assert ldu.det(stack) == ldu.det(stack.tolist()) == np.rint(np.linalg.det(stack)).astype(int).tolist()
    assert ldu.det(np.ones((1, 1, 1))) == [1]
    assert ldu.det(np.empty((0, 2, 2))) == []
    assert ldu.det(np.empty((2, 0, 2, 2))) == [[], []]
    assert ldu.det(np.empty((2, 0, 0))) == [1, 1]


@pytest.mark.parametrize(
    "name", ["rank", "probable_rank", "profile", "adjugate", "nullspace", "rref", "pinv"]
)
def test_each_operation_takes_a_batch(name):
    stack, operation = np.random.default_rng(3).integers(0, 2, (20, 3, 3)), getattr(ldu, name)
    assert operation(stack) == [operation(a) for a in stack]


def test_a_list_may_mix_shapes_and_types():
    batch = [np.eye(300), [[5]], flint.fmpz_mat([[1, 2], [3, 4]]), scipy.sparse.eye(3), ldu.Matrix([[7]])]
    assert ldu.det(batch) == [f.det for f in ldu.factor(batch)] == [1, 5, -2, 1, 7]


def test_solve_shares_the_side_that_is_no_batch():
    stack = [[[1]], [[2]], [[4]]]
    assert ldu.solve(stack, [4]) == [[4], [2], [1]]
    assert ldu.solve([[1]], stack) == stack
    assert ldu.solve(stack, stack) == [[[1]]] * 3
    with pytest.raises(ldu.ShapeError, match="batch of shape"):
        ldu.solve(stack, stack[:1])


def test_the_first_failure_is_raised():
    stack = np.tile(np.eye(2), (4, 1000, 1, 1))
    stack[1, 990:] = stack[2:] = 0
    with pytest.raises(ldu.SingularError, match=r"^matrix \[1, 990\]: ") as caught:
        ldu.inverse(stack, threads=4)
    assert caught.value.index == (1, 990)
    with pytest.raises(ldu.EntryError, match=r"^matrix \[0, 1\]: the entry 0.5 at \[0, 0\]"):
        ldu.det([[[[1]], [[0.5]]]])
