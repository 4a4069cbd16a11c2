"""The workbook of `rdpa replay`: its summary and its chart."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl

from rdpa.common.wording import cents, counted
from rdpa.study.figures.confidence import confidence_lines, is_far_off, is_in_doubt, whole_dollars
from rdpa.study.figures.parquet import scan_files
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.tables import StagedOutputs
from rdpa.views.kit.blocks import Facts
from rdpa.views.kit.sheets import (
    TIME,
    WHOLE,
    WHOLE_CHANGE,
    Column,
    Figures,
    Heading,
    Plot,
    SummaryPart,
    Warnings,
    Workbook,
    first_few,
)
from rdpa.views.study import summary as wording
from rdpa.views.study.labels import input_facts, labels_of, with_labels
from rdpa.views.study.outputs import output_caveats
from rdpa.views.study.workbook_tables import TOTALS, study_tables

_MOST_POINTS = 800
# What a point of the chart may stand for: its seconds, its name in Polars, and its name in words.
_SPANS = (
    (300, "5m", "5 minutes"),
    (900, "15m", "15 minutes"),
    (3600, "1h", "hour"),
    (86_400, "1d", "day"),
    (7 * 86_400, "1w", "week"),
    (31 * 86_400, "1mo", "month"),
)
_MEANING = (
    "Dollars are the adder times GTBD, which stands in for load, and the mean is weighted the same way: a "
    "measure of size, not a bill, since most load is hedged. An hour is active if some category counts in "
    "it. A change is from the first rules. Times are by the Central clock, and the UTC offset beside each "
    "tells the two passes of autumn's repeated hour apart."
)


def study_workbook(staged: StagedOutputs, folder: Path) -> Workbook:
    """Reads the tables from `folder`, to which the finished replay has moved them."""
    labels = labels_of(staged.plan)
    summary = with_labels(staged.summary, labels)
    frames = {name: scan_files(folder / f"{name}.parquet") for name in staged.tables}
    last = f" to {summary.last.date()}" if summary.days > 1 else ""
    failed = [f"{counted(summary.failed, 'run')} could not be priced, and the totals leave that time out."]
    # The asterisk would point to nothing here.
    caveats = [line.removeprefix("* ") for line in wording.change_caveats(summary)]
    return Workbook(
        f"Replay of {summary.first.date()}{last}",
        summary.synthetic,
        [
            _lead(summary),
            Warnings([*confidence_lines(summary), *(failed if summary.failed else []), *caveats]),
            Facts([*input_facts(staged.plan, summary), *wording.study_facts(summary)]),
            _headline(summary),
        ],
        _adders_over_time(frames["intervals"], labels),
        [_MEANING, *_anchored(summary), *_remarks(summary)],
        list(study_tables(staged.plan, summary, frames)),
    )


def _lead(summary: Summary) -> str:
    rough = is_far_off(summary) or is_in_doubt(summary)
    return " ".join(
        f"Under {each.rules}, the energy adder came to {whole_dollars(each.dollars, rough)}, "
        f"with a mean of {cents(each.load_weighted_adder)} $/MWh."
        if each.runs > each.failed
        else f"Under {each.rules}, no run could be priced."
        for each in summary.totals
    )


def _headline(summary: Summary) -> Figures:
    keys = ["rules", "hours_active", "hours_with_adder", "load_weighted_adder", "highest_adder", "dollars"]
    first, *others = summary.totals
    keys += ["change_dollars"] if others else []
    rows = [[getattr(each, key) for key in keys] for each in (replace(first, change_dollars=None), *others)]
    return Figures([TOTALS[key] for key in keys], rows)


def _anchored(summary: Summary) -> Iterator[SummaryPart]:
    if (beside := summary.beside_published) is None:
        return
    rows: list[tuple[str, int, float, float | None]] = [
        ("ERCOT's published adder", beside.runs, beside.published_dollars, None)
    ]
    for name, runs, dollars in (
        ("Ours, under the rules in force", beside.runs, beside.in_force_dollars),
        *((f"Anchored: {each.rules}", each.anchored_runs, each.anchored_dollars) for each in summary.totals),
    ):
        if dollars is not None:
            change = round(dollars - beside.published_dollars, 2) if runs == beside.runs else None
            rows.append((name, runs, dollars, change))
    columns = [Column("Total"), Column("Runs", WHOLE), TOTALS["dollars"]]
    yield Heading("Against ERCOT's published figures")
    yield Figures([*columns, Column("Against ERCOT's", WHOLE_CHANGE, "$")], rows)
    yield " ".join([wording.ANCHORED, *wording.reading_advice(summary)])


def _remarks(summary: Summary) -> Iterator[SummaryPart]:
    failures, notes = (
        [wording.remark_line(each, summary) for each in remarks]
        for remarks in (summary.failures, summary.notes)
    )
    warnings = [*output_caveats(summary), *first_few(summary.warnings, "Notes")]
    for title, texts in (
        ("Failed runs", first_few(failures, "Intervals")),
        ("Warnings", warnings),
        ("What the runs assume", first_few(notes, "Notes")),
    ):
        if texts:
            yield from (Heading(title), Warnings(texts))


def _adders_over_time(intervals: pl.LazyFrame, labels: Mapping[str, str]) -> Plot:
    """The highest adder in each span. Spans grow with the replay, so that the points stay few."""
    time, adder = pl.col("time"), pl.col("adder_energy")
    seconds = time.unique().sort().dt.epoch("s")
    whole, usual = (
        intervals.select(whole=seconds.max() - seconds.min(), usual=seconds.diff().median()).collect().row(0)
    )
    # Runs come a few seconds early or late.
    shortest = max(whole / _MOST_POINTS, min(0.9 * (usual or 0), 86_400))
    _, every, span = next((each for each in _SPANS if each[0] >= shortest), _SPANS[-1])
    peaks = [adder.filter(pl.col("rules") == name).max().alias(str(at)) for at, name in enumerate(labels)]
    found = intervals.group_by(time.dt.truncate(every)).agg(*peaks, pl.col("published_adder").max()).collect()
    spans = found.select(pl.datetime_range(time.min(), time.max(), every).alias("time"))
    times, *ours, published = spans.join(found, on="time", how="left", maintain_order="left")
    series = [(label, values.to_list()) for label, values in zip(labels.values(), ours, strict=True)]
    series += [("ERCOT's published", published.to_list())] if published.count() else []
    return Plot(
        f"Highest energy adder in each {span}", "$/MWh", Column("Start", TIME), times.to_list(), series
    )
