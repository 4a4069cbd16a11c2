"""A synthetic day in ERCOT's CSV layout, or spelled as gridstatus or ERCOT's API would give it."""

import re
from datetime import datetime, timedelta

import polars as pl

from rdpa.common.times import CENTRAL
from rdpa.ercot.case_parts.services import SERVICE_SPELLINGS
from rdpa.ercot.synthetic import day_tables
from rdpa.tables.kind import header_key

SECONDS = "_seconds"
_CURVES = {
    "SCED1 Curve": "SCED1 Offer Curve",
    "SCED2 Curve": "SCED2 Offer Curve",
    "Submitted TPO": "SCED TPO Offer Curve",
    "SCED Bid to Buy Curve": "SCED Bid to Buy Curve",
}
_SERVICES = {"regup": "URS", "regdn": "DRS", "rrs": "RRSPFR", "rrs_ufr": "RRSUFR", "rrs_ffr": "RRSFFR"}
_SERVICES |= {"nonspin": "NonSpin", "ecrs": "ECRS"}
_RENAMED = {
    "State of Charge": "SOC",
    "Minimum SOC": "Min SOC",
    "Maximum SOC": "Max SOC",
    "Offer Type": "Curve Type",
}
_CURVE_TYPES = {"ONRES": "Online", "OFFNS": "Offline", "REGDN": "Regulation Down"}
_TIMES = ("scedtimestamp", "repeatedhourflag", "deliverydate", "hourending")


def write_day(folder, day, recipe, spelling):
    """Writes a synthetic day in the spelling "ercot", "gridstatus" or "api", and gives the folder."""
    folder.mkdir()
    for name, table in day_tables(day, recipe):
        times = [column for column in table.columns if header_key(column) in _TIMES]
        if times and spelling != "ercot":
            seconds = [_seconds(*row) for row in table.select(times).iter_rows()]
            respell = _as_api if spelling == "api" else _as_gridstatus
            table = respell(table.with_columns(pl.Series(SECONDS, seconds))).drop(SECONDS, strict=False)
        table.write_csv(folder / f"synthetic_{name}_{day}.csv")
    return folder


def _seconds(*cells):
    """From a timestamp and a flag; or a date, an hour ending and a flag."""
    if len(cells) == 2:
        clock = datetime.strptime(cells[0], "%m/%d/%Y %H:%M:%S")
    else:
        clock = datetime.strptime(cells[0], "%m/%d/%Y") + timedelta(hours=int(cells[1][:2]) - 1)
    return clock.replace(tzinfo=CENTRAL, fold=cells[-1] == "Y").timestamp()


def _local_time() -> pl.Expr:
    utc = pl.from_epoch(pl.col(SECONDS).cast(pl.Int64)).dt.replace_time_zone("UTC")
    return utc.dt.convert_time_zone(CENTRAL.key)


def _as_api(table: pl.DataFrame) -> pl.DataFrame:
    special = {
        "scedtimestamp": _local_time().dt.strftime("%Y-%m-%dT%H:%M:%S").alias("SCEDTimestamp"),
        "deliverydate": _local_time().dt.strftime("%Y-%m-%d").alias("deliveryDate"),
    }
    return table.select(
        (pl.col(name) == "Y").alias("repeatHourFlag")
        if header_key(name) == "repeatedhourflag"
        else special.get(header_key(name), pl.col(name).alias(_camel_case(name)))
        for name in table.columns
    )


def _camel_case(name: str) -> str:
    joined = re.sub(r"[ -]", "", name)
    return joined[0].lower() + joined[1:] if joined[1].islower() else joined


def _as_gridstatus(table: pl.DataFrame) -> pl.DataFrame:
    curves = {
        title: [
            (name, name.replace("-MW", "-Price")) for name in table.columns if name.startswith(f"{curve}-MW")
        ]
        for curve, title in _CURVES.items()
    }
    for service, title in _SERVICES.items():
        found = (re.fullmatch(r"PRICE(\d)_(\w+)", name) for name in table.columns)
        prices = [each for each in found if each and each[2].lower() in SERVICE_SPELLINGS[service]]
        curves[f"{title} Offer Curve"] = [(f"QUANTITY_MW{each[1]}", each[0]) for each in prices]
    folded = {name for points in curves.values() for point in points for name in point}
    stamp = "Interval Start" if "HourEnding" in table.columns else "SCED Timestamp"
    kept = [name for name in table.columns if name not in folded and header_key(name) not in _TIMES]
    if "Offer Type" in kept:
        table = table.with_columns(pl.col("Offer Type").replace(_CURVE_TYPES))
    return table.select(
        _local_time().dt.strftime("%Y-%m-%d %H:%M:%S%:z").alias(stamp),
        *(pl.col(name).alias(_RENAMED.get(name, name.strip())) for name in kept),
        *(_as_list(points).alias(title) for title, points in curves.items() if points),
    )


def _as_list(points: list[tuple[str, str]]) -> pl.Expr:
    pairs = [
        pl.format("[{}, {}]", *(pl.col(name).cast(pl.Float64).round(2) for name in point)) for point in points
    ]
    joined = pl.concat_str(pairs, separator=", ", ignore_nulls=True)
    return pl.when(joined != "").then(pl.format("[{}]", joined))
