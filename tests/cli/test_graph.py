import re
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

import rdpa
from support.cli import rdpa_command
from support.drafts import write_draft

SVG = "{http://www.w3.org/2000/svg}"


def dot_edges(*args):
    text = rdpa_command("graph", *args, "--format", "dot").out
    return {(a, b): not dashed for a, b, dashed in re.findall(r'"(\w+)" -> "(\w+)"( \[style)?', text)}


def test_all_draws_every_edge():
    edges = rdpa.ruleset("nprr1311").compiled.graph_over_time.edges(data="delayed")
    assert dot_edges("nprr1311", "--all") == {(read, reader): not delayed for read, reader, delayed in edges}


def test_all_with_a_focus_draws_only_what_is_up_or_downstream(tmp_path):
    values = {"first": "1", "second": "first", "third": "second", "fourth": "third", "aside": "first"}
    steps = "".join(f"    {name}: {{cite: '1', says: So., value: {own}}}\n" for name, own in values.items())
    edges = dot_edges(write_draft(tmp_path, f"add:\n  steps:\n{steps}"), "--focus", "third", "--all")
    assert edges == {("first", "second"): True, ("second", "third"): True, ("third", "fourth"): True}


@pytest.mark.parametrize("scope", [(), ("--focus", "rhours"), ("--against", "nprr1311")])
def test_a_folded_view_keeps_who_leads_to_whom(scope):
    whole, edges = rdpa.ruleset("nprr904").compiled.graph, dot_edges("nprr904", *scope)
    drawn = nx.DiGraph(list(edges))
    assert "energy_price" in drawn
    assert len(drawn) < len(whole) / 2
    assert edges == {edge: whole.has_edge(*edge) for edge in edges}
    for name in drawn:
        assert nx.descendants(drawn, name) == nx.descendants(whole, name) & set(drawn)


def test_mermaid_marks_what_was_added_changed_and_removed():
    marks = dict(
        re.findall(r"n_(\w+)\[.*\]:::(\w+)", rdpa_command("graph", "rtc-b", "--against", "nprr1148").out)
    )
    assert [marks[name] for name in ("mcpc", "energy_adder", "ordc_price")] == ["added", "changed", "removed"]


@pytest.mark.parametrize("scope", [(), ("--all",), ("--against", "nprr1148")])
def test_no_box_lies_on_another_or_off_the_drawing(scope, tmp_path):
    assert rdpa_command("graph", "grey-box", *scope, "--out", tmp_path / "steps.SVG").status == 0
    root = ElementTree.parse(tmp_path / "steps.SVG").getroot()
    boxes = [
        [float(rect.get(key)) for key in ("x", "y", "width")]
        for rect in root.findall(f"{SVG}g/{SVG}g/{SVG}rect")
    ]
    assert len(boxes) > 50
    assert all(x >= -1 and x + width <= float(root.get("width")) for x, _, width in boxes)
    for (x, y, width), (other_x, other_y, other_width) in combinations(boxes, 2):
        assert y != other_y or x + width < other_x or other_x + other_width < x


def test_a_drafts_words_stay_text(tmp_path):
    entry = """{cite: '"] <b>&', says: "</title><script>", add_to_gtbd: 1 MW}"""
    draft = write_draft(tmp_path, f"add:\n  steps:\n    end: {entry}\n")
    svg, dot, mermaid = (
        rdpa_command("graph", draft, "--focus", "end", "--format", form).out
        for form in ("svg", "dot", "mermaid")
    )
    assert '"] <b>&' in [text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]
    assert r'label="end\n\"] <b>&"' in dot
    assert 'n_end["end<br/>#34;#93; #60;b#62;#38;"]' in mermaid


def test_a_name_that_implies_no_format_is_refused(tmp_path):
    draft = tmp_path / "draft.yaml"
    draft.write_text("mine")
    ran = rdpa_command("graph", "nprr1311", "--out", draft)
    assert (ran.status, draft.read_text()) == (2, "mine")
    assert "--format" in ran.err
