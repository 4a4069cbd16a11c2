"""The 60-Day SCED Disclosure's Ancillary Service offers, as the blocks of a case."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from rdpa.case.model import OfferBlocks
from rdpa.common.arrays import Flags, Floats, Indices, Labels, positions
from rdpa.common.curves import Curves, starts_of
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note
from rdpa.common.times import day_of, midnight
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.capabilities import service_capabilities
from rdpa.ercot.case_parts.resources import RESOURCE_GROUPS, is_co_optimised, is_far_fewer
from rdpa.ercot.case_parts.services import SERVICE_SPELLINGS, columns_by_service
from rdpa.ercot.reading.repeats import latest_postings, without_repeats
from rdpa.ercot.reading.report import (
    DISCLOSURE,
    RTC_B_BEGAN,
    STAMP_COLUMNS,
    STAMP_REQUIRED,
    Report,
    from_ercot,
)
from rdpa.ercot.reports.demand_curves import DEMAND_CURVES, demand_of_day
from rdpa.tables.kind import header_key
from rdpa.tables.typed.cells import Cells, without_noise
from rdpa.tables.typed.points import read_points
from rdpa.tables.typed.rows import Rows, relabel

_SERVICES = tuple(SERVICE_SPELLINGS)
# A row of unknown type that prices only Non-Spin and ECRS could be an ONRES row or an OFFNS one.
_EITHER, _EMPTY = "EITHER", "EMPTY"
_TYPES = {
    **dict.fromkeys(("onres", "online"), "ONRES"),
    **dict.fromkeys(("regdn", "regdown", "regulationdown"), "REGDN"),
    "offns": "OFFNS",
    "offline": "OFFNS",
    "": "",
}
# Before this day gridstatus guessed the type from the prices, so its "Offline" may be ONRES or OFFNS.
_TYPE_GUESSED_BEFORE = date(2026, 6, 25)
_OFF_LINE = ("OFF", "OFFNS", "DRRS")
_ZEROS_FROM, _ZEROS_THROUGH = RTC_B_BEGAN, date(2026, 2, 2)
_ZEROS = f"From {_ZEROS_FROM} to {_ZEROS_THROUGH} ERCOT wrote missing service offer prices as 0"
_NO_SERVICES = "only energy is dispatched, and reserves are not held back"


def _read(cells: Cells) -> Rows:
    """Reads the offers. `blocks` holds a row's blocks as a curve, with a price for each service."""
    rows = cells.rows
    rows["name"] = cells.needed_text("name")
    row, mw, prices, rows["from_gridstatus"] = _read_blocks(cells)
    # No real block prices every service, so in one that does, 0 stands for a blank.
    zero = prices == 0
    false_zero = zero & ~np.isnan(prices).any(axis=1, keepdims=True)
    prices[false_zero] = np.nan
    rows["zeros_dropped"] = _rows_with_any(row, false_zero.any(axis=1), len(rows))
    rows["zeros_kept"] = _rows_with_any(row, (zero & ~false_zero).any(axis=1), len(rows))
    priced = ~np.isnan(prices).all(axis=1)
    row, mw, prices = row[priced], mw[priced], prices[priced]
    rows["blocks"] = Curves(mw, prices, starts_of(np.bincount(row, minlength=len(rows))))
    _set_types(cells, rows["blocks"])
    return rows


def _drop_repeats(rows: Rows, keys: Sequence[str]) -> Rows:
    """Keeps one row of each type for a resource. Rows whose type was guessed never count as repeats."""
    rows = latest_postings(rows, keys, parts="type")
    has_sure_type = ~rows["type"].among({_EITHER, _EMPTY}) & ~rows["untyped"]
    return without_repeats(rows, (*keys, "type"), has_sure_type)


SERVICE_OFFERS = Report(
    id="offers",
    title="60d_SCED_Resource_AS_OFFERS",
    where_to_get=from_ercot(DISCLOSURE),
    texts={
        **STAMP_COLUMNS,
        "name": "resourcename",
        "type": "offertype curvetype",
        **columns_by_service("{}", "{}offercurve"),
    },
    numbers={"mw#": "quantitymw#", **columns_by_service("{}.price#", "price#{}")},
    required={
        **STAMP_REQUIRED,
        "Resource Name": "name",
        "QUANTITY_MW1": "mw1 regup",
        "PRICE1_REGUP": "regup.price1 regup",
    },
    identifying="regup regup.price1 regdn.price1",
    look_alike=r"50xfip|fipx50|rtmcpc|sasmid|multihourblock.*",
    may_differ=("type",),
    read=_read,
    row_keys=("name",),
    drop_repeats=_drop_repeats,
    since=RTC_B_BEGAN,
)


def _rows_with_any(row: Indices, marked: Flags, size: int) -> Flags:
    return np.bincount(row[marked], minlength=size) > 0


