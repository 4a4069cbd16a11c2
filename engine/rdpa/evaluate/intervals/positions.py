"""Lines up a portfolio with the disclosure's resources, as the positions of a stretch of intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from rdpa.case.portfolio import POINT, QSE, UNNAMED, Portfolio
from rdpa.common.arrays import Flags, Floats, Indices, Labels, numbers_between, positions
from rdpa.evaluate.intervals.marks import ABSENT, ANY_ROW, MISSING, OK, UNKNOWN, Marked, marked_if
from rdpa.evaluate.intervals.weights import QUARTER
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.units import AMOUNTS
from rdpa.rules.operations.declared import unit_size
from rdpa.rules.operations.positions import portfolio_columns

LOAD = "(load)"  # the position of all the load that no portfolio gives, and each of its texts


@dataclass(frozen=True)
class PositionSources:
    """Where a replay's positions come from. Only the model basis reads the disclosure."""

    portfolio: Portfolio | None = None
    has_disclosure: bool = True

    @cached_property
    def holdings(self) -> list[tuple[str, str]]:
        """The portfolio's positions, each a QSE and a settlement point."""
        return self._rows.select(QSE, POINT).unique(maintain_order=True).rows()

    @cached_property
    def _rows(self) -> pl.DataFrame:
        empty = {"start": pl.Float64, "end": pl.Float64, QSE: pl.String, POINT: pl.String}
        rows = self.portfolio.rows if self.portfolio else pl.DataFrame(schema=empty)
        keys = [QSE, POINT]
        return rows.join(rows.select(keys).unique().sort(keys).with_row_index("#"), keys).sort("#", "start")

    def texts(self, is_qse: bool) -> list[str]:
        """Gives each holding its text for a total's `by`. A portfolio tells none but the QSE."""
        return [qse if is_qse else UNNAMED for qse, _ in self.holdings]

    def rows_over(self, starts: Floats) -> pl.DataFrame:
        """Returns the rows that may touch those intervals. `#` is the number of each one's holding."""
        return self._rows.filter(pl.col("end") > starts[0], pl.col("start") < starts[-1] + QUARTER)


class Positions:
    """Arrays have a row for each interval and a column for each of the `names`.

    The columns are the `resources`, led by `ANY_ROW`, then the portfolio's holdings, and last the load.
    `qses` has each resource's QSE by interval, and is blank where the interval does not have the resource.
    """

    def __init__(
        self, sources: PositionSources, starts: Floats, resources: Sequence[str], qses: Labels, run_marks: Any
    ) -> None:
        self._sources, self._starts, self._run_marks = sources, starts, run_marks
        held = (f"{qse} at {point}" if point else qse for qse, point in sources.holdings)
        self.names = [*resources, *held, LOAD]
        self._resources, self._held = slice(len(resources)), slice(len(resources), -1)
        self._rows = rows = sources.rows_over(starts)
        first, last = rows["start"].to_numpy(), rows["end"].to_numpy()
        self._row, interval = numbers_between(
            starts.searchsorted(first - QUARTER, "right"), starts.searchsorted(last)
        )
        first, last = first[self._row], last[self._row]
        self._seconds = np.minimum(last, starts[interval] + QUARTER) - np.maximum(first, starts[interval])
        self._spans = last - first
        self._cells = interval * len(sources.holdings) + rows["#"].to_numpy()[self._row]
        named = {qse.casefold() for qse, _ in sources.holdings}
        is_replaced = qses.among({text for text in qses.values if text.casefold() in named})
        self.is_present = self._joined(
            ~qses.among({ANY_ROW}) & ~is_replaced, self._sums(self._seconds) > 0, sources.has_disclosure
        )
        # Where runs failed, any resource may have been among them.
        self.is_present[:, 0] = sources.has_disclosure & (run_marks[:, 0] >= UNKNOWN)

    @property
    def filled_columns(self) -> list[str]:
        """Names the portfolio's quantities that are other than 0 in some row of these intervals."""
        quantities = self._rows.drop("start", "end", QSE, POINT, "#")
        return [column.name for column in quantities.get_columns() if (column != 0).any()]

    def _joined(self, of_resources: Any, of_holdings: Any, of_load: Any) -> Any:
        kind = np.result_type(of_resources, of_holdings, of_load)
        table = np.zeros((len(self._starts), len(self.names)), kind)
        table[:, self._resources], table[:, self._held], table[:, -1:] = of_resources, of_holdings, of_load
        return table

    def _sums(self, by_pair: Any) -> Floats:
        shape = len(self._starts), len(self._sources.holdings)
        return np.bincount(self._cells, by_pair, shape[0] * shape[1]).astype(float).reshape(shape)

    def in_portfolio(self, step: Step, compiled: CompiledRules, service: str) -> Floats:
        """Adds up the step's column by interval and holding. MWh are spread over a row, and MW hold."""
        names, node = list(compiled.services), step.node
        paid = [names[row] for row in compiled.product_rows.get(service, ())] if service else [""]
        given = [
            name for name, own in portfolio_columns(node, names).items() if own in paid and name in self._rows
        ]
        cells = self._rows.select(given).to_numpy()[self._row] if given else np.zeros((len(self._row), 0))
        shares = self._seconds / (self._spans if step.type.unit in AMOUNTS else QUARTER)
        sums = self._sums(np.nansum(cells, axis=1) * shares) * unit_size(node)
        if node.settings.get("if_blank") != "missing":
            return sums
        # One row may give the whole QSE's figure, and then its other rows' blanks are 0.
        qses = Labels.of(qse for qse, _ in self._sources.holdings).codes
        is_given = np.zeros(sums.shape, bool)
        intervals, holdings = np.nonzero(self._sums((~np.isnan(cells)).any(axis=1)))
        is_given[intervals, qses[holdings]] = True
        return np.where(is_given[:, qses], sums, np.nan)

    def from_parts(self, of_holdings: Floats, of_resources: Marked, of_load: Marked) -> Marked:
        """Joins each source's values. The disclosure's are no better known than the runs that they are of."""
        marks = [np.maximum(part.marks, self._run_marks).astype(np.int8) for part in (of_resources, of_load)]
        return Marked(
            self._joined(of_resources.value, of_holdings, of_load.value).astype(float),
            self._joined(marks[0], np.int8(OK), marks[1]),
        )

    def groups(self, of_resources: Indices, of_holdings: Sequence[str], texts: Sequence[str]) -> Indices:
        """Returns each position's place in `texts`, given each resource's place and each holding's text."""
        *held, load = positions([*of_holdings, LOAD], texts).clip(0)
        return np.asarray(self._joined(of_resources, np.array(held, np.intp), load))

    def at_points(self, by_point: Marked, points: Sequence[str], of_resources: Indices) -> Marked:
        """Gives each position its settlement point's value, or else leaves it missing."""
        held = positions([point for _, point in self._sources.holdings], points).clip(0)
        columns = self._joined(of_resources, held, 0)
        value, marks = (np.take_along_axis(np.asarray(of), columns, axis=1) for of in by_point)
        # A price that needs offers stays unknown, so that no other silently stands in for it.
        is_lacking: Flags = (
            (columns == 0) | (marks >= ABSENT) | (np.isnan(value) & (marks % UNKNOWN <= MISSING))
        )
        return Marked(np.where(is_lacking, np.nan, value), marked_if(~is_lacking, marks))
