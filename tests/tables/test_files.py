"""However a table is saved or packed, it reads the same or is clearly refused."""

import csv
import gzip
import json
import random
import subprocess
import sys

import pandas as pd
import polars as pl
import pytest

from rdpa.common import limits
from rdpa.common.errors import RdpaError
from rdpa.ercot.detect import is_report
from support.reports import (
    STAMP,
    adders,
    as_csv,
    demand,
    read_run,
    refusal,
    renamed,
    run_of,
    saved,
    service_offer,
    unit,
    written,
    zipped,
)

ROWS = [unit("A", HSL=1250.5), unit("PEÑA", offer=[(0, -3.25), (90, 41)])]
CLEAN = as_csv(ROWS)
HEADER, BODY = CLEAN.split("\n", 1)
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": as_csv(ROWS, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "every cell quoted": as_csv(ROWS, quoting=csv.QUOTE_ALL),
    "decimal commas": as_csv(ROWS, delimiter=";").replace(".", ","),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "exponents": CLEAN.replace("1250.5", "1.2505E+03"),
    "lower case": CLEAN.lower(),
    "spaces after commas": CLEAN.replace(",", ", "),
    "title and empty rows": f"My export\n\n{HEADER}\n\n{BODY}{',' * HEADER.count(',')}\n\n",
    "files joined end to end": as_csv(ROWS[:1]) + as_csv(ROWS[1:]),
    "the same rows twice": CLEAN + BODY,
    "columns reversed": as_csv([dict(reversed(row.items())) for row in ROWS]),
    "ISO times": CLEAN.replace(STAMP, "2026-08-13T00:30:21Z"),
    "twelve-hour times": CLEAN.replace(STAMP, "8/12/2026 7:30:21 PM"),
    "gzip": gzip.compress(CLEAN.encode()),
    "API page": json.dumps({"fields": [{"name": n} for n in ROWS[0]], "data": [[*r.values()] for r in ROWS]}),
}


@pytest.fixture
def expected(tmp_path):
    case = written(read_run([saved(tmp_path, "clean.csv", CLEAN)]))
    assert case["resources"]["A"]["hsl"] == 1250.5
    assert case["resources"]["PEÑA"]["offer"] == [[0, -3.25], [90, 41]]
    return case


@pytest.mark.parametrize("how", SAVED_AS)
def test_a_report_reads_the_same_however_it_is_saved(tmp_path, expected, how):
    path = saved(tmp_path, "download", SAVED_AS[how])
    assert is_report(path)
    assert written(read_run([path])) == expected


def test_workbooks_parquet_and_frames(tmp_path, expected):
    clean = tmp_path / "clean.csv"
    frame = pl.read_csv(clean)
    frame.write_parquet(tmp_path / "a.parquet")
    frame.write_excel(tmp_path / "a.xlsx")
    packed = saved(
        tmp_path, "a.zip", zipped({name: (tmp_path / name).read_bytes() for name in ("a.parquet", "a.xlsx")})
    )
    dated = pd.read_csv(clean, parse_dates=["SCED Time Stamp"])
    frames = [frame, frame.lazy(), pd.read_csv(clean), dated.set_index("SCED Time Stamp")]
    for source in [tmp_path / "a.parquet", tmp_path / "a.xlsx", packed, tmp_path, *frames]:
        assert written(read_run(source)) == expected


