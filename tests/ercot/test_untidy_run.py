"""One synthetic co-optimised run, with each of its reports in turn as users really have it."""

from pathlib import Path

import pytest

import rdpa
from support.drafts import replacing, write_draft
from support.sampling import sampled

FILES = Path(__file__).with_name("synthetic-run")
ADDER = 179.91  # stated with these files, for a RUC unit that keeps its own service offers
NO_SERVICE_FLOOR = replacing("steps", "ruc_service_mw", "value: missing")


def with_untidy(name, rules=None):
    """An untidy file's name begins with that of the tidy one that it stands for."""
    tidy = [path for path in (FILES / "tidy").iterdir() if path.stem != name.partition("-")[0]]
    return rdpa.run([*tidy, FILES / "untidy" / name], rules)


@pytest.mark.parametrize(
    "name",
    sampled(
        [
            "demand-api.json",
            "demand-beside-ruc",
            "offers-joined.csv",
            "adders-yearly.xlsx",
            "load-blank-rrs.csv",
        ]
    ),
)
def test_the_adder_is_that_of_the_tidy_files(name, tmp_path):
    assert with_untidy(name).adders == pytest.approx(rdpa.run([FILES / "tidy"]).adders, abs=0.005)
    unfloored = with_untidy(name, write_draft(tmp_path, NO_SERVICE_FLOOR))
    assert unfloored.adders["energy"] == pytest.approx(ADDER, abs=0.005)


def test_curves_cut_before_a_service_name_it():
    assert any("no demand curve for rrs" in note for note in with_untidy("demand-cut.csv").notes)
