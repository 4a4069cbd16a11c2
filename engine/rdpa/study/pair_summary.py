"""A stored replay's summary for two of its SPECs, as if it had been run with just those."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.parquet import scan_files
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Difference, Totals, largest_differences, spread_and_change
from rdpa.study.stored_replay import StoredReplay

_INTERVALS = "intervals.parquet"


def pair_summary(replay: StoredReplay, base: str, revised: str) -> Summary:
    """Every total is the one that the replay itself stored, and each change is reckoned from `base`."""
    whole, specs = replay.summary, [base, revised]

    def notes_on_pair(notes: Sequence[RecurringNote]) -> list[RecurringNote]:
        narrowed = (replace(note, rules=[spec for spec in specs if spec in note.rules]) for note in notes)
        return [note for note in narrowed if note.rules]

    differences = whole.differences if len(replay.periods) == 2 else _differences(replay, specs)
    return replace(
        whole,
        totals=list(_totals(whole.totals, whole, base, revised)),
        months=list(_totals(whole.months, whole, base, revised)),
        differences=[replace(run, command=None) for run in differences],
        failures=notes_on_pair(whole.failures),
        notes=notes_on_pair(whole.notes),
    )


def _totals(rows: Sequence[Totals], whole: Summary, base: str, revised: str) -> Iterator[Totals]:
    """A replay stores each change from its first rules, and its tables lack the weights to sum another.

    Between two later SPECs the change is therefore known only if both priced the same runs.
    """
    first, failed = whole.totals[0].rules, {totals.rules: totals.failed for totals in whole.totals}
    neither_failed = failed[base] == failed[revised] == 0
    both_had_every_failure = failed[base] == failed[revised] == whole.failed
    olds, news = ([row for row in rows if row.rules == spec] for spec in (base, revised))
    for old, new in zip(olds, news, strict=True):
        change, shared = None, 0
        if base == first and new.change_dollars is not None:
            change, shared = new.change_dollars, new.shared_runs
        elif revised == first and old.change_dollars is not None:
            change, shared = 0.0 - old.change_dollars, old.shared_runs
        elif (neither_failed or both_had_every_failure) and old.runs > old.failed:
            change, shared = round(new.dollars - old.dollars, 2), old.runs - old.failed
        yield replace(old, change_dollars=None, shared_runs=shared)
        yield replace(new, change_dollars=change, shared_runs=shared)


def _differences(replay: StoredReplay, specs: list[str]) -> list[Difference]:
    """Finds the runs in which these two differ most, which need not be those in which all the SPECs do."""
    try:
        runs = scan_files(replay.folder / _INTERVALS).filter(pl.col("rules").is_in(specs))
        runs = runs.with_columns(pl.col("time").dt.epoch("us") / 1e6)
        return largest_differences(runs.with_columns(spread_and_change()), specs)
    except (OSError, KeyError, pl.exceptions.PolarsError):
        cause = f"Its {_INTERVALS} is missing or damaged."
        raise RdpaError(cause, place=SourceLocation(str(replay.folder))) from None
