"""Reads some days' files into `PublishedRuns`. The adder report says which runs there are."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags, Floats, Labels
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import INPUTS_PREFIX, RESOURCE_FIELDS
from rdpa.common.notes import Note, note_of
from rdpa.common.small_figures import DECIMALS
from rdpa.ercot.published.column_reader import ColumnReader
from rdpa.ercot.published.deployments import eea_levels, read_deployments
from rdpa.ercot.published.eras import fail_wrong_era
from rdpa.ercot.published.inputs import InputTexts, built_in_input_column, read_inputs
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.input_columns import BUILT_IN_INPUTS, PORTFOLIO, SYSTEM_LOAD_MW, InputColumns
from rdpa.ercot.reports.adders import ADDERS, DEPLOYED_KINDS, RESERVES
from rdpa.ercot.reports.deployments import DEPLOYMENTS
from rdpa.ercot.reports.fuel import FUEL
from rdpa.ercot.reports.gtbd import GTBD
from rdpa.ercot.reports.mcpcs import MCPCS
from rdpa.ercot.reports.resource_facts import RESOURCE_FACTS
from rdpa.ercot.reports.system_load import SYSTEM_LOAD
from rdpa.tables.typed.cells import Cells, without_noise
from rdpa.tables.typed.rows import Rows

_HOUR = 3600
# Each figure's column in `ADDERS`.
_FIGURES = {
    "system_lambda": "lambda",
    "reserve_adder": "rtorpa",
    "ruc_mw": "ruc",
    "rmr_mw": "rmr",
    **{
        f"service_{name}": name
        for name in ADDERS.numbers
        if name.startswith("adder.") and "energy" not in name
    },
    "adder": "adder.energy",
}


@dataclass(frozen=True)
class PublishedReading:
    """The runs, each one's load, and the notes on reading them. A run in `failures` has no usable figures."""

    runs: PublishedRuns
    load_mw: Floats
    notes: list[tuple[Note, Flags]]
    failures: dict[int, RdpaError]  # by the run's position


