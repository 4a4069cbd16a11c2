"""What `rdpa.review` returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from rdpa.authoring.results.json_data import json_data
from rdpa.authoring.review.parts import ReviewParts
from rdpa.case.model import Case
from rdpa.common.notebook import ShownInNotebook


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
        return json_data(backcast.to_dict()) if (backcast := self._parts.backcast) else None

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
    return [json_data(item.to_dict()) for item in items]
