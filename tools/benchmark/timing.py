"""Runs a command, and measures its time and peak memory."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

ONE_THREAD = dict.fromkeys(("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_SAMPLE_SECONDS = 0.05


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_mib: float  # of its largest process
    output: str


def measure(*arguments: object, one_core: bool = True, engine: Path | None = None) -> Measurement:
    """Takes the arguments of `python`. `engine` is a folder with another rdpa in it."""
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        command = [sys.executable, *map(str, arguments)]
        environment = os.environ | (ONE_THREAD if one_core else {})
        environment |= {"PYTHONPATH": str(engine)} if engine else {}
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT, env=environment)
        if one_core and hasattr(process, "cpu_affinity"):
            process.cpu_affinity(process.cpu_affinity()[-1:])
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, *(each.memory_info().rss for each in [process, *process.children(True)]))
            time.sleep(min(_SAMPLE_SECONDS, (time.perf_counter() - start) / 200))
        seconds = time.perf_counter() - start
        output.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{output.read()}")
        return Measurement(seconds, peak / 2**20, output.read())
