"""Which revisions and parameters a date or a SPEC selects."""

import shutil
from datetime import UTC, datetime, timedelta
from itertools import accumulate
from zoneinfo import ZoneInfo

import pytest

import rdpa
from support.cli import CASES, ROOT, rdpa_command
from support.fleet import fleet_case
from support.sampling import sampled

CHICAGO = ZoneInfo("America/Chicago")
IN_FORCE_ORDER = ["nprr626", "nprr1081", "nprr1093", "nprr1148", "rtc-b"]
AT_FIRST = {"nprr626", "before-nprr744", "before-nprr768", "before-nprr884", "before-nprr1006"}
BEGIN_OR_END = {
    "2017-06-01": {"before-nprr744"},
    "2018-07-01": {"before-nprr768"},
    "2020-05-29": {"before-nprr884"},
    "2020-06-10": {"before-nprr1006"},
    "2021-02-15T22:15": {"puct-51617"},
    "2021-02-19T09:05": {"puct-51617"},
    "2021-07-01": {"nprr1081"},
    "2022-05-27": {"nprr1093"},
    "2023-06-10": {"nprr1148"},
    "2025-12-05": {"rtc-b"},
    "2026-04-01": {"nprr1311"},
    "2026-08-01": {"contract-caps", "nprr1330"},
    "2026-08-27": {"nprr1323"},
    "2026-11-06": {"nprr1198"},
    "2027-04-01": {"nprr1279"},
}
PERIODS = list(accumulate(BEGIN_OR_END.values(), set.symmetric_difference, initial=AT_FIRST))
CHANGES = list(zip(BEGIN_OR_END, PERIODS, PERIODS[1:], strict=False))
SPELLINGS = {
    "central": lambda moment: moment.replace(tzinfo=None).isoformat(),
    "offset": datetime.isoformat,
    "utc": lambda moment: moment.astimezone(UTC).isoformat(),
}


def second_before_and_at(start, spell):
    moment = datetime.fromisoformat(start).replace(tzinfo=CHICAGO)
    return spell(moment - timedelta(seconds=1)), spell(moment)


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(("start", "before", "after"), CHANGES)
def test_rules_change_at_the_effective_second(start, before, after, spelling):
    for time, expected in zip(second_before_and_at(start, SPELLINGS[spelling]), (before, after), strict=True):
        assert set(rdpa.ruleset(time).revisions) == expected
        assert set(rdpa.run(fleet_case(time=time)).ruleset.revisions) == expected


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_time_before_the_rules_begin_is_refused_unless_rules_are_named(spelling):
    too_early, first = second_before_and_at("2015-06-25", SPELLINGS[spelling])
    assert set(rdpa.run(fleet_case(time=first)).ruleset.revisions) == AT_FIRST
    with pytest.raises(rdpa.RdpaError, match=r"begin on 2015-06-25.*--rules nprr626"):
        rdpa.run(fleet_case(time=too_early))
    assert rdpa.run(fleet_case(time=too_early), "nprr626").prices["energy"] == 70


def load_shed(time):
    return fleet_case(time=time, eea_level=3, deployments=[{"kind": "firm_load_shed", "mw": 1}])


@pytest.mark.parametrize(
    ("start", "before", "after"), [("2021-03-04", 9000, 2000), ("2022-01-01", 2000, 5000)]
)
def test_voll_follows_the_case_under_a_named_revision(start, before, after):
    prices = [
        rdpa.run(load_shed(time), "nprr1081").prices["energy"]
        for time in second_before_and_at(start, SPELLINGS["utc"])
    ]
    assert prices == [before, after]


def test_a_date_pins_the_parameters_too():
    assert rdpa.run(load_shed("2026-08-12"), "2021-08-01").prices["energy"] == 2000


def test_a_ruleset_follows_the_case_unless_it_was_pinned():
    case = load_shed("2021-08-01")
    assert rdpa.run(case, rdpa.ruleset("nprr1081")).prices["energy"] == 2000
    assert rdpa.run(case, rdpa.ruleset("nprr1081", at="2021-01-01")).prices["energy"] == 9000
    assert rdpa.run(case, rdpa.ruleset("nprr1081", parameters={"voll": 777})).prices["energy"] == 777


