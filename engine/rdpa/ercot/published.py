"""What ERCOT published about each run: its own prices, and the MW that it found deployed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from rdpa.common.figures import listed
from rdpa.ercot.cells import Cells
from rdpa.ercot.demand import read_services
from rdpa.ercot.notes import RunNotes
from rdpa.ercot.own_tables import Record
from rdpa.ercot.reports import ADDERS
from rdpa.ercot.rows import Rows
from rdpa.ercot.stamps import day_of

SHED = "firm_load_shed"
# For a while RTBLTIMPORT carried a fixed figure in place of the MW shed.
_FIXED_SHED_MW, _FIXED_SHED_FROM, _FIXED_SHED_UNTIL = 20_000.0, date(2021, 7, 1), date(2021, 9, 16)
_MOST_REAL_TRANSFER_MW = 500.0
_KINDS = [name.removeprefix("deployed.") for name in ADDERS.numbers if name.startswith("deployed.")]


@dataclass(frozen=True)
class Published:
    """ERCOT's own figures for a run, each None or left out where the files do not give it."""

    system_lambda: float | None = None
    adder: float | None = None
    reserve_adder: float | None = None
    mcpc: Mapping[str, float] = field(default_factory=dict)
    service_adders: Mapping[str, float] = field(default_factory=dict)
    ruc_mw: float | None = None
    rmr_mw: float | None = None


def read_figures(cells: Cells) -> Rows:
    """Every number of a report that has one row for each time."""
    for name in sorted(cells.layout.numbers):
        cells.rows[name] = cells.number(name)
    return cells.rows


def read_mcpcs(cells: Cells) -> Rows:
    cells.rows["service"] = read_services(cells)
    return read_figures(cells)


def read_lmps(cells: Cells) -> Rows:
    cells.rows["name"], cells.rows["lmp"] = cells.needed_text("name"), cells.needed_number("lmp")
    return cells.rows


def figures_of(rows: Rows | None, prefix: str = "") -> dict[str, float]:
    """The numbers given in a run's only row."""
    if not rows:
        return {}
    columns = rows.under(prefix) if prefix else rows.columns
    return {name: float(column[0]) for name, column in columns.items() if not math.isnan(column[0])}


def published_in(adders: Rows | None, mcpcs: Rows | None) -> Published:
    figures, by_service = figures_of(adders), figures_of(adders, "adder")
    prices = zip(mcpcs["service"].tolist(), mcpcs["mcpc"].tolist(), strict=True) if mcpcs else ()
    return Published(
        system_lambda=figures.get("lambda"),
        adder=by_service.pop("energy", None),
        reserve_adder=figures.get("rtorpa"),
        mcpc={service: price for service, price in prices if not math.isnan(price)},
        service_adders=by_service,
        ruc_mw=figures.get("ruc"),
        rmr_mw=figures.get("rmr"),
    )


def with_published(
    declared: list[Record], adders: Rows | None, other_shed_mw: float, notes: RunNotes
) -> tuple[list[Record], frozenset[str]]:
    """The user's deployments and ERCOT's, and which kinds are ERCOT's. Its MW replace the user's."""
    if not adders:
        return declared, frozenset()
    time, given = float(adders["time"][0]), figures_of(adders, "deployed")
    if negative := sorted(kind for kind, mw in given.items() if mw < 0):
        notes.append(
            f"NP6-323-CD gives negative MW of {listed(negative)}. The sign is dropped, and the column "
            "says which way they flow. If it means the other way, correct the row."
        )
    deployed = {kind: abs(mw) for kind, mw in given.items()}
    shed = sum(each.values["mw"] for each in declared if each.values["kind"] == SHED and each.covers(time))
    deployed["blt_import"] = _transfer(deployed.get("blt_import", 0), shed + other_shed_mw, time, notes)
    deployed = {kind: mw for kind, mw in deployed.items() if mw > 0}
    own = {each.values["kind"] for each in declared}
    for kind in sorted(deployed.keys() & own):
        notes.append(f"NP6-323-CD gives the MW of {kind}, so your table's rows of that kind are left out.")
    if blank := sorted(adders.under("deployed").keys() - given.keys() - own):
        notes.lack(
            "blank MW in NP6-323-CD",
            f"NP6-323-CD leaves the MW of {listed(blank)} blank, which is taken as 0.",
        )
    absent = [kind for kind in _KINDS if f"deployed.{kind}" not in adders and kind not in own]
    if absent and not deployed and figures_of(adders, "adder").get("energy"):
        notes.append(
            f"NP6-323-CD has an adder, but no column for the MW of {listed(absent)}, which are taken as 0."
        )
    if figures_of(adders).get("rtdll"):
        notes.append("RTDLL in NP6-323-CD is above 0. No ruleset has a category for it, so it is left out.")
    theirs = [
        Record({"kind": kind, "mw": mw, "published": True}, adders.place(0)) for kind, mw in deployed.items()
    ]
    kept = [each for each in declared if each.values["kind"] not in deployed]
    return kept + theirs, frozenset(given.keys() - own | deployed.keys())


def _transfer(mw: float, shed_mw: float, time: float, notes: list[str]) -> float:
    """RTBLTIMPORT less the firm Load shed that it also carries."""
    if shed_mw and mw >= _FIXED_SHED_MW and _FIXED_SHED_FROM <= day_of(time) < _FIXED_SHED_UNTIL:
        shed_mw = _FIXED_SHED_MW
    if mw - shed_mw > _MOST_REAL_TRANSFER_MW:
        notes.append(
            "RTBLTIMPORT in NP6-323-CD is far above any real Block Load Transfer, so it probably holds "
            f"firm Load shed. Declare all the shed as {SHED}, with its EEA level."
        )
    return mw - shed_mw
