"""One synthetic co-optimised run, with each of its reports in turn as users really have it."""

from pathlib import Path

import pytest

import rdpa

FILES = Path(__file__).with_name("synthetic-run")
ADDER = 179.91  # stated with these files


def with_untidy(name):
    """An untidy file's name begins with that of the tidy one that it stands for."""
    tidy = [path for path in (FILES / "tidy").iterdir() if path.stem != name.partition("-")[0]]
    return rdpa.run([*tidy, FILES / "untidy" / name])


@pytest.mark.parametrize(
    "name",
    ["demand-api.json", "demand-beside-ruc", "offers-joined.csv", "adders-yearly.xlsx", "load-blank-rrs.csv"],
)
def test_the_adder_is_that_of_the_tidy_files(name):
    assert with_untidy(name).adders["energy"] == pytest.approx(ADDER, abs=0.005)


def test_curves_cut_before_a_service_name_it():
    assert any("no demand curve for rrs" in note for note in with_untidy("demand-cut.csv").notes)
