"""Programs written against a release must keep working, so every name in its list must still exist."""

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
    assert sorted(released - set(list_present())) == []
