"""One day's reports gathered for the fit, and each resource placed at a node that has LMPs."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Floats, Indices, positions
from rdpa.common.figures import listed
from rdpa.ercot.facts import FactsByTime
from rdpa.ercot.network.fit import Fit, fit_factors
from rdpa.ercot.network.nodes import NodeMap
from rdpa.ercot.network.observations import Observations, by_run, constraints_in, without_capped
from rdpa.ercot.network.stand_ins import stand_in_nodes
from rdpa.ercot.notes import missing
from rdpa.ercot.reports import ADDERS, CONSTRAINTS, FACTS, LMPS, TRAIN_NODES, UNIT_NODES, Report
from rdpa.ercot.resources import injection_sign
from rdpa.ercot.rows import Rows
from rdpa.ercot.stamps import next_midnight
from rdpa.ercot.task import DayTask

_IF_MISSING = {
    CONSTRAINTS: "any congestion is taken from LMPs alone",
    UNIT_NODES: "only combined-cycle trains and the resources in your facts have nodes",
}


def lacking_for_fit(task: DayTask) -> list[Report]:
    """A day with no constraints can still be priced from its LMPs, so that report is not among these."""
    has_nodes = task.has(TRAIN_NODES) or any("node" in each.values for each in task.records[FACTS.id])
    return [each for each in (LMPS, ADDERS, *[UNIT_NODES] * (not has_nodes)) if not task.has(each)]


class FittedDay:
    def __init__(
        self,
        task: DayTask,
        resources: Rows,
        tables: Mapping[Report, Rows | None],
        facts: FactsByTime,
    ) -> None:
        # A load that SCED does not dispatch needs no node.
        self.dispatched = resources.where(injection_sign(resources) != 0).sound()
        self._facts = facts
        reports = task.read(LMPS), tables[CONSTRAINTS], tables[ADDERS]
        self._lmp_faults = {
            time: fault for (time, _), fault in (reports[0].faults if reports[0] else {}).items()
        }
        spoiled = (rows.faults[key] for rows in (resources, *reports) if rows for key in sorted(rows.faults))
        self.faults = [f"A run is left out of the fit. {fault}" for fault in spoiled]
        self.lacking = [
            missing(report, effect) for report, effect in _IF_MISSING.items() if not task.has(report)
        ]
        lmps, self.listed, adders = (rows and rows.sound() for rows in reports)
        self.constraints = sorted(set(constraints_in(self.listed)))
        self.times = np.unique(
            np.concatenate([task.times, *(r["time"] for r in (lmps, self.listed, adders) if r)])
        )
        self._lambda = by_run(self.times, adders, "lambda")[:, 0]
        self.nodes, self._lmps = self._by_node(lmps)
        self._column_of = {node: column for column, node in enumerate(self.nodes)}
        units, trains = (task.read(each, timed=False) for each in (UNIT_NODES, TRAIN_NODES))
        mapping = NodeMap(units, trains, next_midnight(task.day))
        self._code_of = {name: code for code, name in enumerate(resources["name"].values)}
        self._mapped = positions(
            [mapping.node_of(name, self._column_of) for name in self._code_of], self.nodes
        )

    def _by_node(self, lmps: Rows | None) -> tuple[list[str], Floats]:
        """In order of name, so that the order of rows and files never matters."""
        if not lmps:
            return [], np.zeros((len(self.times), 0))
        names = lmps["name"]
        nodes = sorted(names.values[code] for code in np.unique(names.codes).tolist())
        table = by_run(self.times, lmps, "lmp", names.positions_in(nodes), len(nodes))
        return nodes, without_capped(table, self._lambda)

    @cached_property
    def obstacle(self) -> str:
        """Why nothing can be fitted, if that is so."""
        if np.isnan(self._lambda[:, None] - self._lmps).all():
            return "no run has both LMPs and a lambda that can be used"
        if not any((self.columns_at(time) >= 0).any() for time in self.times.tolist()):
            return "no resource could be placed at a node that has LMPs"
        with suppress(np.linalg.LinAlgError):
            if np.isfinite(self.fit.relative_factors).all() and np.isfinite(self.fit.errors).all():
                return ""
        return "the day's prices or flows are too extreme for the fit's arithmetic"

    def notes_at(self, time: float) -> Iterator[str]:
        yield from self.lacking
        if fault := self._lmp_faults.get(time):
            yield f"{fault} This run's LMPs are left out of the fit."
        if unpriced := sorted(set(self._facts.at(time).nodes.values()) - self._column_of.keys()):
            yield f"Some nodes in your resource facts have no LMPs; check their names: {listed(unpriced)}."

    def run_at(self, time: float) -> int:
        return int(self.times.searchsorted(time))

    def columns_at(self, time: float) -> Indices:
        """For each of the day's names, its place in `nodes`, or -1."""
        columns = self._mapped.copy()
        for name, node in self._facts.at(time).nodes.items():
            columns[self._code_of[name]] = self._column_of.get(node, -1)
        return columns

    @cached_property
    def stand_ins(self) -> Indices:
        """For each of the day's names, the node that stands in where it has none, or -1."""
        rows, columns = self.dispatched, np.full(len(self._mapped), -1)
        rows = rows.where(self._mapped[rows["name"].codes] < 0)
        if rows and self.nodes:
            found = stand_in_nodes(rows, self.times.searchsorted(rows["time"]), self._lmps, self._lambda)
            columns[list(found)] = list(found.values())
        return columns

    def columns_or_stand_ins(self, time: float) -> Indices:
        columns = self.columns_at(time)
        return np.where(columns < 0, self.stand_ins, columns)

    @cached_property
    def seen(self) -> Observations:
        columns, count = positions(constraints_in(self.listed), self.constraints), len(self.constraints)
        injections = self._injections()
        return Observations(
            times=self.times,
            system_lambda=self._lambda,
            lmps=self._lmps,
            shadow_prices=np.nan_to_num(by_run(self.times, self.listed, "shadow_price", columns, count)),
            flows=by_run(self.times, self.listed, "flow", columns, count),
            injections=injections[:, :-1],
            gtbd=injections.sum(axis=1),
        )

    def _injections(self) -> Floats:
        """By run and node. One more column takes the resources that have no node."""
        rows, width = self.dispatched, len(self.nodes) + 1
        mw = np.nan_to_num(injection_sign(rows) * rows["base_point"])
        injections = np.full((len(self.times), width), np.nan)
        for time in np.unique(rows["time"]).tolist():
            own = slice(rows["time"].searchsorted(time), rows["time"].searchsorted(time, "right"))
            columns = self.columns_or_stand_ins(time)[rows["name"].codes[own]] % width
            injections[self.run_at(time)] = np.bincount(columns, mw[own], width).round(6)
        return injections

    @cached_property
    def fit(self) -> Fit:
        return fit_factors(self.seen)

    def congestion_at(self, time: float) -> Floats:
        """Lambda less each node's LMP, or NaN."""
        congestion: Floats = self._lambda[self.run_at(time)] - self._lmps[self.run_at(time)]
        return congestion
