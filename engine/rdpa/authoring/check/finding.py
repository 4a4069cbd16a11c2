"""One error, warning or note that `rdpa check` reports."""

from dataclasses import dataclass
from typing import Any, Literal

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.rules.faults import faults_of

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    cause: str
    hint: str
    place: SourceLocation
    about: str = ""  # the node or revision by which `findings:` can acknowledge it; blank if it cannot
    acknowledged: str | None = None  # what the acknowledging entry says

    @property
    def fails(self) -> bool:
        return self.severity == "error" and self.acknowledged is None

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.place.file,
            "line": self.place.line,
            "column": self.place.column,
            "code": self.code,
            "severity": self.severity,
            "about": self.about or None,
            "cause": self.cause,
            "hint": self.hint,
            "acknowledged": self.acknowledged,
        }


def findings_of(error: RdpaError, fallback: SourceLocation) -> list[Finding]:
    return [
        Finding(fault.code or "unreadable", "error", fault.cause, fault.hint, fault.place or fallback)
        for fault in faults_of(error)
    ]
