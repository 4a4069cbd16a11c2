"""The network of one SCED run: its constraints, with the user's shift factors or else the fitted ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import compress
from typing import Any

import numpy as np

from rdpa.case.model import Table
from rdpa.common.arrays import Flags, Floats, Indices, Labels, positions
from rdpa.common.fields import CONSTRAINT_FIELDS
from rdpa.common.notes import Note
from rdpa.common.wording import listed
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.constraint_names import ConstraintKey, distinct_element_names, distinct_names
from rdpa.ercot.case_parts.resources import injection_sign, resource_names
from rdpa.ercot.network.fitted_day import FittedDay, missing_for_fit
from rdpa.ercot.network.places import place_deployments
from rdpa.ercot.network.unlisted import rebuilt_constraints
from rdpa.ercot.reading.report import Report
from rdpa.ercot.reports.constraints import (
    CONSTRAINTS,
    constraint_keys,
    lost_runs,
    namesakes,
    previous_shadow_prices,
    seems_filtered,
)
from rdpa.ercot.reports.resource_facts import contracted_for
from rdpa.ercot.reports.shift_factors import SHIFT_FACTORS, GivenFactors, ShiftFactors, factors_of
from rdpa.tables.typed.rows import Rows

_LMP_ROUNDING = 0.03  # $/MWh: LMPs are given to the cent
# A run is weak if its unexplained congestion (RMS) exceeds both this $/MWh and this share of the whole.
_SOME_CONGESTION, _SHARE_UNEXPLAINED = 0.10, 0.05
_SHARE_UNPLACED = 0.05  # a run is weak if more than this share of all HDL - LDL has no node
_ONE_BUS = "With no shift factors the dispatch is one bus, so congestion shows up as error in lambda."
_OWN_FACTORS_STILL_USED = Note(
    "one-bus-ignored", "--one-bus turns off only the fitting of shift factors, so your own are still used."
)
_FITTED = Note("factors-fitted", "Shift factors are fitted to this day's LMPs, shadow prices and flows.")
_NO_LMPS = Note(
    "one-bus",
    "This run has no constraints in NP6-86-CD, and no LMPs and lambda that can be used, so it is one bus.",
)
_REBUILT = Note(
    "constraints-rebuilt",
    "NP6-86-CD lacks this run, though its LMPs show congestion. Its constraints are rebuilt from those LMPs "
    "and the runs around it.",
)
_LMPS_ELSEWHERE = Note(
    "factors-from-other-runs",
    "This run has no LMPs and lambda that can be used, so its factors come from other runs.",
)
_MUCH_UNEXPLAINED = Note(
    "congestion-unexplained",
    "Constraints leave much of this run's congestion unexplained, so the adders may be far off.",
)
_ONLY_BINDING = Note(
    "constraints-filtered",
    "NP6-86-CD has no row with a shadow price of 0, so it seems to have been filtered. A pricing run can "
    "bind those constraints too, so the adders may be far off. Give the whole report.",
)
_NO_CONSTRAINT_ROW = Note(
    "no-constraint-row",
    f"{CONSTRAINTS.title} has no row for this run, though constraints bind on either side of it. "
    "It is priced with none.",
)
_MANY_UNPLACED = Note(
    "many-unplaced",
    "Many of the MW that SCED can move have no node, so lambda and the adders may be far off.",
)


class NetworkBasis(StrEnum):
    """Where a run's shift factors come from, and whether they are in doubt."""

    GIVEN = "given"
    FITTED = "fitted"
    WEAK = "weak"
    NONE = "none"


@dataclass
class _RunNetwork:
    basis: NetworkBasis
    notes: list[Note] = field(default_factory=list)
    case_fields: dict[str, Any] = field(default_factory=dict)
    keys: Sequence[ConstraintKey] = ()  # of the case's constraints
    by_node: Floats | None = None  # their fitted factors

    def mark_weak(self, note: Note) -> None:
        self.basis = NetworkBasis.WEAK
        self.notes.append(note)


def add_network(day: DayReports, run: RunParts, one_bus: bool) -> NetworkBasis:
    network = _choose_network(day, run, one_bus)
    if day.cached(seems_filtered) and network.basis != NetworkBasis.NONE:
        network.mark_weak(_ONLY_BINDING)
    if shared := _sharing_factors(day, run.time, network.keys):
        template = (
            "Constraints that share a name but not their stations are given the same shift factors, so the "
            "adders may be far off. In your table, give each its own rows, named {rows}."
        )
        network.mark_weak(Note("factors-shared", template, rows=tuple(shared)))
    run.notes += network.notes
    run.case_fields |= network.case_fields
    if network.keys:
        place_deployments(day, run, network.keys, network.by_node)
        if (prices := previous_shadow_prices(day, run.time, network.keys)) is not None:
            table = run.case_fields["constraints"]
            columns = {**table.columns, "previous_shadow_price": prices}
            run.case_fields["constraints"] = replace(table, columns=columns)
    return network.basis


