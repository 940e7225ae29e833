"""From a `Matrix` to other libraries and to files."""

import errno
import io
import os
import resource
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy

import ldu
from common import run_python
from ldu import Matrix

WORDS = [[0, -(2**63), 3], [2**63 - 1, 0, 0]]
MIXED = [[Fraction(-1, 4), 0, 2**200], [0, 7, 0]]
FORMATS = ["json", "mtx", "sms", "csv", "tsv", "plain", "sage", "pari", "mathematica", "latex"]


@pytest.mark.parametrize("a", [Matrix(WORDS), Matrix(MIXED), Matrix.zeros(0, 3), Matrix.zeros(2, 2)])
def test_each_library_gives_the_matrix_back(a):
    assert Matrix(a.to_numpy()) == Matrix(a.to_sympy()) == Matrix(a.to_flint()) == a


def test_each_library_gets_its_own_types():
    words, mixed = Matrix(WORDS), Matrix(MIXED)
    assert [words.to_numpy().dtype, words.to_scipy().dtype, mixed.to_numpy().dtype] == [
        np.int64,
        np.int64,
        object,
    ]
    assert (words.to_scipy().format, words.to_scipy().toarray().tolist()) == ("csr", WORDS)
    assert (words.to_flint(), type(mixed.to_flint())) == (flint.fmpz_mat(WORDS), flint.fmpq_mat)
    assert Matrix(MIXED, modulus=11).to_flint() == flint.nmod_mat([[8, 0, 1], [0, 7, 0]], 11)
    assert (type(mixed.to_sympy()), mixed.to_sympy()) == (sympy.Matrix, sympy.Matrix(MIXED))


@pytest.mark.parametrize(
    ("dtype", "fits", "does_not"),
    [
        (bool, [0, 1], [2, -1]),
        (np.int8, [-128, 127], [-129, 128, Fraction(1, 2)]),
        (np.int64, [-(2**63), 2**63 - 1], [2**63]),
        (np.uint64, [1, 2**64 - 1], [-1, 2**64]),
        (np.float32, [2**24, -(2**100), Fraction(3, 8)], [2**24 + 1, 2**128, Fraction(1, 2**200)]),
        (np.float64, [2**62, Fraction(1, 2**1074)], [2**53 + 1, 2**63 - 1, 10**5000, Fraction(1, 3)]),
    ],
)
def test_nothing_is_rounded_or_wrapped(dtype, fits, does_not):
    for export in Matrix.to_numpy, Matrix.to_scipy:
        for value in fits:
            exported = export(Matrix([[0, value]]), dtype)
            assert exported.dtype == dtype and Fraction(exported[0, 1].item()) == value
        for value in does_not:
            with pytest.raises(ldu.EntryError, match=r"at \[0, 1\] does not fit") as caught:
                export(Matrix([[0, value]]), dtype)
            assert caught.value.kind == "does_not_fit"
        with pytest.raises(ldu.Error, match="dtype"):
            export(Matrix([[1]]), complex)


def test_a_vast_matrix_stays_sparse_or_is_refused():
    wide = Matrix.from_triplets(3, 10**14, [(1, 10**13, 5)])
    assert Matrix(wide.to_scipy()) == wide and wide.to_sympy()[1, 10**13] == 5
    for call in wide.to_numpy, wide.to_flint, wide.T.to_scipy:
        with pytest.raises(MemoryError):
            call()


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_reads_back(format, tmp_path):
    a, text, binary = Matrix(MIXED), io.StringIO(), io.BytesIO()
    for target in text, binary, tmp_path / "a":
        a.write(target, format=format)
    assert text.getvalue().encode() == binary.getvalue() == (tmp_path / "a").read_bytes()
    assert ldu.read(tmp_path / "a") == a


def test_a_refused_format_leaves_the_file_alone(tmp_path):
    path = tmp_path / "a.mtx"
    Matrix(WORDS).write(str(path))
    for format, words in [(None, "cannot hold the fraction `?1/3"), ("xlsx", "xlsx")]:
        with pytest.raises(ldu.Error, match=words):
            Matrix([[Fraction(1, 3)]]).write(path, format=format)
    assert path.read_text().startswith("%%MatrixMarket") and ldu.read(path) == WORDS
    with pytest.raises(ldu.Error, match="give format="):
        Matrix(WORDS).write(tmp_path / "a.npy")
    with pytest.raises(FileNotFoundError, match="missing"):
        Matrix(WORDS).write(tmp_path / "missing" / "a.csv")


def test_a_write_that_fails_midway_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    # Python ignores SIGXFSZ, so a write beyond this limit fails as on a full disk.
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError) as caught:
            Matrix.identity(100).write(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (caught.value.errno, caught.value.filename) == (errno.EFBIG, str(path))
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    source = f"""
        import os, signal, threading, time, ldu
        def interrupt():
            while len(os.listdir({str(tmp_path)!r})) < 2:
                time.sleep(0.001)
            os.kill(os.getpid(), signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt, daemon=True).start()
        try:
            ldu.Matrix.identity(20_000).write({str(path)!r})
        except KeyboardInterrupt:
            print("interrupted")
    """
    assert run_python(source) == ["interrupted"] and path.read_text() == "old"


def test_a_path_with_a_write_method_is_a_path(tmpdir):
    path = tmpdir / "a.csv"
    Matrix(WORDS).write(path)
    assert "," in path.read() and ldu.read(path) == WORDS


@pytest.mark.parametrize("modulus", [7, 26, 10**5000], ids=["prime", "composite", "long"])
@pytest.mark.parametrize("format", ["json", "sage", "pari"])
def test_the_modulus_is_written_and_read_back(format, modulus, tmp_path):
    for rows in [[3, -4], [0, 1]], [[0, 0]]:
        a, text = Matrix(rows, modulus=modulus), io.StringIO()
        for target in text, tmp_path / "a":
            a.write(target, format=format)
        assert ldu.read(tmp_path / "a") == ldu.read(io.StringIO(text.getvalue())) == a
    with pytest.raises(ldu.Error, match="one modulus"):
        ldu.read(tmp_path / "a").rank(modulus=5)


def test_a_file_that_is_replaced_keeps_its_symbolic_links_and_permissions(tmp_path):
    path, link = tmp_path / "a", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o640)
    link.symlink_to(path)
    Matrix(WORDS).write(link, format="json")
    assert link.is_symlink() and ldu.read(path) == WORDS and path.stat().st_mode & 0o777 == 0o640


def test_a_pipe_is_written_directly():
    reader, writer = os.pipe()
    with open(reader) as pipe:
        with open(writer, "w"):
            Matrix([[1, 2]]).write(f"/dev/fd/{writer}", format="csv")
        assert pipe.read() == "1,2\n"
