"""Marks a day that lacks what the other days have. The mark depends on those days, so it is not stored."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from rdpa.common.notes import Note
from rdpa.ercot.case_parts.resources import is_far_fewer
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.report import RTC_B_BEGAN


def missing_parts(
    day: date, fleets: Mapping[date, float], catalog: Catalog, warnings: list[Note]
) -> list[str]:
    """Says what the day lacks. `fleets` has the resource count of the day and of its neighbours."""
    lacks = [f"no {report.name}" for report in catalog.missing_price_inputs(day)]
    # With RTC+B, a battery's generator and load became one resource.
    same_era = [other for other in fleets if other != day and (other < RTC_B_BEGAN) == (day < RTC_B_BEGAN)]
    alike = [fleets[other] for other in same_era]
    if alike and fleets[day] and is_far_fewer(fleets[day], max(alike)):
        lacks.append("fewer resources than a day beside it")
        text = (
            f"{day} lists {fleets[day]:,.0f} resources, and a day beside it {max(alike):,.0f}. "
            "A file may be missing or cut short, so its prices may be far off."
        )
        warnings.append(Note("fewer-resources-than-neighbour", text))
    return lacks


def mark_incomplete(runs: pl.DataFrame, lacks: list[str]) -> pl.DataFrame:
    reasons = pl.concat_str("incomplete", *map(pl.lit, lacks), separator="; ", ignore_nulls=True)
    return runs.with_columns(incomplete=reasons.replace("", None))
