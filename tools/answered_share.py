"""The share of runs that the published basis answers with no offers, for each pending revision.

    python tools/answered_share.py [--days 7] [--seed 1]

The days are synthetic, so the shares follow from how often the generator deploys something. A revision that
answers none of the active runs answers as large a share of real runs as is quiet.
"""

import argparse
import tempfile
from datetime import date, timedelta

import polars as pl
from markdown_table import markdown_table

import rdpa
from rdpa.common.basis import PUBLISHED
from rdpa.common.times import from_seconds, midnight
from rdpa.ercot.synthetic import Recipe, day_tables
from rdpa.rules.files.library import load_library

FIRST_DAY = date(2026, 11, 9)
RESOURCES = 100
PENDING = ("approved", "grey-box", "proposed", "draft")
SMALL_TABLES = ("NP6-323-CD", "deployments")
DEPLOYED_MW = ("RTRRUC", "RTDERS", "RTDNCLR")  # the only kinds that the generator deploys


def pending_revisions() -> list[str]:
    first, revisions = from_seconds(midnight(FIRST_DAY)), load_library().revisions.values()
    return sorted(of.id for of in revisions if of.status in PENDING and not of.in_force(first))


def shares(revisions: list[str], days: int, seed: int) -> pl.DataFrame:
    """Returns a row for the rules in force, and then one for each revision."""
    dates, recipe = (FIRST_DAY + timedelta(number) for number in range(days)), Recipe(RESOURCES, seed=seed)
    tables = [table for day in dates for name, table in day_tables(day, recipe) if name in SMALL_TABLES]
    with tempfile.TemporaryDirectory() as out:
        rules = ["in-force", *(f"+{name}" for name in revisions)]
        runs = rdpa.replay(tables, rules, out, basis=PUBLISHED).intervals
    reports = pl.concat(table for table in tables if "RTRRUC" in table.columns)
    was_active = reports.select(pl.any_horizontal(pl.col(DEPLOYED_MW) > 0)).to_series()
    with_activity = (own.with_columns(was_active=was_active) for own in runs.partition_by("rules"))
    by_rules = pl.concat(with_activity).group_by("rules", maintain_order=True)
    is_answered = pl.col("basis") == PUBLISHED
    return by_rules.agg(
        runs=pl.len(),
        active=pl.col("was_active").mean(),
        answered=is_answered.mean(),
        of_quiet=is_answered.filter(~pl.col("was_active")).mean(),
        of_active=is_answered.filter("was_active").mean(),
        not_measured=(pl.col("not_measured").fill_null("") != "").mean(),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    table = shares(pending_revisions(), given.days, given.seed)
    print(f"{table['runs'][0]:,} synthetic runs from {FIRST_DAY}, with seed {given.seed}.", end=" ")
    print(f"Under the rules in force, something is active in {table['active'][0]:.1%} of them.\n")
    figures = table[1:].select("rules", "answered", "of_quiet", "of_active", "not_measured")
    rows = ([f"`{name}`", *(f"{share:.1%}" for share in own)] for name, *own in figures.rows())
    print(
        markdown_table(("Rules", "Answered", "Of quiet runs", "Of active runs", "Marked not measured"), rows)
    )