def _read_blocks(cells: Cells) -> tuple[Indices, Floats, Floats, Flags]:
    """Reads each block's row, MW and prices, and flags gridstatus's rows, which may be mixed with ERCOT's."""
    size = len(cells.rows)
    if "mw1" not in cells.layout.columns:
        return *_from_gridstatus(cells), np.full(size, True)
    row, mw, prices = _from_ercot_columns(cells)
    if not any(map(cells.has, _SERVICES)):
        return row, mw, prices, np.full(size, False)
    curve_row, curve_mw, curve_prices = _from_gridstatus(cells)
    new = ~np.isin(curve_row, row)
    row, mw = np.concatenate([row, curve_row[new]]), np.concatenate([mw, curve_mw[new]])
    prices = np.concatenate([prices, curve_prices[new]])
    order = row.argsort(kind="stable")
    return row[order], mw[order], prices[order], _rows_with_any(curve_row, new, size)


def _from_ercot_columns(cells: Cells) -> tuple[Indices, Floats, Floats]:
    numbers = [name.removeprefix("mw") for name in cells.layout.columns if name.startswith("mw")]
    mw = np.array([cells.raw_number(f"mw{number}") for number in numbers]).T
    row, block = np.nonzero(mw > 0)
    prices = np.full((len(row), len(_SERVICES)), np.nan)
    for position, number in enumerate(numbers):
        chosen = np.flatnonzero(block == position)
        for column, service in enumerate(_SERVICES):
            if cells.has(name := f"{service}.price{number}"):
                prices[chosen, column] = cells.raw_number(name)[row[chosen]]
    return row, without_noise(mw[row, block]), without_noise(prices)


def _from_gridstatus(cells: Cells) -> tuple[Indices, Floats, Floats]:
    """Joins gridstatus's curves, one for each service. Their nth blocks of equal MW are one shared block."""
    keys, prices = [], []
    for service in _SERVICES:
        points = read_points(cells, service)
        # Complex numbers sort by row, then by MW.
        sizes = (points.row + 1j * points.mw)[points.mw > 0]
        order = sizes.argsort(kind="stable")
        keys.append(sizes[order])
        prices.append(points.price[points.mw > 0][order])
    nths = [np.arange(len(key)) - key.searchsorted(key) for key in keys]
    sizes = np.unique(np.concatenate(keys))
    groups = [sizes.searchsorted(key) for key in keys]
    counts = np.max([np.bincount(group, minlength=len(sizes)) for group in groups], axis=0)
    starts = starts_of(counts)
    table = np.full((starts[-1], len(_SERVICES)), np.nan)
    for column, (group, nth, price) in enumerate(zip(groups, nths, prices, strict=True)):
        table[starts[group] + nth, column] = price
    return sizes.real.astype(np.intp).repeat(counts), sizes.imag.repeat(counts), table


def _set_types(cells: Cells, blocks: Curves) -> None:
    rows, written = cells.rows, cells.text("type")
    types = relabel(written, (_TYPES.get(header_key(text), "?") for text in written.values))
    rows.fail(types.among({"?"}), "The offer type '{type}' is not ONRES, REGDN or OFFNS.", type=written)
    rows["untyped"] = types.among({""})

    def has_price(*services: str) -> Flags:
        columns = [_SERVICES.index(service) for service in services]
        return _rows_with_any(blocks.row, np.isfinite(blocks.price[:, columns]).sum(axis=1) > 0, len(rows))

    if rows["untyped"].any():
        on_line = has_price("regup", "rrs", "rrs_ffr", "rrs_ufr")
        guess = len(types.values) + np.select([on_line, has_price("regdn"), blocks.given], [0, 1, 2], 3)
        both = Labels(np.where(rows["untyped"], guess, types.codes), ())
        types = relabel(both, (*types.values, "ONRES", "REGDN", _EITHER, _EMPTY))
    if (offline := written.among({"OFFLINE"})).any():
        either = Labels(np.where(offline & _is_guessed(rows, offline), len(types.values), types.codes), ())
        types = relabel(either, (*types.values, _EITHER))
    rows["type"] = types


def _is_guessed(rows: Rows, offline: Flags) -> Flags:
    """Flags rows whose type gridstatus guessed: on early days, or where a resource has two Offline rows."""
    keys, counts = np.unique((rows["time"] + 1j * rows["name"].codes)[offline], return_counts=True)
    is_early = rows["time"] < midnight(_TYPE_GUESSED_BEFORE)
    guessed: Flags = is_early | np.isin(rows["time"], keys[counts > 1].real)
    return guessed


