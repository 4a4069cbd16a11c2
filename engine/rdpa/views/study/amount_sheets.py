"""The sheets of a replay's workbook that say who pays and who is paid."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from rdpa.common.wording import capitalised
from rdpa.rules.intervals.amounts import NET, RESOURCE_TYPE
from rdpa.rules.operations.positions import QSE
from rdpa.study.figures.amount_totals import PartyAmounts
from rdpa.study.figures.summary import Summary
from rdpa.study.running.store import AMOUNTS, AMOUNTS_BY_DAY, AMOUNTS_BY_MONTH
from rdpa.views.kit.tables import CENTS, CHANGE, GAINS_OR_LOSES, PAID_OR_CHARGED, WHOLE, Column, Sheet
from rdpa.views.study.parties import has_portfolio, shows_types
from rdpa.views.study.totals import DAY_COLUMN, MONTH_COLUMN

_KINDS = {QSE: "QSE", RESOURCE_TYPE: "Resource type"}
_COLUMNS = {
    "day": DAY_COLUMN,
    "month": MONTH_COLUMN,
    **{key: Column(key.replace("_", " ").capitalize()) for key in ("rules", "party", "status", "rests_on")},
    "qse": Column("QSE"),
    "by": Column("Kind"),
    "change": Column("Change in net", CHANGE, "$"),
    "intervals": Column("Intervals", WHOLE),
    "intervals_left_out": Column("Intervals left out", WHOLE),
    "change_left_out": Column("Intervals left out of the change", WHOLE),
}
_SIGNS = "Below 0 is paid to the QSE, and a blank is not known."
_TWICE = " Types hold the same money as QSEs, so choose a kind before adding up."
_OWN = "Portfolio"


def amount_sheets(
    frames: Mapping[str, pl.LazyFrame],
    names: Mapping[str, str],
    known: Mapping[str, Column],
    summary: Summary,
    most_rows: int,
) -> Iterator[Sheet]:
    """`frames` has the stored tables with labels for rules, and `names` the amounts' columns by word."""
    columns = {**known, **_COLUMNS, **{name: _amount_column(word) for word, name in names.items()}}

    def sheet(title: str, holds: str, rows: pl.LazyFrame) -> Sheet:
        return Sheet(title, holds, [columns[key] for key in rows.collect_schema()], rows, frozen=3)

    if AMOUNTS in frames:
        rows = frames[AMOUNTS]
        holds = f"The portfolio's amounts in each 15 minutes, beside its adders. {_SIGNS}"
        if rows.select(pl.len()).collect().item() > most_rows:
            rows = rows.filter(pl.any_horizontal(pl.col(names.values()).ne_missing(0)))
            holds += f" Since there are so many, the rows that are all 0 are only in {AMOUNTS}.csv."
        yield sheet("Portfolio amounts", holds, _with_adders(rows, frames["settlement"], summary))
    yield from _ranked_sheets(summary)
    for table, period in ((AMOUNTS_BY_DAY, "day"), (AMOUNTS_BY_MONTH, "month")):
        rows = frames[table].filter((pl.col("by") == QSE) | shows_types(summary))
        kind = pl.when(pl.col("in_portfolio") & (pl.col("by") == QSE)).then(pl.lit(_OWN))
        rows = rows.with_columns(by=kind.otherwise(pl.col("by").replace(_KINDS))).drop("in_portfolio")
        if period == "month":
            rows = rows.with_columns((pl.col("month") + "-01").str.to_date("%Y-%m-%d"))
        if not summary.totals[1:]:
            rows = rows.drop("change", "change_left_out")
        holds = f"The amounts of each {period}." + (_TWICE if shows_types(summary) else "")
        lead = (period, "party", "rules")
        yield sheet(f"Amounts by {period}", holds, rows.select(*lead, pl.exclude(lead)))


def _amount_column(word: str) -> Column:
    return Column(capitalised(word), CENTS, "$")


def _with_adders(rows: pl.LazyFrame, settled: pl.LazyFrame, summary: Summary) -> pl.LazyFrame:
    services = dict.fromkeys(f"adder_{total.service}" for total in summary.services if total.per_mw)
    keys, adders = ["interval_start", "rules"], ["adder_energy", *services]
    rows = rows.join(settled.select(*keys, *adders), keys, "left", maintain_order="left")
    lead = ["interval_start", "qse", "rules", *adders]
    return rows.select(*lead, pl.exclude(lead))


def _ranked_sheets(summary: Summary) -> Iterator[Sheet]:
    """Ranks by the change under a later SPEC, and otherwise by the net. Those with no figure come last."""
    first, *later = (totals.rules for totals in summary.totals)
    parts = [word for word in summary.amounts[0].total.dollars if word != NET]
    columns = {
        "rules": _COLUMNS["rules"],
        f"change.{NET}": _COLUMNS["change"]._replace(format=GAINS_OR_LOSES),
        f"total.{NET}": _amount_column(NET)._replace(format=PAID_OR_CHARGED),
        **{f"total.{word}": _amount_column(word) for word in parts},
        **{f"change.{word}": Column(f"Change in {word}", CHANGE, "$") for word in parts},
        **{key: _COLUMNS[key] for key in ("rests_on", "intervals_left_out", "change_left_out")},
        **({"in_portfolio": Column("In the portfolio")} if has_portfolio(summary) else {}),
    }
    shown = {key: column for key, column in columns.items() if later or not key.startswith("change")}

    def rank(own: PartyAmounts) -> tuple[int, bool, float]:
        net = (own.change or own.total).net
        return [*later, first].index(own.rules), net is None, net or 0

    holds = f"The whole replay's amounts, from whoever {'gains' if later else 'is paid'} most. {_SIGNS}"
    for by, title in ((QSE, "QSEs ranked"), (RESOURCE_TYPE, "Types ranked")):
        if by == QSE or shows_types(summary):
            ranked = sorted((own for own in summary.amounts if own.by == by), key=rank)
            rows = [[own.party, *map(_fields(own).get, shown)] for own in ranked]
            yield Sheet(title, holds, [Column(_KINDS[by]), *shown.values()], rows, frozen=2)


def _fields(own: PartyAmounts) -> dict[str, Any]:
    total, change = own.total, own.change
    return {
        "rules": own.rules,
        **{f"total.{word}": amount for word, amount in total.dollars.items()},
        **{f"change.{word}": amount for word, amount in (change.dollars if change else {}).items()},
        "rests_on": "; ".join((change or total).labels),
        "intervals_left_out": sum(total.left_out.values()),
        "change_left_out": change and sum(change.left_out.values()),
        "in_portfolio": "yes" if own.in_portfolio else None,
    }
