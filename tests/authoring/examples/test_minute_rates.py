"""An example that passes only as dollars a minute is warned of wherever it is run."""

from pathlib import Path

import pytest

from support.cli import rdpa_command
from support.drafts import GRID, draft, nodes, run_json, save


def rate_draft(expected, unit=""):
    """$6 on 5,000 MW is 30,000 $/h, or 500 dollars a minute."""
    body = nodes(rate=f"value: 6 $/MWh * gtbd_mw\n{unit}", extra="add_to_gtbd: rate / voll")
    return save(
        draft(f"{body}examples: [{{name: A, case: {{{GRID}}}, expect: {{steps: {{rate: {expected}}}}}}}]")
    )


def codes(data):
    return [(finding["code"], finding["severity"]) for finding in data["findings"]]


@pytest.mark.parametrize("command", ["test", "check"])
def test_a_sixtieth_passes_with_a_warning_and_the_right_figure_with_none(command):
    data = run_json(command, rate_draft(500))
    assert (data["passed"], codes(data)) == (True, [("dollars-a-minute", "warning")])
    assert "is 30,000 $/h, and the example expects 500" in rdpa_command(command, "mine.yaml").words
    assert codes(run_json(command, rate_draft(30000))) == []


def test_a_sixtieth_fails_in_a_draft_that_names_its_release():
    text = Path(rate_draft(500)).read_text(encoding="utf-8")
    assert not run_json("test", save(f"rules_release: 3\n{text}"))["passed"]


def test_a_sixtieth_fails_once_the_step_states_its_unit():
    assert not run_json("test", rate_draft(500, "unit: $/h"))["passed"]


@pytest.mark.slow
def test_a_review_gives_the_warning():
    assert "read as dollars a minute" in rdpa_command("review", rate_draft(500)).words
