"""A replay's tables of totals. A review's backcast is made of the same blocks."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

from rdpa.common.bounds import Bounds
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import DayTotals, ServiceTotal, Totals, lacks_dollars, priced_different_runs
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Section
from rdpa.views.kit.tables import (
    CENTS,
    CHANGE,
    DAY,
    DOLLAR_CHANGE,
    DOLLARS,
    MONTH,
    TIME,
    WHOLE,
    Cell,
    Column,
    Table,
)
from rdpa.views.study.amounts import bounds_cell, money


def _runs_and_dollars(key: str, title: str) -> dict[str, Column]:
    return {f"{key}_runs": Column(f"{title} runs", WHOLE), f"{key}_dollars": Column(title, DOLLARS, "$")}


# By the field of `Totals`. A workbook has them all.
TOTALS = {
    "rules": Column("Rules"),
    "runs": Column("Runs", WHOLE),
    "failed": Column("Failed runs", WHOLE),
    "hours": Column("Hours priced", CENTS),
    "hours_active": Column("Hours active", CENTS),
    "hours_with_adder": Column("Hours with adder", CENTS),
    "mean_adder": Column("Mean adder", CENTS, "$/MWh"),
    "highest_adder": Column("Highest adder", CENTS, "$/MWh"),
    "dollars": Column("Adder at GTBD", DOLLARS, "$"),
    "change_dollars": Column("Change", DOLLAR_CHANGE, "$"),
    "shared_runs": Column("Runs in the change", WHOLE),
    **_runs_and_dollars("anchored", "Anchored"),
    **_runs_and_dollars("weak", "Weak"),
    **_runs_and_dollars("one_bus", "One-bus"),
    **_runs_and_dollars("incomplete", "Incomplete"),
    "not_measured_runs": Column("Runs not measured", WHOLE),
    "not_measured": Column("Not measured", wraps_at=30),
    "changed_runs": Column("Runs changed", WHOLE),
    "mean_change": Column("Mean change", CHANGE, "$/MWh"),
    "service_dollars": Column("Services", DOLLARS, "$"),
    "service_change_dollars": Column("Service change", DOLLAR_CHANGE, "$"),
    "service_per_mw": Column("Services", CENTS, "$/MW"),
    "service_change_per_mw": Column("Service change", CHANGE, "$/MW"),
    "published_runs": Column("Published runs", WHOLE),
    "runs_needing_offers": Column("Runs needing offers", WHOLE),
    "runs_without_load": Column("Runs without load", WHOLE),
}
SERVICES = {
    "title": Column("Service"),
    "rules": Column("Rules"),
    "per_mw": Column("Adder on one MW", CENTS, "$/MW"),
    "change_per_mw": Column("Change", CHANGE, "$/MW"),
    "dollars": Column("Dollars", DOLLARS),
    "change_dollars": Column("Change", DOLLAR_CHANGE),
}
DAY_COLUMN, MONTH_COLUMN = Column("Day", DAY), Column("Month", MONTH)
# In a table, dollars carry their own sign.
_SHOWN = {
    key: column._replace(unit="") if column.unit == "$" else column
    for key, column in (TOTALS | SERVICES | {"day": DAY_COLUMN}).items()
}
_MOST_MONTHS = 24  # more are listed by year
_NOBODYS_BILL = "They measure size and are nobody's bill, since most Load is hedged."
_PARTIAL = "An asterisk marks a figure that leaves out runs that failed, or in which an adder is not known."
_ANCHORED = (
    "An anchored adder is ERCOT's own, plus our difference from the rules in force, and never below 0. "
    "Errors that both sets of rules share drop out of it."
)


def _cell(row: Totals | DayTotals | ServiceTotal, field: str, summary: Summary) -> Cell:
    """The first rules have no change."""
    shown_as = _SHOWN[field].format
    if not _SHOWN[field].is_numeric:
        return Cell(getattr(row, field))
    if shown_as in (CHANGE, DOLLAR_CHANGE) and row.rules == summary.totals[0].rules:
        return Cell(None)
    if shown_as in (DOLLARS, DOLLAR_CHANGE):
        return money(Bounds.of(row, field), summary, is_change=shown_as == DOLLAR_CHANGE)
    return bounds_cell(Bounds.of(row, field), shown_as)


def _figure_fields(rows: Sequence[Totals | DayTotals], summary: Summary) -> list[str]:
    """Chooses dollars where they are known, prices where they are not, and services if they have an adder."""

    def has(amount: str) -> bool:
        return not all(Bounds.of(row, amount).is_unknown for row in rows)

    has_dollars = has("dollars") or has("change_dollars") or not has("mean_adder")
    changes = {
        "change_dollars": has_dollars,
        "mean_change": not has_dollars or lacks_dollars(rows, "change_dollars", "mean_change"),
        "service_change_dollars": any(row.service_change_dollars for row in rows),
        "service_change_per_mw": lacks_dollars(rows, "service_change_dollars", "service_change_per_mw"),
    }
    shown = {"dollars": has_dollars} | (changes if summary.totals[1:] else {})
    return [name for name, is_shown in shown.items() if is_shown]


def totals_table(summary: Summary) -> Table:
    fields = _main_fields(summary.totals, summary)
    texts = [
        *(_dollars_text(summary) if "dollars" in fields else ["The mean is over time."]),
        "An hour is active if some deployment counts in it"
        + (", which ERCOT's figures do not always tell." if _has_unknown_activity(summary) else "."),
        *([f"Change is from {summary.totals[0].rules}."] if summary.totals[1:] else []),
    ]
    return Table(
        (_SHOWN[name] for name in fields), _main_rows(summary.totals, fields, summary), " ".join(texts)
    )


def _dollars_text(summary: Summary) -> list[str]:
    load = "load" if summary.is_published else "GTBD, which stands in for Load"
    is_by_time = any(totals.runs_without_load for totals in summary.totals)
    mean = "is over time, as some runs have no load" if is_by_time else "is weighted the same way"
    return [f"Dollars are the energy adder times {load}, and the mean {mean}.", _NOBODYS_BILL]


def _has_unknown_activity(summary: Summary) -> bool:
    return any(totals.hours_active is None for totals in summary.totals)


def _main_fields(rows: Sequence[Totals], summary: Summary) -> list[str]:
    """Leaves out the highest adder where there are bounds, which need the room."""
    highest = [] if any(row.runs_needing_offers for row in rows) else ["highest_adder"]
    return [
        "rules",
        "hours_active",
        "hours_with_adder",
        "mean_adder",
        *highest,
        *_figure_fields(rows, summary),
    ]


def _main_rows(rows: Sequence[Totals], fields: Sequence[str], summary: Summary) -> Iterator[list[Cell]]:
    """A change that may mislead has an asterisk, which points to `change_notes`."""
    firsts: dict[object, Totals] = {}
    for totals in rows:
        first = firsts.setdefault((totals.year, totals.month), totals)
        cells = {field: _cell(totals, field, summary) for field in fields}
        if priced_different_runs(first, totals) or first.not_measured or totals.not_measured:
            for field in cells.keys() & {"change_dollars", "mean_change"}:
                cells[field] = _starred(cells[field])
        yield list(cells.values())


def _starred(cell: Cell) -> Cell:
    if cell.value is None:
        return cell
    return cell._replace(format=cell.format.starred()) if cell.format else Cell(f"{cell.text}*")


def anchored_table(summary: Summary) -> Iterator[Table]:
    """Gives nothing if the table would only repeat ERCOT's total."""
    beside, rows = summary.beside_published, []
    anchored = [
        (totals, totals.anchored_dollars) for totals in summary.totals if totals.anchored_dollars is not None
    ]
    if not beside or all(amount == beside.published_dollars for _, amount in anchored):
        return
    for totals, amount in anchored:
        change = round(amount - beside.published_dollars, 2)
        against = change if change and totals.anchored_runs == beside.runs else None
        total = money(amount, summary) if change else amount
        rows.append([totals.rules, totals.anchored_runs, total, money(against, summary, is_change=True)])
    columns = Column("Anchored dollars", DOLLARS), Column("Against ERCOT's", DOLLAR_CHANGE)
    yield Table(["Rules", TOTALS["runs"], *columns], rows, _ANCHORED)


