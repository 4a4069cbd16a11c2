"""`fetch --needed-by`: the large reports, for just the days of a replay that need offers."""

import shlex
import shutil
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import pytest

import rdpa
from rdpa.common.times import parse_time
from support.cli import ROOT, rdpa_command
from support.drafts import draft, nodes
from support.fetching import (
    DAY,
    OUT,
    adder_rows,
    disclosure,
    holds_just,
    hourly,
    statuses,
    system_load,
    yearly,
)
from support.postings import disclosure_time, document
from support.study import fleet, replayed, write_runs

SCATTERED = ["2021-02-15", "2023-09-06", "2023-09-07", DAY]
TWICE = draft(nodes("replace", add_ers="add_to_gtbd: 2 * sum(ers.mw)"), "twice")


@pytest.fixture
def needing():
    """Makes a replay whose table says that those days need offers, and that the day after each does not."""

    def make(*days):
        Path("small").mkdir()
        write_runs(Path("small"), {f"{DAY}T12:00:20": 1})
        replayed(["small"], "study", ["in-force", "+nprr1307"], parameters={"voll": 4000}, basis="published")
        runs = {date.fromisoformat(day) + timedelta(1): 0 for day in (*days, DAY)}
        runs |= {date.fromisoformat(day): 3 for day in days}
        rows = [
            (day, spec, count * (spec != "in-force"))
            for day, count in runs.items()
            for spec in ("in-force", "+nprr1307")
        ]
        table = pl.DataFrame(rows, ["day", "rules", "runs_needing_offers"], orient="row")
        table.write_parquet("study/days.parquet")
        table.write_csv("study/days.csv", date_format="%m/%d/%Y")

    return make


def fetch(*options):
    return rdpa_command("fetch", "--needed-by", "study", "--out", OUT, *options)


def large(day):
    posted = disclosure_time(date.fromisoformat(day))
    return [disclosure(posted=posted), *hourly("NP6-788-CD", day)[2:], document("NP6-86-CD", f"{day}T13:05")]


@pytest.mark.slow
def test_days_scattered_over_years_are_fetched_and_none_between(ercot, needing):
    needing(*SCATTERED)
    wanted = [file for day in SCATTERED for file in large(day)]
    others = [file for day in ("2021-02-14", "2021-02-16", "2022-12-23", "2026-08-13") for file in large(day)]
    ercot.documents = wanted + others + hourly()
    planned = fetch("--dry-run", "--format", "json").json
    assert (planned["planned"], planned["next"]) == (
        len(wanted),
        "rdpa fetch --needed-by study --out reports",
    )
    data = fetch("--format", "json").json
    assert holds_just(wanted) and list(dict.fromkeys(row["day"] for row in data["days"])) == SCATTERED
    assert (data["from"], data["to"], data["needed_by"]) == (SCATTERED[0], DAY, "study")
    lists = [request.query for request in ercot.requests("list") if request.product == "NP6-788-CD"]
    assert {query["postDatetimeFrom"][:10] for query in lists} == {"2021-02-15", "2023-09-06", DAY}
    again = rdpa.fetch(needed_by="study", out=OUT)
    assert (again.downloaded, again.already_here, set(ercot.sent.values())) == (0, len(wanted), {1})


@pytest.mark.slow
def test_each_scattered_day_is_judged_by_its_own_postings(ercot, needing):
    needing("2023-09-06", DAY)
    ercot.documents = hourly("NP6-788-CD", "2023-09-06") + hourly("NP6-788-CD")[:20]
    data = fetch("--format", "json").json
    assert [statuses(data, day)["LMPs"] for day in ("2023-09-06", DAY)] == ["present", "partial"]


def test_it_ends_with_the_same_replay_on_more_files(ercot, needing):
    needing(DAY)
    ercot.documents = large(DAY)
    assert fetch().out.endswith(
        f"\nNext: rdpa replay small reports --rules in-force --rules +nprr1307 --from {DAY} --to {DAY} "
        "--set voll=4000.0 --basis published --out study\n"
    )


@pytest.mark.slow
def test_dates_narrow_it(ercot, needing):
    needing(*SCATTERED)
    ercot.documents = [*large("2021-02-15"), *(wanted := large(DAY))]
    ran = fetch("--from", "2024-01-01")
    assert holds_just(wanted) and "leave out 3 days" in ran.words
    assert "No day of study needs offers within those dates" in fetch("--to", "2020-12-31").words


