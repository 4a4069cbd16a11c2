"""Each run's case-wide inputs: those that the rules declare, and those that need no declaring."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import polars as pl

from rdpa.case.entry import Entry
from rdpa.common import limits
from rdpa.common.arrays import Floats, Labels
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.notes import Note
from rdpa.ercot.published.column_reader import ColumnReader
from rdpa.ercot.reading.user_tables import disagreement
from rdpa.ercot.reports.inputs import INPUTS_BY_PERIOD, INPUTS_BY_RUN, overridden_note
from rdpa.tables.series import as_number
from rdpa.tables.typed.rows import Rows, join_columns

_MAY_BE_NEGATIVE = ("mu",)


class InputTexts(NamedTuple):
    """One input by run, with '' where it is not given. `place` locates the text of a run."""

    texts: Labels
    place: Callable[[int], SourceLocation]

    def or_else(self, other: "InputTexts") -> "InputTexts":
        size, is_blank = len(self.texts), self.texts.among({""})
        texts = join_columns([self.texts, other.texts]).take(np.arange(size) + size * is_blank)
        return InputTexts(texts, lambda run: (other if is_blank[run] else self).place(run))


def read_inputs(
    reader: ColumnReader, adder_rows: Rows | None, given: Mapping[str, str]
) -> dict[str, InputTexts]:
    """Reads the inputs. Those `given` for every run outrank the user's tables, which outrank ERCOT's."""
    inputs = _by_period(reader)
    for name, by_run in _in_report(reader, reader.read(INPUTS_BY_RUN)).items():
        if by_period := inputs.get(name):
            inputs[name] = by_period.or_else(by_run)
            differs = inputs[name].texts.positions_in(by_run.texts.values) != by_run.texts.codes
            for run in np.flatnonzero(differs & ~by_run.texts.among({""})).tolist():
                places = by_run.place(run), by_period.place(run)
                reader.failures.setdefault(run, disagreement(*places, "this run", INPUTS_PREFIX + name))
        else:
            inputs[name] = by_run
    for name, ercots in _in_report(reader, adder_rows).items():
        if users := inputs.get(name):
            reader.add_note(overridden_note(name), ~users.texts.among({""}) & ~ercots.texts.among({""}))
        inputs[name] = users.or_else(ercots) if users else ercots
    for name, text in given.items():
        if name in inputs:
            overridden = f"`{name}` is given with --input, so the files' value of it is not used."
            reader.add_note(Note("input-overridden", overridden), ~inputs[name].texts.among({""}))
        inputs[name] = _for_every_run(reader, name, text)
    return dict(sorted(inputs.items()))


def _for_every_run(reader: ColumnReader, name: str, text: str) -> InputTexts:
    texts = Labels(np.zeros(len(reader.times), dtype=np.intp), (text,))
    return InputTexts(texts, lambda run: SourceLocation(f"--input {name}"))


def _by_period(reader: ColumnReader) -> dict[str, InputTexts]:
    records = reader.files.records[INPUTS_BY_PERIOD.id]

    def column_of(name: str) -> InputTexts:
        first = reader.first_giving(name, records)
        texts = Labels.of([*(record.values.get(name, "") for record in records), ""])
        return InputTexts(texts.take(first), lambda run: records[first[run]].place)

    names = {name for record in records for name in record.values if name.startswith(INPUTS_PREFIX)}
    return {name.removeprefix(INPUTS_PREFIX): column_of(name) for name in sorted(names)}


def _in_report(reader: ColumnReader, rows: Rows | None) -> dict[str, InputTexts]:
    if rows is None:
        return {}
    row_of = np.full(len(reader.times), -1)
    row_of[rows["run"]] = np.arange(len(rows))
    return {
        name: InputTexts(
            join_columns([texts, Labels.of([""])]).take(row_of), lambda run: rows.place(row_of[run])
        )
        for name, texts in rows.with_prefix("inputs").items()
    }


def built_in_input_mw(name: str, text: str, place: SourceLocation) -> float:
    """Reads one value of one of the `BUILT_IN_INPUTS`."""
    least = None if name in _MAY_BE_NEGATIVE else 0
    try:
        return Entry.loose(text.removesuffix("MW"), f"The input `{name}`").number(least)
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, place)._with_details(text) from None


def built_in_input_column(reader: ColumnReader, name: str, given: InputTexts, is_declared: bool) -> Floats:
    """Reads a built-in input by run. If the rules declare it, they judge a value that is not in MW."""
    texts = given.texts
    numbers = as_number(pl.Series(texts.values, dtype=pl.String)).to_numpy(writable=True)
    is_odd = ~((numbers >= 0) & (numbers <= limits.MAGNITUDE))
    if not is_odd.any():
        return numbers[texts.codes]
    for code, run in zip(*np.unique(texts.codes, return_index=True), strict=True):
        if is_odd[code] and texts.values[code]:
            try:
                numbers[code] = built_in_input_mw(name, texts.values[code], given.place(run))
            except RdpaError as error:
                numbers[code] = np.nan
                if not is_declared:
                    reader.fail(texts.codes == code, error)
    return numbers[texts.codes]
