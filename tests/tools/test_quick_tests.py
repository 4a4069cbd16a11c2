"""Which tests tools/test.py leaves out."""

import pytest

from support.sampling import sampled
from support.tools import import_tool

pytest_arguments = import_tool("test").pytest_arguments


@pytest.mark.parametrize("given", [[], ["-x"], ["-n", "0", "--durations=5"]], ids=str)
def test_the_slow_tests_are_left_out_if_none_is_chosen(given):
    assert pytest_arguments(given)[-len(given) - 2 :] == ["-m", "not slow", *given]


@pytest.mark.parametrize(
    "given", ["tests", "tests/test_docs.py::test_every_command_runs[fetch.md]", "-m slow", "-k fuzz", "--lf"]
)
def test_a_chosen_test_runs_even_if_slow(given):
    assert "not slow" not in pytest_arguments(given.split())


def test_a_sample_keeps_every_value_and_marks_the_rest_slow():
    values = sampled(range(30))
    assert [value if isinstance(value, int) else value.values[0] for value in values] == list(range(30))
    assert [value for value in values if isinstance(value, int)] == [0, 11, 22]
    assert [mark.name for mark in values[1].marks] == ["slow"]
