"""The list of revisions."""

from collections.abc import Iterable, Sequence
from datetime import datetime, time
from typing import Any

from rich.console import Console

from rdpa.report.terminal import print_notes, table
from rdpa.rules.revision import DATED_PARAMETERS, NOT_MODELLED, Revision

_UNDATED_ORDER = ("grey-box", "bundle")


def by_date(revisions: Iterable[Revision]) -> list[Revision]:
    """Dated ones first, then those approved, proposed and not modelled."""

    def rank(each: Revision) -> tuple[Any, ...]:
        starts = each.effective.timestamp() if each.effective else float("inf")
        stage = _UNDATED_ORDER.index(each.status) if each.status in _UNDATED_ORDER else len(_UNDATED_ORDER)
        return starts, each.status == NOT_MODELLED, stage, len(each.id), each.id

    return sorted((each for each in revisions if each.status != DATED_PARAMETERS), key=rank)


def effective_text(moment: datetime | None) -> str | None:
    """A date alone stands for its midnight, Central time."""
    if moment is None:
        return None
    return moment.date().isoformat() if moment.time() == time() else moment.isoformat()


def revision_row(revision: Revision) -> dict[str, Any]:
    return {
        "id": revision.id,
        "status": revision.status,
        "effective": effective_text(revision.effective),
        "until": effective_text(revision.until),
        "title": revision.title,
        "unconfirmed": revision.unconfirmed or None,
    }


def period_text(revision: Revision) -> str:
    ends = (f"{moment:%Y-%m-%d %H:%M}" for moment in (revision.effective, revision.until) if moment)
    return " to ".join(end.removesuffix(" 00:00") for end in ends)


def print_revisions(out: Console, revisions: Sequence[Revision]) -> None:
    rows = [
        [
            each.id + ("*" if each.unconfirmed else ""),
            each.status,
            period_text(each).replace(" to", "\nto"),
            each.title,
        ]
        for each in revisions
    ]
    shown = table(["Revision", "Status", "Effective", "Title"], rows, left=4)
    for column in shown.columns[:-1]:
        column.no_wrap = True
    out.print(shown)
    print_notes(
        out, (f"{each.id}: {each.unconfirmed}" for each in revisions if each.unconfirmed), "* Unconfirmed"
    )
