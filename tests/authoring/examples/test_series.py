"""Examples that are a series of runs, and what they cover."""

import pytest

from support.cli import rdpa_command
from support.drafts import GRID, draft, nodes, run_json, save

ERS = "deployments: [{kind: ers, mw: 300}]"  # which adds $3 to FLEET's $70
TWO_UNITS = (
    "time: 2026-08-12T19:30, gtbd_mw: 150, resources: ["
    "{name: A.1, hsl: 100, lsl: 0, output: 100, offer: [[0, 20]], inputs: {qse: QA}}, "
    "{name: B, hsl: 100, lsl: 0, output: 50, offer: [[0, 30]], inputs: {qse: QB}}]"
)
MEAN_ADDER = nodes(section="settlement", mean_adder="mean: energy_adder\nreport: true")


def with_series(series, body=MEAN_ADDER, case=GRID, more=""):
    """With the usual body, the series begins on line 16."""
    lines = "".join(f"    {line}\n" for line in series.splitlines())
    return save(draft(f"{body}examples:\n- name: A\n  case: {{{case}}}\n  series: {{\n{lines}  }}\n{more}"))


def comparisons(file):
    (example,) = run_json("test", file)["revisions"][0]["examples"]
    assert example["error"] is None
    return example["comparisons"]


def actual(file):
    return [comparison["actual"] for comparison in comparisons(file)]


def uncovered(file):
    coverage = run_json("test", file)["revisions"][0]["coverage"]
    return [(target["node"], target["branch"]) for target in coverage["uncovered"]]


def test_a_change_between_runs_makes_a_run_and_is_weighted_by_its_seconds():
    file = with_series(
        f"length: 30 min, changes: {{12 minutes: {{{ERS}}}}},\n"
        "expect: {11 minutes: {adders.energy: 0, settlement.mean_adder: 0}, "
        "2026-08-12T19:45: {settlement.mean_adder: 3}}"
    )
    assert [(row["time"][11:16], row["actual"], row["passed"]) for row in comparisons(file)] == [
        ("19:41", 0, True),
        ("19:41", pytest.approx(3 * 3 / 15), False),
        ("19:45", 3, True),
    ]
    out = rdpa_command("test", file).out
    assert "2026-08-12 19:41" in out
    assert ["settlement.mean_adder", "0.00", "0.60", "differs"] in [line.split() for line in out.splitlines()]
    assert rdpa_command("test", file, "--format", "csv").out.splitlines()[0].endswith(",passed,time")


def test_a_deployment_ramps_as_the_runs_go_by():
    case = f"{GRID}, deployments: [{{kind: load_resource, mw: 300, start: 2026-08-12T19:30}}]"
    file = with_series("length: 1 hour, expect: {start: {settlement.mean_adder: 1.5}}", case=case)
    assert actual(file) == pytest.approx([(0 + 1.5 + 3) / 3])


@pytest.mark.slow
def test_offsets_are_elapsed_time_when_the_clocks_go_back():
    body = nodes(section="settlement", today="total: 15 minutes\nsince: day\nunit: hours\nreport: true")
    series = (
        "start: 2026-11-01T00:00, length: 1 day 2 hours, every: 15 minutes,\n"
        "expect: {24 hours 45 minutes: {settlement.today: 25}, 25 hours: {settlement.today: 0.25}}"
    )
    rows = comparisons(with_series(series, body, GRID.replace("time: 2026-08-12T19:30, ", "")))
    assert [(row["time"], row["actual"]) for row in rows] == [
        ("2026-11-01T23:45:00-06:00", 25),
        ("2026-11-02T00:00:00-06:00", 0.25),
    ]


def test_rows_are_changed_and_expected_by_name_and_have_a_status():
    body = nodes(
        section="settlement",
        produced="accumulate: dispatch_run.base_point",
        by_qse="total: produced\nby: qse\nreport: true",
        hourly="total: produced\nover: 1 hour\nreport: true",
    )
    series = (
        "length: 1 hour, changes: {15 minutes: {resources: {A.1: {hsl: 80, output: 80}}}},\n"
        "expect: "
        "{0: {settlement: {produced.A.1: 25, by_qse: {QA: 25, QB: 12.5}, hourly.B.status: partial}},\n"
        "45 minutes: {settlement.hourly: {A.1: 85, B: 65, status: ok}}}"
    )
    expected = [100 / 4, 100 / 4, 50 / 4, "partial", (100 + 3 * 80) / 4, (50 + 3 * 70) / 4, "ok"]
    assert actual(with_series(series, body, TWO_UNITS)) == expected


def test_each_resource_is_a_settlement_point_with_the_models_lmp():
    body = nodes(section="settlement", lmp_at="mean: capped_lmp\nby: settlement_point\nreport: true")
    series = (
        "length: 15 minutes, changes: {10 minutes: {gtbd_mw: 8000}}, expect: "
        "{0: {settlement.lmp_at.FLEET: 80}}"
    )
    assert actual(with_series(series, body)) == pytest.approx([(70 + 70 + 100) / 3])


def test_a_previous_that_counts_is_handed_on_although_the_case_never_changes():
    body = nodes(section="memory", before="previous: before + 1\nat_first: 0")
    assert actual(with_series("length: 1 hour, expect: {55 minutes: {steps.before: 11}}", body)) == [11]