def test_gridstatus_frames_with_lists_and_zones(tmp_path, expected):
    frame = pd.DataFrame(
        [{name: value for name, value in row.items() if "Curve" not in name} for row in ROWS]
    )
    frame = frame.drop(columns=["SCED Time Stamp", "Repeated Hour Flag"]).astype(
        {"Resource Name": "category"}
    )
    frame["SCED Timestamp"] = pd.Timestamp("2026-08-12 19:30:21", tz="US/Central")
    frame["SCED1 Offer Curve"] = [[[0.0, 10.0], [100.0, 30.0]], [[0.0, -3.25], [90.0, 41.0]]]
    frame["SCED2 Offer Curve"] = None
    frame.to_parquet(tmp_path / "a.parquet")
    frame.to_csv(tmp_path / "a.csv")
    again = [pd.read_parquet(tmp_path / "a.parquet"), pl.read_parquet(tmp_path / "a.parquet")]
    for source in [frame, tmp_path / "a.parquet", tmp_path / "a.csv", *again]:
        assert written(read_run([source])) == expected


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ([unit(), unit("B", HSL="n/a")], ":3: `HSL`: 'n/a' is not a finite number"),
        ([unit(HSL="1e30")], ":2: `HSL` is 1e+30, which is too large"),
        ([unit(Base_Point="NaN")], ":2: `Base Point` is blank"),
        ([unit(offer=[(0, 30), (9, 10)])], ":2: The SCED1 offer of A falls"),
        ([unit(offer=[(0, 30), (9, "")])], "lacks a valid MW or price"),
        ([unit(), unit(HDL=81)], ":3: A is given twice for one time"),
        ([unit(), unit("B", stamp="")], ":3: This row has no time"),
        ([unit(stamp="13/08/2026 19:30")], "with the month first"),
        ([unit(stamp="03/08/2026 02:30:10")], "never happened"),
        (renamed([unit()], HDL="Other"), "has no column 'HDL'. Get data product NP3-965-ER"),
        ([unit() | {"hsl": 1}], "`HSL` and `hsl` are one column, but they differ"),
        (as_csv([unit() | {"TWIN": 100}]).replace("TWIN", "HSL"), "Two columns are headed 'HSL'"),
        (CLEAN[:-5], ":3: This row does not have the header's"),
        (CLEAN.replace("1250.5", "1,250.5"), ":2: This row does not have the header's"),
        (CLEAN.replace("CCGT90", '"CCGT90', 1), ":2: A quotation mark is out of place"),
        ([adders()], "60d_SCED_Gen_Resource_Data are missing. They hold only NP6-323-CD"),
        ([unit(Resource_Type="ESR")], "60d_SCED_Gen_Resource_Data is missing for this run"),
        ("a,b\n1,2\n", "holds no report or table"),
        ("", "holds no report or table"),
        (zipped({"a.csv": CLEAN})[:-30], "damaged or cut short"),
        (b"PAR1 and nothing more", "not a valid Parquet file"),
    ],
)
def test_a_faulty_report_is_refused_with_its_cause(tmp_path, content, said):
    assert said in refusal(tmp_path, content)


def test_archives_have_limits(tmp_path, monkeypatch):
    nested = CLEAN
    for _ in range(limits.ARCHIVE_DEPTH):
        nested = zipped({"inner": nested})
    assert run_of(tmp_path, nested).case.resources.size == 2
    assert "nested more than" in refusal(tmp_path, zipped({"inner": nested}))
    assert "times its size" in refusal(tmp_path, zipped({"a.csv": bytes(70 << 20)}))
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 1)
    assert "holds over 1 files" in refusal(tmp_path, zipped({"a.csv": CLEAN, "b.csv": CLEAN}))
    monkeypatch.setattr(limits, "HELD_BYTES", 100)
    assert "must be read whole" in refusal(tmp_path, CLEAN.encode("utf-16"))


@pytest.mark.parametrize("seed", range(3))
def test_damage_ends_in_a_result_or_a_refusal(tmp_path, seed):
    rng, refused = random.Random(seed), 0
    tables = [CLEAN, "kind,mw,start\ners,5,2026-08-12\n", as_csv([adders()]), as_csv(demand())]
    tables.append(as_csv([service_offer("A", "ONRES", {"MW": 5, "REGUP": 2})]))
    for number in range(15):
        damaged = [bytearray(table.encode()) for table in tables]
        table = damaged[number % len(tables)]
        at = rng.randrange(table.index(b"\n"), len(table))
        table[at : at + rng.randrange(3)] = rng.choice(
            [b'"', b",", b"\n", b"\r", b"\0", b"\xff", b"-", b"e9"]
        )
        try:
            run_of(tmp_path, *map(bytes, damaged))
        except RdpaError:
            refused += 1
    assert refused


def test_a_case_is_not_a_report_and_telling_so_is_cheap(tmp_path):
    case = {"format": 1, "deployments": [{"kind": "ers", "mw": 5}], "eea_level": 1}
    paths = [saved(tmp_path, "case.json", json.dumps(case, indent=1)), saved(tmp_path, "case", "format: 1\n")]
    assert not any(map(is_report, [*paths, tmp_path / "absent", "example:two-units"]))
    script = "import sys, rdpa.ercot.detect; sys.exit('polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
