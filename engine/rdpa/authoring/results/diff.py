"""What `rdpa.diff` returns."""

from dataclasses import dataclass
from typing import Any

from rdpa.authoring.diff.changes import RulesDiff
from rdpa.authoring.witness.search import WitnessSearch
from rdpa.case.model import Case
from rdpa.common.notebook import ShownInNotebook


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
