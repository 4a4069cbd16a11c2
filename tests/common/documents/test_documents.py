import json
import pickle

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from rdpa.common.documents import document as documents
from rdpa.common.documents.document import Document, parse_document
from rdpa.common.errors import SourceLocation
from support.written_cases import refusal


@pytest.fixture(params=["libyaml", "pure Python"])
def either_parser(request, monkeypatch):
    if request.param == "pure Python":
        monkeypatch.setattr(documents, "_LOADER", yaml.SafeLoader)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        *(
            (text, text)
            for text in ("ON", "off", "no", "16:30", "0626", "2026-08-12", ".nan", "0x1F", "1_000")
        ),
        *(("1e-6", 1e-6), ("-.65", -0.65), ("+5", 5), ("'5'", "5"), ("!!str 5", "5")),
        *(("TRUE", True), ("false", False), ("~", None), ("", None)),
    ],
)
def test_only_plain_numbers_flags_and_null_are_not_text(either_parser, written, value):
    read = parse_document(f"key: {written}", "f").data["key"]
    assert read == value
    assert isinstance(read, type(value))


def test_a_number_prints_as_it_was_written():
    assert str(pickle.loads(pickle.dumps(parse_document("4.10", "f"))).data) == "4.10"


def test_places(either_parser):
    document = parse_document("a:\n  - é: [1, 22]\n", "f")
    assert document.place("a", 0, "é", 1) == SourceLocation("f", 2, 12)
    assert document.key_place("a", 0, "é") == SourceLocation("f", 2, 5)
    assert document.key_place("a", 7, "x") == document.place("a") == SourceLocation("f", 2, 3)
    assert document.part("a", 0).place("é", 1) == SourceLocation("f", 2, 12)
    assert Document.of({"a": 1}, "given").key_place("a") == SourceLocation("given")


def test_merged_keys_yield_to_own_ones_and_keep_their_lines():
    document = parse_document("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {<<: [*a, *b], x: 3}", "f")
    assert document.data["c"] == {"x": 3, "y": 1, "z": 2}
    assert [document.place("c", key).line for key in "xyz"] == [3, 1, 2]


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ("a: 1\na: 2", 2, "on line 1 too"),
        ("a: 1\n---\nb: 2", 3, "second document"),
        ("a: [1,\nb: 2\nc: 3", 3, "what opens on line 1"),
        ("a:\n\tb: 1", 2, "Indent with spaces"),
        ("```yaml\na: 1\n```", 1, "Remove the ``` lines"),
        ("a: 1\nb: \x07", 2, "character that YAML forbids"),
        ("a: !!python/object/apply:os.getcwd []", 1, "is not allowed"),
        ("a: &x [*x]", 1, "Nothing before this is marked &x"),
        ("[a]: 1", 1, "plain text"),
        ("<<: 1", 1, "Only keys and values can be merged"),
        ("a: {mw: 1,250}", 1, "write 1250"),
        ("a: {says: one, two}", 1, "quotes around text that holds a comma"),
    ],
)
def test_a_fault_has_its_line_and_a_next_move(either_parser, text, line, says):
    error = refusal(parse_document, text, "f.yaml")
    assert error.place.line == line
    assert says in str(error)


def test_a_comment_in_json_is_named():
    assert "JSON has none" in refusal(parse_document, '{\n// why\n"a": 1}', "f.json").hint


SCALARS = (
    st.none()
    | st.booleans()
    | st.integers(-(10**18), 10**18)
    | st.sampled_from([0.1, -1e-7, 1e22])
    | st.text()
)
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("ab1 :"), inner)
)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(value=VALUES, indent=st.sampled_from([None, 2, "\t"]))
@pytest.mark.slow
def test_json_is_read_as_the_standard_library_wrote_it(value, indent):
    assert parse_document(json.dumps({"key": value}, indent=indent), "f.json").data == {"key": value}


@pytest.mark.parametrize("text", ["\U0001f600", "\\\U0001f600", "\\ud83d\\ude00"])
def test_json_may_escape_a_character_in_two_halves(text):
    assert parse_document(json.dumps({"key": text}), "f.json").data == {"key": text}
