"""manifest.json: what was replayed, under which rules, and with which versions."""

import json
import platform
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rdpa.common.documents.document import Document
from rdpa.common.documents.schema import FORMAT, check_format
from rdpa.common.package import VERSION
from rdpa.common.times import split_by_day
from rdpa.study.running.keys import library_versions
from rdpa.study.running.plan import Period, Plan

MANIFEST = "manifest.json"
MADE_BY = "rdpa replay"


def write_manifest(folder: Path, plan: Plan, summary: dict[str, Any]) -> None:
    """Writes the manifest. It holds no clock time, so the same replay always gives the same bytes."""
    manifest = {
        "format": FORMAT,
        "made_by": MADE_BY,
        "versions": {"rdpa": VERSION, "python": platform.python_version(), **library_versions()},
        "basis": plan.basis,
        "solver": plan.request.solver,
        "one_bus": plan.request.one_bus,
        "given_inputs": plan.request.input_texts,
        "rules_dirs": list(map(str, plan.request.rules_dirs)),
        "rules": [{"spec": name, "periods": list(map(_period, own))} for name, own in plan.periods.items()],
        "inputs": [asdict(table) for table in plan.catalog.inputs],
        "days": [
            {"day": day.isoformat(), "runs": own.stop - own.start, "digest": plan.catalog.day(day).digest}
            for day, own in split_by_day(plan.catalog.times)
        ],
        "summary": summary,
    }
    with (folder / MANIFEST).open("w", encoding="utf-8") as stream:  # a year may have 300,000 inputs
        json.dump(manifest, stream, indent=2, allow_nan=False)
        stream.write("\n")


def _period(period: Period) -> dict[str, Any]:
    return {
        "first": period.first.isoformat(),
        "last": period.last.isoformat(),
        "revisions": list(period.ruleset.revisions),
        "digest": period.ruleset.digest,
        "overrides": dict(period.ruleset.overrides),
    }


def is_our_manifest(path: Path) -> bool:
    """Tells whether a replay wrote that file. Raises an error if a newer rdpa did."""
    try:
        data = json.loads(path.read_bytes())
    except (FileNotFoundError, IsADirectoryError, ValueError, RecursionError):
        return False
    if not isinstance(data, dict) or data.get("made_by") != MADE_BY:
        return False
    check_format(Document.of(data, str(path)))
    return True
