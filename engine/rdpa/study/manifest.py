"""manifest.json: what was replayed, under which rules, and with which versions."""

import json
import platform
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import rdpa
from rdpa.common.documents import Document
from rdpa.common.schema import FORMAT, check_format
from rdpa.study.keys import library_versions

if TYPE_CHECKING:
    from rdpa.study.plan import Period, Plan

MANIFEST = "manifest.json"
_MADE_BY = "rdpa replay"


def manifest_of(plan: "Plan", summary: dict[str, Any]) -> dict[str, Any]:
    """Has no clock time, so the same replay always gives the same bytes."""
    versions = {"rdpa": rdpa.__version__, "python": platform.python_version()}
    return {
        "format": FORMAT,
        "made_by": _MADE_BY,
        "versions": versions | library_versions(),
        "solver": plan.request.solver,
        "one_bus": plan.request.one_bus,
        "rules": [
            {"spec": name, "periods": [_period(each) for each in periods]}
            for name, periods in plan.periods.items()
        ],
        "inputs": [asdict(each) for each in plan.catalog.inputs],
        "days": [
            {"day": day.task.day.isoformat(), "runs": len(day.task.times), "digest": day.task.digest}
            for day in plan.days
        ],
        "summary": summary,
    }


def _period(period: "Period") -> dict[str, Any]:
    return {
        "first": period.first.isoformat(),
        "last": period.last.isoformat(),
        "revisions": list(period.ruleset.revisions),
        "digest": period.ruleset.digest,
        "overrides": dict(period.ruleset.overrides),
    }


def is_our_manifest(path: Path) -> bool:
    """Raises an error if it is ours but from a newer rdpa."""
    try:
        data = json.loads(path.read_bytes())
    except (FileNotFoundError, IsADirectoryError, ValueError, RecursionError):
        return False
    if not isinstance(data, dict) or data.get("made_by") != _MADE_BY:
        return False
    check_format(Document.of(data, str(path)))
    return True
