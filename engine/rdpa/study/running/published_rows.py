"""Answers a block of days from ERCOT's published figures, as a table of runs for each SPEC."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import polars as pl

from rdpa.common.arrays import Indices
from rdpa.common.basis import PUBLISHED
from rdpa.common.errors import RdpaError
from rdpa.common.notes import note_of
from rdpa.common.times import from_seconds
from rdpa.ercot.published.runs import PublishedReading, read_published
from rdpa.evaluate.published.answers import KnownRuns
from rdpa.study.columns import FAILED
from rdpa.study.running.answer_columns import answer_columns
from rdpa.study.running.plan import Plan

_MOST_DEPLOYMENT_ROWS = 200_000  # answered at once, counting a deployment in each run that has it
# The table's column for each of ERCOT's figures. One by service ends with the service's name.
_PUBLISHED_COLUMNS = {
    "system_lambda": "published_lambda",
    "reserve_adder": "published_reserve_adder",
    "adder": "published_adder",
    "service_adder": "published_adder_",
    "mcpc": "published_mcpc_",
}


def published_rows(plan: Plan, days: Sequence[date]) -> dict[str, pl.DataFrame]:
    reading = read_published(plan.catalog.files_of(days), plan.catalog.declared, plan.request.input_texts)
    parts: dict[str, list[pl.DataFrame]] = {rules.name: [] for rules in plan.all_rules}
    for span in _spans(plan, reading):
        for name, rows in _rows_of_span(plan, reading, span).items():
            parts[name] += rows
    same_for_all, unread = _same_for_all(reading), _failed_rows(reading.failures)
    return {
        name: pl.concat([*own, *unread], how="diagonal").sort("run").drop("run").hstack(same_for_all)
        for name, own in parts.items()
    }


def _rows_of_span(plan: Plan, reading: PublishedReading, span: Indices) -> dict[str, list[pl.DataFrame]]:
    """Answers runs over which no rules change. Each row has its `run`, as a position in the reading."""

    def all_failed(error: RdpaError) -> list[pl.DataFrame]:
        return _failed_rows(dict.fromkeys(span.tolist(), error))

    runs, time = reading.runs, from_seconds(reading.runs.times[span[0]])
    if isinstance(in_force := plan.in_force.at(time), RdpaError):
        return {rules.name: all_failed(in_force) for rules in plan.all_rules}
    known = KnownRuns(runs if len(span) == len(runs) else runs.take(span), in_force)
    notes, parts = [(note, flags[span]) for note, flags in reading.notes], {}
    for rules in plan.all_rules:
        if isinstance(ruleset := rules.at(time), RdpaError):
            parts[rules.name] = all_failed(ruleset)
            continue
        answers = known.under(ruleset)
        rows = answer_columns(answers, notes, plan.has_lmps).with_columns(run=span)
        # In reverse, so that a run keeps the first of its failures.
        failures = {run: error for error, flags in answers.failures[::-1] for run in span[flags].tolist()}
        priced = rows.filter(~pl.col("run").is_in(list(failures))) if failures else rows
        parts[rules.name] = [priced, *_failed_rows(failures)]
    return parts


def _spans(plan: Plan, reading: PublishedReading) -> list[Indices]:
    """Splits the runs that could be read where any rules change, or their deployments grow too many."""
    runs = reading.runs
    readable = np.delete(np.arange(len(runs)), list(reading.failures))
    if not len(times := runs.times[readable]):
        return []
    all_rules = (plan.in_force, *plan.all_rules)
    firsts = times.searchsorted([first.timestamp() for own in all_rules for _, first, _ in own.spans(times)])
    batches = runs.deployment_runs.searchsorted(readable) // _MOST_DEPLOYMENT_ROWS
    return np.split(readable, np.union1d(firsts, np.flatnonzero(np.diff(batches)) + 1)[1:])


def _failed_rows(failures: Mapping[int, RdpaError]) -> list[pl.DataFrame]:
    if not failures:
        return []
    worded = {error: (str(error), [note_of(error).to_json()]) for error in set(failures.values())}
    messages, notes = zip(*map(worded.get, failures.values()), strict=True)
    rows = pl.DataFrame({"run": list(failures), "message": messages, "failure": notes})
    return [rows.with_columns(status=pl.lit(FAILED), basis=pl.lit(PUBLISHED))]


def _same_for_all(reading: PublishedReading) -> pl.DataFrame:
    runs = reading.runs
    columns = {"load_mw": reading.load_mw, "gtbd_mw": runs.case_field("gtbd_mw")}
    for name, figures in runs.figures.items():
        figure, _, service = name.partition(".")
        if figure in _PUBLISHED_COLUMNS:
            columns[_PUBLISHED_COLUMNS[figure] + service] = figures
    return pl.DataFrame({"time": runs.times, **columns}, nan_to_null=True).with_columns(synthetic=False)