def add_to_case(day: DayReports, run: RunParts) -> None:
    """Adds the service offers and demand curves. Services are cleared only if the run has both."""
    resources, demand = run.resources, day.cached(demand_of_day)
    offers = day.rows_at(SERVICE_OFFERS, run.time)
    curves = demand.curves_for(run) if demand and offers else {}
    run.notes += _assumptions(offers, run.time) if offers else ()
    if not offers or not demand or not curves:
        if day.files.has(SERVICE_OFFERS) and demand:
            report = DEMAND_CURVES if offers else SERVICE_OFFERS
            raise RdpaError(f"{report.title} covers this day but not this run.", report.where_to_get)
        if offers or demand or is_co_optimised(resources):
            given = {SERVICE_OFFERS: offers, DEMAND_CURVES: demand}
            run.notes += [report.missing_note(_NO_SERVICES) for report in given if not given[report]]
        return
    row_of = np.full(len(day.names) + 1, -1)
    row_of[resources["name"].codes] = np.arange(len(resources))
    owner = row_of[day.cached(_resource_codes)[offers["name"].codes]]
    blocks = _blocks_for(resources, offers, owner)
    # A report of resources that is missing altogether has its own note.
    if (owner < 0).any() and all(map(day.lists_any, RESOURCE_GROUPS)):
        _note_unlisted_owners(offers, owner, run)
    demand.note_missing_curves(curves, blocks.prices, run)
    capabilities = service_capabilities(run, blocks)
    run.case_fields.update(demand_curves=curves, as_capability=capabilities, as_offers=blocks)


def _resource_codes(day: DayReports) -> Indices:
    """Maps each distinct name in the day's offers to its code among the day's resources, or -1."""
    offers = day.rows(SERVICE_OFFERS)
    return positions(offers["name"].values if offers else (), day.names)


def _assumptions(rows: Rows, time: float) -> Iterator[Note]:
    if rows["zeros_dropped"].any():
        text = f"{_ZEROS}. Such zeros are read as blanks, losing real $0 offers; get the corrected files."
        yield Note("zeros-dropped", text)
    elif rows["zeros_kept"].any() and _ZEROS_FROM <= day_of(time) <= _ZEROS_THROUGH:
        text = f"{_ZEROS}. This file has blanks too, so its zeros are read as real offers."
        yield Note("zeros-kept", text)
    if rows["untyped"].any():
        text = (
            "Offer Type is empty, as in December 2025, so a service offer's type is inferred from its prices."
        )
        yield Note("offers-untyped", text)
    if rows["from_gridstatus"].any():
        text = "gridstatus lists each service's offers apart, so blocks of equal MW are taken to be shared."
        yield Note("blocks-shared", text)


def _note_unlisted_owners(offers: Rows, owner: Indices, run: RunParts) -> None:
    names = sorted(set(offers.where(owner < 0)["name"].tolist()))
    listed_count = len(np.unique(owner[owner >= 0]))
    if is_far_fewer(listed_count, listed_count + len(names)):
        template = (
            "The disclosure lacks resources that have service offers in this run, so it seems to be "
            "cut or filtered, and the prices may be far off. This applies to {rows}."
        )
        note = Note("offers-without-resources", template, rows=tuple(names))
        run.mark_incomplete("resources that offer services", note)


def _blocks_for(resources: Rows, offers: Rows, owner: Indices) -> OfferBlocks:
    """Builds one run's blocks. For each row of `offers`, `owner` gives its row in `resources`, or -1.

    A unit that is off line offers from its OFFNS row. Any other, a quick-start unit too, offers from
    its ONRES and REGDN rows.
    """
    off_line = resources["status"].among(_OFF_LINE)[owner]
    upward, downward = np.full((2, len(resources)), -1)

    def choose(chosen: Indices, kind: str, wanted: Flags | bool, step: int = 1) -> None:
        rows = np.flatnonzero(offers["type"].among({kind}) & wanted & (owner >= 0))[::step]
        chosen[owner[rows]] = rows

    # A later choice replaces an earlier one. ERCOT writes a resource's OFFNS row above its ONRES row.
    choose(upward, _EITHER, ~off_line)
    choose(upward, _EITHER, off_line, step=-1)
    choose(upward, "ONRES", ~off_line)
    choose(upward, "OFFNS", off_line)
    choose(downward, "REGDN", ~off_line)
    rows = np.column_stack([upward, downward]).ravel()
    rows = rows[rows >= 0]
    blocks: Curves = offers["blocks"].take(rows)
    return _with_self_provided(resources, owner[rows].repeat(blocks.counts), blocks.mw, blocks.price)


def _with_self_provided(resources: Rows, resource: Indices, mw: Floats, prices: Floats) -> OfferBlocks:
    """Adds the MW that loads self-provide, as blocks offered at $0."""
    for service, provided in resources.with_prefix("self_provided").items():
        loads = np.flatnonzero(provided > 0)
        free = np.full((len(loads), len(_SERVICES)), np.nan)
        free[:, _SERVICES.index(service)] = 0.0
        resource, mw = np.concatenate([resource, loads]), np.concatenate([mw, provided[loads]])
        prices = np.concatenate([prices, free])
    by_service = dict(zip(_SERVICES, np.ascontiguousarray(prices.T), strict=True))
    offered = {name: column for name, column in by_service.items() if not np.isnan(column).all()}
    return OfferBlocks(resource, mw, offered)
