"""Runs the tests, setting up a virtual environment on first use: python tools/test.py [PYTEST ARGS]

It leaves out the slow tests, unless the arguments choose tests: `-m slow` runs those, and `tests` runs all.
"""

import os
import sys

from environment import ROOT, hand_over, python_with

CHOOSING_FLAGS = ("-k", "-m", "--lf", "--last-failed")


def chooses_tests(argument: str) -> bool:
    return argument.startswith(CHOOSING_FLAGS) or (ROOT / argument.partition("::")[0]).exists()


def pytest_arguments(given: list[str]) -> list[str]:
    quick_only = [] if any(map(chooses_tests, given)) else ["-m", "not slow"]
    return ["-q", "--numprocesses=auto", "--maxprocesses=4", *quick_only, *given]


if __name__ == "__main__":
    python = python_with("test")
    os.chdir(ROOT)
    hand_over([python, "-m", "pytest", *pytest_arguments(sys.argv[1:])])
