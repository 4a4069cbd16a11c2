"""Years of ERCOT's small reports, with its columns of each era and synthetic figures."""

import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
import xlsxwriter

from rdpa.common.times import CENTRAL, midnight
from rdpa.ercot.reading.report import RTC_B_BEGAN

_DEPLOYED = ("RTRRMR", "RTDNCLR", "RTDERS", "RTDCTIEIMPORT", "RTDCTIEEXPORT", "RTBLTIMPORT", "RTBLTEXPORT")
_RESERVES = (
    *("PRC", "RTOLCAP", "RTOFFCAP", "RTOLHSL", "RTBP", "RTOLNSRS", "RTCLRCAP", "RTCLRBP", "RTCLRLSL"),
    *(
        "RTCLRNS",
        "RTCLRREG",
        "RTNCLRRRS",
        "RTCST30HSL",
        "RTOFFNSHSL",
        "RTRUCCST30HSL",
        "RTOLLASL",
        "RTOLHASL",
    ),
)
_SERVICES = {"REGUP": "RUS", "REGDN": "RDS", "RRS": "RRS", "ECRS": "ECRS", "NSPIN": "NSS"}
_ZONES = ["COAST", "EAST", "FAR_WEST", "NORTH", "NORTH_C", "SOUTHERN", "SOUTH_C", "WEST"]
# A draft that reaches both SCEDs, and that applies in every year.
LOWER_VOLL = """format: 1
id: lower-voll
title: A lower VOLL
status: draft
replace:
  parameters:
    voll: {cite: 4.4.11, says: VOLL is lower., unit: $/MWh, value: 2000}
"""
_SHARE_ACTIVE, _RUNS_AN_HOUR = 0.2, 12
_CLOCK = pl.col("time").cast(pl.Datetime("us", CENTRAL.key))
_REPEATED = (_CLOCK - pl.duration(hours=1)).dt.hour() == _CLOCK.dt.hour()
_FLAG = pl.when(_REPEATED).then(pl.lit("Y")).otherwise(pl.lit("N"))


def _times(year: int, step: int, rng: np.random.Generator | None = None) -> pl.DataFrame:
    seconds = np.arange(midnight(date(year, 1, 1)), midnight(date(year + 1, 1, 1)), step, dtype=np.int64)
    return pl.DataFrame({"time": (seconds + (rng.integers(10, 25, len(seconds)) if rng else 0)) * 10**6})


def _adders(year: int) -> Iterator[tuple[str, pl.DataFrame]]:
    """Yields the year's runs in the layout of each era that it has. One hour in five has RUC."""
    runs = _times(year, 300, rng := np.random.default_rng(year))

    def figures(least: float, most: float) -> np.ndarray:
        return rng.uniform(least, most, runs.height).round(2)

    active = (rng.random(runs.height // _RUNS_AN_HOUR) < _SHARE_ACTIVE).repeat(_RUNS_AN_HOUR)
    runs = runs.with_columns(SCEDTimestamp=_CLOCK, RepeatedHourFlag=_FLAG, SystemLambda=figures(10, 200))
    runs = runs.with_columns(RTRRUC=figures(50, 900) * active, **dict.fromkeys(_DEPLOYED, 0.0))
    old = {"RTORDPA": figures(0, 40) * active, "RTORPA": figures(0, 2), "RTOFFPA": figures(0, 1)}
    old |= {name: figures(7_000, 20_000) for name in _RESERVES}
    new = {f"RTRDPA{ending}": figures(0, 40) * active for ending in ("", *_SERVICES.values())}
    is_new = pl.col("time") >= midnight(RTC_B_BEGAN) * 10**6
    for era, columns, is_own in (("ordc", old, ~is_new), ("rtc-b", new, is_new)):
        if (rows := runs.with_columns(**columns).filter(is_own).drop("time")).height:
            yield era, rows


def _as_text(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.with_columns(pl.col("SCEDTimestamp").dt.strftime("%m/%d/%Y %H:%M:%S"))


def write_companions(folder: Path, year: int) -> None:
    """Writes the year's hourly load, and its MCPCs if it has any."""
    hours, rng = _times(year, 3600), np.random.default_rng(year)
    zones = {name: rng.uniform(4_000, 9_000, hours.height).round(2) for name in _ZONES}
    ending = (_CLOCK.dt.hour() + 1).cast(pl.String).str.zfill(2) + ":00"
    load = hours.select(OperDay=_CLOCK.dt.strftime("%m/%d/%Y"), HourEnding=ending, **zones, DSTFlag=_FLAG)
    load.with_columns(TOTAL=pl.sum_horizontal(_ZONES).round(2)).write_csv(folder / f"load_{year}.csv")
    if (runs := dict(_adders(year)).get("rtc-b")) is not None:
        rows = _as_text(runs)[:, :2].join(
            pl.DataFrame({"ASType": list(_SERVICES)}), how="cross", maintain_order="left"
        )
        rows.with_columns(MCPC=rng.uniform(0, 30, rows.height).round(2)).write_csv(
            folder / f"mcpc_{year}.csv"
        )


def write_csv(folder: Path, year: int) -> None:
    for era, runs in _adders(year):
        _as_text(runs).write_csv(folder / f"adders_{year}_{era}.csv")


def write_workbook(folder: Path, year: int) -> None:
    """Writes the year as NP6-792-ER is laid out, with a sheet for each month."""
    for era, runs in _adders(year):
        with xlsxwriter.Workbook(folder / f"adders_{year}_{era}.xlsx") as book:
            stamps = book.add_format({"num_format": "mm/dd/yyyy hh:mm:ss"})
            local = runs.with_columns(pl.col("SCEDTimestamp").dt.replace_time_zone(None))
            for (month,), rows in local.group_by(
                pl.col("SCEDTimestamp").dt.strftime("%b"), maintain_order=True
            ):
                sheet = book.add_worksheet(month)
                sheet.write_row(0, 0, rows.columns)
                for number, column in enumerate(rows.get_columns()):
                    sheet.write_column(1, number, column.to_list(), None if number else stamps)


def write_zips(folder: Path, year: int) -> None:
    """Writes a zip for each run, as NP6-323-CD is posted."""
    for _, runs in _adders(year):
        header, *lines = _as_text(runs).write_csv().splitlines(keepends=True)
        for posted, line in zip(runs["SCEDTimestamp"].dt.strftime("%Y%m%d.%H%M%S000%z"), lines, strict=True):
            stem = f"cdr.00013221.{0:016}.{posted}.RTORDCRELDEPpriceAdderNP6323"
            with zipfile.ZipFile(folder / f"{stem}_csv.zip", "w", zipfile.ZIP_DEFLATED) as archive:
                archive.writestr(f"{stem}.csv", header + line)
