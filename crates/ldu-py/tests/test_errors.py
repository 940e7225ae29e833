import io
import pickle
import sys
from fractions import Fraction

import numpy as np
import pytest

import ldu
from common import planted, run_python

HALF = [[Fraction(1, 2)]]
COMPLEX = "%%MatrixMarket matrix array complex general\n1 1\n1 2\n"
FAILURES = [
    (lambda: ldu.det([[1, 2], [3]]), ldu.ShapeError, "ragged"),
    (lambda: ldu.det([[0.1]]), ldu.EntryError, "entry"),
    (lambda: ldu.read(io.StringIO("[[1, 2], [3")), ldu.ReadError, "syntax"),
    (lambda: ldu.read(io.StringIO("1,234")), ldu.ReadError, "ambiguous"),
    (lambda: ldu.read(io.StringIO("[[1e99999999999]]")), ldu.ReadError, "limit"),
    (lambda: ldu.read(io.StringIO(COMPLEX)), ldu.ReadError, "unsupported"),
    (lambda: ldu.det([[1, 2]]), ldu.ShapeError, "not_square"),
    (lambda: ldu.factor([[1, 2]]).det, ldu.ShapeError, "not_square"),
    (lambda: ldu.solve([[1]], [1, 2]), ldu.ShapeError, "shape"),
    (lambda: ldu.Matrix([[[1]]]), ldu.ShapeError, "shape"),
    (lambda: ldu.inverse([[[1]], [[0]]]), ldu.SingularError, "singular"),
    (lambda: ldu.solve([[0]], [1]), ldu.InconsistentError, "inconsistent"),
    (lambda: ldu.factor(HALF), ldu.EntryError, "not_integer"),
    (lambda: ldu.det(HALF, modulus=2), ldu.EntryError, "not_invertible_modulo"),
    (lambda: ldu.verify([[1]], ldu.factor([[2]])), ldu.VerificationError, "invalid"),
    (lambda: ldu.pinv([[1]], modulus=5), ldu.Error, "unsupported"),
    (lambda: ldu.det([[1]], algorithm="fast"), ldu.Error, "option"),
    (lambda: ldu.det([[1]], threads=0), ldu.Error, "option"),
    (lambda: ldu.det([[1]], max_memory=-1), ldu.Error, "option"),
    (lambda: ldu.rref([[1]], checkpoint="unused"), ldu.Error, "option"),
    *((lambda p=p: ldu.det([[1]], modulus=p), ldu.Error, "not_prime") for p in (0, 1, True, -7, -(2**89))),
    *((lambda p=p: ldu.rank([[1]], modulus=p), ldu.Error, "not_prime") for p in (6, 2**89 + 1)),
    (lambda: ldu.inverse([[2]], modulus=26), ldu.SingularError, "singular"),
    (lambda: ldu.multiply([[1]], [1, 2]), ldu.ShapeError, "shape"),
    (lambda: ldu.charpoly([[1, 2]]), ldu.ShapeError, "not_square"),
    (lambda: ldu.smith(HALF), ldu.EntryError, "not_integer"),
    (lambda: ldu.hermite([[1]], modulus=5), ldu.Error, "unsupported"),
    (lambda: ldu.nullspace([[1]], lattice=True, modulus=5), ldu.Error, "unsupported"),
]


@pytest.mark.parametrize(("call", "error", "kind"), FAILURES)
def test_errors_have_a_class_and_a_kind_and_can_be_pickled(call, error, kind):
    with pytest.raises(ValueError) as caught:
        call()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.kind, copy.index, str(copy)) == (
        error,
        kind,
        caught.value.index,
        str(caught.value),
    )