def _sharing_factors(day: DayReports, time: float, keys: Sequence[ConstraintKey]) -> list[str]:
    """Names the different lines or transformers that one set of the user's rows is taken to mean."""
    elements: set[ConstraintKey] = set()
    for key in keys:
        if others := day.cached(namesakes).get(key.name):
            tables = day.cached(GivenFactors).at(time)
            if (own := factors_of(key, tables)) is not None:
                served = {
                    other._replace(contingency="") for other in others if factors_of(other, tables) is own
                }
                elements |= served if len(served) > 1 else set()
    return distinct_names(sorted(elements))


def _missing_for_fit(day: DayReports) -> list[Report]:
    return missing_for_fit(day.files)


def _choose_network(day: DayReports, run: RunParts, one_bus: bool) -> _RunNetwork:
    """Takes the user's factors if they cover every constraint, else fitted ones, else the partial set."""
    constraints, tables = day.rows_at(CONSTRAINTS, run.time), day.cached(GivenFactors).at(run.time)
    missing = day.cached(_missing_for_fit)
    fitted = None if one_bus or missing or _covers_all(constraints, tables) else day.cached(FittedDay)
    if fitted and not fitted.why_unfitted:
        return _fitted_network(fitted, run, constraints, tables)
    if not day.files.has(SHIFT_FACTORS):
        if fitted:
            note = Note("one-bus", f"{_ONE_BUS} They cannot be fitted: {fitted.why_unfitted}.")
            return _RunNetwork(NetworkBasis.NONE, [note, *fitted.notes_at(run.time)])
        names = [report.name for report in ([CONSTRAINTS, *missing] if constraints is None else missing)]
        advice = f" To have them fitted, add {listed(names)} from ercot.com." if names and not one_bus else ""
        return _RunNetwork(NetworkBasis.NONE, [Note("one-bus", _ONE_BUS + advice)])
    if constraints is None:
        effect = "the shift factors are unused and the dispatch is one bus"
        return _RunNetwork(NetworkBasis.NONE, [CONSTRAINTS.missing_note(effect)])
    if not constraints and run.time in day.cached(lost_runs):
        run.mark_incomplete(f"no row in {CONSTRAINTS.name}", _NO_CONSTRAINT_ROW)
    network = _given_network(run.resources, constraints, tables)
    if one_bus:
        network.notes.append(_OWN_FACTORS_STILL_USED)
    return network


def _covers_all(constraints: Rows | None, tables: Sequence[ShiftFactors]) -> bool:
    """Tells whether the run lists constraints, and the user gave factors for them all."""
    if not constraints:
        return False
    return all(factors_of(key, tables) is not None for key in constraint_keys(constraints))


def _given_network(resources: Rows, constraints: Rows, tables: Sequence[ShiftFactors]) -> _RunNetwork:
    known, factors = _given_factors(resources, constraints, tables)
    case_fields = _case_fields(resources, constraints, factors, known)
    network = _RunNetwork(NetworkBasis.GIVEN, case_fields=case_fields)
    network.keys = constraint_keys(constraints.where(known))
    names = distinct_element_names(constraint_keys(constraints))
    if left_out := sorted(set(compress(names, ~known & (constraints["shadow_price"] > 0)))):
        template = "Binding constraints with no shift factors are left out: {rows}."
        network.mark_weak(Note("constraints-left-out", template, rows=tuple(left_out)))
    if len(constraints) and not known.any():
        network.basis = NetworkBasis.NONE
    return network


