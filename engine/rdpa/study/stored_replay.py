"""Opens a finished replay's folder, whichever release wrote it."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, is_dataclass, replace
from datetime import date, datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from rdpa.case.examples import DAY
from rdpa.common.basis import MODEL
from rdpa.common.documents.document import Document
from rdpa.common.documents.schema import check_format, schema_faults
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import REPLAY_WORK
from rdpa.common.notes import NOT_MEASURED, Note
from rdpa.common.sources import source_names
from rdpa.common.text import decode
from rdpa.common.times import parse_time
from rdpa.ercot.examples import SYNTHETIC_DAY
from rdpa.study.figures.summary import Summary
from rdpa.study.running.manifest import MADE_BY, MANIFEST

_DOUBTS = {"weak_runs", "one_bus_runs", "incomplete_runs", "not_measured_runs"}
_NOT_READ = ("scores", "worst", "readings")


@dataclass(frozen=True)
class StoredPeriod:
    """A span of runs over which one SPEC stood for the same rules."""

    first: datetime
    last: datetime
    revisions: tuple[str, ...]
    digest: str
    overrides: Mapping[str, Any]


@dataclass(frozen=True)
class StoredReplay:
    """What a replay's manifest records. Its `summary` leaves out the scores and readings."""

    folder: Path
    periods: Mapping[str, Sequence[StoredPeriod]]  # by SPEC, as it was typed
    summary: Summary
    files: Sequence[str]  # the path of each table that was read
    given_inputs: Mapping[str, str]
    one_bus: bool
    records_doubts: bool  # the first release did not count weak, incomplete or unmeasured runs
    records_services: bool  # the first two releases totalled neither services nor days
    rules_dirs: Sequence[str]

    def overrides(self, *specs: str) -> dict[str, Any]:
        """The values that were set under any of these SPECs."""
        periods = (period for spec in specs for period in self.periods[spec])
        return {name: value for period in periods for name, value in period.overrides.items()}


def read_replay(folder: Path) -> StoredReplay:
    """Reads the folder's manifest. An error has no hint if the remedy is to replay again."""
    path = folder / MANIFEST
    try:
        data = json.loads(decode(path.read_bytes(), str(path)), parse_float=_finite, parse_constant=_finite)
        if isinstance(data, dict) and data.get("made_by") == MADE_BY:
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
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError, RdpaError) as error:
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
    specs, summary = [rules["spec"] for rules in data["rules"]], data["summary"]
    totalled, months = ([row["rules"] for row in summary[table]] for table in ("totals", "months"))
    if totalled != specs or len(set(map(months.count, specs))) > 1:
        raise ValueError("its totals are not those of its rules")
    tables = ("years", "services", "outputs", "settlement_values", "latches", "amounts", "amount_rules")
    others = (row for table in tables for row in summary.get(table, ()))
    if any(row["rules"] not in specs for row in others):
        raise ValueError("its totals are not those of its rules")
    parties = Counter((row["by"], row["party"]) for row in summary.get("amounts", ()))
    if set(parties.values()) - {len(specs)}:
        raise ValueError("its amounts are not those of its rules")
    if any(run["adders"].keys() != set(specs) for run in summary["differences"]):
        raise ValueError("its runs are not those of its rules")


def _replay_of(folder: Path, data: Mapping[str, Any]) -> StoredReplay:
    files, summary = [str(table["name"]) for table in data["inputs"]], data["summary"]
    return StoredReplay(
        folder,
        {rules["spec"]: _from_json(list[StoredPeriod], rules["periods"]) for rules in data["rules"]},
        stored_summary(summary, files),
        files,
        data.get("given_inputs", {}),
        data.get("one_bus", False),
        "beside_published" in summary and all(totals.keys() >= _DOUBTS for totals in summary["totals"]),
        "services" in summary,
        data.get("rules_dirs", []),
    )


def stored_summary(stored: Mapping[str, Any], files: Sequence[str]) -> Summary:
    """Reads a manifest's summary. What an older release left out is told from its wording and its files."""
    texts, names = stored["warnings"], list(dict.fromkeys(source_names(files)))
    older_codes = [SYNTHETIC_DAY.code if text.startswith(DAY) else "" for text in texts]
    codes = stored.get("warning_codes", older_codes)
    is_synthetic = SYNTHETIC_DAY.code in codes or any("synthetic" in name.lower() for name in names)
    data = {"basis": MODEL, "sources": names, "synthetic": is_synthetic, **stored, **dict.fromkeys(_NOT_READ)}
    data["notes"] = [
        {"code": NOT_MEASURED if "not measured" in note["text"] else "", **note} for note in stored["notes"]
    ]
    for table in ("totals", "months"):
        data[table] = [{"mean_adder": row["load_weighted_adder"], **row} for row in stored[table]]
    summary: Summary = _from_json(Summary, data)
    return replace(summary, warning_notes=[Note(code, text) for code, text in zip(codes, texts, strict=True)])


def _from_json(kind: Any, value: Any) -> Any:
    """Turns JSON back into a value of that type. What an older release lacks is None, or else 0 or empty."""
    container, members = get_origin(kind), get_args(kind)
    if container is UnionType and NoneType in members:
        return None if value is None else _from_json(members[0], value)
    if container in (list, tuple):
        return container(_from_json(members[0], item) for item in value or ())
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**{name: _from_json(of, value.get(name)) for name, of in get_type_hints(kind).items()})
    if kind is datetime:
        return parse_time(value)
    if kind is date:
        return date.fromisoformat(value)
    return value if container else kind() if value is None else kind(value)
