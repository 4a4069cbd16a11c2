import contextlib
import io
import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from rdpa.cli import main

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
REAL_RUN = ROOT.parent / "shared" / "data" / "sced_gen_resource_2025-06-10.csv"
needs_real_run = pytest.mark.skipif(
    not REAL_RUN.exists(), reason="ERCOT's real SCED run is not in ../shared/data"
)


@dataclass
class CommandRun:
    status: int
    out: str
    err: str

    @property
    def words(self):
        """The output on one line, since where it wraps depends on the length of temporary paths."""
        return " ".join(self.out.split())

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def rdpa_command(*args):
    """Runs the command in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(arg) for arg in args])
    return CommandRun(status, out.getvalue(), err.getvalue())
