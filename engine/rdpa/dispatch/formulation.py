"""The one statement of a SCED as a program. Every variable at a bus is an injection."""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.curves import Curves
from rdpa.common.errors import SolverError
from rdpa.dispatch.builder import Builder, Family, Layout, Terms, rank_among_equals
from rdpa.dispatch.program import Program
from rdpa.dispatch.sced import Network, Sced
from rdpa.dispatch.segments import Segments
from rdpa.dispatch.services import Offered, add_services

# A price at a step is the cost of the next MW. Each hair is a tenth of the one before, so that they rank.
_GTBD_HAIR, _SERVICE_HAIR, _LIMIT_HAIR = 1e-3, 1e-4, 1e-5
_SPARE_MW = 1.0  # keeps a penalty variable off its upper bound
_FIRST = np.zeros(1, dtype=np.intp)


@dataclass(frozen=True, eq=False)
class Model:
    sced: Sced
    program: Program
    variables: Layout
    rows: Layout
    offered: Offered | None


def formulate(sced: Sced) -> Model:
    builder = Builder()
    _add_resources(builder, sced)
    _add_balance(builder, sced)
    if sced.network and sced.network.names:
        _add_constraints(builder, sced, sced.network)
    offered = add_services(builder, sced, sced.services, _SERVICE_HAIR) if sced.services else None
    model = Model(sced, builder.program(), builder.variables, builder.rows, offered)
    _refuse_non_numbers(model)
    return model


def _refuse_non_numbers(model: Model) -> None:
    program, segments = model.program, model.program.segments
    for values, owners, layout in (
        (program.rhs, np.arange(len(program.rhs)), model.rows),
        (segments.mean_price, segments.variable, model.variables),
    ):
        if not (finite := np.isfinite(values)).all():
            name = layout.names()[owners[finite.argmin()]]
            raise SolverError(f"A price or limit of {name} is not a finite number.")


def _add_resources(builder: Builder, sced: Sced) -> None:
    ldl, hdl = sced.limits
    _refuse_gaps(sced, ldl, hdl)
    cost, everyone = sced.segments, np.arange(len(ldl))
    if sced.withdraws.any():
        cost = cost.negated(sced.withdraws)
    if (cost.last < cost.first).any():
        name = sced.names[cost.variable.item(np.argmax(cost.last < cost.first))]
        raise SolverError(
            f"The curve of {name} runs the wrong way: offers must rise, and bids fall.",
            "Offers rise and bids fall.",
        )
    family = Family("injection", everyone, sced.names.__getitem__)
    builder.add_variables(family, *sced.injected_range(ldl, hdl), cost, everyone)


def _refuse_gaps(sced: Sced, ldl: Floats, hdl: Floats) -> None:
    unfit = ~(np.isfinite(ldl) & np.isfinite(hdl) & ((hdl == ldl) | ((hdl > ldl) & sced.offer.given)))
    if unfit.any():
        at = int(unfit.argmax())
        raise SolverError(
            f"{sced.names[at]} cannot be dispatched between {ldl[at]:g} and {hdl[at]:g} MW. "
            "It needs finite limits, the low one first, and an offer between them."
        )


def _add_balance(builder: Builder, sced: Sced) -> None:
    most_short = np.array([max(sced.gtbd - builder.low.sum(), 0) + _SPARE_MW])
    if sced.extra_names:
        extras = Family("extra", np.arange(len(sced.extra_names)), sced.extra_names.__getitem__)
        _add_supply(builder, extras, sced.extra_offers, np.nan_to_num(sced.extra_offers.last_mw()).clip(0))
    most_over = np.array([max(builder.high.sum() - sced.gtbd, 0) + _SPARE_MW])
    _add_supply(builder, _single("shortage"), sced.shortage_price, most_short)
    spill = Segments.flat(_FIRST, -most_over, np.zeros(1), np.array([sced.surplus_price]))
    builder.add_variables(_single("surplus"), spill.start, spill.end, spill)
    terms = Terms(np.zeros(len(builder.low), dtype=np.intp), np.arange(len(builder.low)), 1.0)
    builder.add_shared_rows(_single("power_balance"), [terms], np.array([sced.gtbd]), _GTBD_HAIR, equal=True)


def _add_supply(builder: Builder, family: Family, curves: Curves, high: Floats) -> None:
    low = np.zeros(len(high))
    builder.add_variables(family, low, high, Segments.of(curves, low, high))


def _add_constraints(builder: Builder, sced: Sced, network: Network) -> None:
    factors, each = network.shift_factors, np.arange(len(network.names))
    low, high = builder.low[: len(sced.ldl)], builder.high[: len(sced.ldl)]
    room = network.limit - network.flow + factors @ sced.injected(network.output)
    worst = (factors @ low + np.maximum(factors, 0) @ (high - low) - room).clip(0) + _SPARE_MW
    family = Family("constraint", each, network.names.__getitem__)
    broken = builder.add_flat(family._replace(kind="violation"), worst, network.max_shadow_price)
    moving = np.flatnonzero(high > low)
    by_resource = factors.T[moving].ravel()
    entries = np.flatnonzero(by_resource != 0)
    resource, row = np.divmod(entries, len(each))
    terms = [Terms(row, moving[resource], by_resource[entries]), Terms(each, broken, -1.0)]
    builder.add_shared_rows(
        family, terms, room - factors @ np.where(high > low, 0, low), _limit_hairs(network)
    )


def _limit_hairs(network: Network) -> Floats:
    """Of constraints that repeat each other, the first by name is a little tighter and takes the price."""
    by_name = np.array(sorted(range(len(network.names)), key=network.names.__getitem__))
    fingerprint = (network.shift_factors * np.sqrt(np.arange(2, len(network.output) + 2))).sum(axis=1)
    repeats = np.empty(len(by_name))
    repeats[by_name] = rank_among_equals(fingerprint[by_name])
    return _LIMIT_HAIR * (1 + repeats / 20)


def _single(kind: str) -> Family:
    return Family(kind, _FIRST, lambda _: "")
