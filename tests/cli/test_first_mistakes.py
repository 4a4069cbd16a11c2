"""What a new user is likely to type first gets a message with the next move."""

import pytest

from support.cli import rdpa_command
from support.drafts import draft, save


@pytest.mark.parametrize(
    ("command", "next_move"),
    [
        ("show today", "give its date"),
        ("show +mine", "Did you mean the file mine.yaml?"),
        ("show nprr131", "Did you mean 'nprr13"),
        ("show in-force eea_level", "It is a field of the case"),
        ("run example:two-units --set eea_level=2", "--eea gives the EEA level"),
    ],
)
def test_the_refusal_names_the_next_move(tmp_path, monkeypatch, command, next_move):
    monkeypatch.chdir(tmp_path)
    save(draft(), "mine.yaml")
    ran = rdpa_command(*command.split())
    assert ran.status == 2 and next_move in " ".join(ran.err.split())
