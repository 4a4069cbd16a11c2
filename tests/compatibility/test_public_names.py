"""Programs written against a release must keep working, so every name in its list must still exist."""

import re
from pathlib import Path

import pytest

from support import public_names

LISTS = sorted((Path(__file__).parent / "public-names").glob("*.txt"))


@pytest.mark.parametrize(
    ("list_present", "kinds"),
    [
        (public_names.signatures, ("name", "function")),
        (public_names.commands_and_flags, ("command", "flag")),
        (public_names.revisions_and_nodes, ("revision", "node")),
        pytest.param(public_names.attributes, ("attribute",), marks=pytest.mark.slow),
        pytest.param(public_names.keys_and_columns, ("json", "column"), marks=pytest.mark.slow),
    ],
)
def test_every_released_name_still_exists(list_present, kinds, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = {line for file in LISTS for line in file.read_text(encoding="utf-8").splitlines()}
    released = {line for line in lines if line.split()[0] in kinds}
    assert released
    present = set(list_present())
    assert sorted(line for line in released - present if not needs_less_now(line, present)) == []


def needs_less_now(line, present):
    """A function may come to need fewer arguments than it did."""
    lead, found, arguments = line.partition(" needs only ")
    now = (other.removeprefix(lead + found) for other in present if found and other.startswith(lead + found))
    return any(set(re.findall(r"\w+", needed)) <= set(re.findall(r"\w+", arguments)) for needed in now)
