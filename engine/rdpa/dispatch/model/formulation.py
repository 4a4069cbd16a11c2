"""States a SCED as a convex program, for every solver. Each variable at a bus is an injection."""

import zlib
from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.common.curves import Curves
from rdpa.common.errors import SolverError
from rdpa.dispatch.model.builder import Family, FamilyIndex, ProgramBuilder, Terms, rank_among_equals
from rdpa.dispatch.model.program import ConvexProgram
from rdpa.dispatch.model.sced import Network, Sced, Services
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.model.services import (
    AwardVariables,
    add_awards,
    add_demand,
    add_resource_limits,
    add_system_limits,
)

# MW added to a row, so that the price at a step is that of the next MW. In a conflict, the largest wins.
# Each is just over a round number, so that it does not end exactly on a step that is given in round numbers.
_GTBD_PERTURBATION, _SERVICE_PERTURBATION, _LIMIT_PERTURBATION = 1.0001e-3, 1.001e-4, 1.01e-5
_SPARE_MW = 1.0  # keeps a penalty variable off its upper bound
_CONSTRAINT_KEYS = 2**16
_FIRST = np.zeros(1, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Formulation:
    """A SCED's program, and what each of its variables and rows stands for."""

    sced: Sced
    program: ConvexProgram
    variables: FamilyIndex
    rows: FamilyIndex
    awards: AwardVariables | None


def formulate(sced: Sced, services: Services | None = None) -> Formulation:
    """Builds the SCED's program. `services`, if given, replaces the SCED's own."""
    builder = ProgramBuilder()
    _add_resources(builder, sced)
    _add_balance(builder, sced)
    if sced.network and sced.network.names:
        _add_constraints(builder, sced, sced.network)
    awards = None
    if services := services or sced.services:
        awards = add_awards(builder, sced, services)
        add_demand(builder, services, awards, _SERVICE_PERTURBATION)
        add_system_limits(builder, services, awards)
        add_resource_limits(builder, sced, services, awards)
    formulation = Formulation(sced, builder.program(), builder.variables, builder.rows, awards)
    _refuse_non_numbers(formulation)
    return formulation


def _refuse_non_numbers(formulation: Formulation) -> None:
    program, segments = formulation.program, formulation.program.segments
    for values, owners, index in (
        (program.rhs, np.arange(len(program.rhs)), formulation.rows),
        (segments.mean_price, segments.variable, formulation.variables),
    ):
        if not (finite := np.isfinite(values)).all():
            name = index.names()[owners[finite.argmin()]]
            raise SolverError(f"A price or limit of {name} is not a finite number.")


def _add_resources(builder: ProgramBuilder, sced: Sced) -> None:
    ldl, hdl = sced.limits
    _refuse_undispatchable(sced, ldl, hdl)
    cost, everyone = sced.segments, np.arange(len(ldl))
    if sced.withdraws.any():
        cost = cost.negated(sced.withdraws)
    if (cost.last < cost.first).any():
        name = sced.names[cost.variable.item(np.argmax(cost.last < cost.first))]
        raise SolverError(f"The curve of {name} runs the wrong way: offers must rise, and bids fall.")
    family = Family("injection", everyone, sced.names.__getitem__)
    builder.add_variables(family, *sced.injected_range(ldl, hdl), cost, everyone)


def _refuse_undispatchable(sced: Sced, ldl: Floats, hdl: Floats) -> None:
    unfit = ~(np.isfinite(ldl) & np.isfinite(hdl) & ((hdl == ldl) | ((hdl > ldl) & sced.offer.given)))
    if unfit.any():
        at = int(unfit.argmax())
        name, limits = str(sced.names[at]), f"{ldl[at]:g} and {hdl[at]:g} MW"
        raise SolverError(
            f"{name} cannot be dispatched between {limits}. "
            "It needs finite limits, the low one first, and an offer between them."
        )._with_details(name, limits)


def _add_balance(builder: ProgramBuilder, sced: Sced) -> None:
    most_short = np.array([max(sced.gtbd - builder.low.sum(), 0) + _SPARE_MW])
    if sced.extra_names:
        extras = Family("extra", np.arange(len(sced.extra_names)), sced.extra_names.__getitem__)
        _add_supply(builder, extras, sced.extra_offers, np.nan_to_num(sced.extra_offers.last_mw()).clip(0))
    most_over = np.array([max(builder.high.sum() - sced.gtbd, 0) + _SPARE_MW])
    _add_supply(builder, _single("shortage"), sced.shortage_price, most_short)
    spill = Segments.flat(_FIRST, -most_over, np.zeros(1), np.array([sced.surplus_price]))
    builder.add_variables(_single("surplus"), spill.start, spill.end, spill)
    terms = Terms(np.zeros(len(builder.low), dtype=np.intp), np.arange(len(builder.low)), 1.0)
    gtbd = np.array([sced.gtbd])
    builder.add_shared_rows(_single("power_balance"), [terms], gtbd, _GTBD_PERTURBATION, equal=True)


def _add_supply(builder: ProgramBuilder, family: Family, curves: Curves, high: Floats) -> None:
    low = np.zeros(len(high))
    builder.add_variables(family, low, high, Segments.of(curves, low, high))


def _add_constraints(builder: ProgramBuilder, sced: Sced, network: Network) -> None:
    factors, constraint = network.shift_factors, np.arange(len(network.names))
    low, high = builder.low[: len(sced.ldl)], builder.high[: len(sced.ldl)]
    room = network.limit - network.flow + factors @ sced.injected(network.output)
    worst = (factors @ low + np.maximum(factors, 0) @ (high - low) - room).clip(0) + _SPARE_MW
    family = Family("constraint", _keys_of(network.names), network.names.__getitem__)
    broken = builder.add_flat(family._replace(kind="violation"), worst, network.max_shadow_price)
    moving = np.flatnonzero(high > low)
    by_resource = factors.T[moving].ravel()
    entries = np.flatnonzero(by_resource != 0)
    resource, row = np.divmod(entries, len(constraint))
    terms = [Terms(row, moving[resource], by_resource[entries]), Terms(constraint, broken, -1.0)]
    rhs = room - factors @ np.where(high > low, 0, low)
    builder.add_shared_rows(family, terms, rhs, _limit_perturbations(network))


def _keys_of(names: tuple[str, ...]) -> Indices:
    """Keys constraints by name, since their order changes between SCEDs. A collision only spoils a guess."""
    return np.array([zlib.crc32(name.encode(errors="replace")) % _CONSTRAINT_KEYS for name in names])


def _limit_perturbations(network: Network) -> Floats:
    """Makes the first by name of identical constraints a little tighter, so that it takes the whole price."""
    by_name = np.array(sorted(range(len(network.names)), key=network.names.__getitem__))
    fingerprint = (network.shift_factors * np.sqrt(np.arange(2, len(network.output) + 2))).sum(axis=1)
    repeats = np.empty(len(by_name))
    repeats[by_name] = rank_among_equals(fingerprint[by_name])
    return _LIMIT_PERTURBATION * (1 + repeats / 20)


def _single(kind: str) -> Family:
    return Family(kind, _FIRST, lambda _: "")
