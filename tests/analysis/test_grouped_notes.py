"""Notes of one kind are given once by a comparison and a sweep, and stay text in every public form."""

import json

import rdpa
from support.drafts import draft, nodes, save

# The fleet gives at most 10,000 MW.
FLEET = {"name": "FLEET", "hsl": 10000, "lsl": 0, "output": 5000, "offer": [[0, 20], [10000, 120]]}
SHED = {"kind": "precontingency_load_shed", "mw": 100}
CASE = {"format": 1, "time": "2026-08-12T19:30", "gtbd_mw": 5000, "eea_level": 0, "resources": [FLEET]}


def groups_of(analysis, code):
    return [group for group in analysis._note_groups if group.note.code == code]


def test_a_sweep_groups_shortages_and_keeps_the_two_runs_apart():
    case = CASE | {"deployments": [{"kind": "ers", "mw": 100}]}
    sweep = rdpa.sweep(case, "gtbd_mw=9700:10200:250")
    dispatch, pricing = sorted(groups_of(sweep, "shortage"), key=lambda group: group.note.nodes)
    assert (dispatch.occasions, dispatch.varies, dispatch.note.figures) == ([10200], False, {"mw": 200})
    assert (pricing.occasions, pricing.varies, pricing.note.figures) == ([9950, 10200], True, {"mw": 50})
    assert sum(text.startswith("At gtbd_mw 9,950 and 1 more: The pricing run") for text in sweep.notes()) == 1


def test_a_comparison_says_which_rules_a_note_applies_to(tmp_path):
    adding = [
        save(draft(nodes(extra=f"add_to_gtbd: {mw} MW"), f"add{mw}"), tmp_path / f"add{mw}.yaml")
        for mw in (6000, 7000)
    ]
    case = CASE | {"deployments": [{"kind": "ers", "mw": 100}, SHED]}
    comparison = rdpa.compare(case, ["in-force", *adding])
    labels = [result.ruleset.label for result in comparison.results]
    (short,) = groups_of(comparison, "shortage")
    assert (short.rules, short.varies, short.note.figures) == (labels[1:], True, {"mw": 1100})
    (shed,) = groups_of(comparison, "deployment-not-counted")
    assert (shed.rules, shed.varies, shed.note.nodes) == (labels, False, (SHED["kind"],))


def test_a_declared_note_has_its_nodes_name_and_its_rows(tmp_path):
    body = nodes(big_unit="note: {when: hsl > 9000 MW, text: 'A big {unit}.'}")
    result = rdpa.run(CASE, save(draft(body), tmp_path / "mine.yaml"))
    (note,) = (note for note in result._notes if note.code == "big_unit")
    assert (note.nodes, note.rows) == (("big_unit",), ("FLEET",))
    assert "A big {unit}. This applies to FLEET." in result.notes


def test_public_notes_are_text():
    case = rdpa.load_case(
        CASE | {"deployments": [SHED], "resources": [FLEET | {"status": None}, FLEET | {"name": "B"}]}
    )
    result = rdpa.run(case, "nprr1311")
    assert case.notes and set(case.notes) < set(result.notes)
    assert all(type(text) is str for text in (*result.notes, *result.ruleset.notes))
    assert json.loads(json.dumps(result.to_dict()))["notes"] == list(result.notes)
