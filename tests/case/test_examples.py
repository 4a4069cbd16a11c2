import pytest

from rdpa.case import examples
from rdpa.case.load import load_written_case
from support.written_cases import case_text, refusal


@pytest.fixture
def one_example(tmp_path, monkeypatch):
    comments = "# yaml-language-server: $schema=x\n#\n# One unit.\n# More.\n"
    (tmp_path / "one-unit.yaml").write_text(comments + case_text())
    monkeypatch.setattr(examples, "shipped_folder", lambda _: tmp_path)


def test_an_example_is_found_in_any_spelling(one_example):
    assert examples.example_names() == ["one-unit"]
    assert examples.example_summary("one-unit") == "One unit."
    assert load_written_case("Example:One_Unit.yaml").gtbd_mw == 50


@pytest.mark.parametrize("name", ["one-unti", "../one-unit"])
def test_an_unknown_example_gets_a_suggestion(one_example, name):
    assert "Did you mean 'one-unit'?" in refusal(load_written_case, f"example:{name}").hint


@pytest.mark.parametrize("name", examples.example_names())
def test_each_shipped_example_loads_and_has_a_summary(name):
    assert load_written_case(f"example:{name}").resources.size
    assert examples.example_summary(name)
