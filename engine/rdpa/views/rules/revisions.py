"""`rdpa list`, and how every view writes a revision's dates and a ruleset's revisions."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time
from typing import Any

from rdpa.common.documents.schema import FORMAT
from rdpa.common.wording import date_or_minute
from rdpa.rules.files.revision import DATED_PARAMETERS, NOT_MODELLED, WHAT_IF, Edition, Revision
from rdpa.rules.ruleset import Ruleset
from rdpa.views.kit.blocks import Block, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import Table

_UNDATED_ORDER = ("grey-box", "bundle", "approved")
_DIGEST_SHOWN = len("sha256:") + 12


def revisions_output(revisions: Sequence[Revision], checked: Edition | None) -> CommandOutput:
    rows = list(map(_row, revisions))
    data = {"format": FORMAT, "revisions": rows, "checked_through": checked and checked.through.isoformat()}
    return CommandOutput(lambda: _blocks(revisions, checked), lambda: data, lambda: rows)


def checked_text(edition: Edition) -> str:
    return f"The rules were checked against the Protocols through {edition.through}. {edition.says}".strip()


def by_date(revisions: Iterable[Revision]) -> list[Revision]:
    """Revisions with an effective date first; then approved, proposed, what-if and not modelled ones."""

    def rank(revision: Revision) -> tuple[Any, ...]:
        if revision.effective:
            return (
                revision.effective.timestamp(),
                revision.until.timestamp() if revision.until else 0,
                revision.id,
            )
        stage = (
            _UNDATED_ORDER.index(revision.status)
            if revision.status in _UNDATED_ORDER
            else len(_UNDATED_ORDER)
        )
        is_last = revision.status == NOT_MODELLED, revision.status == WHAT_IF
        return float("inf"), is_last, stage, len(revision.id), revision.id

    return sorted((revision for revision in revisions if revision.status != DATED_PARAMETERS), key=rank)


def effective_text(moment: datetime | None) -> str | None:
    """The ISO time, or just the date if the time is midnight."""
    if moment is None:
        return None
    return moment.date().isoformat() if moment.time() == time() else moment.isoformat()


def period_text(revision: Revision) -> str:
    return " to ".join(date_or_minute(end) for end in (revision.effective, revision.until) if end)


def rules_summary(ruleset: Ruleset) -> str:
    return f"{ruleset.label}: {', '.join(ruleset.revisions)} ({ruleset.digest[:_DIGEST_SHOWN]})"


def unconfirmed_notes(revisions: Iterable[Revision]) -> list[str]:
    return [f"{revision.id}: {revision.unconfirmed}" for revision in revisions if revision.unconfirmed]


def _row(revision: Revision) -> dict[str, Any]:
    return {
        "id": revision.id,
        "status": revision.status,
        "effective": effective_text(revision.effective),
        "until": effective_text(revision.until),
        "title": revision.title,
        "unconfirmed": revision.unconfirmed or None,
    }


def _blocks(revisions: Sequence[Revision], checked: Edition | None) -> Iterator[Block]:
    rows = []
    for revision in revisions:
        name = f"{revision.id}*" if revision.unconfirmed else revision.id
        rows.append([name, revision.status, period_text(revision).replace(" to", "\nto"), revision.title])
    yield Table(["Revision", "Status", "Effective", "Title"], rows)
    yield notes_section(unconfirmed_notes(revisions), "* Unconfirmed")
    if checked:
        yield checked_text(checked)