def services_section(summary: Summary) -> Section:
    """Leaves out a service whose adder is never above 0, and later rules that do not change a service."""
    paid = {total.service for total in summary.services if total.per_mw}
    own = [total for total in summary.services if total.service in paid]
    changed = [
        total
        for total in own
        if total.rules != summary.totals[0].rules
        and (total.change_per_mw != 0 or total.change_dollars or _is_partial(total, summary))
    ]
    rows = [total for total in own if total in changed or total.rules == summary.totals[0].rules]
    has_dollars = any(total.dollars for total in rows)
    fields = [
        field
        for field in SERVICES
        if (has_dollars or "dollars" not in field) and (changed or "change" not in field)
    ]
    caption = ["The adder on one MW is what a MW that was awarded in every run would have earned from it."]
    if has_dollars:
        caption.append("Dollars are the adder times the MW awarded.")
    if any(total.dollars is None and total.per_mw for total in rows):
        caption.append("Awards come from a solve, so runs without one give no dollars.")
    if len(rows) < len(own):
        caption.append("Rules with no row for one of these services do not change it.")
    if any(_is_partial(total, summary) for total in rows):
        caption.append(_PARTIAL)
    cells = ([_service_cell(total, field, summary) for field in fields] for total in rows)
    table = Table((_SHOWN[field] for field in fields), cells, " ".join(caption))
    return Section("Ancillary Services", [table])


