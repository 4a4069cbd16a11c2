"""The rows that a stretch of intervals has on each axis, and the group that each belongs to."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Indices, Labels
from rdpa.evaluate.intervals.means import Means
from rdpa.evaluate.intervals.positions import LOAD, Positions, PositionSources
from rdpa.evaluate.intervals.samples import TEXTS, rows_column
from rdpa.evaluate.intervals.stored_rows import StoredRows, axis_of
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import POINT, POSITION, RESOURCE, Axes
from rdpa.rules.intervals.plan import Sample
from rdpa.rules.operations.positions import QSE


class IntervalRows:
    """Finds the rows in the `samples` of the `runs`. `others` are any that the runs may not name, by axis."""

    def __init__(
        self,
        steps: Sequence[Step],
        samples: Sequence[Sample],
        runs: Means,
        sources: PositionSources,
        others: Mapping[Axes, Sequence[str]],
    ) -> None:
        self._steps, self._samples, self._runs = steps, samples, runs
        self._sources, self._others = sources, others
        self.stored = StoredRows(runs.weights.rows)
        self._names: dict[Axes, list[str]] = {}
        self._groups: dict[tuple[str, Axes], Indices] = {}

    def names(self, axes: Axes) -> list[str]:
        if axes not in self._names:
            self._names[axes] = self.positions.names if axes == POSITION else axis_of(self._found_on(axes))
        return self._names[axes]

    def _found_on(self, axes: Axes) -> Iterator[str]:
        samples = (sample for sample in self._samples if axes and sample.axes == axes != POINT)
        yield from (*self.stored.texts_in(map(rows_column, samples)), *self._others.get(axes, ()))
        for total in self._totals_by(axes):
            yield from self.stored.texts_in([TEXTS + total.formulas["by"].value])
            yield from (*self.portfolio_texts(total), LOAD) if _is_of_positions(total) else ()

    def _totals_by(self, axes: Axes) -> Iterator[Step]:
        return (step for step in self._steps if "by" in step.formulas and step.type.axes == axes)

    def total_of_positions(self, axes: Axes) -> Step | None:
        """Finds a step that groups the positions into the rows of that axis."""
        return next(filter(_is_of_positions, self._totals_by(axes)), None)

    def portfolio_texts(self, total: Step) -> list[str]:
        """Names the total's row for each of the portfolio's holdings."""
        return self._sources.texts(is_qse=str(total.formulas["by"].expr) == QSE)

    def groups(self, total: Step) -> Indices:
        """Returns the row of the total that each of its resources or positions adds to, by interval."""
        key = total.formulas["by"].value, total.formulas["value"].type.axes
        if key not in self._groups:
            rows = self.names(total.type.axes)
            groups = self.text_by_interval(TEXTS + key[0], rows)
            if _is_of_positions(total):
                groups = self.positions.groups(groups, self.portfolio_texts(total), rows)
            self._groups[key] = groups
        return self._groups[key]

    def text_by_interval(self, column: str, texts: Sequence[str]) -> Indices:
        """Returns each resource's text in each interval: that of the longest run, or else of any run."""
        weights, by_run = self._runs.weights, self.stored.texts(column, self.names(RESOURCE), texts)
        in_longest = by_run[weights.longest_rows()]
        if not in_longest[:, 1:].all():
            in_longest = np.where(in_longest > 0, in_longest, weights.greatest(by_run))
        return np.where(weights.covered[:, None] > 0, in_longest, 0)

    @cached_property
    def positions(self) -> Positions:
        column = TEXTS + next((step.formulas[QSE].value for step in self._steps if QSE in step.formulas), "")
        qses = axis_of(self.stored.texts_in([column] if self._sources.has_disclosure else ()))
        by_interval, runs = Labels(self.text_by_interval(column, qses), tuple(qses)), self._runs
        return Positions(
            self._sources, runs.weights.starts, self.names(RESOURCE), by_interval, runs.marks[:, 0]
        )


def _is_of_positions(total: Step) -> bool:
    return total.formulas["value"].type.axes == POSITION
