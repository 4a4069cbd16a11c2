"""The sheets of a replay's workbook that say who pays and who is paid."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from rdpa.rules.intervals.amounts import NET, QSE, RESOURCE_TYPE
from rdpa.study.figures.amount_sums import AmountTotal
from rdpa.study.figures.amount_totals import PartyAmounts
from rdpa.study.figures.summary import Summary
from rdpa.study.running.store import AMOUNTS, AMOUNTS_BY_DAY, AMOUNTS_BY_MONTH
from rdpa.views.kit.tables import CENTS, CHANGE, GAINS_OR_LOSES, PAID_OR_CHARGED, WHOLE, Column, Sheet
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
        rows, holds = (
            frames[AMOUNTS],
            f"The portfolio's amounts in each 15 minutes, beside its adders. {_SIGNS}",
        )
        if rows.select(pl.len()).collect().item() > most_rows:
            rows = rows.filter(pl.any_horizontal(pl.col(names.values()).ne_missing(0)))
            holds += f" Since there are so many, the rows that are all 0 are only in {AMOUNTS}.csv."
        yield sheet("Portfolio amounts", holds, _with_adders(rows, frames["settlement"], summary))
    yield from _ranked_sheets(summary)
    for table, period in ((AMOUNTS_BY_DAY, "day"), (AMOUNTS_BY_MONTH, "month")):
        rows = frames[table].filter((pl.col("by") == QSE) | _shows_types(summary))
        kind = pl.when(pl.col("in_portfolio") & (pl.col("by") == QSE)).then(pl.lit(_OWN))
        rows = rows.with_columns(by=kind.otherwise(pl.col("by").replace(_KINDS))).drop("in_portfolio")
        if period == "month":
            rows = rows.with_columns((pl.col("month") + "-01").str.to_date("%Y-%m-%d"))
        if not summary.totals[1:]:
            rows = rows.drop("change", "change_left_out")
        twice = " Types hold the same money as QSEs, so choose a kind before adding up." * _shows_types(
            summary
        )
        lead = (period, "party", "rules")
        yield sheet(
            f"Amounts by {period}",
            f"The amounts of each {period}.{twice}",
            rows.select(*lead, pl.exclude(lead)),
        )


def _shows_types(summary: Summary) -> bool:
    has_types = any(own.by == RESOURCE_TYPE and not own.in_portfolio for own in summary.amounts)
    return has_types and not any(own.types_differ for own in summary.amount_rules)


def _amount_column(word: str) -> Column:
    return Column(word[:1].upper() + word[1:], CENTS, "$")


def _with_adders(rows: pl.LazyFrame, settled: pl.LazyFrame, summary: Summary) -> pl.LazyFrame:
    services = dict.fromkeys(f"adder_{total.service}" for total in summary.services if total.per_mw)
    keys, adders = ["interval_start", "rules"], ["adder_energy", *services]
    rows = rows.join(settled.select(*keys, *adders), keys, "left", maintain_order="left")
    lead = ["interval_start", "qse", "rules", *adders]
    return rows.select(*lead, pl.exclude(lead))


def _ranked_sheets(summary: Summary) -> Iterator[Sheet]:
    """Ranks by the change under a later SPEC, and otherwise by the net. Those with no figure come last."""
    order = [totals.rules for totals in summary.totals]
    words = list(summary.amounts[0].total.dollars)

    def rank(own: PartyAmounts) -> tuple[int, bool, float]:
        net = (own.change or own.total).net
        # The later SPECs come first, since they say who gains.
        return (order.index(own.rules) - 1) % len(order), net is None, net or 0

    def figures(total: AmountTotal | None) -> list[Any]:
        if total is None:
            return [None] * (len(words) + 1)
        return [total.net, *(total.dollars[word] for word in words[:-1]), sum(total.left_out.values())]

    def row(own: PartyAmounts) -> list[Any]:
        labels = "; ".join((own.change or own.total).labels) or None
        changes = figures(own.change) if order[1:] else []
        return [
            own.party,
            own.rules,
            *changes[:1],
            *figures(own.total),
            *changes[1:],
            labels,
            "yes" * own.in_portfolio,
        ]

    of_total = [_amount_column(NET)._replace(format=PAID_OR_CHARGED), *map(_amount_column, words[:-1])]
    of_change = [
        _COLUMNS["change"]._replace(format=GAINS_OR_LOSES),
        *(Column(f"Change in {word}", CHANGE, "$") for word in words[:-1]),
        _COLUMNS["change_left_out"],
    ] * bool(order[1:])
    columns = [
        *of_change[:1],
        *of_total,
        _COLUMNS["intervals_left_out"],
        *of_change[1:],
        _COLUMNS["rests_on"],
    ]
    first = "gains most" if order[1:] else "is paid most"
    for by, title in ((QSE, "QSEs ranked"), (RESOURCE_TYPE, "Types ranked"))[: 1 + _shows_types(summary)]:
        rows = map(row, sorted((own for own in summary.amounts if own.by == by), key=rank))
        holds = f"Amounts over the whole replay, from the one that {first}. {_SIGNS}"
        yield Sheet(
            title, holds, [Column(_KINDS[by]), Column("Rules"), *columns, Column("In the portfolio")], rows, 2
        )
