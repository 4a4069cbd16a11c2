"""Reads a finished replay back from its manifest, as this release or an older one wrote it."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from rdpa.common.documents.document import Document
from rdpa.common.documents.schema import check_format, schema_faults
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import REPLAY_WORK
from rdpa.common.sources import source_names
from rdpa.common.text import decode
from rdpa.common.times import parse_time
from rdpa.study import example
from rdpa.study.figures.notes import RecurringNote, stored_warnings
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Difference, PublishedComparison, Totals
from rdpa.study.running.manifest import MANIFEST

_MAY_BE_NONE = ("anchored_dollars", "change_dollars", "not_measured")
_DOUBTS = {"weak_runs", "one_bus_runs", "incomplete_runs", "not_measured_runs"}


@dataclass(frozen=True)
class StoredPeriod:
    first: datetime
    last: datetime
    revisions: tuple[str, ...]
    digest: str
    overrides: Mapping[str, Any]


@dataclass(frozen=True)
class StoredReplay:
    """Its `summary` has no scores, readings or outputs, which a backcast leaves to the replay's own page."""

    folder: Path
    periods: Mapping[str, Sequence[StoredPeriod]]  # by SPEC, as it was typed
    summary: Summary
    files: Sequence[str]  # each table that was read, by its path
    given_inputs: Mapping[str, str]
    one_bus: bool
    records_doubts: bool  # older releases did not count weak, incomplete or unmeasured runs


def read_replay(folder: Path) -> StoredReplay:
    """An error has no hint, unless the remedy is something other than to replay."""
    path = folder / MANIFEST
    try:
        data = json.loads(decode(path.read_bytes(), str(path)), parse_float=_finite, parse_constant=_finite)
        if isinstance(data, dict) and data.get("made_by") == "rdpa replay":
            _check(data, str(path))
            return _replay_of(folder, data)
        cause = f"This folder's {MANIFEST} is not a replay's."
    except (FileNotFoundError, NotADirectoryError):
        cause = f"This is not a replay's folder: it has no {MANIFEST}."
        if (folder / REPLAY_WORK).is_dir():
            cause = "This replay has not finished."
        elif not folder.exists():
            cause = "There is no such folder."
    except OSError as error:
        cause = f"Its {MANIFEST} cannot be read: {error.strerror}."
    except (ValueError, KeyError, TypeError, RecursionError, RdpaError) as error:
        if isinstance(error, RdpaError) and error.code == "newer-format":
            raise
        detail = error.cause if isinstance(error, RdpaError) else str(error)
        cause = f"Its {MANIFEST} is damaged ({detail.rstrip('.')})."
    raise RdpaError(cause, place=SourceLocation(str(folder)))


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a number")
    return number


def _check(data: dict[str, Any], file: str) -> None:
    check_format(Document.of(data, file))
    # A year has 300,000 inputs, which are slow to validate and of which only the names are read.
    sample = {**data, "inputs": data["inputs"][:1]} if isinstance(data.get("inputs"), list) else data
    for fault in schema_faults(Document.of(sample, file), "replay-manifest"):
        raise fault
    specs, summary = [each["spec"] for each in data["rules"]], data["summary"]
    months = [each["rules"] for each in summary["months"]]
    if [each["rules"] for each in summary["totals"]] != specs or len(set(map(months.count, specs))) > 1:
        raise ValueError("its totals are not those of its rules")
    if any(each["adders"].keys() != set(specs) for each in summary["differences"]):
        raise ValueError("its runs are not those of its rules")


def _replay_of(folder: Path, data: Mapping[str, Any]) -> StoredReplay:
    files, summary = [str(each["name"]) for each in data["inputs"]], data["summary"]
    return StoredReplay(
        folder,
        {each["spec"]: list(map(_period, each["periods"])) for each in data["rules"]},
        _summary(summary, files),
        files,
        data.get("given_inputs", {}),
        data.get("one_bus", False),
        "beside_published" in summary and all(each.keys() >= _DOUBTS for each in summary["totals"]),
    )


def _period(data: Mapping[str, Any]) -> StoredPeriod:
    first, last = parse_time(data["first"]), parse_time(data["last"])
    return StoredPeriod(first, last, tuple(data["revisions"]), data["digest"], data["overrides"])


def _summary(data: Mapping[str, Any], files: Sequence[str]) -> Summary:
    names = list(dict.fromkeys(source_names(files)))
    warnings = stored_warnings(data)
    says_synthetic = any(note.code == example.WARNING.code for note in warnings)
    beside = data.get("beside_published")
    return Summary(
        first=parse_time(data["first"]),
        last=parse_time(data["last"]),
        days=int(data["days"]),
        runs=int(data["runs"]),
        failed=int(data["failed"]),
        settlement=data["settlement"],
        totals=list(map(_totals, data["totals"])),
        months=list(map(_totals, data["months"])),
        beside_published=beside
        and PublishedComparison(*(beside[f.name] for f in fields(PublishedComparison))),
        differences=[
            Difference(parse_time(each["time"]), each["adders"], each["spread"], None)
            for each in data["differences"]
        ],
        scores=[],
        worst=[],
        readings=[],
        failures=list(map(RecurringNote.from_dict, data["failures"])),
        notes=list(map(RecurringNote.from_dict, data["notes"])),
        warning_notes=warnings,
        outputs=[],
        sources=data.get("sources", names),
        synthetic=data.get("synthetic", says_synthetic or any("synthetic" in each.lower() for each in names)),
    )


def _totals(data: Mapping[str, Any]) -> Totals:
    values: dict[str, Any] = {
        f.name: data.get(f.name, None if f.name in _MAY_BE_NONE else 0) for f in fields(Totals)
    }
    counts = {f.name: int(values[f.name] or 0) for f in fields(Totals) if f.type is int}
    return Totals(**{**values, **counts})
