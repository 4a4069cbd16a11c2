import csv

import pytest

from support.cli import rdpa_command


def swept(example, vary, *more):
    return rdpa_command("sweep", f"example:{example}", "--vary", vary, *more, "--format", "json").json[
        "points"
    ]


def adders(points, line=0):
    return [point["results"][line]["adders"]["energy"] for point in points]


@pytest.mark.parametrize(
    "span",
    [
        "0h:5h:150min",
        "0:300:150",
        "2026-08-12T19:30:2026-08-13T00:30:2.5h",
        "2026-08-12T19:30:00-05:00:2026-08-13T05:30:00+00:00:9000s",
        "08/12/2026 19:30:5h:2.5 hours",
    ],
)
def test_the_ers_tail_however_the_times_are_written(span):
    points = swept("ers-recall", f"time={span}")
    assert [point["value"][11:] for point in points] == ["19:30:00-05:00", "22:00:00-05:00", "00:30:00-05:00"]
    assert adders(points) == pytest.approx([9, 4, 0])


def test_time_steps_are_real_hours_across_a_clock_change():
    points = swept("two-units", "time=2026-11-01T00:30:2026-11-01T02:30:1h")
    assert [point["value"][11:16] + point["value"][19:] for point in points] == [
        *("00:30-05:00", "01:30-05:00", "01:30-06:00", "02:30-06:00")
    ]


def test_rules_are_chosen_at_each_point_unless_pinned():
    points = swept("winter-storm", "time=-30min:0min:15min", "in-force", "2021-02-01")
    assert (adders(points, 0), adders(points, 1)) == ([0, 7700, 7700], [0, 0, 0])
    assert "gains puct-51617" in rdpa_command("sweep", "example:winter-storm", "--vary", "time=-1h:0h:1h").out


def test_gtbd():
    points = swept("two-units", "GTBD=3,000:1000:-1000")
    assert [point["results"][0]["dispatch"]["system_lambda"] for point in points] == [45, 35, 25]


@pytest.mark.parametrize("name", ["dc_tie_import", "dc_tie_import.mw", "deployments.dc_tie_import"])
def test_a_deployment_meets_its_cap(name):
    assert adders(swept("dc-ties", f"{name}=0:2000:500")) == pytest.approx([0, 5, 10, 12.5, 12.5])


def test_a_deployment_that_the_case_lacks_is_added():
    assert adders(swept("two-units", "ers=0:200:100")) == pytest.approx([5, 6, 7])


def test_the_eea_level():
    assert adders(swept("load-shed", "eea_level=2:3:1")) == [0, 4930]


def test_a_parameter_reaches_its_last_value_without_rounding_error():
    points = swept("dc-ties", "dc_tie_cap_mw=0:0.3:0.1")
    assert [point["value"] for point in points] == [0, 0.1, 0.2, 0.3]
    assert adders(points) == pytest.approx([0, 0.001, 0.002, 0.003])


def test_a_reading_is_0_or_1():
    assert adders(swept("slow-ramp", "voltage_reduction_adds_mw=0:1:1", "nprr1105")) == [5.5, 7]


def test_csv_has_a_row_for_each_point_and_ruleset_and_a_recurring_note_is_given_once():
    ran = rdpa_command(
        "sweep", "example:two-units", "nprr1311", "nprr1238", "--vary", "vecl=100:200:100", "--format", "csv"
    )
    rows = [
        (row["vecl"], row["rules"], float(row["adder_energy"]))
        for row in csv.DictReader(ran.out.splitlines())
    ]
    assert rows == [
        ("100.0", "nprr1311", 5),
        ("100.0", "nprr1238", 6),
        ("200.0", "nprr1311", 5),
        ("200.0", "nprr1238", 7),
    ]
    assert ran.err.count("of vecl is not counted") == 1


@pytest.mark.parametrize(
    "vary, message",
    [
        ("gtbd_mw", "NAME=FROM:TO:STEP"),
        ("gtbd_mw=1:2", "NAME=FROM:TO:STEP"),
        ("gtbd_mw=1:2:3:4", "three numbers"),
        ("gtbd_mw=1:x:1", "'x' is not a finite number"),
        ("gtbd_mw=1:2:0", "never gets"),
        ("gtbd_mw=2:1:1", "never gets"),
        ("gtbd_mw=-1e308:1e308:1e-300", "at most 2,000 points"),
        ("rhour=1:2:1", "Did you mean 'rhours'"),
        ("ruc=1:2:1", "a kind of deployment"),
        ("rhours=-1:1:1", "At rhours -1"),
        ("eea_level=3:4:1", "At eea_level 4"),
        ("time=soon:later:1h", "not two times"),
        ("time=0h:1h:1fortnight", "not a length of time"),
        ("time=2026-11-01T01:30:2026-11-01T04:00:1h", "ambiguous"),
        ("time=2015-01-01:2017-01-01:365d", "No rules are on file"),
    ],
)
def test_a_bad_range_is_refused(vary, message):
    ran = rdpa_command("sweep", "example:two-units", "--vary", vary)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


@pytest.mark.parametrize(
    "more, message", [(["--set", "RHours=3"], "both set and varied"), (["--vary", "ers=0:1:1"], "one input")]
)
def test_options_that_clash_are_refused(more, message):
    ran = rdpa_command("sweep", "example:two-units", "--vary", "rhours=1:2:1", *more)
    assert ran.status == 2 and message in ran.err
