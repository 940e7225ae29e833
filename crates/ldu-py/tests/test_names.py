"""What programs and pickles see of the package: its names, keywords and records."""

import dataclasses
import pickle
from importlib import resources

import pytest

import ldu

A = [[2, 1], [4, 5]]


def test_classes_have_their_public_names_and_the_package_is_typed():
    classes = {name: value for name in ldu.__all__ if isinstance(value := getattr(ldu, name), type)}
    assert {"Matrix", "Error", "Stats"} <= classes.keys()
    for name, value in classes.items():
        assert (value.__module__, value.__name__) == ("ldu", name)
    assert resources.files("ldu").joinpath("py.typed").is_file()


def test_operands_may_be_named_and_none_is_the_default_of_each_option():
    unset, factors = dict.fromkeys(ldu.Options.__optional_keys__), ldu.factor(A)
    assert "modulus" in unset and not ldu.Options.__required_keys__
    unary = "det rank probable_rank factor profile inverse adjugate nullspace rref pinv generalized_inverse"
    calls = [(getattr(ldu, name), {"a": A}) for name in [*unary.split(), "hermite", "smith", "charpoly"]]
    calls += [(ldu.solve, {"a": A, "b": [3, 9]}), (ldu.multiply, {"a": A, "b": A})]
    calls += [(ldu.verify, {"a": A, "factors": factors})]
    calls += [(factors.solve, {"b": [3, 9]}), (factors.generalized_inverse, {})]
    for function, operands in calls:
        assert function(**operands, **unset) == function(*operands.values())


@pytest.mark.parametrize(
    ("record", "fields"),
    [
        (ldu.Pivot, {"row": 0, "col": 1, "minor": 2}),
        (ldu.Profile, {"rank": 1, "row_profile": [0], "col_profile": [1], "pivots": [(0, 1)]}),
        (ldu.Progress, {"stage": "primes", "done": 1, "total": 2}),
        (ldu.Verdict, {"proved": False, "error_bits": 100}),
    ],
)
def test_records_are_dataclasses(record, fields):
    value = record(*fields.values())
    assert value == record(**fields) == pickle.loads(pickle.dumps(value))
    assert dataclasses.asdict(value) == fields
    assert record is ldu.Profile or value in {record(**fields)}