def _fitted_network(
    fitted: FittedDay, run: RunParts, constraints: Rows | None, tables: Sequence[ShiftFactors]
) -> _RunNetwork:
    time, resources, has_report = run.time, run.resources, constraints is not None
    columns, congestion = fitted.columns_at(time)[resources["name"].codes], fitted.congestion_at(time)
    placed_at = fitted.columns_or_stand_ins(time)[resources["name"].codes]
    if not constraints and np.isnan(congestion).all():
        return _RunNetwork(NetworkBasis.NONE, [_NO_LMPS, *fitted.notes_at(time)])
    network, unexplained = _RunNetwork(NetworkBasis.FITTED, list(fitted.notes_at(time))), congestion
    is_congested = _rms(congestion) > _LMP_ROUNDING
    if not constraints and is_congested and (constraints := rebuilt_constraints(fitted, time)):
        network.mark_weak(_REBUILT)
        if has_report:
            run.mark_incomplete(f"no row in {CONSTRAINTS.name}", _REBUILT)
    if constraints:
        network.notes += [_FITTED, _LMPS_ELSEWHERE] if np.isnan(congestion).all() else [_FITTED]
        at, numbers = fitted.run_at(time), positions(constraint_keys(constraints), fitted.constraints)
        by_node = fitted.fit.factors(at)[numbers]
        unexplained = congestion - (constraints["shadow_price"][:, None] * by_node).sum(axis=0)
        is_given, given = _given_factors(resources, constraints, tables)
        factors = np.where(is_given[:, None], given, _by_resource(by_node, placed_at))
        errors = np.where(is_given, np.nan, fitted.fit.errors[fitted.fit.stretch[at], numbers])
        network.case_fields = _case_fields(resources, constraints, factors, np.ones_like(is_given), errors)
        network.keys, network.by_node = constraint_keys(constraints), by_node
    if _rms(unexplained) > _LMP_ROUNDING:
        network.case_fields["fixed_congestion"] = _by_resource(np.nan_to_num(unexplained).round(2), placed_at)
        if _rms(unexplained) > max(_SOME_CONGESTION, _SHARE_UNEXPLAINED * _rms(congestion)):
            network.mark_weak(_MUCH_UNEXPLAINED)
    network.notes += _unplaced_notes(resources, columns)
    if network.case_fields and _share_unplaced(resources, columns) > _SHARE_UNPLACED:
        network.mark_weak(_MANY_UNPLACED)
    return network


def _unplaced_notes(resources: Rows, columns: Indices) -> Iterator[Note]:
    if rows := resources.where((columns < 0) & (injection_sign(resources) != 0)):
        yield Note(
            "resources-unplaced",
            "Resources with no node that has LMPs: {count:,}, with {hsl:,.0f} MW of HSL. "
            "Each one's node is guessed from its Base Points, as `rdpa network` shows. "
            "A `node` column in your resource facts places them. This applies to {rows}.",
            {"count": len(rows), "hsl": rows["hsl"].sum()},
            rows=resource_names(rows),
        )


def _share_unplaced(resources: Rows, columns: Indices) -> float:
    room = np.nan_to_num(resources["hdl"] - resources["ldl"]).clip(0) * (injection_sign(resources) != 0)
    return float(room[columns < 0].sum() / max(room.sum(), 1))


def _rms(prices: Floats) -> float:
    """Returns the root mean square of the prices that are known."""
    known = prices[~np.isnan(prices)]
    return float(np.sqrt((known**2).mean())) if known.size else 0.0


def _by_resource(by_node: Floats, columns: Indices) -> Floats:
    return np.where(columns >= 0, by_node[..., columns], 0.0)


def _given_factors(
    resources: Rows, constraints: Rows, tables: Sequence[ShiftFactors]
) -> tuple[Flags, Floats]:
    """Returns which constraints have the user's factors, and those factors, from the first table with any."""
    known, factors = np.full(len(constraints), False), np.zeros((len(constraints), len(resources)))
    for row, key in enumerate(constraint_keys(constraints)):
        if (found := factors_of(key, tables)) is not None:
            known[row], factors[row] = True, found[resources["name"].codes]
    return known, factors


def _case_fields(
    resources: Rows, constraints: Rows, factors: Floats, kept: Flags, errors: Floats | None = None
) -> dict[str, Any]:
    if not kept.any():
        return {}
    names = distinct_names(constraint_keys(constraints))
    constraints, factors = constraints.where(kept), factors[kept]
    # NP6-86-CD's Value column is the flow at the Base Points; a case needs the flow at telemetered outputs.
    moved = np.nan_to_num(injection_sign(resources) * (resources["base_point"] - resources["output"]))
    columns = {
        "name": Labels.of(compress(names, kept)),
        "competitive": constraints["competitive"],
        "limit_mw": constraints["limit"],
        "flow_mw": (constraints["flow"] - (factors * moved).sum(axis=1)).round(6),
        "max_shadow_price": constraints["max_shadow_price"],
        **({} if errors is None else {"factor_error": errors}),
    }
    return {
        "constraints": Table(CONSTRAINT_FIELDS, len(constraints), columns),
        "shift_factors": factors,
        "contracted_for": contracted_for(resources, constraint_keys(constraints)),
    }