def _is_partial(service: ServiceTotal, summary: Summary) -> bool:
    own = next(totals for totals in summary.totals if totals.rules == service.rules)
    first = summary.totals[0]
    return bool(service.unknown_runs) or (own is not first and priced_different_runs(first, own))


def _service_cell(total: ServiceTotal, field: str, summary: Summary) -> Cell:
    cell = _cell(total, field, summary)
    if not (_is_partial(total, summary) and SERVICES[field].is_numeric):
        return cell
    # The runs that are left out may be just those that change.
    return Cell("not known") if cell.value in (0, None) else _starred(cell)


def days_section(summary: Summary) -> Section:
    """Is empty for a replay of one day."""
    days = summary.top_days if summary.days > 1 else []
    are_changes = any(day.rules != summary.totals[0].rules for day in days)
    fields = [
        "day",
        *(["rules"] if len(summary.totals) > 2 else []),
        "hours_active",
        "mean_adder",
        *(field for field in _figure_fields(days, summary) if are_changes or "change" not in field),
        *(["service_dollars"] if not are_changes and any(day.service_dollars for day in days) else []),
        *(["runs_needing_offers"] if any(day.runs_needing_offers for day in days) else []),
    ]
    under = f"Under {days[0].rules}. " if days and len(summary.totals) == 2 else ""
    cells = ([_cell(day, field, summary) for field in fields] for day in days)
    table = Table((_SHOWN[field] for field in fields), cells, f"{under}The replay's days.csv has every day.")
    return Section(f"The days {'that change most' if are_changes else 'with the largest adders'}", [table])


def month_of(totals: Totals) -> date:
    return date.fromisoformat(f"{totals.month}-01")


def periods_section(summary: Summary) -> Section:
    """Lists months or, for a long replay, years. Is empty for a replay that stays within one month."""
    months = len(summary.months) // len(summary.totals)
    period: Callable[[Totals], Any] = month_of
    rows, column = summary.months if months > 1 else [], MONTH_COLUMN
    if months > _MOST_MONTHS and summary.years:
        rows, column, period = summary.years, Column("Year"), lambda totals: str(totals.year)
    fields = _main_fields(rows, summary)
    cells = zip(rows, _main_rows(rows, fields, summary), strict=True)
    table = Table(
        [column, *(_SHOWN[name] for name in fields)], ([period(totals), *row] for totals, row in cells)
    )
    return Section(f"By {column.title.lower()}", [table])


def differences_section(summary: Summary) -> Section:
    """Lists the runs in which the rules differ most. Two sets of rules have a change, and more a spread."""
    names, rows = [totals.rules for totals in summary.totals], []
    for run in summary.differences:
        adders = list(run.adders.values())
        gap = (adders[1] or 0) - (adders[0] or 0) if len(names) == 2 else run.spread
        rows.append([Cell(run.time, about=About(run=run.time, command=run.command)), *adders, gap])
    columns = [Column("SCED run", TIME), *(Column(name, CENTS) for name in names)]
    columns.append(Column("Change", CHANGE) if len(names) == 2 else Column("Spread", CENTS))
    has_commands = any(run.command for run in summary.differences)
    hint = " Open a run for the command that says what causes its difference." if has_commands else ""
    hint += " Runs that need offers may differ more." if summary.needs_offers else ""
    scope = "that needs no offers" if summary.needs_offers else "that they price"
    same = f"They give the same energy adder, to the cent, in every run {scope}."
    blocks: list[Block] = [Table(columns, rows, f"The energy adder in $/MWh.{hint}") if rows else same]
    return Section("Where the rules differ most", blocks if names[1:] else [])
