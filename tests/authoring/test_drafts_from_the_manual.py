"""Made-up revisions that a model wrote from the manual alone. Their examples' values are from arithmetic."""

from pathlib import Path

import pytest

from support.cli import rdpa_command


@pytest.mark.parametrize("name", ["prc-scaled", "ruc-make-whole", "local-load-shed"])
@pytest.mark.slow
def test_it_passes_and_has_a_witness(name):
    review = rdpa_command(
        "review", Path(__file__).with_name("drafts") / f"{name}.yaml", "--format", "json"
    ).json
    assert review["findings"] == []
    assert {example["passed"] for run in review["examples"] for example in run["examples"]} == {True}
    assert review["witness"]["found"]
