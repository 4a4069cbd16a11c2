"""A replay's plots, from its table of intervals. However long the replay, they have few points."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.views.kit.tables import PLAIN, TIME, Column, Plot, Series

_MOST_POINTS = 800
_PUBLISHED = "ERCOT's published"
# What a point may stand for: its seconds, its name in Polars, and its name in words.
_SPANS = (
    (300, "5m", "5 minutes"),
    (900, "15m", "15 minutes"),
    (3600, "1h", "hour"),
    (86_400, "1d", "day"),
    (7 * 86_400, "1w", "week"),
    (31 * 86_400, "1mo", "month"),
)


def _adders(labels: Mapping[str, str]) -> list[tuple[str, pl.Expr]]:
    """Each line's name, and its adder in each run. The adder is null in the rows of other rules."""

    def under(rules: str, column: str) -> pl.Expr:
        return pl.when(pl.col("rules") == rules).then(column)

    ours = [(label, under(rules, "adder_energy")) for rules, label in labels.items()]
    return [*ours, (_PUBLISHED, under(next(iter(labels)), "published_adder"))]


def adders_over_time(intervals: pl.LazyFrame, labels: Mapping[str, str]) -> Plot:
    """Plots the highest adder in each span of time. Spans grow with the replay."""
    time, lines = pl.col("time"), _adders(labels)
    seconds = time.unique().sort().dt.epoch("s")
    whole, usual = (
        intervals.select(whole=seconds.max() - seconds.min(), usual=seconds.diff().median()).collect().row(0)
    )
    # Runs come a few seconds early or late.
    shortest = max(whole / _MOST_POINTS, min(0.9 * (usual or 0), 86_400))
    _, every, span = next((span for span in _SPANS if span[0] >= shortest), _SPANS[-1])
    peaks = (adder.max().alias(str(at)) for at, (_, adder) in enumerate(lines))
    found = intervals.group_by(time.dt.truncate(every)).agg(peaks).collect()
    spans = found.select(pl.datetime_range(time.min(), time.max(), every).alias("time"))
    times, *ours, published = spans.join(found, on="time", how="left", maintain_order="left")
    series = [Series(label, values.to_list()) for label, values in zip(labels.values(), ours, strict=True)]
    series += [Series(_PUBLISHED, published.to_list(), is_reference=True)] if published.count() else []
    title, caption = f"Highest energy adder in each {span}", "A break in a line is a span with no priced run."
    end = times.dt.offset_by(every)[-1]
    return Plot(title, "$/MWh", Column("Start", TIME), times.to_list(), series, caption, end)


def duration_curves(intervals: pl.LazyFrame, labels: Mapping[str, str]) -> Iterator[Plot]:
    """Plots the hours that had an adder, from the highest adder down. Gives nothing if none had one."""
    curves = []
    for name, adder in _adders(labels):
        runs = intervals.select("seconds", adder=adder).drop_nulls().collect()
        ranked = runs.filter(pl.col("adder").abs() >= HALF_A_CENT).sort("adder", descending=True)
        if len(runs):
            curves.append(
                (name, ranked["seconds"].cum_sum().to_numpy() / 3600, np.append(ranked["adder"], 0))
            )
    edges = np.unique(np.concatenate([[0], *(ends for _, ends, _ in curves)]))
    if len(edges) > 1:
        # Spaced by squares, since the few highest hours matter most.
        kept = edges[np.unique((np.linspace(0, 1, _MOST_POINTS) ** 2 * (len(edges) - 2)).round().astype(int))]
        series = [
            Series(name, adders[ends.searchsorted(kept, "right")].tolist(), name == _PUBLISHED)
            for name, ends, adders in curves
        ]
        axis = Column("Hours with at least this adder", PLAIN)
        yield Plot("Duration curves of the energy adder", "$/MWh", axis, kept.tolist(), series, end=edges[-1])
