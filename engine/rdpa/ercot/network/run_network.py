"""The network of one SCED run: its constraints, with the user's factors or else the fitted ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from rdpa.case.model import Table
from rdpa.common.arrays import Flags, Floats, Indices, Labels, positions
from rdpa.common.fields import CONSTRAINT_FIELDS
from rdpa.common.figures import listed
from rdpa.ercot import notes as say
from rdpa.ercot.facts import contracted_for
from rdpa.ercot.network.fitted_day import FittedDay
from rdpa.ercot.network.given import ShiftFactors
from rdpa.ercot.network.observations import constraints_in
from rdpa.ercot.network.unlisted import rebuilt_constraints
from rdpa.ercot.resources import injection_sign
from rdpa.ercot.rows import Rows

_ROUNDING = 0.03  # $/MWh: LMPs are given to the cent
# Beyond both of these, the LMPs that the factors leave unexplained make a run weak.
_SOME_CONGESTION, _SHARE_UNEXPLAINED = 0.10, 0.05
_MANY_ROWS = 100
_SHARE_UNPLACED = 0.05  # of the MW that SCED can move


class Basis(StrEnum):
    """What a run's shift factors rest on."""

    GIVEN = "given"
    FITTED = "fitted"
    WEAK = "weak"
    NONE = "none"


@dataclass
class RunNetwork:
    basis: Basis
    notes: list[str] = field(default_factory=list)
    parts: dict[str, Any] = field(default_factory=dict)  # of the case

    def weaken(self, note: str) -> None:
        self.basis = Basis.WEAK
        self.notes.append(note)


def given_network(resources: Rows, constraints: Rows, tables: Sequence[ShiftFactors]) -> RunNetwork:
    known, factors = _given(resources, constraints, tables)
    network = RunNetwork(Basis.GIVEN, parts=_parts(resources, constraints, factors, known))
    unknown = constraints.where(~known & (constraints["shadow_price"] > 0))
    if left_out := sorted(set(unknown["name"].tolist())):
        network.weaken(f"Binding constraints with no shift factors are left out: {listed(left_out)}.")
    if len(constraints) and not known.any():
        network.basis = Basis.NONE
    return network


def seems_filtered(constraints: Rows | None) -> bool:
    """A real day's report lists many constraints that are near their limits and have no price."""
    if constraints is None or len(constraints) < _MANY_ROWS or (constraints["shadow_price"] == 0).any():
        return False
    # Where the same ones are listed in every run, none has been dropped.
    return len(constraints) < len(set(constraints_in(constraints))) * len(np.unique(constraints["time"]))


def covers(constraints: Rows | None, tables: Sequence[ShiftFactors]) -> bool:
    """Whether the run lists constraints, and the user gave factors for them all."""
    if not constraints:
        return False
    return all(any(table.of(*key) is not None for table in tables) for key in constraints_in(constraints))


def fitted_network(
    day: FittedDay, resources: Rows, constraints: Rows | None, tables: Sequence[ShiftFactors]
) -> RunNetwork:
    time = float(resources["time"][0])
    columns, congestion = day.columns_at(time)[resources["name"].codes], day.congestion_at(time)
    nearest = day.columns_or_stand_ins(time)[resources["name"].codes]
    if not constraints and np.isnan(congestion).all():
        return RunNetwork(Basis.NONE, [say.NO_LMPS, *day.notes_at(time)])
    network, unexplained = RunNetwork(Basis.FITTED, list(day.notes_at(time))), congestion
    if not constraints and _size(congestion) > _ROUNDING and (constraints := rebuilt_constraints(day, time)):
        network.weaken(say.REBUILT)
    if constraints:
        network.notes += [say.FITTED, *[say.LMPS_ELSEWHERE] * bool(np.isnan(congestion).all())]
        run, numbers = day.run_at(time), positions(constraints_in(constraints), day.constraints)
        by_node, errors = day.fit.factors(run)[numbers], day.fit.errors[day.fit.stretch[run], numbers]
        unexplained = congestion - (constraints["shadow_price"][:, None] * by_node).sum(axis=0)
        known, own = _given(resources, constraints, tables)
        factors = np.where(known[:, None], own, _by_resource(by_node, nearest))
        network.parts = _parts(
            resources, constraints, factors, np.full(len(known), True), np.where(known, np.nan, errors)
        )
    if _size(unexplained) > _ROUNDING:
        network.parts["fixed_congestion"] = _by_resource(np.nan_to_num(unexplained).round(2), nearest)
        if _size(unexplained) > max(_SOME_CONGESTION, _SHARE_UNEXPLAINED * _size(congestion)):
            network.weaken(say.MUCH_UNEXPLAINED)
    network.notes += _unplaced_notes(resources, columns)
    if network.parts and _share_unplaced(resources, columns) > _SHARE_UNPLACED:
        network.weaken(say.MANY_UNPLACED)
    return network


