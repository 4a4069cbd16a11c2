"""Reads the samples back from the runs' columns, as tables by run and row."""

import json
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import polars as pl

from rdpa.common.arrays import Indices, positions
from rdpa.evaluate.intervals.marks import ABSENT, ANY_ROW, NEEDS_OFFERS, UNKNOWN, UNLISTED, Marked, marked_if
from rdpa.evaluate.intervals.samples import IS_UNKNOWN, RESOURCE_NAMES, VALUE, VALUES, rows_column
from rdpa.rules.intervals.plan import Sample

_listed = lru_cache(maxsize=32)(json.loads)


def axis_of(names: Iterable[str]) -> list[str]:
    return sorted({ANY_ROW, *names})


class StoredRows:
    """Some runs' samples. Most runs list the same names, so each distinct list is looked up only once."""

    def __init__(self, runs: pl.DataFrame) -> None:
        self._runs = runs
        self._lists: dict[str, tuple[list[list[str]], Indices]] = {}

    def texts_in(self, columns: Iterable[str]) -> set[str]:
        """Gathers the texts in those of these columns of lists that the runs have."""
        return {text for column in set(columns) for texts in self._distinct(column)[0] for text in texts}

    def _distinct(self, column: str) -> tuple[list[list[str]], Indices]:
        """Returns a column's distinct lists, and which of them each run has. The first is empty."""
        if column not in self._lists:
            cells = (
                self._runs[column] if column in self._runs else pl.repeat(None, self._runs.height, eager=True)
            )
            stretches, seen = cells.cast(pl.String).fill_null("[]").rle().struct.unnest(), {"[]": 0}
            codes = [seen.setdefault(text, len(seen)) for text in stretches["value"]]
            self._lists[column] = list(map(_listed, seen)), np.repeat(codes, stretches["len"].to_numpy())
        return self._lists[column]

    def _places(self, column: str, among: Sequence[str], runs: Indices) -> Indices:
        """Joins those runs' lists, with each text as its position in `among`."""
        lists, codes = self._distinct(column)
        places = [positions(texts, among) for texts in lists]
        return np.concatenate([places[0], *(places[code] for code in codes[runs].tolist())])

    def _cells(self, names: str, cells: str, rows: Sequence[str]) -> tuple[Indices, tuple[Indices, Indices]]:
        """Returns the runs that have `cells`, and the run and row of each item in them."""
        runs = np.flatnonzero(self._runs[cells].is_not_null().to_numpy())
        lists, codes = self._distinct(names)
        counts = np.array(list(map(len, lists)))[codes[runs]]
        return runs, (runs.repeat(counts), self._places(names, rows, runs))

    def numbers(self, sample: Sample, rows: Sequence[str]) -> Marked:
        """Returns a sample by run and row."""
        runs, name, shape = self._runs, sample.name, (self._runs.height, len(rows))
        values, marks = np.full(shape, np.nan), np.full(shape, UNLISTED, np.int8)
        named = slice(1 if sample.axes else 0, None)
        if sample.by_point and VALUES + name in runs:
            marks[runs[VALUES + name].is_not_null().to_numpy()] = ABSENT
        if VALUE + name in runs:
            is_given = runs[VALUE + name].is_not_null().to_numpy()
            values[:, named] = runs[VALUE + name].to_numpy()[:, None]
            marks[is_given, named] = 0
        if VALUES + name in runs:
            _, (in_runs, in_rows) = self._cells(rows_column(sample), VALUES + name, rows)
            lists, is_wanted = runs[VALUES + name], in_rows >= 0
            at = in_runs[is_wanted], in_rows[is_wanted]
            values[at], marks[at] = lists.filter(lists.list.len() > 0).explode().to_numpy()[is_wanted], 0
        if IS_UNKNOWN + name in runs:
            is_unknown = runs[IS_UNKNOWN + name].fill_null(False).to_numpy()[:, None]
            marks = np.where(is_unknown, marked_if(True, UNKNOWN + NEEDS_OFFERS), marks)
        return Marked(values, marks)

    def texts(self, column: str, resources: Sequence[str], among: Sequence[str]) -> Indices:
        """Returns each resource's text by run, as its position in `among`, or 0."""
        table = np.zeros((self._runs.height, len(resources)), np.intp)
        if column in self._runs:
            runs, at = self._cells(RESOURCE_NAMES, column, resources)
            table[at] = self._places(column, among, runs).clip(0)
        return table
