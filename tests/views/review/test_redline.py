from rdpa.authoring.review.subject import subject_of
from rdpa.views.kit.blocks import MarkedText
from rdpa.views.review.redline import mark_changed_words, redline_changes
from support.drafts import write_draft


def test_a_like_line_is_marked_word_by_word():
    lines = [MarkedText("-", "when: eea_level >= 1"), MarkedText("+", "when: eea_level >= 2")]
    assert mark_changed_words(lines) == [[(" ", "when: eea_level >= "), ("-", "1"), ("+", "2")]]


def test_unlike_lines_and_whole_blocks_stay_apart():
    unlike = [MarkedText("-", "= voll"), MarkedText("+", "= peak(service.demand_curve)")]
    block = [MarkedText("-", "= voll"), MarkedText("-", "unit: $/MWh"), MarkedText("+", "= 2000 $/MWh")]
    assert [mark_changed_words(lines) for lines in (unlike, block)] == [
        [[line] for line in lines] for lines in (unlike, block)
    ]


def test_neighbouring_words_make_one_change_and_the_full_stop_stays():
    lines = [MarkedText("-", "The run serves all Load."), MarkedText("+", "The run serves 1,250.5 MW.")]
    marked = [(" ", "The run serves "), ("-", "all Load"), ("+", "1,250.5 MW"), (" ", ".")]
    assert mark_changed_words(lines) == [marked]


def test_entries_are_in_the_order_of_the_protocols(tmp_path):
    items = ["(2)", "(2)(g)(v)", "(2)(g)(ix)", "(2)(g)(x)", "(2)(i)", "(2)(z)", "(2)(aa)", "(9)", "(10)"]
    cites = ["4.4.9(1)", "4.4.11", *(f"6.5.7.3.1{each}" for each in items), "A market notice"]
    entries = (
        f"    p{at}: {{cite: '{cite}', says: So., value: 1}}\n" for at, cite in enumerate(sorted(cites))
    )
    diff = subject_of(write_draft(tmp_path, "add:\n  parameters:\n" + "".join(entries))).diff
    assert [each.node.cite for each in redline_changes(diff)] == cites
