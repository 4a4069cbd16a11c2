import pytest

import rdpa
from rdpa.authoring.diff.changes import diff_rules
from rdpa.authoring.witness.search import find_witness
from rdpa.authoring.witness.shrink import shrink
from rdpa.rules.files.library import load_library
from rdpa.rules.ruleset import choose_rules
from support.drafts import replacing, write_draft
from support.sampling import slow_unless

REVISIONS = load_library().revisions
MOVE_A_PRICE = [name for name, revision in REVISIONS.items() if revision.extends and name != "nprr1198"]
WIDENED = "kind == 'esr' and online and not relaxed and status not in ['ONTEST', 'ONHOLD', 'ONOS']"
DRAFT_CHANGES = {
    "a cap": ("parameters", "dc_tie_cap_mw", "value: 1300, unit: MW"),
    "a restoration": ("parameters", "rhours", "value: 4, unit: hours"),
    "one status": ("steps", "widened_esrs", f'joins: widened, value: "{WIDENED}"'),
}


def diff_of(before, after):
    return diff_rules(choose_rules(before).at(), choose_rules(after).at())


def check_witness(before, after, folder):
    witness = find_witness(diff_of(before, after)).witness
    (folder / "case.yaml").write_text(witness.text, encoding="utf-8")
    old, new = (rdpa.run(folder / "case.yaml", rules) for rules in (before, after))
    tables = [(old.adders, new.adders), (old.prices, new.prices), (old.dispatch.lmp, new.dispatch.lmp)]
    tables += [(old.dispatch.capped_lmp, new.dispatch.capped_lmp)]
    tables += [(old.outputs.get(name, dict.fromkeys(rows, 0)), rows) for name, rows in new.outputs.items()]
    assert max(abs(a[key] - b[key]) for a, b in tables for key in a.keys() & b.keys()) >= 0.01
    assert len(old.dispatch.lmp) <= 3


@pytest.mark.parametrize("revision", slow_unless(MOVE_A_PRICE, "nprr1309"))
def test_every_revision_that_can_move_a_price_has_a_witness(revision, tmp_path):
    base = REVISIONS[revision].extends[0]
    if revision.endswith(("-always", "-lcra")):  # each changes only a latch or the amounts
        assert "takes a replay" in find_witness(diff_of(base, revision)).description
    else:
        check_witness(base, revision, tmp_path)


@pytest.mark.parametrize("change", DRAFT_CHANGES)
@pytest.mark.slow
def test_so_has_a_draft_that_changes(change, tmp_path):
    check_witness("nprr1311", write_draft(tmp_path, replacing(*DRAFT_CHANGES[change])), tmp_path)


@pytest.mark.slow
def test_a_case_that_one_side_refuses_is_no_witness(tmp_path):
    refusal = "refuse: {when: eea_level > 0, text: Not in an EEA.}"
    body = replacing("categories", "blt_import", "when: eea_level >= 2")
    draft = write_draft(tmp_path, f"{body}add:\n  steps:\n    no_eea: {{cite: '1', says: No., {refusal}}}\n")
    search = find_witness(diff_of("nprr1311", draft), tries=40)
    assert (search.witness, search.tried) == (None, 40)
    assert search.refused > 10
    assert "does not prove" in search.description


def test_shrinking_drops_and_rounds_all_that_it_can():
    rows = [
        {"name": "A", "mw": 12.0},
        {"name": "B", "mw": 1287.5, "soc.low": 1, "soc.high": 2},
        {"name": "C"},
    ]

    def shows(candidate):
        units = candidate.get("resources", [])
        whole = all("name" in row and ("soc.low" in row) == ("soc.high" in row) for row in units)
        return whole and any(row.get("mw", 0) > 1250 for row in units)

    assert shrink({"eea_level": 3, "resources": rows}, shows) == {"resources": [{"name": "B", "mw": 1300}]}
