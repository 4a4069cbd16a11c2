"""Runs `rdpa ARGS`, setting up a virtual environment on first use: python tools/run.py ARGS"""

import sys

from environment import hand_over, python_with

if __name__ == "__main__":
    if not sys.stderr.isatty():  # the set-up's messages share a log with rdpa's, which are UTF-8
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    needs_dask = any(argument.startswith("--scheduler") for argument in sys.argv)
    python = python_with("cluster") if needs_dask else python_with()
    # -P keeps a user's own numpy.py or rdpa/ in the current folder from being imported.
    hand_over([python, "-P", "-m", "rdpa", *sys.argv[1:]])
