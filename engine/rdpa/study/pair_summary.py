"""A stored replay's figures for two of its SPECs, as if it had been run with just those."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import polars as pl

from rdpa.common.bounds import ZERO, Bounds
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.study.figures.amount_totals import amounts_of_pair
from rdpa.study.figures.differences import SPREAD, largest_differences
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.outputs import with_output_changes
from rdpa.study.figures.run_amounts import is_off_zero, scan_intervals, with_energy_amounts
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import DayTotals, ServiceTotal, Totals, read_days, top_days
from rdpa.study.figures.value_totals import compared_values
from rdpa.study.stored_replay import StoredReplay

Row = TypeVar("Row", Totals, DayTotals, ServiceTotal)
# Each change, and the figure that it is a change in. A row has some of them.
_CHANGES = {
    "change_dollars": "dollars",
    "mean_change": "mean_adder",
    "change_per_mw": "per_mw",
    "service_change_dollars": "service_dollars",
    "service_change_per_mw": "service_per_mw",
}
_UNREADABLE = (OSError, KeyError, TypeError, pl.exceptions.PolarsError)


@dataclass(frozen=True)
class PairFigures:
    """`runs` has the rows of the two SPECs. It and `days` are blank if the folder lacks those tables."""

    summary: Summary
    days: list[DayTotals]
    runs: pl.DataFrame | None


def pair_figures(replay: StoredReplay, base: str, revised: str) -> PairFigures:
    """Every total is the one that the replay itself stored, and each change is reckoned from `base`."""
    whole, specs = replay.summary, [base, revised]
    rebased = partial(_rebased, whole, base, revised)

    def notes_on_pair(notes: Sequence[RecurringNote]) -> list[RecurringNote]:
        narrowed = (replace(note, rules=[spec for spec in specs if spec in note.rules]) for note in notes)
        return [note for note in narrowed if note.rules]

    old, new = rebased(whole.totals)
    runs, days, differences = _runs(replay, specs), list(rebased(_days(replay))), whole.differences
    if runs is not None:
        # The runs in which these two differ most need not be those in which all the SPECs do.
        timed = runs.lazy().with_columns(pl.col("time").dt.epoch("us") / 1e6)
        differences = largest_differences(timed.with_columns(SPREAD), specs)
        changed = with_energy_amounts(timed, base).select(is_off_zero("change").sum())
        new = replace(new, changed_runs=changed.collect().item())
    summary = replace(
        whole,
        totals=[old, new],
        years=list(rebased(whole.years)),
        months=list(rebased(whole.months)),
        top_days=top_days(days) if days else [],
        services=list(rebased(whole.services)),
        outputs=with_output_changes(whole.outputs, [old, new]),
        settlement_values=compared_values(whole.settlement_values, [old, new]),
        latches=[latch for spec in specs for latch in whole.latches if latch.rules == spec],
        amounts=amounts_of_pair(whole.amounts, whole.totals[0].rules, base, revised),
        amount_rules=[own for spec in specs for own in whole.amount_rules if own.rules == spec],
        differences=[replace(run, command=None) for run in differences],
        rule_breaks=[replace(rule_break, command=None) for rule_break in whole.rule_breaks],
        failures=notes_on_pair(whole.failures),
        notes=notes_on_pair(whole.notes),
    )
    return PairFigures(summary, days, runs)


def _rebased(whole: Summary, base: str, revised: str, rows: Sequence[Row]) -> Iterator[Row]:
    """Yields the rows of the two SPECs in pairs, with each change now reckoned from `base`.

    A replay stores each change from its first rules, and its tables lack the awards to sum another. Between
    two later SPECs the change is therefore known only if both priced the same runs.
    """
    first, failed = whole.totals[0].rules, {totals.rules: totals.failed for totals in whole.totals}
    neither_failed = failed[base] == failed[revised] == 0
    both_had_every_failure = failed[base] == failed[revised] == whole.failed
    olds, news = ([row for row in rows if row.rules == spec] for spec in (base, revised))
    for old, new in zip(olds, news, strict=True):
        names = [name for name in _CHANGES if hasattr(new, name)]
        covers_all = not any(getattr(row, "unknown_runs", 0) for row in (old, new))
        is_priced = old.runs > getattr(old, "failed", 0)
        changes, counted_by = dict.fromkeys(names, Bounds()), None
        if base == first:
            changes, counted_by = {name: Bounds.of(new, name) for name in names}, new
        elif revised == first:
            changes, counted_by = {name: ZERO.minus(Bounds.of(old, name)) for name in names}, old
        if (neither_failed or both_had_every_failure) and covers_all and is_priced:
            for name in (name for name in names if changes[name].is_unknown):
                changes[name] = Bounds.of(new, _CHANGES[name]).minus(Bounds.of(old, _CHANGES[name]))
        is_known = not all(change.is_unknown for change in changes.values())
        counts = _counts(old, new, counted_by, is_known)
        of_base = {"shared_runs": counts.get("shared_runs"), "changed_runs": None}
        yield _with_changes(old, dict.fromkeys(names, Bounds()), of_base)
        yield _with_changes(new, changes, counts)


def _counts(old: Row, new: Row, counted_by: Row | None, is_known: bool) -> dict[str, Any]:
    """The runs that a change is over. `counted_by` is the row that stored this same change, if either did."""
    if isinstance(old, ServiceTotal) and isinstance(new, ServiceTotal):
        return {"unknown_runs": max(old.unknown_runs, new.unknown_runs)}
    shared = getattr(counted_by, "shared_runs", 0) or (old.runs - old.failed if is_known else 0)
    return {"shared_runs": shared, "changed_runs": getattr(counted_by, "changed_runs", None)}


def _with_changes(row: Row, changes: Mapping[str, Bounds], counts: Mapping[str, Any]) -> Row:
    values = {key: value for name, change in changes.items() for key, value in change.as_fields(name).items()}
    return replace(row, **{key: value for key, value in {**values, **counts}.items() if hasattr(row, key)})


def _runs(replay: StoredReplay, specs: list[str]) -> pl.DataFrame | None:
    """A replay of just these two SPECs can do without its table, since its manifest lists their runs."""
    try:
        figures = pl.col("^adder_.*$", "time", "rules", "status", "seconds", "load_mw")
        return scan_intervals(replay.folder).filter(pl.col("rules").is_in(specs)).select(figures).collect()
    except _UNREADABLE:
        if len(replay.periods) == len(specs):
            return None
        cause = "Its intervals.parquet is missing or damaged."
        raise RdpaError(cause, place=SourceLocation(str(replay.folder))) from None


def _days(replay: StoredReplay) -> list[DayTotals]:
    try:
        return read_days(replay.folder) if replay.records_services else []
    except _UNREADABLE:
        return []
