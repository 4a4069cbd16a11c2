"""A year's Peaker Net Margin from a replay, beside plain arithmetic and ERCOT's daily figure.

    python tools/peaker_net_margin.py FOLDER

The folder has `hub_prices.csv.gz` (interval_start, hub_average), `fuel.csv` (date, fip) and ERCOT's
`NP4-790-CD.csv`. Each hub price is replayed as the lambda of one run at the start of its interval.
"""

import argparse
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

import polars as pl
from markdown_table import markdown_table

import rdpa

ZONE = "America/Chicago"
HEAT_RATE, HOURS_AN_INTERVAL = 10, 0.25
# ERCOT's file of 16:00 counts the intervals that end by 15:45, the last of which starts at 15:30.
LAST_COUNTED = timedelta(minutes=30)
HALF_A_CENT = 0.005


def margins(folder: Path) -> pl.DataFrame:
    """Returns, for each interval, the margin so far by `arithmetic` and as `replayed`, and the hours run."""
    start = pl.col("interval_start").str.to_datetime(time_zone="UTC").dt.convert_time_zone(ZONE)
    prices = pl.read_csv(folder / "hub_prices.csv.gz").with_columns(start).sort("interval_start")
    fuel = pl.read_csv(folder / "fuel.csv", try_parse_dates=True)
    earned = (pl.col("hub_average") - HEAT_RATE * pl.col("fip")).clip(0)
    by_hand = prices.join(
        fuel, left_on=pl.col("interval_start").dt.date(), right_on="date", maintain_order="left"
    ).select(
        "interval_start",
        arithmetic=earned.cum_sum() * HOURS_AN_INTERVAL,
        hours=(earned > 0).cum_sum() * HOURS_AN_INTERVAL,
    )
    found = by_hand.join(
        _replayed(prices, folder / "fuel.csv"), "interval_start", "left", maintain_order="left"
    )
    return found.with_columns(pl.col("replayed").fill_null(0))  # a replay leaves out a 0


def _replayed(prices: pl.DataFrame, fuel: Path) -> pl.DataFrame:
    stamp = pl.col("interval_start").dt.strftime("%m/%d/%Y %H:%M:%S")
    report = prices.select(
        SCEDTimestamp=stamp,
        RepeatedHourFlag=pl.when(stamp.is_first_distinct()).then(pl.lit("N")).otherwise(pl.lit("Y")),
        SystemLambda="hub_average",
        RTORPA=0,
        RTORDPA=0,
    )
    with tempfile.TemporaryDirectory() as out:
        rdpa.replay([report, fuel], out=out)
        values = pl.read_parquet(Path(out, "settlement_values.parquet"))
    return values.filter(name="peaker_net_margin").select("interval_start", replayed="value")


def beside_ercots(by_interval: pl.DataFrame, folder: Path) -> pl.DataFrame:
    """Returns a row for each of ERCOT's figures, with the `gap` and `hours` added since the last."""
    as_of = pl.col("AsOfDate").str.to_datetime().dt.replace_time_zone(ZONE)
    ercots = pl.read_csv(folder / "NP4-790-CD.csv").select(
        day=as_of.dt.date(), interval_start=as_of - LAST_COUNTED, ercots="PeakerNetMargin"
    )
    so_far = {"gap": pl.col("ercots") - pl.col("replayed"), "hours": pl.col("hours")}
    daily = ercots.join(by_interval, "interval_start").sort("day")
    return daily.with_columns(**{name: own - own.shift(fill_value=0) for name, own in so_far.items()})


def main(folder: Path) -> int:
    by_interval = margins(folder)
    miss = by_interval.select((pl.col("replayed") - pl.col("arithmetic")).abs().max()).item()
    daily = beside_ercots(by_interval, folder)
    print(
        f"The replay gives {by_interval['replayed'][-1]:,.2f} $/MW over {by_interval.height:,} intervals, "
        f"and is never more than {miss:.4f} from plain arithmetic. "
        f"ERCOT's last figure is {daily['ercots'][-1]:,.2f}.\n"
    )
    months = daily.group_by(pl.col("day").dt.strftime("%Y-%m"), maintain_order=True).agg(
        pl.col("replayed", "ercots").last(), pl.col("gap", "hours").sum()
    )
    # A dollar less for fuel earns the heat rate in each hour that the peaker runs.
    months = months.with_columns(fuel=(-pl.col("gap") / HEAT_RATE / pl.col("hours")).fill_nan(0))
    headers = (
        "Month",
        "Replay",
        "ERCOT",
        "Gap added",
        "Hours run",
        "Change in fuel price that closes it ($/MMBtu)",
    )
    print(
        markdown_table(headers, ([month, *(f"{cell:,.2f}" for cell in own)] for month, *own in months.rows()))
    )
    higher, lower = daily.filter(pl.col("gap") > HALF_A_CENT), daily.filter(pl.col("gap") < -HALF_A_CENT)
    widest = daily.sort(pl.col("gap").abs()).row(-1, named=True)
    print(
        f"\nERCOT's figure gains more on {higher.height} days, by {higher['gap'].sum():,.2f}, and less on "
        f"{lower.height}, by {-lower['gap'].sum():,.2f}. "
        f"The widest gap is {widest['gap']:,.2f}, on {widest['day']}."
    )
    return int(miss > HALF_A_CENT)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    sys.exit(main(parser.parse_args().folder))
