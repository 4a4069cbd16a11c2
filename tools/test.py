"""Runs the tests, setting up a virtual environment on first use: python tools/test.py [PYTEST ARGS]"""

import os
import sys

from environment import ROOT, hand_over, python_with

if __name__ == "__main__":
    python = python_with("test")
    os.chdir(ROOT)
    hand_over([python, "-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", *sys.argv[1:]])
