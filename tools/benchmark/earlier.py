"""An earlier commit of rdpa, to time beside this one on the same files."""

import compileall
import io
import subprocess
import tarfile
from pathlib import Path

import polars as pl

_REPOSITORY = Path(__file__).resolve().parents[2]


def check_out(commit: str, folder: Path) -> Path:
    """Returns the folder to import it from."""
    archive = subprocess.run(["git", "archive", commit], cwd=_REPOSITORY, stdout=subprocess.PIPE, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    for tree in (folder, _REPOSITORY):  # or Python may compile one of the two in every timed run
        compileall.compile_dir(tree / "engine", quiet=1)
    return folder / "engine"


def largest_move(study: Path, other: Path) -> float:
    """The largest difference in any lambda, adder or MCPC that both replays have. NaN if a run lacks one."""
    one, two = (pl.read_parquet(folder / "intervals.parquet") for folder in (study, other))
    prices = [name for name in one.select(pl.col("^.*(lambda|adder|mcpc).*$")).columns if name in two.columns]
    prices = [name for name in prices if one[name].null_count() < one.height]
    return float(abs(one[prices].to_numpy() - two[prices].to_numpy()).max())
