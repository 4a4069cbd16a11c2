"""NP6-323-CD: ERCOT's own lambda and adders for each run, and the MW that it found deployed."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.notes import Note
from rdpa.common.times import day_of, midnight
from rdpa.common.wording import listed
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.opt_outs import infer_opt_outs, relaxation_notes
from rdpa.ercot.reading.report import STAMP_COLUMNS, STAMP_REQUIRED, Report, from_ercot, read_numbers
from rdpa.ercot.reading.user_tables import Record
from rdpa.ercot.reports.resource_facts import DayFacts
from rdpa.tables.typed.rows import Rows

RESERVES = ("reserves.rtolcap", "reserves.rtoffcap")
ADDERS = Report(
    id="adders",
    title="NP6-323-CD (price adders by SCED run)",
    where_to_get=from_ercot("NP6-323-CD (or NP6-792-ER, for a year)"),
    texts=STAMP_COLUMNS,
    numbers={
        "lambda": "cappedsystemlambda systemlambda systemlamda cappedsystemlamda",
        "adder.energy": "rtrdpa rtordpa",
        "adder.regup": "rtrdparus",
        "adder.regdn": "rtrdpards",
        "adder.rrs": "rtrdparrs",
        "adder.ecrs": "rtrdpaecrs",
        "adder.nonspin": "rtrdpanss",
        "rtorpa": "rtorpa",
        "ruc": "rtrruc",
        "rmr": "rtrrmr",
        "deployed.load_resource": "rtdnclr",
        "deployed.ers": "rtders",
        "deployed.dc_tie_import": "rtdctieimport",
        "deployed.dc_tie_export": "rtdctieexport",
        "deployed.blt_import": "rtbltimport",
        "deployed.blt_export": "rtbltexport",
        "rtdll": "rtdll",
        **{name: name.removeprefix("reserves.") for name in RESERVES},
    },
    # Lambda may be left out. It is listed so that a copy with no timestamps is still known, and refused.
    required={**STAMP_REQUIRED, "SystemLambda": "lambda stamp", "RTRDPA": "adder.energy rtorpa"},
    identifying="adder.energy rtorpa",
    ignored=r"batchid|prc|uncappedsystemlamb?da|rt(off|ol|bp|clr|nclr|cst|ruccst).*",
    look_alike=r"rtdtimestamp.*|meter(name|lmp)",
    may_differ=("lambda",),
    read=partial(read_numbers, leaving_out=RESERVES),  # a case has RTORPA, so these must not fail its run
)
LOAD_SHED = "firm_load_shed"
# For a while RTBLTIMPORT carried a fixed figure in place of the MW shed.
_FIXED_SHED_MW, _FIXED_SHED_FROM, _FIXED_SHED_UNTIL = 20_000.0, date(2021, 7, 1), date(2021, 9, 16)
_MOST_REAL_TRANSFER_MW = 500.0
DEPLOYED_KINDS = [name.removeprefix("deployed.") for name in ADDERS.numbers if name.startswith("deployed.")]
# The columns for DC Ties and Block Load Transfers came at some time in 2018.
_FIRST_KINDS, _ALL_KINDS_BY = ("load_resource", "ers"), date(2019, 1, 1)
_NO_ADDERS = "ERCOT's deployed MW are not counted"
RTDLL_LEFT_OUT = Note(
    "rtdll-left-out", "RTDLL in NP6-323-CD is above 0. No ruleset has a category for it, so it is left out."
)
SHED_IN_TRANSFER = Note(
    "shed-in-transfer",
    "RTBLTIMPORT in NP6-323-CD is far above any real Block Load Transfer, so it probably holds "
    f"firm Load shed. Declare all the shed as {LOAD_SHED}, with its EEA level.",
)


def add_to_case(day: DayReports, run: RunParts) -> None:
    row = day.rows_at(ADDERS, run.time)
    if row is None:
        run.notes.append(ADDERS.missing_note(_NO_ADDERS))
        return
    if not row:
        note = Note(
            "no-adders-row",
            f"{ADDERS.title} has no row with this run's exact stamp, so {_NO_ADDERS}. The yearly workbook, "
            "NP6-792-ER, may have one.",
        )
        run.mark_incomplete(f"no row in {ADDERS.name}", note)
        return
    figures, by_service = _filled_figures(row.columns), _filled_figures(row.with_prefix("adder"))
    run.published = replace(
        run.published,
        system_lambda=figures.get("lambda"),
        adder=by_service.pop("energy", None),
        reserve_adder=figures.get("rtorpa"),
        service_adders=by_service,
        ruc_mw=figures.get("ruc"),
        rmr_mw=figures.get("rmr"),
    )
    if "rtorpa" in figures:
        run.case_facts["reserves.rtorpa"] = figures["rtorpa"]
    stated = day.cached(DayFacts).at(run.time).is_given("ruc_opt_out", run.resources)
    run.notes += infer_opt_outs(run.resources, run.published, stated)
    run.notes += relaxation_notes(run.resources, run.published)
    _add_deployments(row, run)
    if figures.get("rtdll"):
        run.notes.append(RTDLL_LEFT_OUT)


def _filled_figures(columns: Mapping[str, Floats]) -> dict[str, float]:
    """Returns the numbers in a run's only row, leaving out the blanks."""
    cells = ((name, column[0]) for name, column in columns.items() if not name.startswith(INPUTS_PREFIX))
    return {name: float(cell) for name, cell in cells if not math.isnan(cell)}


