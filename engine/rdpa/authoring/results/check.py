"""What `rdpa.check` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.check.run import check_revision
from rdpa.authoring.check.selection import Selection
from rdpa.common.documents.schema import FORMAT
from rdpa.common.notebook import ShownInNotebook


@dataclass(frozen=True, eq=False)
class CheckResult(ShownInNotebook):
    """What a check of some rulesets found.

    `passed` is false if there is an error that its ruleset does not acknowledge. The result itself is true or
    false likewise, so `assert rdpa.check(path)` is a test.
    """

    passed: bool
    _selection: Selection = field(repr=False)
    _findings: Sequence[Finding] = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """The revisions and their findings, as `rdpa check --format json` prints them."""
        return {
            "format": FORMAT,
            "passed": self.passed,
            "revisions": [revision.id for revision in self._selection.revisions],
            "findings": [finding.to_dict() for finding in self._findings],
        }


def check_selection(selection: Selection) -> CheckResult:
    findings = list(selection.unreadable)
    for revision in selection.revisions:
        findings += check_revision(selection.library, revision)
    # A fault in one file is found again in each file that extends it.
    distinct = list(dict.fromkeys(findings))
    return CheckResult(not any(finding.fails for finding in distinct), selection, distinct)
