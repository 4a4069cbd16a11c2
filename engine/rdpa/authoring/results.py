"""What `rdpa.check`, `rdpa.test`, `rdpa.diff` and `rdpa.review` return."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.check.selection import Selection
from rdpa.authoring.diff.changes import RulesDiff
from rdpa.authoring.examples.run import ExampleRun
from rdpa.authoring.review.parts import ReviewParts
from rdpa.authoring.witness.search import WitnessSearch
from rdpa.case.model import Case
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
            "findings": _as_dicts(self._findings),
        }


@dataclass(frozen=True, eq=False)
class TestResult(ShownInNotebook):
    """What came of running some rulesets' examples.

    `passed` is false if an example failed, a fault kept some from running, or none ran. The result itself is
    true or false likewise, so `assert rdpa.test(path)` is a test.
    """

    __test__ = False  # keeps pytest from collecting it

    passed: bool
    _selection: Selection = field(repr=False)
    _runs: Sequence[ExampleRun] = field(repr=False)
    _faults: Sequence[Finding] = field(repr=False)
    _warnings: Sequence[Finding] = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Each revision's examples and coverage, as `rdpa test --format json` prints them."""
        return {
            "format": FORMAT,
            "passed": self.passed,
            "revisions": _as_dicts(self._runs),
            "findings": _as_dicts([*self._faults, *self._warnings]),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Diff(ShownInNotebook):
    """What changed in meaning between two rulesets. Wording, layout and paragraph letters are no change."""

    _diff: RulesDiff
    _search: WitnessSearch | None

    def __repr__(self) -> str:
        return f"Diff(before={self._diff.before.spec!r}, after={self._diff.after.spec!r})"

    @property
    def witness(self) -> Case | None:
        """A small synthetic case that the two price differently, if one was searched for and found."""
        return self._search.case if self._search else None

    def to_dict(self) -> dict[str, Any]:
        """The changes, as `rdpa diff --format json` prints them. The witness's `file` is None."""
        witness = {"witness": {**self._search.to_dict(), "file": None}} if self._search else {}
        return self._diff.to_dict() | witness


@dataclass(frozen=True, eq=False, repr=False)
class Review(ShownInNotebook):
    """A review of a revision against its base.

    Each part is worked out when it is first read, and only once. All but `witness` are plain data, the same
    as under that key of `to_dict()`.
    """

    _parts: ReviewParts

    def __repr__(self) -> str:
        return f"Review(revisions={[revision.id for revision in self._parts.revisions]})"

    @property
    def findings(self) -> list[dict[str, Any]]:
        """What `check` finds in the revision."""
        return _as_dicts(self._parts.findings)

    @property
    def examples(self) -> list[dict[str, Any]]:
        """What came of each revision's examples, and what they cover."""
        return _as_dicts(self._parts.examples)

    @property
    def effects(self) -> list[dict[str, Any]]:
        """How the revision moves the prices of each sample case."""
        return _as_dicts(self._parts.effects)

    @property
    def readings(self) -> list[dict[str, Any]]:
        """Each reading of unclear text, and how the other reading would move those prices."""
        return _as_dicts(self._parts.readings)

    @property
    def witness(self) -> Case | None:
        """A small synthetic case that the revision prices differently, if a search finds one."""
        return self._parts.search.case

    @property
    def backcast(self) -> dict[str, Any] | None:
        """The replay's figures without the revision and with it, or None if no `study` was given."""
        return _as_dict(self._parts.backcast) if self._parts.backcast else None

    def to_dict(self) -> dict[str, Any]:
        """The whole review, as `rdpa review --format json` prints it."""
        parts, backcast = self._parts, self.backcast  # an unfit replay is refused before the slower parts run
        witness = parts.search.witness
        return {
            **parts.diff.to_dict(),
            "revisions": [revision.id for revision in parts.revisions],
            "findings": self.findings,
            "readings": self.readings,
            "examples": self.examples,
            "effects": self.effects,
            "witness": {**parts.search.to_dict(), "case": witness and witness.text},
            "backcast": backcast,
        }


def _as_dicts(items: Iterable[Any]) -> list[dict[str, Any]]:
    return [_as_dict(item) for item in items]


def _as_dict(item: Any) -> dict[str, Any]:
    """Gives just what a reader of the JSON gets, which shares nothing with the cached rulesets."""
    return dict(json.loads(json.dumps(item.to_dict())))
