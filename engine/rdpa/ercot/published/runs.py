"""Reads some days' files into `PublishedRuns`. The adder report says which runs there are."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import INPUTS_PREFIX, RESOURCE_FIELDS
from rdpa.common.notes import Note, note_of
from rdpa.common.small_figures import DECIMALS
from rdpa.ercot.published.deployments import eea_levels, read_deployments
from rdpa.ercot.published.eras import fail_wrong_era
from rdpa.ercot.published.inputs import InputTexts, own_input_column, read_inputs
from rdpa.ercot.published.run_columns import RunColumns
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.input_columns import OWN_INPUTS, SYSTEM_LOAD_MW, InputColumns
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
    runs, given = RunColumns(files, files.times_in(ADDERS)), given_inputs or {}
    for minute, fault in files.run_times.unclear_minutes.items():
        runs.fail(runs.times // 60 * 60 == minute, fault)
    if (rows := runs.read(replace(ADDERS, read=_read_as_written))) is not None:
        fail_wrong_era(runs, rows)
        _note_lacking_adders(runs, rows)
    figures = {name: runs.numbers(rows, column) for name, column in _FIGURES.items()} | _mcpcs(runs)
    deployments, deployment_runs = read_deployments(runs, rows)
    # As in a case, an input that is given for every run replaces the rows' own.
    own_columns = deployments.columns.keys() - {INPUTS_PREFIX + name for name in given}
    deployments = replace(deployments, columns={name: deployments[name] for name in sorted(own_columns)})
    inputs, levels = read_inputs(runs, rows, given), {column.name: column.of for column in declared}
    own = {
        name: own_input_column(runs, name, inputs[name], name in levels)
        for name in OWN_INPUTS
        if name in inputs and levels.get(name, "case") == "case"
    }
    fields = {
        "gtbd_mw": runs.numbers(runs.read(GTBD), "gtbd"),
        "eea_level": eea_levels(runs),
        **{name: runs.numbers(rows, name) for name in RESERVES},
        **{f"reserves.{name}": mw for name, mw in own.items() if name != SYSTEM_LOAD_MW},
        **{name: _fuel_prices(runs, name) for name in FUEL.texts if name.startswith("fuel.")},
    }
    load = np.where(np.isnan(fields["gtbd_mw"]), own.get(SYSTEM_LOAD_MW, np.nan), fields["gtbd_mw"])
    inputs = {name: of for name, of in inputs.items() if name in levels or name not in OWN_INPUTS}
    published = PublishedRuns(
        runs.times,
        _without_unknown(figures),
        _without_unknown(fields),
        {name: of.texts for name, of in inputs.items()},
        deployments,
        deployment_runs,
        files.listed_kinds,
        _resource_facts(runs),
        _places(files, inputs),
        frozenset(DEPLOYED_KINDS),
    )
    return PublishedReading(published, _with_hourly_load(runs, load), runs.notes, runs.failures)


def _read_as_written(cells: Cells) -> Rows:
    """Keeps a figure of up to four decimals even near a whole cent, where it looks like float32 noise."""
    for name in sorted(cells.layout.numbers):
        written = cells.raw_number(name)
        cells.rows[name] = np.where(written.round(DECIMALS) == written, written, without_noise(written))
    return cells.rows


def _without_unknown(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: column for name, column in columns.items() if not np.isnan(column).all()}


def _note_lacking_adders(runs: RunColumns, rows: Rows) -> None:
    if lacking := rows.where(np.isnan(rows.number("adder.energy"))):
        text = "{place} gives no RTRDPA or RTORDPA, so ERCOT's adder is unknown."
        note = Note("no-published-adder", text, place=lacking.place(0))
        runs.add_note(note, np.bincount(lacking["run"], None, len(runs.times)) > 0)


def _mcpcs(runs: RunColumns) -> dict[str, Floats]:
    if (rows := runs.read(MCPCS)) is None:
        return {}
    return {
        f"mcpc.{service}": runs.numbers(rows.where(rows["service"].among({service})), "mcpc")
        for service in rows["service"].values
    }


def _fuel_prices(runs: RunColumns, name: str) -> Floats:
    records = runs.files.records[FUEL.id]
    prices = np.array([*(record.values.get(name, np.nan) for record in records), np.nan])
    return prices[runs.first_giving(name, records)]


def _resource_facts(runs: RunColumns) -> dict[str, Flags]:
    records = runs.files.records[RESOURCE_FACTS.id]
    given = {name for record in records for name in record.values} - {"name"}
    return {
        name: np.bincount(
            runs.covered_by([row for row in records if name in row.values])[1], None, len(runs.times)
        )
        > 0
        for name in sorted(given)
        if name in RESOURCE_FIELDS or name.startswith(INPUTS_PREFIX)
    }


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


def _with_hourly_load(runs: RunColumns, load: Floats) -> Floats:
    """Fills in the load from ERCOT's hourly report. No price depends on it, so a bad row fails no run."""
    is_lacking, hours = np.isnan(load), runs.times // _HOUR * _HOUR
    unknown = " So this run has no load."
    try:
        rows = runs.files.read(SYSTEM_LOAD) if is_lacking.any() else None
    except RdpaError as error:
        runs.add_note(note_of(error, "bad-report", unknown), is_lacking)
        return load
    if rows is None:
        return load
    for hour, fault in rows.faults_by_time.items():
        runs.add_note(note_of(fault, "bad-rows", unknown), is_lacking & (hours == hour))
    rows = rows.without_faults()
    row_of = np.where(np.isin(hours, rows["time"]), rows["time"].searchsorted(hours), -1)
    return np.where(is_lacking, np.append(rows["load"], np.nan)[row_of], load)