@pytest.mark.slow
def test_with_no_day_in_need_nothing_is_asked_for_or_written(ercot, needing):
    needing()
    assert fetch().words == "No day of study needs offers, so there is nothing to fetch."
    data = fetch("--format", "json").json
    assert (data["planned"], data["days"], data["next"]) == (0, [], None)
    assert (
        fetch("--format", "csv").status == 0 and rdpa.fetch(needed_by="study", out=OUT).to_frame().is_empty()
    )
    assert ercot.log == [] and not OUT.exists()


@pytest.mark.slow
def test_a_day_within_the_wait_is_given_its_date_and_what_is_out_already(ercot, needing):
    needing(DAY, "2026-10-19")
    ercot.documents = large(DAY) + large("2026-10-19")
    ran = fetch()
    assert ran.status == 0 and holds_just(file for file in ercot.documents if file.posted < ercot.clock.now)
    # 12 more days of October, 30 of November and 18 of December.
    assert "The disclosure for 2026-10-19 is not posted yet. It is due on 2026-12-18" in ran.words


@pytest.mark.slow
def test_the_csv_will_do_as_a_spreadsheet_saves_it(ercot, needing):
    needing(DAY)
    Path("study/days.parquet").unlink()
    ercot.documents = large(DAY)
    assert fetch().status == 0 and holds_just(ercot.documents)


@pytest.mark.parametrize(
    ("prepare", "cause"),
    [
        (lambda needing: None, "There is no such folder"),
        (lambda needing: Path("study").mkdir(), "This is not a replay's folder"),
        (
            lambda needing: shutil.copytree(ROOT / "tests/compatibility/format-1/replay", "study"),
            "an older rdpa",
        ),
        (lambda needing: needing(DAY) or Path("study/days.parquet").write_bytes(b"PAR1"), "is damaged"),
    ],
)
@pytest.mark.slow
def test_a_folder_that_cannot_say_is_refused(ercot, needing, prepare, cause):
    prepare(needing)
    ran = fetch()
    assert ran.status == 2 and cause in ran.err and "--basis published" in ran.err and ercot.log == []


@pytest.mark.slow
def test_from_the_small_reports_to_anchored_runs(ercot):
    """A draft counts ERS twice. Only a solve can price that, and ERS is deployed in one run of one day."""
    days, event = ["2026-08-11", DAY, "2026-08-13"], parse_time(f"{DAY}T19:00:20")
    small = [yearly(adder_rows(days, adder=lambda time: 6 * (time == event))), *map(system_load, days)]
    offers = {
        day: disclosure(
            posted=disclosure_time(date.fromisoformat(day)),
            members={"gen.csv": [fleet(f"{day}T{hour:02}:00:20") for hour in range(24)]},
        )
        for day in days
    }
    ercot.documents = [*small, *offers.values(), document("NP6-86-CD", "2026-08-13T13:05")]
    Path("drafts").mkdir()
    Path("drafts/twice.yaml").write_text(TWICE, encoding="utf-8")

    def drafts_runs():
        return pl.read_parquet("study/intervals.parquet").filter(pl.col("rules") == "+twice")

    fetched = rdpa.fetch(days[0], days[-1], OUT, basis="published")
    rules = ["--rules", "in-force", "--rules", "+twice", "--rules-dir", "drafts"]
    assert holds_just(small) and run(fetched.to_dict()["next"], *rules).status == 0
    assert drafts_runs().filter(pl.col("basis") != "published")["basis"].to_list() == ["needs_offers"]

    ercot.log.clear()
    data = rdpa_command("fetch", "--needed-by", "study", "--format", "json").json
    assert [request.ids for request in ercot.requests("file batch mis-file")] == [[offers[DAY].id]]
    assert holds_just([*small, offers[DAY]]) and run(data["next"]).status == 0
    solved = drafts_runs().filter(pl.col("basis") != "published")
    # 600 MW of ERS add $6, so twice as many add $12.
    assert solved.select("basis", "adder_energy").rows() == [("anchored", pytest.approx(12))]
    assert "nothing to fetch" in fetch().words


def run(command, *more):
    return rdpa_command(*shlex.split(command)[1:], *more)