def read_published(
    files: DayFiles, declared: InputColumns = (), given_inputs: Mapping[str, str] | None = None
) -> PublishedReading:
    """Reads every run of those days. `given_inputs` has the text of each input that is set for all runs."""
    reader, given = ColumnReader(files, files.times_in(ADDERS)), given_inputs or {}
    for minute, fault in files.run_times.unclear_minutes.items():
        reader.fail(reader.times // 60 * 60 == minute, fault)
    if (rows := reader.read(replace(ADDERS, read=_read_as_written))) is not None:
        fail_wrong_era(reader, rows)
        _note_lacking_adders(reader, rows)
    figures = {name: reader.numbers(rows, column) for name, column in _FIGURES.items()} | _mcpcs(reader)
    deployments, deployment_runs = read_deployments(reader, rows)
    # As in a case, an input that is given for every run replaces the rows' own.
    own_columns = deployments.columns.keys() - {INPUTS_PREFIX + name for name in given}
    deployments = replace(deployments, columns={name: deployments[name] for name in sorted(own_columns)})
    inputs, levels = (
        read_inputs(reader, rows, given),
        {column.name: column.of for column in declared if column.of != PORTFOLIO},
    )
    built_in = {
        name: built_in_input_column(reader, name, inputs[name], name in levels)
        for name in BUILT_IN_INPUTS
        if name in inputs and levels.get(name, "case") == "case"
    }
    fields = {
        "gtbd_mw": reader.numbers(reader.read(GTBD), "gtbd"),
        "eea_level": eea_levels(reader),
        **{name: reader.numbers(rows, name) for name in RESERVES},
        **{f"reserves.{name}": mw for name, mw in built_in.items() if name != SYSTEM_LOAD_MW},
        **{name: _fuel_prices(reader, name) for name in FUEL.texts if name.startswith("fuel.")},
    }
    load = np.where(np.isnan(fields["gtbd_mw"]), built_in.get(SYSTEM_LOAD_MW, np.nan), fields["gtbd_mw"])
    hourly = _hourly_load(reader, is_needed=np.isnan(load))
    if not np.isnan(hourly).all():
        ercots = _as_input(hourly)
        inputs[SYSTEM_LOAD_MW] = (
            inputs[SYSTEM_LOAD_MW].or_else(ercots) if SYSTEM_LOAD_MW in inputs else ercots
        )
    inputs = {
        name: column for name, column in inputs.items() if name in levels or name not in BUILT_IN_INPUTS
    }
    runs = PublishedRuns(
        times=reader.times,
        figures=_without_unknown(figures),
        fields=_without_unknown(fields),
        inputs={name: column.texts for name, column in inputs.items()},
        deployments=deployments,
        deployment_runs=deployment_runs,
        listed_kinds=files.listed_kinds,
        resource_facts=_resource_facts(reader),
        places=_places(files, inputs),
        published_kinds=frozenset(DEPLOYED_KINDS),
    )
    return PublishedReading(runs, np.where(np.isnan(load), hourly, load), reader.notes, reader.failures)


def _read_as_written(cells: Cells) -> Rows:
    """Keeps a figure of up to four decimals even near a whole cent, where it looks like float32 noise."""
    for name in sorted(cells.layout.numbers):
        written = cells.raw_number(name)
        cells.rows[name] = np.where(written.round(DECIMALS) == written, written, without_noise(written))
    return cells.rows


def _without_unknown(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: column for name, column in columns.items() if not np.isnan(column).all()}


def _note_lacking_adders(reader: ColumnReader, rows: Rows) -> None:
    if lacking := rows.where(np.isnan(rows.number("adder.energy"))):
        text = "{place} gives no RTRDPA or RTORDPA, so ERCOT's adder is unknown."
        note = Note("no-published-adder", text, place=lacking.place(0))
        reader.add_note(note, reader.flags(lacking["run"]))


def _mcpcs(reader: ColumnReader) -> dict[str, Floats]:
    if (rows := reader.read(MCPCS)) is None:
        return {}
    return {
        f"mcpc.{service}": reader.numbers(rows.where(rows["service"].among({service})), "mcpc")
        for service in rows["service"].values
    }


def _fuel_prices(reader: ColumnReader, name: str) -> Floats:
    records = reader.files.records[FUEL.id]
    prices = np.array([*(record.values.get(name, np.nan) for record in records), np.nan])
    return prices[reader.first_giving(name, records)]


def _resource_facts(reader: ColumnReader) -> dict[str, Flags]:
    records = reader.files.records[RESOURCE_FACTS.id]
    given = {name for record in records for name in record.values} - {"name"}
    facts = {}
    for name in sorted(given):
        if name in RESOURCE_FIELDS or name.startswith(INPUTS_PREFIX):
            _, covered = reader.covered_by([record for record in records if name in record.values])
            facts[name] = reader.flags(covered)
    return facts


def _places(files: DayFiles, inputs: Mapping[str, InputTexts]) -> dict[tuple[str, str], SourceLocation]:
    """Locates the first use of each text that the rules may refuse."""
    places = {
        (column.removeprefix(INPUTS_PREFIX), text): record.place
        for record in reversed(files.records[DEPLOYMENTS.id])
        for column, text in record.values.items()
        if isinstance(text, str)
    }
    for name, (texts, place) in inputs.items():
        for run in np.unique(texts.codes, return_index=True)[1].tolist():
            if text := texts[run]:
                places[name, text] = place(run)
    return places


def _hourly_load(reader: ColumnReader, is_needed: Flags) -> Floats:
    """Reads each run's load from ERCOT's hourly report. No price depends on it, so a bad row fails no run."""
    hours, unknown = reader.times // _HOUR * _HOUR, " So this run has no load."
    try:
        rows = reader.files.read(SYSTEM_LOAD)
    except RdpaError as error:
        reader.add_note(note_of(error, "bad-report", unknown), is_needed)
        rows = None
    if rows is None:
        return np.full(len(hours), np.nan)
    for hour, fault in rows.faults_by_time.items():
        reader.add_note(note_of(fault, "bad-rows", unknown), is_needed & (hours == hour))
    rows = rows.without_faults()
    row_of = np.where(np.isin(hours, rows["time"]), rows["time"].searchsorted(hours), -1)
    return np.append(rows["load"], np.nan)[row_of]


def _as_input(load: Floats) -> InputTexts:
    figures, codes = np.unique(load, return_inverse=True)
    texts = tuple(str(mw) if mw >= 0 else "" for mw in figures.tolist())
    return InputTexts(Labels(codes, texts), lambda run: SourceLocation(SYSTEM_LOAD.name))
