"""One day's reports in memory, joined into a case for each SCED run."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from rdpa.case.model import Case, Table
from rdpa.common.arrays import Indices, Labels
from rdpa.common.errors import RdpaError
from rdpa.common.fields import RESOURCE_FIELDS
from rdpa.common.figures import listed
from rdpa.common.times import from_seconds
from rdpa.ercot import notes as say
from rdpa.ercot import repeats
from rdpa.ercot.capabilities import service_capabilities
from rdpa.ercot.demand import DemandCurves
from rdpa.ercot.deployments import as_table, last_dropped
from rdpa.ercot.facts import FactsByTime
from rdpa.ercot.gaps import Gaps, note_blanks
from rdpa.ercot.network.fitted_day import FittedDay, lacking_for_fit
from rdpa.ercot.network.given import GivenFactors
from rdpa.ercot.network.run_network import (
    Basis,
    RunNetwork,
    covers,
    fitted_network,
    given_network,
    seems_filtered,
)
from rdpa.ercot.notes import RunNotes
from rdpa.ercot.opt_outs import infer_opt_outs, relaxation_notes
from rdpa.ercot.own_tables import merged
from rdpa.ercot.places import Places
from rdpa.ercot.published import Published, published_in, with_published
from rdpa.ercot.reports import (
    ADDERS,
    CONSTRAINTS,
    DEMAND,
    DEPLOYMENTS,
    FACTS,
    FUEL,
    LOADS,
    MCPCS,
    OFFERS,
    RESOURCES,
    SHIFT_FACTORS,
    Report,
)
from rdpa.ercot.resources import gtbd_of
from rdpa.ercot.rows import Rows, stack
from rdpa.ercot.service_offers import blocks_for
from rdpa.ercot.task import DayTask


@dataclass(frozen=True)
class Run:
    """One SCED run: its inputs, and what ERCOT published about it."""

    time: datetime
    case: Case
    published: Published
    network: Basis
    lacks: tuple[str, ...] = ()  # what its input should have, and does not


@dataclass(frozen=True)
class FailedRun:
    """A SCED run whose rows cannot be read."""

    time: datetime
    reason: str


class Day:
    """With `only`, other runs' shift factors need not be kept. With `one_bus`, none are fitted."""

    def __init__(self, task: DayTask, only: float | None = None, one_bus: bool = False) -> None:
        self._task, self._one_bus = task, one_bus
        self._may_fit = not one_bus and not lacking_for_fit(task)
        only = None if self._may_fit else only
        parts = [rows for report in (RESOURCES, LOADS) if (rows := task.read(report)) is not None]
        self._resources = stack(parts).in_time_order()
        if len(parts) > 1:
            self._resources = repeats.once(self._resources, ("name",))
        self._names = names = self._resources["name"].values
        self._tables = {each: task.read(each) for each in (OFFERS, ADDERS, MCPCS, CONSTRAINTS)}
        self._gaps = Gaps(task, self._resources, self._tables[OFFERS], self._tables[CONSTRAINTS])
        self._is_filtered = seems_filtered(self._tables[CONSTRAINTS])
        if (offers := self._tables[OFFERS]) is not None:
            offers["code"] = self._codes(offers["name"])
        self._demand = DemandCurves(demand) if (demand := task.read(DEMAND)) else None
        self._given = GivenFactors(
            task.read(SHIFT_FACTORS, only), task.read(SHIFT_FACTORS, timed=False), self._codes, len(names)
        )
        self._facts = FactsByTime(task.records[FACTS.id], names)
        self._notes = list(self._notes_of_the_day())

    @cached_property
    def fitted(self) -> FittedDay:
        return FittedDay(self._task, self._resources, self._tables, self._facts)

    def _codes(self, names: Labels) -> Indices:
        """Each name's code among the day's resources, or -1."""
        return names.positions_in(self._names)

    def _notes_of_the_day(self) -> Iterator[str]:
        if self._task.run_times.lost_seconds:
            yield say.LOST_SECONDS
        for report, names in (
            (FACTS, {record.values["name"] for record in self._task.records[FACTS.id]}),
            (SHIFT_FACTORS, self._given.names),
        ):
            if unknown := sorted(names - set(self._names)):
                yield f"Some names in {report.title} are not in the disclosure: {listed(unknown)}."

    def _at(self, report: Report, time: float) -> Rows | None:
        rows = self._tables[report]
        return None if rows is None else rows.at(time)

    def run(self, time: float, other_shed_mw: float = 0.0) -> Run:
        self._task.run_times.refuse_unclear_minute(time)
        resources, adders = self._resources.at(time), self._at(ADDERS, time)
        notes = RunNotes()
        self._gaps.note_rows(time, notes)
        note_blanks(resources, notes)
        notes += [*_check_fleet(resources, self._gaps), *say.about_resources(resources), *self._notes]
        facts = self._facts.at(time)
        facts.apply(resources)
        published = published_in(adders, self._at(MCPCS, time))
        notes += infer_opt_outs(resources, published, facts.states("ruc_opt_out", resources))
        notes += relaxation_notes(resources, published)
        if adders is None:
            notes.append(say.missing(ADDERS, say.NO_ADDERS))
        elif not adders:
            note = f"{ADDERS.title} has no row with this run's exact stamp, so {say.NO_ADDERS}."
            notes.lack(f"no row in {ADDERS.name}", note)
        records = self._task.records[DEPLOYMENTS.id]
        declared = [
            each for each in records if "kind" in each.values and each.start <= time < each.kept_until
        ]
        deployments, published_kinds = with_published(declared, adders, other_shed_mw, notes)
        services, network = self._services(resources, time, notes), self._network(resources, time, notes)
        if self._is_filtered and network.basis != Basis.NONE:
            network.weaken(say.ONLY_BINDING)
        columns = {name: column for name, column in resources.columns.items() if name in RESOURCE_FIELDS}
        case = Case(
            time=from_seconds(time),
            gtbd_mw=gtbd_of(resources),
            resources=Table(RESOURCE_FIELDS, len(resources), columns),
            eea_level=int(
                max((each.values.get("eea_level", 0) for each in records if each.covers(time)), default=0)
            ),
            deployments=as_table(deployments),
            is_eea_given="eea_level" in self._task.listed,
            published_kinds=published_kinds,
            listed_kinds=self._task.listed,
            dropped_deployments=as_table(last_dropped(records, time)),
            qse_as_capability={
                name: np.fmax(mw, 0) for name, mw in sorted(resources.under("qse_as_capability").items())
            },
            facts=self._case_facts(published),
            hold_unknown_statuses=True,
            notes=tuple(dict.fromkeys(notes + network.notes)),
            source=resources.place(int(resources["kind"].among({"generator"}).argmax())).file,
            places=Places(resources, deployments, facts.places),
            **services,
            **network.parts,
        )
        return Run(case.time, case, published, network.basis, tuple(notes.lacks))

    def _case_facts(self, published: Published) -> dict[str, float]:
        facts = {name: said[0] for name, said in merged(self._task.records[FUEL.id], "this day").items()}
        if published.reserve_adder is not None:
            facts["reserves.rtorpa"] = published.reserve_adder
        return facts

    def _services(self, resources: Rows, time: float, notes: RunNotes) -> dict[str, Any]:
        offers = self._at(OFFERS, time)
        demand = self._demand.at(time, notes) if self._demand and offers else {}
        notes += say.about_offers(offers, time) if offers else ()
        if not offers or not self._demand or not demand:
            if self._task.has(OFFERS) and self._demand:
                report = DEMAND if offers else OFFERS
                raise RdpaError(f"{report.title} covers this day but not this run.", report.found_at)
            if offers or self._demand or _is_co_optimised(resources):
                lacking = [OFFERS] * (not offers) + [DEMAND] * (not self._demand)
                notes += [say.missing(report, say.NO_SERVICES) for report in lacking]
            return {}
        row_of = np.full(len(self._names) + 1, -1)
        row_of[resources["name"].codes] = np.arange(len(resources))
        blocks = blocks_for(resources, offers, owner := row_of[offers["code"]])
        self._gaps.note_unlisted(offers, owner, notes)
        self._demand.note_lacking(demand, blocks.prices, notes)
        capabilities = service_capabilities(resources, blocks, notes)
        return {"demand_curves": demand, "as_capability": capabilities, "as_offers": blocks}

    def _network(self, resources: Rows, time: float, notes: RunNotes) -> RunNetwork:
        constraints, tables = self._at(CONSTRAINTS, time), self._given.at(time)
        wants_fit = self._may_fit and not covers(constraints, tables)
        if wants_fit and not self.fitted.obstacle:
            network = fitted_network(self.fitted, resources, constraints, tables)
            if constraints is not None and say.REBUILT in network.notes:
                notes.lack(f"no row in {CONSTRAINTS.name}", say.REBUILT)
            return network
        if not self._task.has(SHIFT_FACTORS):
            if wants_fit:
                why = f"They cannot be fitted: {self.fitted.obstacle}."
                return RunNetwork(Basis.NONE, [f"{say.ONE_BUS} {why}", *self.fitted.notes_at(time)])
            lacking = [CONSTRAINTS] * (constraints is None) + lacking_for_fit(self._task)
            return RunNetwork(Basis.NONE, [say.one_bus([] if self._one_bus else lacking)])
        if constraints is None:
            effect = "the shift factors are unused and the dispatch is one bus"
            return RunNetwork(Basis.NONE, [say.missing(CONSTRAINTS, effect)])
        if not constraints:
            self._gaps.note_no_constraints(time, notes)
        network = given_network(resources, constraints, tables)
        network.notes += [say.FIT_IS_OFF] * self._one_bus
        return network


def _is_co_optimised(resources: Rows) -> bool:
    """The disclosure of a co-optimised run has Normal Ramp Rates in place of HASL."""
    return bool(np.isnan(resources.number("hasl")).all() and not np.isnan(resources.number("ramp_up")).all())


def _check_fleet(resources: Rows, gaps: Gaps) -> Iterator[str]:
    if not resources["kind"].among({"generator"}).any():
        cause = "60d_SCED_Gen_Resource_Data is missing for this run."
        raise RdpaError(cause, RESOURCES.found_at, resources.place(0) if resources else None)
    if _is_co_optimised(resources) and not gaps.has_any("ESRs"):
        yield f"{say.NO_ESRS} {RESOURCES.found_at}"
    if not gaps.has_any("loads"):
        yield say.missing(LOADS, "loads are left out")
