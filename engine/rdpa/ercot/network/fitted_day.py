"""Gathers one day's reports to fit shift factors, and maps each resource to a node that has LMPs."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Floats, Indices, positions
from rdpa.common.notes import Note, note_of
from rdpa.common.times import next_midnight
from rdpa.ercot.case_parts.building import DayReports
from rdpa.ercot.case_parts.constraint_names import distinct_element_names
from rdpa.ercot.case_parts.resources import injection_sign
from rdpa.ercot.network.fit.factors import Fit, fit_factors
from rdpa.ercot.network.fit.observations import Observations, figures_by_run, without_capped
from rdpa.ercot.network.stand_ins import stand_in_nodes
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.report import Report
from rdpa.ercot.reports.adders import ADDERS
from rdpa.ercot.reports.constraints import CONSTRAINTS, constraint_keys
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.reports.nodes import TRAIN_NODES, UNIT_NODES, NodeMap
from rdpa.ercot.reports.resource_facts import RESOURCE_FACTS, DayFacts
from rdpa.tables.typed.rows import Rows

_IF_MISSING = {
    CONSTRAINTS: "any congestion is taken from LMPs alone",
    UNIT_NODES: "only combined-cycle trains and the resources in your facts have nodes",
}


def missing_for_fit(files: DayFiles) -> list[Report]:
    """Lists the reports that a fit needs and the day lacks. NP6-86-CD (constraints) is optional."""
    facts = files.records[RESOURCE_FACTS.id]
    has_nodes = files.has(TRAIN_NODES) or any("node" in record.values for record in facts)
    needed = (LMPS, ADDERS) if has_nodes else (LMPS, ADDERS, UNIT_NODES)
    return [report for report in needed if not files.has(report)]


class FittedDay:
    """One day's fit. A "run" here is an index into `times`, and a resource's "column" one into `nodes`."""

    def __init__(self, day: DayReports) -> None:
        files, resources = day.files, day.resources
        # A load that SCED does not dispatch needs no node.
        self.dispatched = resources.where(injection_sign(resources) != 0).without_faults()
        self._facts = day.cached(DayFacts)
        reports = files.read(LMPS), day.rows(CONSTRAINTS), day.rows(ADDERS)
        self._lmp_faults = reports[0].faults_by_time if reports[0] else {}
        faults = (rows.faults[key] for rows in (resources, *reports) if rows for key in sorted(rows.faults))
        self.faults = [f"A run is left out of the fit. {fault}" for fault in faults]
        self.missing_notes = [
            report.missing_note(effect) for report, effect in _IF_MISSING.items() if not files.has(report)
        ]
        lmps, self.constraint_rows, adders = (rows and rows.without_faults() for rows in reports)
        self.constraints = sorted(set(constraint_keys(self.constraint_rows)))
        self.constraint_names = distinct_element_names(self.constraints)
        reported = (rows["time"] for rows in (lmps, self.constraint_rows, adders) if rows)
        self.times = np.unique(np.concatenate([files.times, *reported]))
        self._lambda = figures_by_run(self.times, adders, "lambda")[:, 0]
        self.nodes, self._lmps = self._by_node(lmps)
        self._column_of = {node: column for column, node in enumerate(self.nodes)}
        units, trains = (files.read(report, timed=False) for report in (UNIT_NODES, TRAIN_NODES))
        mapping = NodeMap(units, trains, next_midnight(files.day))
        self._code_of = {name: code for code, name in enumerate(resources["name"].values)}
        mapped = [mapping.node_of(name, self._column_of) for name in self._code_of]
        self._ercot_columns = positions(mapped, self.nodes)

    def _by_node(self, lmps: Rows | None) -> tuple[list[str], Floats]:
        """Returns the nodes and their LMPs by run, sorted so that the order of rows never matters."""
        if not lmps:
            return [], np.zeros((len(self.times), 0))
        names = lmps["name"]
        nodes = sorted(names.values[code] for code in np.unique(names.codes).tolist())
        table = figures_by_run(self.times, lmps, "lmp", names.positions_in(nodes), len(nodes))
        return nodes, without_capped(table, self._lambda)

    @cached_property
    def why_unfitted(self) -> str:
        """The reason that nothing can be fitted, or '' if the fit succeeds."""
        if np.isnan(self._lambda[:, None] - self._lmps).all():
            return "no run has both LMPs and a lambda that can be used"
        if not any((self.columns_at(time) >= 0).any() for time in self.times.tolist()):
            return "no resource could be placed at a node that has LMPs"
        with suppress(np.linalg.LinAlgError):
            if np.isfinite(self.fit.relative_factors).all() and np.isfinite(self.fit.errors).all():
                return ""
        return "the day's prices or flows are too extreme for the fit's arithmetic"

    def notes_at(self, time: float) -> Iterator[Note]:
        yield from self.missing_notes
        if fault := self._lmp_faults.get(time):
            yield note_of(fault, "lmps-unreadable", after=" This run's LMPs are left out of the fit.")
        if unpriced := sorted(set(self._facts.at(time).nodes.values()) - self._column_of.keys()):
            template = "Some nodes in your resource facts have no LMPs; check their names: {rows}."
            yield Note("nodes-without-lmps", template, rows=tuple(unpriced))

    def run_at(self, time: float) -> int:
        return int(self.times.searchsorted(time))

    def columns_at(self, time: float) -> Indices:
        """Returns, for each of the day's resource names, the index of its node in `nodes`, or -1."""
        columns = self._ercot_columns.copy()
        for name, node in self._facts.at(time).nodes.items():
            columns[self._code_of[name]] = self._column_of.get(node, -1)
        return columns

    @cached_property
    def stand_ins(self) -> Indices:
        """The guessed node of each resource that ERCOT's mapping lacks, in the form of `columns_at`."""
        rows, columns = self.dispatched, np.full(len(self._ercot_columns), -1)
        rows = rows.where(self._ercot_columns[rows["name"].codes] < 0)
        if rows and self.nodes:
            found = stand_in_nodes(rows, self.times.searchsorted(rows["time"]), self._lmps, self._lambda)
            columns[list(found)] = list(found.values())
        return columns

    def columns_or_stand_ins(self, time: float) -> Indices:
        columns = self.columns_at(time)
        return np.where(columns < 0, self.stand_ins, columns)

    @cached_property
    def observations(self) -> Observations:
        columns = positions(constraint_keys(self.constraint_rows), self.constraints)
        count = len(self.constraints)
        injections = self._injections()
        return Observations(
            times=self.times,
            system_lambda=self._lambda,
            lmps=self._lmps,
            shadow_prices=np.nan_to_num(
                figures_by_run(self.times, self.constraint_rows, "shadow_price", columns, count)
            ),
            flows=figures_by_run(self.times, self.constraint_rows, "flow", columns, count),
            injections=injections[:, :-1],
            gtbd=injections.sum(axis=1),
        )

    def _injections(self) -> Floats:
        """Sums MW by run and node. Resources with no node (-1, so `% width`) go in a last column."""
        rows, width = self.dispatched, len(self.nodes) + 1
        mw = np.nan_to_num(injection_sign(rows) * rows["base_point"])
        injections = np.full((len(self.times), width), np.nan)
        for time in np.unique(rows["time"]).tolist():
            span = rows.span_of(time)
            columns = self.columns_or_stand_ins(time)[rows["name"].codes[span]] % width
            injections[self.run_at(time)] = np.bincount(columns, mw[span], width).round(6)
        return injections

    @cached_property
    def fit(self) -> Fit:
        return fit_factors(self.observations)

    def congestion_at(self, time: float) -> Floats:
        """Returns System Lambda minus each node's LMP, or NaN where either is unknown."""
        congestion: Floats = self._lambda[self.run_at(time)] - self._lmps[self.run_at(time)]
        return congestion
