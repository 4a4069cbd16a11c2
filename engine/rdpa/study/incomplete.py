"""What a day lacks that the other days have. It depends on them, so it is no part of what a day stores."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from rdpa.ercot.catalog import Catalog
from rdpa.ercot.gaps import is_far_fewer
from rdpa.ercot.reports import RTC_B_BEGAN


def lacks_of(day: date, fleets: Mapping[date, float], catalog: Catalog, warnings: list[str]) -> list[str]:
    """`fleets` has the most resources in a run of that day, and of the days on each side."""
    lacks = [f"no {report.name}" for report in catalog.inputs_lacking(day)]
    # With RTC+B, a battery's generator and load became one resource.
    alike = [
        count
        for other, count in fleets.items()
        if other != day and (other < RTC_B_BEGAN) == (day < RTC_B_BEGAN)
    ]
    if alike and fleets[day] and is_far_fewer(fleets[day], max(alike)):
        lacks.append("fewer resources than a day beside it")
        warnings.append(
            f"{day} lists {fleets[day]:,.0f} resources, and a day beside it {max(alike):,.0f}. A file may be "
            "missing or cut short, so its prices may be far off."
        )
    return lacks


def marked(runs: pl.DataFrame, lacks: list[str]) -> pl.DataFrame:
    reasons = pl.concat_str("incomplete", *map(pl.lit, lacks), separator="; ", ignore_nulls=True)
    return runs.with_columns(incomplete=reasons.replace("", None))