def _add_deployments(row: Rows, run: RunParts) -> None:
    """Adds ERCOT's deployed MW, which replace the user's rows of the same kind."""
    declared, given = run.deployments, _filled_figures(row.with_prefix("deployed"))
    if negative := sorted(kind for kind, mw in given.items() if mw < 0):
        run.notes.append(negative_mw_note(negative))
    deployed = {kind: abs(mw) for kind, mw in given.items()}
    shed = sum(row.values["mw"] for row in declared if is_system_wide_shed(row) and row.covers(run.time))
    mw, holds_shed = transfer_mw(deployed.get("blt_import", 0), shed + run.added_shed_mw, run.time)
    deployed["blt_import"] = float(mw)
    run.notes += [SHED_IN_TRANSFER] if holds_shed else []
    deployed = {kind: mw for kind, mw in deployed.items() if mw > 0}
    users_kinds = {record.values["kind"] for record in declared}
    run.notes += map(published_mw_note, sorted(deployed.keys() & users_kinds))
    expected = DEPLOYED_KINDS if day_of(run.time) >= _ALL_KINDS_BY else _FIRST_KINDS
    lacking = [kind for kind in expected if kind not in given and kind not in users_kinds]
    if blank := sorted(kind for kind in lacking if f"deployed.{kind}" in row):
        note = Note("blank-mw", f"NP6-323-CD leaves the MW of {listed(blank)} blank, which is taken as 0.")
        run.mark_incomplete("blank MW in NP6-323-CD", note)
    absent = [kind for kind in lacking if kind not in blank]
    if absent and not deployed and run.published.adder:
        text = f"NP6-323-CD has an adder, but no column for the MW of {listed(absent)}, which are taken as 0."
        run.add_note("no-mw-column", text)
    run.deployments = [record for record in declared if record.values["kind"] not in deployed]
    run.deployments += [
        Record({"kind": kind, "mw": mw, "published": True}, row.place(0)) for kind, mw in deployed.items()
    ]
    run.case_fields["published_kinds"] = frozenset(given.keys() - users_kinds | deployed.keys())


def negative_mw_note(kinds: list[str]) -> Note:
    return Note(
        "negative-mw",
        f"NP6-323-CD gives negative MW of {listed(kinds)}. The sign is dropped, and the column "
        "says which way they flow. If it means the other way, correct the row.",
    )


def published_mw_note(kind: str) -> Note:
    return Note(
        "published-mw-used",
        f"NP6-323-CD gives the MW of {kind}, so your table's rows of that kind are left out. They still "
        "count in the runs for which it gives none.",
    )


def is_system_wide_shed(row: Record) -> bool:
    """Tells whether the row is system-wide shed. Local shed is taken not to be in RTBLTIMPORT."""
    return row.values["kind"] == LOAD_SHED and not row.values.keys() & {"reason", "plan"}


def transfer_mw(mw: Floats | float, shed_mw: Floats | float, times: Floats | float) -> tuple[Floats, Flags]:
    """Returns the MW of Block Load Transfer: RTBLTIMPORT less the firm Load shed that it also carries.

    Also flags where so much is left that it probably holds shed that was not declared.
    """
    was_fixed = (times >= midnight(_FIXED_SHED_FROM)) & (times < midnight(_FIXED_SHED_UNTIL))
    has_fixed_figure = was_fixed & (mw >= _FIXED_SHED_MW) & (shed_mw > 0)
    transfer = mw - np.where(has_fixed_figure, _FIXED_SHED_MW, shed_mw)
    return transfer, transfer > _MOST_REAL_TRANSFER_MW
