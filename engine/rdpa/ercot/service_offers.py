"""The disclosure's Ancillary Service offers, as the blocks of a case."""

from datetime import date

import numpy as np

from rdpa.case.model import OfferBlocks
from rdpa.common.arrays import Flags, Floats, Indices, Labels
from rdpa.common.curves import Curves
from rdpa.ercot.cells import MEND, Cells, without_noise
from rdpa.ercot.points import read_points
from rdpa.ercot.reports import SERVICE_SPELLINGS, key_of
from rdpa.ercot.rows import Rows, relabel, starts_of
from rdpa.ercot.stamps import midnight

SERVICES = tuple(SERVICE_SPELLINGS)
# A row of unknown type that prices only Non-Spin and ECRS could be an ONRES row or an OFFNS one.
_EITHER, _EMPTY = "EITHER", "EMPTY"
_TYPES = {
    **dict.fromkeys(("onres", "online"), "ONRES"),
    **dict.fromkeys(("regdn", "regdown", "regulationdown"), "REGDN"),
    "offns": "OFFNS",
    "offline": "OFFNS",
    "": "",
}
# Until this day gridstatus guessed the type from the prices, so its "Offline" may be either.
_TYPE_COPIED_FROM = date(2026, 6, 25)
_OFF_LINE = ("OFF", "OFFNS", "DRRS")


def read_offers(cells: Cells) -> Rows:
    """`blocks` has a row's blocks as the points of a curve, with a column of prices for each service."""
    rows = cells.rows
    rows["name"] = cells.needed_text("name")
    row, mw, prices, rows["rebuilt"] = _in_either_form(cells)
    # No real block prices every service, so in one that does, 0 stands for a blank.
    zero = prices == 0
    filled = zero & ~np.isnan(prices).any(axis=1, keepdims=True)
    prices[filled] = np.nan
    rows["zeros_dropped"] = _any(row, filled.any(axis=1), len(rows))
    rows["zeros_kept"] = _any(row, (zero & ~filled).any(axis=1), len(rows))
    priced = ~np.isnan(prices).all(axis=1)
    row, mw, prices = row[priced], mw[priced], prices[priced]
    rows["blocks"] = Curves(mw, prices, starts_of(np.bincount(row, minlength=len(rows))))
    _set_types(cells, rows["blocks"])
    return rows


def _any(row: Indices, marked: Flags, size: int) -> Flags:
    return np.bincount(row[marked], minlength=size) > 0


def _in_either_form(cells: Cells) -> tuple[Indices, Floats, Floats, Flags]:
    """Each block's row, MW and prices, and the rows that are in gridstatus's form. A joined file has both."""
    size = len(cells.rows)
    if "mw1" not in cells.layout.columns:
        return *_from_curves(cells), np.full(size, True)
    row, mw, prices = _from_columns(cells)
    if not any(map(cells.has, SERVICES)):
        return row, mw, prices, np.full(size, False)
    listed = _from_curves(cells)
    new = ~np.isin(listed[0], row)
    row, mw = np.concatenate([row, listed[0][new]]), np.concatenate([mw, listed[1][new]])
    prices = np.concatenate([prices, listed[2][new]])
    order = row.argsort(kind="stable")
    return row[order], mw[order], prices[order], _any(listed[0], new, size)


def _from_columns(cells: Cells) -> tuple[Indices, Floats, Floats]:
    numbers = [name.removeprefix("mw") for name in cells.layout.columns if name.startswith("mw")]
    mw = np.array([cells.raw_number(f"mw{number}") for number in numbers]).T
    row, block = np.nonzero(mw > 0)
    prices = np.full((len(row), len(SERVICES)), np.nan)
    for position, number in enumerate(numbers):
        chosen = np.flatnonzero(block == position)
        for column, service in enumerate(SERVICES):
            if cells.has(name := f"{service}.price{number}"):
                prices[chosen, column] = cells.raw_number(name)[row[chosen]]
    return row, without_noise(mw[row, block]), without_noise(prices)


def _from_curves(cells: Cells) -> tuple[Indices, Floats, Floats]:
    """gridstatus lists each service's blocks apart. The nth block of a size is one block in all of them."""
    keys, prices = [], []
    for service in SERVICES:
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
    table = np.full((starts[-1], len(SERVICES)), np.nan)
    for column, (group, nth, price) in enumerate(zip(groups, nths, prices, strict=True)):
        table[starts[group] + nth, column] = price
    return sizes.real.astype(np.intp).repeat(counts), sizes.imag.repeat(counts), table


def _set_types(cells: Cells, blocks: Curves) -> None:
    rows, written = cells.rows, cells.text("type")
    types = relabel(written, (_TYPES.get(key_of(text), "?") for text in written.values))
    for row in rows.first_by_run(types.among({"?"})):
        rows.blame(row, f"The offer type '{written[row]}' is not ONRES, REGDN or OFFNS.", MEND)
    rows["untyped"] = types.among({""})

    def prices(*services: str) -> Flags:
        columns = [SERVICES.index(service) for service in services]
        return _any(blocks.row, np.isfinite(blocks.price[:, columns]).sum(axis=1) > 0, len(rows))

    if rows["untyped"].any():
        on_line = prices("regup", "rrs", "rrs_ffr", "rrs_ufr")
        guess = len(types.values) + np.select([on_line, prices("regdn"), blocks.given], [0, 1, 2], 3)
        both = Labels(np.where(rows["untyped"], guess, types.codes), ())
        types = relabel(both, (*types.values, "ONRES", "REGDN", _EITHER, _EMPTY))
    if (offline := written.among({"OFFLINE"})).any():
        either = Labels(np.where(offline & _is_guessed(rows, offline), len(types.values), types.codes), ())
        types = relabel(either, (*types.values, _EITHER))
    rows["type"] = types


def _is_guessed(rows: Rows, offline: Flags) -> Flags:
    """An older gridstatus guesses on later days too, which shows where a resource has two such rows."""
    keys, counts = np.unique((rows["time"] + 1j * rows["name"].codes)[offline], return_counts=True)
    guessed: Flags = (rows["time"] < midnight(_TYPE_COPIED_FROM)) | np.isin(
        rows["time"], keys[counts > 1].real
    )
    return guessed


def has_sure_type(offers: Rows) -> Flags:
    sure: Flags = ~offers["type"].among({_EITHER, _EMPTY}) & ~offers["untyped"]
    return sure


def blocks_for(resources: Rows, offers: Rows, owner: Indices) -> OfferBlocks:
    """One run's blocks. `owner` has the row in `resources` of each row of offers, or -1.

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
    for service, provided in resources.under("self").items():
        loads = np.flatnonzero(provided > 0)
        free = np.full((len(loads), len(SERVICES)), np.nan)
        free[:, SERVICES.index(service)] = 0.0
        resource, mw = np.concatenate([resource, loads]), np.concatenate([mw, provided[loads]])
        prices = np.concatenate([prices, free])
    by_service = dict(zip(SERVICES, np.ascontiguousarray(prices.T), strict=True))
    return OfferBlocks(
        resource, mw, {name: each for name, each in by_service.items() if not np.isnan(each).all()}
    )
