import pickle

import pytest

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.notes import Note, group_notes, note_of, texts

PLACE = SourceLocation("gen.csv", 7)


def short(mw, run="dispatch"):
    return Note("shortage", f"The {run} run is {{mw:,.1f}} MW short.", {"mw": mw})


def kinds_among(*notes):
    return len(group_notes((note, "in-force", None) for note in notes))


def test_a_note_is_worded_from_its_figures_rows_rules_and_place():
    template = "{place}: under {rules}, {mw:,.1f} MW and {count} more of {rows} are {state}."
    note = Note(
        "test", template, {"mw": 1234.56, "count": 0, "state": "out"}, (), ("a",), tuple("ABCDEFG"), PLACE
    )
    assert note.text == "gen.csv:7: under a, 1,234.6 MW and 0 more of A, B, C, D, E and 2 more are out."
    assert Note.from_json(note.to_json()) == note


@pytest.mark.parametrize("text", ["Give `inputs: {x: 1}`.", "{", "{}", "{rows:.2f} {place} {0} {mw.real}"])
def test_braces_in_a_users_text_are_left_alone(text):
    assert Note("test", text + " {mw}", {"mw": "{rows}"}).text == text + " {rows}"


def test_notes_that_differ_only_in_figures_are_one_group():
    found = [(short(5), "old", 1), (short(5), "new", 1), (short(7), "new", 2)]
    (group,) = group_notes(found)
    assert (group.note.text, group.rules) == ("The dispatch run is 5.0 MW short.", ["old", "new"])
    assert (group.occasions, group.varies) == ([1, 2], True)


def test_figures_that_read_the_same_do_not_vary():
    (group,) = group_notes([(short(5.001), "old", 1), (short(5.002), "old", 2)])
    assert not group.varies and texts([short(5.001), short(5.002)]) == (group.note.text,)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (short(5), short(5, "pricing")),
        (Note("one", "Same."), Note("other", "Same.")),
        (Note("same", "In Level 1."), Note("same", "In Level 2.")),
        (Note("same", "Same.", nodes=("a",)), Note("same", "Same.", nodes=("b",))),
        (Note("same", "Under {rules}.", rules=("a",)), Note("same", "Under {rules}.", rules=("b",))),
    ],
)
def test_different_notes_are_never_merged(one, other):
    assert kinds_among(one, other) == 2


def test_errors_are_of_one_kind_only_if_they_differ_in_place_and_details():
    def error(name, column="HSL 1", line=7):
        made = RdpaError(f"{name} has no {column}.", "Add it.", SourceLocation("gen.csv", line), "bad-value")
        return pickle.loads(pickle.dumps(made._with_details(name)))

    assert note_of(error("S")).text == str(error("S")) == "gen.csv:7: S has no HSL 1. Add it."
    assert kinds_among(note_of(error("A")), note_of(error("B", line=9))) == 1
    assert kinds_among(note_of(error("A")), note_of(error("A", "HSL 2"))) == 2
