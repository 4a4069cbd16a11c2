"""A replay's plots over time, from its table of runs. However long the replay, they have few points."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np
import polars as pl

from rdpa.common.bounds import Bounds
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.study.figures.differences import KNOWN_ADDER
from rdpa.study.figures.run_amounts import ADDER_BOUNDS, IS_PRICED, with_changes, with_energy_amounts
from rdpa.study.figures.totals import ServiceTotal
from rdpa.views.kit.tables import PLAIN, TIME, Column, Plot, Series

_MOST_POINTS = 800
_PUBLISHED = "ERCOT's published"
_START = Column("Start", TIME)
# What a point may stand for: its seconds, its name in Polars, and its name in words.
_SPANS = (
    (300, "5m", "5 minutes"),
    (900, "15m", "15 minutes"),
    (3600, "1h", "hour"),
    (86_400, "1d", "day"),
    (7 * 86_400, "1w", "week"),
    (31 * 86_400, "1mo", "month"),
)


def series_of(name: str, figures: Iterable[Bounds | None], colour: int | None = None) -> Series:
    """None is a point with no priced run."""
    by_point = list(figures)
    bounds = [figure if figure and figure.value is None else None for figure in by_point]
    values = [figure.value if figure else None for figure in by_point]
    return Series(name, values, bounds=bounds if any(bounds) else (), colour=colour)


def bounds_caption(series: Sequence[Series]) -> str:
    text = "Where runs need offers, shading spans the bounds, and it runs off the chart if there is none."
    return text if any(own.bounds for own in series) else ""


class Spans:
    """Cuts a replay into equal spans of time, which grow with its length from the `least`.

    If it `skips_empty` spans, they do not grow, and it has only those with a run.
    """

    def __init__(self, runs: pl.LazyFrame, first: str, least: str = "5m", skips_empty: bool = False) -> None:
        seconds = runs.filter(pl.col("rules") == first).select(pl.col("time").dt.epoch("s")).collect()["time"]
        gaps = np.diff(seconds)
        # Runs come a few seconds early or late.
        usual = min(0.9 * float(np.median(gaps)), 86_400) if len(gaps) else 0
        shortest = 0 if skips_empty else max(gaps.sum() / _MOST_POINTS, usual)
        shortest = max(shortest, next(span[0] for span in _SPANS if span[1] == least))
        _, self._every, self.name = next((span for span in _SPANS if span[0] >= shortest), _SPANS[-1])
        self._start = pl.col("time").dt.truncate(self._every)
        ends = pl.concat([runs.select("time").head(1), runs.select("time").tail(1)])
        self._starts = ends.select(pl.datetime_range(self._start.min(), self._start.max(), self._every))
        if skips_empty:
            self._starts = runs.select(self._start.unique().sort())

    def reduced(self, rows: pl.LazyFrame, **figures: pl.Expr) -> pl.DataFrame:
        """Gives those figures of the rows in each span, which are blank if it has none."""
        own = rows.group_by(self._start).agg(**figures)
        return self._starts.join(own, "time", "left", maintain_order="left").drop("time").collect()

    def periods(self, rows: pl.DataFrame) -> list[tuple[datetime, datetime]]:
        """Gives the start and the end of each span that has one of those rows."""
        starts = rows.select(self._start.unique().sort())
        return starts.with_columns(end=pl.col("time").dt.offset_by(self._every)).rows()

    def figures(self, runs: pl.LazyFrame, rules: str, low: pl.Expr, high: pl.Expr) -> list[Bounds | None]:
        """Reduces the runs of each span under those rules to two bounds."""
        rows = self.reduced(runs.filter(pl.col("rules") == rules), low=low, high=high)
        return [None if low is None else Bounds(low, high) for low, high in rows.iter_rows()]

    def plot(self, title: str, series: Sequence[Series]) -> Plot:
        starts = self._starts.collect()["time"]
        end: datetime = starts.dt.offset_by(self._every)[-1]
        has_gap = any(
            value is None and not (own.bounds and own.bounds[at])
            for own in series
            for at, value in enumerate(own.values)
        )
        caption = ("A break in a line is a span with no priced run. " if has_gap else "") + bounds_caption(
            series
        )
        return Plot(title, "$/MWh", _START, starts.to_list(), series, caption.strip(), end)


def adders_over_time(runs: pl.LazyFrame, labels: Mapping[str, str], with_ercots: bool) -> Plot:
    """Plots the highest adder in each span of time."""
    first = next(iter(labels))
    spans, highest = Spans(runs, first), [bound.max() for bound in ADDER_BOUNDS]
    series = [series_of(label, spans.figures(runs, rules, *highest)) for rules, label in labels.items()]
    ercots_highest = pl.col("published_adder").max()
    if with_ercots and any(ercots := spans.figures(runs, first, ercots_highest, ercots_highest)):
        series.append(series_of(_PUBLISHED, ercots)._replace(is_reference=True))
    return spans.plot(f"Highest energy adder in each {spans.name}", series)


def changes_over_time(
    runs: pl.LazyFrame, labels: Mapping[str, str], services: Sequence[ServiceTotal]
) -> Iterator[Plot]:
    """Plots the largest change in each span of time, for energy and for services. Skips what never moves."""
    first, *others = labels
    spans, amounts = Spans(runs, first), with_energy_amounts(runs, first)

    def largest(table: pl.LazyFrame, rules: str, low: pl.Expr, high: pl.Expr) -> list[Bounds | None]:
        peak = pl.when(high.max() >= -low.min()).then(high.max()).otherwise(low.min()).round(4)
        ends = (pl.when((low == high).all()).then(peak).otherwise(end) for end in (low.min(), high.max()))
        return spans.figures(table, rules, *ends)

    energy, of_services = [], []
    for colour, rules in enumerate(others, 1):
        changes = largest(amounts, rules, pl.col("change_low"), pl.col("change_high"))
        energy.append(series_of(labels[rules], changes, colour))
        for service in (own for own in services if own.rules == labels[rules] and own.change_per_mw):
            table = with_changes(runs, first, {"change": (f"adder_{service.service}",) * 2})
            changes = largest(table, rules, pl.col("change"), pl.col("change"))
            of_services.append(series_of(f"{service.title}, {service.rules}", changes))
    for what, series in (("the energy adder", energy), ("service adders", of_services)):
        if any(any(own.values) or own.bounds for own in series):
            yield spans.plot(
                f"Change in {what} from {labels[first]}: the largest in each {spans.name}", series
            )


def duration_curves(runs: pl.LazyFrame, labels: Mapping[str, str], with_ercots: bool) -> Iterator[Plot]:
    """Plots the hours that had an adder, from the highest adder down. Gives nothing if none had one."""
    lines = [(label, rules, KNOWN_ADDER) for rules, label in labels.items()]
    lines += [(_PUBLISHED, next(iter(labels)), pl.col("published_adder"))] if with_ercots else []
    curves = []
    for name, rules, adder in lines:
        own = runs.filter(pl.col("rules") == rules)
        # Without its runs that need offers, a curve would seem to lie lower than it does.
        is_bounded = IS_PRICED & KNOWN_ADDER.is_null()
        if own.select(adder.is_not_null().any() & ~is_bounded.any()).collect().item():
            hours = own.select("seconds", adder=adder).filter(pl.col("adder").abs() >= HALF_A_CENT)
            ranked = hours.collect().sort("adder", descending=True)
            curves.append(
                (name, ranked["seconds"].cum_sum().to_numpy() / 3600, np.append(ranked["adder"], 0))
            )
    edges = np.unique(np.concatenate([[0], *(ends for _, ends, _ in curves)]))
    if len(edges) > 1:
        # Spaced by squares, since the few highest hours matter most.
        kept = edges[np.unique((np.linspace(0, 1, _MOST_POINTS) ** 2 * (len(edges) - 2)).round().astype(int))]
        colours = {label: colour for colour, label in enumerate(labels.values())}
        series = [
            Series(
                name,
                adders[ends.searchsorted(kept, "right")].tolist(),
                is_reference=name == _PUBLISHED,
                colour=colours.get(name),
            )
            for name, ends, adders in curves
        ]
        axis = Column("Hours with at least this adder", PLAIN)
        yield Plot("Duration curves of the energy adder", "$/MWh", axis, kept.tolist(), series, end=edges[-1])
