"""From the server's files to a replay's tables, and a fetch that is killed."""

import shlex
import shutil
import subprocess
import sys
import threading
from datetime import date
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import rdpa
from rdpa.ercot.synthetic import Recipe, write_days
from support.cli import rdpa_command
from support.fetching import DAY, OUT, disclosure, fetch, fetch_json, holds_just, hourly, tree
from support.postings import document, from_generated, xml_twins
from support.stand_in import Reply
from support.study import fleet, published, replayed

COMMAND = [sys.executable, "-m", "rdpa", "fetch", "--from", DAY, "--to", DAY, "--out", str(OUT)]


@pytest.mark.slow
def test_two_congested_days_replay_as_the_files_themselves_do(ercot):
    files = write_days(Path("made"), date(2025, 12, 4), 2, Recipe(resources=40, runs=12, congested=True))
    posted = from_generated(Path("made"))
    ercot.documents, ercot.page_size = posted + xml_twins(posted), 30
    ercot.clock.move_to("2026-02-10T12:00")
    assert fetch(first="2025-12-04", last="2025-12-05").status == 0
    assert holds_just(posted) and set(ercot.sent.values()) == {1}

    direct = replayed([each for each in files if "deployments" not in each.name], "direct")
    fetched = replayed([OUT], "fetched")
    assert (fetched.runs, fetched.failed) == (24, 0)
    assert fetched.to_dict()["warnings"] == direct.to_dict()["warnings"]
    networks = fetched.intervals.filter(pl.col("network") != "none")
    assert networks["time"].dt.day().unique().sort().to_list() == [4, 5]
    for table in ("intervals", "settlement", "settlement_point_prices", "notes"):
        assert_frame_equal(
            *(pl.read_parquet(f"{folder}/{table}.parquet") for folder in ("direct", "fetched"))
        )


@pytest.mark.slow
def test_the_command_that_a_fetch_ends_with_prices_only_its_days(ercot):
    days = {"2026-08-11": 4000, DAY: 5000}
    rows = [fleet(f"{day}T12:00:20", mw) for day, mw in days.items()]
    ercot.documents = [disclosure(members={"60d_SCED_Gen_Resource_Data-11-OCT-26.csv": rows})]
    download = rdpa.fetch(date.fromisoformat(DAY), DAY, OUT)
    assert (download.downloaded, download.failures) == (1, ()) and "<table>" in download._repr_html_()
    assert rdpa_command(*shlex.split(download.to_dict()["next"])[1:]).status == 0
    assert pl.read_parquet("study/intervals.parquet")["system_lambda"].to_list() == [20 + 5000 / 100]


def test_the_latest_reissue_sets_the_price(ercot):
    def posting(mw, *title_and_time, **others):
        rows = [fleet(f"{DAY}T12:00:20", mw)]
        return disclosure(
            *title_and_time, members={"60d_SCED_Gen_Resource_Data-11-OCT-26.csv": rows}, **others
        )

    title = "60d_Gen_Resource_Data_in_SCED_10012026_thru_10112026_SUPPLEMENTAL"
    ercot.documents = [
        posting(7000, title, "2026-10-19T09:00", in_api=False),
        posting(6000, title, "2026-10-15T16:00"),
        posting(5000),
        document("NP6-323-CD", f"{DAY}T12:00:23", members={"a.csv": [published(f"{DAY}T12:00:20")]}),
    ]
    assert fetch().status == 0
    assert replayed([OUT], "study").intervals["system_lambda"].to_list() == pytest.approx([20 + 7000 / 100])


@pytest.mark.slow
def test_a_killed_fetch_ends_with_the_same_folder_and_a_third_run_downloads_nothing(ercot):
    ercot.documents = [disclosure(), *hourly(), *hourly("NP6-788-CD")]
    ercot.limits["NP6-323-CD"], ercot.requests_a_minute = 8, 1000
    assert fetch().status == 0
    whole = tree()
    shutil.rmtree(OUT)

    ercot.log.clear()
    reached, killed = threading.Event(), threading.Event()

    def stall(request, usual):
        reached.set()
        killed.wait(60)
        return Reply(500)

    ercot.mishap("batch", stall, times=1, when=lambda request: len(ercot.requests("batch")) == 3)
    with subprocess.Popen(COMMAND, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            assert reached.wait(60)
            second = fetch()
        finally:
            process.kill()
            killed.set()
    assert second.status == 2 and "Another fetch is using this folder" in second.err
    assert len(ercot.sent) == 1 + 8 + 8
    # As a kill at other moments would leave them.
    (OUT / ".rdpa-fetch/partial/batch").write_bytes(b"PK\x03\x04")
    (OUT / ".rdpa-fetch/saved/.NP3-965-ER.json.0badcafe.partial").write_bytes(b"{")

    assert fetch_json()["downloaded"] == 49 - 17
    assert tree() == whole and set(ercot.sent.values()) == {1}
    ercot.log.clear()
    third = fetch_json()
    assert (third["downloaded"], third["already_here"]) == (0, 49)
    assert ercot.requests("file batch mis-file describe") == [] and tree() == whole


def test_the_help_names_the_account_variables():
    assert "ERCOT_PUBLIC_API_SUBSCRIPTION_KEY" in rdpa_command("fetch", "--help").out