@pytest.mark.parametrize("spec", ["1311", "NPRR 1311", "Nprr1311", " nprr1311 ", "2026-04-01", "rtc-b+1311"])
def test_spellings_of_one_ruleset(spec):
    assert rdpa.ruleset(spec).digest == rdpa.ruleset("nprr1311").digest


def test_a_later_term_brings_only_its_own_changes():
    assert list(rdpa.ruleset("rtc-b+nprr1315-companion").revisions) == [
        *IN_FORCE_ORDER,
        "nprr1315-companion",
    ]
    on_top = rdpa.run(fleet_case(time="2024-01-01"), "+nprr1307")
    assert list(on_top.ruleset.revisions) == [*IN_FORCE_ORDER[:4], "nprr1307"]


def test_a_result_notes_the_revisions_in_force_that_it_leaves_out():
    assert any("rtc-b, nprr1311" in note for note in rdpa.run(fleet_case(), "nprr1148").notes)


@pytest.mark.parametrize(
    ("spec", "said"),
    [
        ("nprr1317", "Did you mean"),
        ("nprr1214", "not modelled"),
        ("nprr1311+", "nothing after it"),
        ("nprr1311+2026-04-01", "after a '\\+'"),
        ("2026-02-30", "not a date"),
        ("2026-11-01T01:30", "twice"),
        ("missing.yaml", "no such file"),
    ],
)
def test_a_bad_spec_is_refused(spec, said):
    with pytest.raises(rdpa.RdpaError, match=said):
        rdpa.ruleset(spec)


@pytest.mark.parametrize(
    ("old", "new", "deployment", "before", "after"),
    sampled(
        [
            # A cent a MW, on 1,250 MW and then on 1,000.
            ("value: 1250", "value: 1000", "{kind: dc_tie_import, mw: 2000}", 12.5, 10),
            # 1.5 hours after recall, 2/3 of 900 MW is left and then 1/2.
            ("value: 4.5", "value: 3", "{kind: ers, mw: 900, recall: 2026-08-12T18:00}", 6, 4.5),
            # FLEET has 5,000 of the 10,000 MW, and the rest is half way up the curve: $500, then $600.
            ("value: 700", "value: 900", "{kind: load_resource, mw: 10000}", 430, 530),
        ]
    ),
)
def test_a_number_changed_in_a_copy_of_the_rulesets_changes_the_price(
    tmp_path, old, new, deployment, before, after
):
    case = tmp_path / "case.yaml"
    case.write_text(
        "format: 1\ntime: 2026-08-12T19:30\ngtbd_mw: 5000\neea_level: 1\n"
        "resources: [{name: FLEET, hsl: 10000, lsl: 0, output: 5000, offer: [[0, 20], [10000, 120]]}]\n"
        f"deployments: [{deployment}]\n"
    )
    copy = shutil.copytree(ROOT / "rulesets", tmp_path / "rules")
    base = copy / "nprr626.yaml"
    assert base.read_text().count(f"{old}\n") == 1
    base.write_text(base.read_text().replace(f"{old}\n", f"{new}\n"))
    shipped = rdpa_command("run", case, "--format", "json").json
    changed = rdpa_command("run", case, "--format", "json", "--rules-dir", copy).json
    assert (shipped["adders"]["energy"], changed["adders"]["energy"]) == pytest.approx(
        (before, after), abs=0.005
    )
    assert changed["ruleset"]["digest"] != shipped["ruleset"]["digest"]
    assert any("replace the built-in" in note for note in changed["notes"])


def test_compiled_rules_cannot_be_changed():
    rules = rdpa.run(CASES / "quiet.yaml").ruleset
    with pytest.raises(AttributeError):
        rules.digest = "sha256:0"
    with pytest.raises(TypeError):
        rules.compiled.steps["voll"] = None