FINE = "expect: {0: {adders.energy: 0}}"


@pytest.mark.parametrize(
    ("second_line", "words"),
    [
        ("length: 2", "not a length of time"),
        ("length: 5 MW", "not a length of time"),
        ("length: 0 hours", "from 1 to 3,000 runs"),
        ("length: 1 year", "not a length of time"),
        ("length: 365 days", "this has 105,120"),
        ("length: 1 hour, every: 1 hour", "cannot be 1 hour apart"),
        ("length: 1 hour, start: soon", "not a date"),
        ("length: 1 hour, changes: {1 hour: {eea_level: 1}}", "until just before 2026-08-12 20:30"),
        ("length: 1 hour, changes: {'19:45': {eea_level: 1}}", "the time since the start"),
        ("length: 1 hour, changes: {0.5 hours: {eea_level: 1}, 30 min: {eea_level: 2}}", "the same time"),
        ("length: 1 hour, changes: {5 min: {eea: 1}}", "unknown key 'eea'"),
        ("length: 1 hour, changes: {5 min: {time: 2026-01-01}}", "cannot set `time`"),
        ("length: 1 hour, changes: {5 min: {resources: {FLET: {hsl: 1}}}}", "Did you mean 'FLEET'?"),
        ("length: 1 hour, changes: {5 min: {resources: {FLEET: {hsl: much}}}}", "hsl"),
    ],
)
def test_a_bad_series_is_a_fault_at_its_line(second_line, words):
    (finding,) = run_json("check", with_series(f"{FINE},\n{second_line}"))["findings"]
    assert (finding["code"], finding["line"]) == ("bad-example", 18)
    assert words in f"{finding['cause']} {finding['hint']}"


@pytest.mark.parametrize(
    ("series", "words"),
    [
        ("expect: {0: {settlement.mean_ader: 0}}", "Did you mean 'mean_adder'?"),
        ("expect: {0: {mean_adder: 0}}", "Write settlement.mean_adder."),
        ("expect: {0: {steps.mean_adder: 0}}", "Write settlement.mean_adder."),
        (
            f"{FINE}, changes: {{5 min: {{inputs: {{hub_avg: 1}}}}}}",
            "No revision declares the input `hub_avg`",
        ),
        (
            f"{FINE}, changes: {{5 min: {{deployments: [{{kind: erz, mw: 1}}]}}}}",
            "In the run at 2026-08-12 19:35",
        ),
    ],
)
def test_what_only_pricing_finds_fails_the_example_at_its_line(series, words):
    (example,) = run_json("test", with_series(f"length: 1 hour,\n{series}"))["revisions"][0]["examples"]
    assert words in example["error"]
    assert "mine.yaml:18:" in example["error"]


@pytest.mark.parametrize("path", ["settlement.mean_adder", "steps.mean_adder"])
def test_one_run_that_expects_a_settlement_value_is_told_to_be_a_series(path):
    text = draft(f"{MEAN_ADDER}examples:\n- {{name: A, case: {{{GRID}}}, expect: {{{path}: 0}}}}")
    ran = rdpa_command("test", save(text))
    assert ran.status == 1
    assert "this example is one SCED run. Make it a series" in " ".join(ran.out.split())


def test_a_series_has_no_expect_beside_it():
    file = with_series(f"length: 1 hour, {FINE}", more="  expect: {adders.energy: 0}")
    (finding,) = run_json("check", file)["findings"]
    assert (finding["line"], finding["cause"]) == (
        19,
        "`expect` is for one run, and this example is a series.",
    )


LATCH = nodes(
    section="settlement",
    mean_adder="mean: energy_adder",
    high=(
        "latch: "
        "{when: mean_adder > 1 $/MWh, for: 15 minutes, renewed_while: mean_adder > 5 $/MWh}\nreport: true"
    ),
)
COMES_ON, ENDS, RENEWED = (
    ("high", f"a series in which it {what}") for what in ("comes on", "ends", "is renewed")
)


@pytest.mark.parametrize(
    ("mw", "length", "left"),
    [
        (0, "1 hour", [("high", None), COMES_ON, ENDS, RENEWED]),
        (300, "30 minutes", [ENDS, RENEWED]),
        (300, "45 minutes", [RENEWED]),
        (600, "45 minutes", [ENDS]),
    ],
)
def test_a_latch_is_covered_only_as_far_as_it_was_seen_to_act(mw, length, left):
    case = f"{GRID}, deployments: [{{kind: ers, mw: {mw}}}]"
    assert uncovered(with_series(f"length: {length}, {FINE}", LATCH, case)) == left


def test_a_previous_and_the_branches_of_a_total_are_covered_by_a_series():
    body = nodes(section="memory", last="previous: energy_adder\nat_first: 0 $/MWh") + nodes(
        section="settlement",
        mean_last="mean: last",
        high="total: 1 if mean_last > 1 $/MWh else 0\nsince: day",
    ).removeprefix("add:\n")
    assert uncovered(with_series(f"length: 5 minutes, {FINE}", body)) == [
        ("last", "a run of a series that has a past"),
        ("high", "mean_last > 1 $/MWh is true"),
    ]
    assert uncovered(with_series(f"length: 1 hour, {FINE}, changes: {{15 min: {{{ERS}}}}}", body)) == []
