"""A replay's totals, as its headline and its tables. A review's backcast is made of the same blocks."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from rdpa.common.wording import counted, dollars, rough_dollars, whole_dollars
from rdpa.study.figures.confidence import is_far_off, priced_different_runs
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Totals
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Section, Tiles
from rdpa.views.kit.tables import (
    CENTS,
    CHANGE,
    DOLLAR_CHANGE,
    DOLLARS,
    MONTH,
    TIME,
    WHOLE,
    Cell,
    Column,
    Plot,
    Series,
    Table,
)
from rdpa.views.rules.sources import rules_phrase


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
    "load_weighted_adder": Column("Mean adder", CENTS, "$/MWh"),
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
}
MONTH_COLUMN = Column("Month", MONTH)
_MAIN_FIELDS = ("rules", "hours_active", "hours_with_adder", "load_weighted_adder", "highest_adder")
_MEANING = (
    "Dollars are the energy adder times GTBD, which stands in for Load, and the mean is weighted the same "
    "way. They measure size and are nobody's bill, since most Load is hedged. An hour is active if some "
    "deployment counts in it."
)
_ANCHORED = (
    "An anchored adder is ERCOT's own, plus our difference from the rules in force, and never below 0. "
    "Errors that both sets of rules share drop out of it."
)


def headline(summary: Summary) -> str:
    """Says what the energy adder came to under the first rules, and how each of the others changes that."""
    first, *others = summary.totals
    effects = [_total_text(first, summary), *(_change_text(first, other, summary) for other in others)]
    pairs = zip(summary.totals, effects, strict=True)
    return " ".join(f"Under {rules_phrase(totals.rules)}, {effect}." for totals, effect in pairs)


def _total_text(totals: Totals, summary: Summary) -> str:
    if totals.runs == totals.failed:
        return "no run could be priced"
    mean = totals.load_weighted_adder
    at_mean = "" if mean is None or is_far_off(summary) else f", at a mean of {dollars(mean)}/MWh"
    return f"the energy adder totals {money(totals.dollars, summary).text} over all Load{at_mean}"


def _change_text(first: Totals, other: Totals, summary: Summary) -> str:
    change = other.change_dollars
    if change is None:
        is_priced = other.failed < other.runs
        unknown = "; the change is not known, since the two did not price the same runs" if is_priced else ""
        return _total_text(other, summary) + unknown
    if not round(change):
        if not (runs := other.not_measured_runs or first.not_measured_runs):
            return "the total does not change"
        scope = f" in {runs:,} of the {other.runs:,} runs" if runs < other.runs else ""
        return f"the total shows no change, but the effect is not measured{scope}"
    move = f"the total {'rises' if change > 0 else 'falls'} by {money(abs(change), summary).text}"
    if priced_different_runs(first, other):
        return f"{move} over the {counted(other.shared_runs, 'run')} that both priced"
    share = abs(change / first.dollars) if first.dollars else None
    move += "" if share is None else f" ({share:,.1%})" if share >= 0.0005 else " (under 0.1%)"
    # Two rounded totals could look the same, however large the change between them.
    return move if is_far_off(summary) else f"{move}, to {whole_dollars(other.dollars)}"


def money(amount: float | None, summary: Summary, is_change: bool = False) -> Cell:
    """A replay that is far from ERCOT's own figures gives its dollars only roughly."""
    if amount is not None and is_far_off(summary):
        return Cell(rough_dollars(amount, signed=is_change))
    return Cell(amount, DOLLAR_CHANGE if is_change else DOLLARS)


def total_tiles(summary: Summary) -> Tiles:
    def detail(totals: Totals) -> str:
        mean = Cell(totals.load_weighted_adder, CENTS).text
        return "not to be relied on" if is_far_off(summary) else f"mean adder {mean} $/MWh"

    tiles = [(totals.rules, money(totals.dollars, summary).text, detail(totals)) for totals in summary.totals]
    if beside := summary.beside_published:
        ercot = (
            "ERCOT's published",
            whole_dollars(beside.published_dollars),
            f"over {counted(beside.runs, 'run')}",
        )
        tiles.insert(0 if beside.far_apart else len(tiles), ercot)
    return Tiles(tiles)


def totals_table(summary: Summary) -> Table:
    caption = _MEANING + (f" Change is from {summary.totals[0].rules}." if summary.totals[1:] else "")
    return Table(_main_columns(summary), _main_rows(summary.totals, summary), caption)


def _main_columns(summary: Summary) -> list[Column]:
    change = [Column("Change", DOLLAR_CHANGE)] if summary.totals[1:] else []
    return [*(TOTALS[field] for field in _MAIN_FIELDS), Column("Dollars", DOLLARS), *change]


def _main_rows(all_totals: Sequence[Totals], summary: Summary) -> Iterator[list[Any]]:
    firsts: dict[str | None, Totals] = {}
    for totals in all_totals:
        first = firsts.setdefault(totals.month, totals)
        change = [_change_cell(first, totals, summary)] if summary.totals[1:] else []
        yield [*(getattr(totals, field) for field in _MAIN_FIELDS), money(totals.dollars, summary), *change]


def _change_cell(first: Totals, other: Totals, summary: Summary) -> Cell:
    """A change that may mislead has an asterisk, which points to `change_notes`."""
    cell = money(None if first is other else other.change_dollars, summary, is_change=True)
    if not (priced_different_runs(first, other) or first.not_measured or other.not_measured):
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


def month_of(totals: Totals) -> date:
    return date.fromisoformat(f"{totals.month}-01")


def months_section(summary: Summary) -> Section:
    """Is empty for a replay that stays within one month."""
    months, names = sorted(set(map(month_of, summary.months))), [totals.rules for totals in summary.totals]
    series = [Series(name, [of.dollars for of in summary.months if of.rules == name]) for name in names]
    rows = zip(summary.months, _main_rows(summary.months, summary), strict=True)
    blocks: list[Block] = [
        Plot("The energy adder times GTBD", "$", MONTH_COLUMN, months, series),
        Table([MONTH_COLUMN, *_main_columns(summary)], ([month_of(totals), *row] for totals, row in rows)),
    ]
    return Section("By month", blocks if months[1:] else [])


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
    table = Table(columns, rows, f"The energy adder in $/MWh.{hint}")
    same = "They give the same energy adder, to the cent, in every run that they price."
    return Section("Where the rules differ most", [table if rows else same] if names[1:] else [])
