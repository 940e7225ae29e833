import gzip
import io
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import ldu

A = [[0, 2], [3, 1]]


def test_files_that_other_programs_wrote(tmp_path):
    np.save(tmp_path / "a.npy", A)
    np.savetxt(tmp_path / "a.csv", A, delimiter=",")
    scipy.io.mmwrite(tmp_path / "a.mtx", scipy.sparse.coo_array(A))
    (tmp_path / "a.gz").write_bytes(gzip.compress(json.dumps(A).encode()))
    for path in tmp_path.iterdir():
        with path.open("rb") as file:
            assert ldu.read(path).tolist() == ldu.read(str(path)).tolist() == ldu.read(file).tolist() == A


def test_a_matrix_reads_like_rows():
    a = ldu.read(io.StringIO('{"name": "half", "matrix": [["1/2", 0], [3, 1]]}'))
    rows = [[Fraction(1, 2), 0], [3, 1]]
    assert repr(a) == "<ldu.Matrix 'half': 2x2, [[1/2, 0], [3, 1]]>"
    assert (len(a), a[-1], list(a)) == (2, [3, 1], rows)
    assert np.array(a).tolist() == rows
    assert np.array(ldu.Matrix([[2**63 + 1, -1]])).tolist() == [[2**63 + 1, -1]]
    assert (a == rows, a == A, a == "text") == (True, False, False)
    assert pickle.loads(pickle.dumps(a)).name == "half"
    assert (a[0, 0], a[-1, -2]) == (Fraction(1, 2), 3)
    for key in 2, -3, (0, 2):
        with pytest.raises(IndexError):
            a[key]


def test_a_sparse_file_stays_sparse():
    a = pickle.loads(pickle.dumps(ldu.read(io.StringIO("1000000 2000000 M\n7 9 -1\n0 0 0\n"))))
    assert (a.shape, a.nonzeros(), ldu.rank(a)) == ((10**6, 2 * 10**6), [(6, 8, -1)], 1)


def test_a_batch_is_a_list():
    assert ldu.det(ldu.read(io.StringIO("[[2]]\n[[1, 2], [3, 4]]\n"))) == [2, -2]
    with pytest.raises(ldu.ReadError) as caught:
        ldu.read(io.StringIO("[[2]]\n[[3]]\n[[1, 2], [3]]\n"))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.index, copy.line, copy.kind) == ((2,), 3, "syntax")


def test_each_matrix_of_a_batch_has_its_own_modulus():
    lines = '{"modulus": "7", "matrix": [[-1, "1/2"]]}\n[[9]]\n{"modulus": "5", "matrix": [[9]]}\n'
    found = [(a.tolist(), a.modulus) for a in ldu.read(io.StringIO(lines))]
    assert found == [([[6, 4]], 7), ([[9]], None), ([[4]], 5)]


def test_remedies_name_keywords():
    with pytest.raises(ldu.ReadError, match="delimiter=',' for entries, decimal='comma'.*delimiter=' '"):
        ldu.read(io.StringIO("1,234\n"))
    assert ldu.read(io.StringIO("1,234\n"), delimiter=",") == [[1, 234]]
    assert ldu.read(io.StringIO("1,234\n"), decimal="comma") == [[Fraction(1234, 1000)]]
    with pytest.raises(ldu.ReadError, match="skip_lines=1"):
        ldu.read(io.StringIO("B = 1/5 *\n0 2\n3 1\n"))
    assert ldu.read(io.StringIO("B = 1/5 *\n0 2\n3 1\n"), skip_lines=1) == A
    sized = "2 2\n0 2\n3 1\n"
    with pytest.raises(ldu.ReadError, match="size_line=True or size_line=False"):
        ldu.read(io.StringIO(sized))
    assert ldu.read(io.StringIO(sized), size_line=True) == ldu.read(io.StringIO(sized), format="flint") == A
    with pytest.raises(ldu.Error, match="choose one of"):
        ldu.read(io.StringIO(sized), format="xls")
    with pytest.raises(TypeError, match="header must be True"):
        ldu.read(io.StringIO(sized), header="no")


def test_what_is_skipped_is_a_warning():
    with pytest.warns(ldu.ReadWarning, match="header") as caught:
        assert ldu.read(io.StringIO("x,y\n0,2\n3,1\n")) == A
    assert caught[0].filename == __file__


def test_files_that_cannot_be_read(tmp_path):
    for read in ldu.read, lambda path: ldu.verify(A, path):
        with pytest.raises(FileNotFoundError):
            read(tmp_path / "missing")
        (tmp_path / "cut").write_bytes(gzip.compress(b'{"rows": 1}')[:-9])
        with pytest.raises(OSError):
            read(tmp_path / "cut")
    with pytest.raises(IsADirectoryError):
        ldu.read(tmp_path)
    with pytest.raises(ldu.ReadError, match="no manifest"):
        ldu.verify(A, tmp_path)
    np.save(tmp_path / "a.npy", [[1j]])
    with pytest.raises(ldu.ReadError, match="complex"):
        ldu.read(tmp_path / "a.npy")
    with pytest.raises(MemoryError, match="max_memory"):
        ldu.read(io.StringIO("1 2 3\n" * 100_000), max_memory=1000)


def test_saved_factors_are_verified(tmp_path):
    pivots = [{"row": 0, "col": 0, "minor": "5"}]
    saved = {"version": 1, "rows": 1, "cols": 1, "rank": 1, "pivots": pivots, "L": [["5"]], "U": [["5"]]}
    (tmp_path / "f.json").write_text(json.dumps(saved))
    assert ldu.verify([[5]], tmp_path / "f.json", exact=True).proved
    with pytest.raises(ldu.VerificationError):
        ldu.verify([[6]], tmp_path / "f.json")
    for text, kind in [('{"version": 999}', "version"), ("[", "malformed")]:
        (tmp_path / "f.json").write_text(text)
        with pytest.raises(ldu.ReadError) as caught:
            ldu.verify([[5]], str(tmp_path / "f.json"))
        assert caught.value.kind == kind


def test_keywords_settle_a_table_together():
    table = {"format": "csv", "header": True, "index": True, "size_line": False, "delimiter": ";"}
    with pytest.warns(UserWarning):
        assert ldu.read(source=io.StringIO("7;8;9\n1;0;2,0\n2;3;1\n"), decimal="comma", **table) == A


def test_sparse_factors_are_verified():
    sample = Path(__file__).parents[2] / "ldu-io/tests/factors_samples/version-2.json"
    assert ldu.verify([[1, 2], [3, 4]], sample, exact=True).proved
    with pytest.raises(ldu.VerificationError):
        ldu.verify([[1, 2], [3, 5]], sample)


def test_a_folder_of_shards_is_verified():
    sample = Path(__file__).parents[2] / "ldu-io/tests/shards_samples/version-1"
    a = [[0, -(2**70), 3, 0], [5, 3, 2**70, 1], [0, 0, 0, 0]]
    assert ldu.verify(a, sample, exact=True).proved
    with pytest.raises(ldu.VerificationError):
        ldu.verify(a[::-1], sample)