@pytest.mark.parametrize("options", [{"thread": 1}, {"threads": "2"}, {"modulus": 7.0}, {"progress": True}])
def test_wrong_keywords_are_named(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        ldu.det([[1]], **options)


def test_numpy_integers_serve_as_options():
    assert ldu.det([[9]], modulus=np.int64(7), threads=np.uint8(2)) == 2


def test_a_checkpoint_belongs_to_one_matrix(tmp_path):
    a = planted(1, 30, 30, 30)
    assert (
        ldu.factor(a, checkpoint=tmp_path).L == ldu.factor(a, checkpoint=str(tmp_path)).L == ldu.factor(a).L
    )
    with pytest.raises(ldu.Error) as caught:
        ldu.factor(planted(2, 30, 30, 30), checkpoint=tmp_path)
    assert caught.value.kind == "checkpoint"


def test_what_cannot_fit_is_refused_at_once():
    huge = ldu.Matrix(pytest.importorskip("scipy.sparse").coo_array((10**12, 10**12)))
    calls = [huge.tolist, lambda: ldu.factor(huge), lambda: ldu.rref(huge), lambda: ldu.nullspace(huge)]
    calls += [lambda: ldu.det(np.broadcast_to(1, (10**8, 10**8))), lambda: ldu.det(np.empty((10**15, 0, 0)))]
    calls += [lambda: ldu.rref(np.empty((10**15, 0))), lambda: ldu.det(np.empty((10**15, 0, 2, 2)))]
    for call in calls:
        with pytest.raises(MemoryError):
            call()


def test_a_sparse_answer_is_refused_before_it_becomes_lists():
    a = ldu.read(io.StringIO("1000000 1000000 M\n1 1 2\n1 1000000 1\n0 0 0\n"))
    assert ldu.rank(a) == 1
    for call in ldu.rref, ldu.nullspace, lambda a: ldu.rref(a, modulus=7):
        with pytest.raises(MemoryError, match="at least"):
            call(a)


def test_max_memory_covers_work_and_answer():
    with pytest.raises(MemoryError, match="limit"):
        ldu.factor(planted(1, 60, 60, 60), max_memory=10_000)
    f = ldu.factor(np.ones((2000, 1)), max_memory=10 << 20)
    with pytest.raises(MemoryError, match="max_memory"):
        _ = f.L
    assert f.U == [[1]]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory that is free")
def test_a_process_that_runs_out_of_memory_goes_on():
    source = """
        import resource, ldu
        big = 1 << 8_000_000
        column = ldu.Matrix([[big]] * 100)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (80 << 20), resource.getrlimit(resource.RLIMIT_AS)[1]))
        for call in column.tolist, lambda: ldu.Matrix([[big]] * 1000), lambda: ldu.det([[[big]]] * 1000):
            try:
                call()
            except MemoryError:
                print("refused")
        print(ldu.det([[6]]))
    """
    assert run_python(source) == ["refused"] * 3 + ["6"]


def test_a_probable_rank_keeps_no_checkpoint(tmp_path):
    with pytest.raises(ldu.Error, match="checkpoint"):
        ldu.probable_rank([[1]], checkpoint=tmp_path)


def test_results_and_messages_stay_short_beyond_the_limit_on_digits():
    huge = 10**5000
    a = ldu.Matrix([[huge, 1], [0, huge + 1]])
    results = [a.smith(transform=True), ldu.smith(a, transform=True), a.factor(), a.factor().pivots, a / huge]
    results += [ldu.Matrix(a, modulus=huge), ldu.Matrix.identity(5000).profile()]
    for call in [
        lambda: a[huge],
        lambda: a.rank(modulus=huge),
        lambda: a.det(threads=-huge),
        lambda: a.det(modulus=-huge),
        lambda: (a / huge).det(modulus=huge),
        lambda: (a / (huge + 7)).to_numpy(int),
        lambda: (a / (huge + 7)).hermite(),
        lambda: ldu.Matrix(a, modulus=huge) / huge,
        lambda: ldu.Matrix.from_triplets(1, 1, [(huge, 0, 1)]),
    ]:
        with pytest.raises((ldu.Error, IndexError)) as caught:
            call()
        results.append(caught.value)
    for result in results:
        assert len(repr(result)) < 600 and len(str(result)) < 600
    assert "invariants=[(<16610 bits>, 1)]" in repr(ldu.smith([[huge]]))
