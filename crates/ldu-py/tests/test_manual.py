"""The examples in the manual and the docstrings."""

import doctest
from pathlib import Path

import pytest

import ldu

MANUAL = Path(__file__).parents[3] / "docs" / "python.md"
DOCUMENTED = {"ldu": ldu, **{name: getattr(ldu, name) for name in ldu.__all__ if name != "__version__"}}


def test_the_examples_of_the_manual():
    failed, attempted = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("name", DOCUMENTED)
def test_each_public_name_is_documented_and_its_examples_run(name):
    value, runner = DOCUMENTED[name], doctest.DocTestRunner()
    assert value.__doc__
    assert name == "Options" or name in MANUAL.read_text(encoding="utf-8")
    for test in doctest.DocTestFinder(recurse=value is not ldu).find(value, name, False, dict(vars(ldu))):
        assert runner.run(test).failed == 0


def test_the_example_of_the_readme(capsys):
    readme = (MANUAL.parents[1] / "README.md").read_text(encoding="utf-8")
    names = {}
    exec(readme.split("```python\n")[1].split("```")[0], names)
    det, rank_and_solution, lower = capsys.readouterr().out.splitlines()
    assert int(det) % 101 == ldu.det(names["a"], modulus=101)
    assert (rank_and_solution, lower) == ("300 [-4, Fraction(9, 2)]", "[[2, 0], [4, 6]]")
