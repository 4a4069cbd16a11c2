"""Anchors the runs that needed offers: ERCOT's figure, plus the model's change from the rules in force."""

from collections.abc import Sequence

import polars as pl

from rdpa.common.basis import ANCHORED, MODEL
from rdpa.common.notes import BREAKS_RULE
from rdpa.evaluate.published.anchor import anchored_figure
from rdpa.study.columns import (
    HIGH,
    IN_FORCE_FIGURE,
    LOW,
    OK,
    published_columns,
    run_columns,
    with_blank_columns,
)

_KNOWN = "known:"  # begins the name of a column from ERCOT's figures, beside the model's
# The steps that have columns, for the terms of a settlement point's price.
_COLUMNS_OF_STEPS = {
    "energy_adder": "adder_energy",
    "reserve_adder": "reserve_adder",
    "system_lambda": "system_lambda",
}


def anchored(published: pl.DataFrame, modelled: pl.DataFrame, services: Sequence[str]) -> pl.DataFrame:
    """Replaces the `published` rows that the model priced. Outputs, awards and notes are the model's."""
    ercots = published_columns(services) | {"reserve_adder": "published_reserve_adder"}
    bounds = [f"{figure}_{end}" for figure in ercots for end in ("low", "high")]
    known = with_blank_columns(published, [*run_columns(services), *ercots.values(), *bounds, "notes"])
    rows = with_blank_columns(
        modelled, [*run_columns(services), *(IN_FORCE_FIGURE + name for name in ercots)]
    )
    rows = rows.join(known.rename(lambda name: _KNOWN + name), left_on="time", right_on=f"{_KNOWN}time")
    # With no figure of ERCOT's, or none of the model's for the rules in force, there is nothing to anchor to.
    has_anchor = (
        _known("published_adder").is_not_null() & pl.col(f"{IN_FORCE_FIGURE}adder_energy").is_not_null()
    )
    is_priced = pl.col("status") == OK
    if_anchored = pl.when(is_priced & has_anchor)
    figures = {
        name: if_anchored.then(_anchored_figure(rows, name, theirs)).otherwise(name)
        for name, theirs in ercots.items()
    }
    breaks = _known("notes").list.filter(pl.element().str.starts_with(f'["{BREAKS_RULE}"'))
    rows = rows.with_columns(
        **figures,
        **{name: _known(name) for name in (*ercots.values(), "load_mw", "breaks_rule")},
        basis=pl.when(has_anchor | ~is_priced).then(pl.lit(ANCHORED)).otherwise(pl.lit(MODEL)),
        pricing_lambda=if_anchored.then(_known("pricing_lambda")).otherwise("pricing_lambda"),
        notes=pl.col("notes").list.concat(breaks.fill_null([])),
    )
    rows = rows.with_columns(
        **dict.fromkeys((LOW, HIGH), pl.col("adder_energy")), terms=_anchored_terms(rows)
    )
    others = published.join(rows, on="time", how="anti")
    return pl.concat([others, rows.drop(f"^{_KNOWN}.*$")], how="diagonal").sort("time")


def _known(name: str) -> pl.Expr:
    return pl.col(_KNOWN + name)


def _anchored_figure(rows: pl.DataFrame, name: str, published: str) -> pl.Expr:
    bounds = (f"{_KNOWN}{name}_{end}" for end in ("low", "high"))
    columns = (_KNOWN + published, name, IN_FORCE_FIGURE + name, *bounds)
    figures = anchored_figure(*(rows[column].cast(pl.Float64).to_numpy() for column in columns))
    return pl.coalesce(pl.lit(pl.Series(figures, nan_to_null=True)), _known(name))


def _anchored_terms(rows: pl.DataFrame) -> pl.Series:
    """Puts the anchored figures among the terms of the point price, so that it agrees with the adder."""
    terms = []
    for row in rows.select("terms", **_COLUMNS_OF_STEPS).iter_rows(named=True):
        own = row.pop("terms") or ()
        terms.append([term | {"value": row.get(term["name"], term["value"])} for term in own])
    return pl.Series(terms, dtype=rows["terms"].dtype)
