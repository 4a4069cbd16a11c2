"""Changed copies of a case, for --deploy, --eea, --input and sweeps. The case itself never changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from rdpa.case.entry import Entry
from rdpa.case.model import Case, KeyPath
from rdpa.case.rows import Row, read_eea_level, read_field, rows_of, table_of
from rdpa.common.errors import SourceLocation
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, INPUTS_PREFIX
from rdpa.common.notes import Note
from rdpa.common.text import fold


@dataclass(frozen=True)
class RunChanges:
    """What the user gives beside the files."""

    deployments: Sequence[tuple[str, str]] = ()  # each one's kind and MW
    eea_level: int | None = None
    inputs: Mapping[str, Any] = field(default_factory=dict)
    inputs_called: str = "--input"  # in messages


def with_changes(case: Case, changes: RunChanges) -> Case:
    for kind, mw in changes.deployments:
        case = with_deployment(case, kind, mw)
    case = with_inputs(case, changes.inputs, changes.inputs_called)
    return case if changes.eea_level is None else with_eea(case, changes.eea_level)


def with_deployment(case: Case, kind: str, mw: float | str) -> Case:
    """Adds a deployment with no start time, which therefore counts as fully ramped."""
    added = deployment_row(kind, mw)
    deployments = table_of(DEPLOYMENT_FIELDS, [*rows_of(case.deployments), added])
    # The deployment is in no file, so an error about it must not point at the file's deployments.
    place = SourceLocation(f"the added deployment {added['kind']}={added['mw']:g}")
    return _with_place(replace(case, deployments=deployments), ("deployments", case.deployments.size), place)


def with_deployment_mw(case: Case, kind: str, mw: float | str) -> Case:
    """Sets one kind's total MW, keeping its deployments' shares and times. If it has none, adds one."""
    wanted, table = deployment_row(kind, mw), case.deployments
    chosen = table["kind"].among({wanted["kind"]})
    if not chosen.any():
        return with_deployment(case, kind, mw)
    shares = np.where(chosen, table["mw"], 0.0) if table["mw"][chosen].any() else chosen.astype(float)
    column = np.where(chosen, wanted["mw"] * shares / shares.sum(), table["mw"])
    return replace(case, deployments=replace(table, columns={**table.columns, "mw": column}))


def with_eea(case: Case, level: float | str) -> Case:
    return replace(case, eea_level=read_eea_level(Entry.loose(level, "The EEA level")), is_eea_given=True)


def with_gtbd(case: Case, mw: float | str) -> Case:
    return replace(case, gtbd_mw=read_field(Entry.loose(mw, "GTBD"), CASE_FIELDS["gtbd_mw"]))


def with_time(case: Case, time: date | str) -> Case:
    """Moves the case's time. Deployments keep their own times, so they ramp and end as it moves."""
    return replace(case, time=Entry.loose(time, "The time").time())


def input_texts(values: Mapping[str, Any]) -> dict[str, str]:
    """Converts inputs to the form that a case holds: folded names, and values as text."""
    named = ((fold(str(written)), value) for written, value in values.items())
    return {name: Entry.loose(value, f"The input `{name}`").required().as_written() for name, value in named}


def with_inputs(case: Case, values: Mapping[str, Any], called: str = "--input") -> Case:
    """Gives each input one value for the whole case, replacing any values that the case has for it."""
    for name, text in input_texts(values).items():
        column = INPUTS_PREFIX + name
        if name in case.inputs and case.input_columns:
            note = f"`{name}` is given with {called}, so the files' value of it is not used."
            case = with_notes(case, Note("input-overridden", note))
        case = replace(case, inputs={**case.inputs, name: text})
        case = _with_place(case, ("inputs", name), SourceLocation(f"{called} {name}"))
        for key in ("resources", "deployments"):
            if column in (table := getattr(case, key)).columns:
                kept = {header: cells for header, cells in table.columns.items() if header != column}
                changed: dict[str, Any] = {key: replace(table, columns=kept)}
                note = f"`{name}` is given with {called}, so the {key}' own values of it are not used."
                case = with_notes(replace(case, **changed), Note("input-overridden", note))
    return case


def with_notes(case: Case, *notes: Note) -> Case:
    return replace(case, _notes=tuple(dict.fromkeys((*case._notes, *notes))))


def _with_place(case: Case, path: KeyPath, place: SourceLocation) -> Case:
    return replace(case, locators=({path: place}.get, *case.locators))


def deployment_row(kind: str, mw: float | str) -> Row:
    folded = read_field(Entry.loose(kind, "A deployment's kind").required(), DEPLOYMENT_FIELDS["kind"])
    return {"kind": folded, "mw": read_field(Entry.loose(mw, f"The MW of {folded}"), DEPLOYMENT_FIELDS["mw"])}