def _unplaced_notes(resources: Rows, columns: Indices) -> Iterator[str]:
    if lost := resources.where((columns < 0) & (injection_sign(resources) != 0)):
        yield (
            f"Resources with no node that has LMPs: {len(lost):,}, with {lost['hsl'].sum():,.0f} MW of HSL. "
            "Each one's node is guessed from its Base Points, as `rdpa network` shows. "
            "A `node` column in your resource facts places them. "
            f"This applies to {listed(sorted(lost['name'].tolist()))}."
        )


def _share_unplaced(resources: Rows, columns: Indices) -> float:
    room = np.nan_to_num(resources["hdl"] - resources["ldl"]).clip(0) * (injection_sign(resources) != 0)
    return float(room[columns < 0].sum() / max(room.sum(), 1))


def _size(prices: Floats) -> float:
    """The root mean square of those that are known."""
    known = prices[~np.isnan(prices)]
    return float(np.sqrt((known**2).mean())) if known.size else 0.0


def _by_resource(by_node: Floats, columns: Indices) -> Floats:
    return np.where(columns >= 0, by_node[..., columns], 0.0)


def _given(resources: Rows, constraints: Rows, tables: Sequence[ShiftFactors]) -> tuple[Flags, Floats]:
    """Which constraints the user gave factors for, and those factors; the first table that has any counts."""
    known, factors = np.full(len(constraints), False), np.zeros((len(constraints), len(resources)))
    for row, key in enumerate(constraints_in(constraints)):
        if found := [each for table in tables if (each := table.of(*key)) is not None]:
            known[row], factors[row] = True, found[0][resources["name"].codes]
    return known, factors


def _parts(
    resources: Rows, constraints: Rows, factors: Floats, kept: Flags, errors: Floats | None = None
) -> dict[str, Any]:
    if not kept.any():
        return {}
    keys, plain = constraints_in(constraints), constraints["name"].tolist()
    names = [name if plain.count(name) == 1 else f"{name}:{contingency}" for name, contingency in keys]
    constraints, factors = constraints.where(kept), factors[kept]
    # ERCOT's Value is the flow at the Base Points, and a case's is the flow at the outputs.
    moved = np.nan_to_num(injection_sign(resources) * (resources["base_point"] - resources["output"]))
    columns = {
        "name": Labels.of(name for name, wanted in zip(names, kept, strict=True) if wanted),
        "competitive": constraints["competitive"],
        "limit_mw": constraints["limit"],
        "flow_mw": (constraints["flow"] - (factors * moved).sum(axis=1)).round(6),
        "max_shadow_price": constraints["max_shadow_price"],
        **({} if errors is None else {"factor_error": errors}),
    }
    return {
        "constraints": Table(CONSTRAINT_FIELDS, len(constraints), columns),
        "shift_factors": factors,
        "contracted_for": contracted_for(resources, columns["name"]),
    }
