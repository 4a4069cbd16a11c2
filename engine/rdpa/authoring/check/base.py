"""Checks a revision against its base: whether their dates fit, and whether the base is out of date."""

from collections.abc import Iterator

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.lineage import lineage, own_nodes
from rdpa.common.wording import listed
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import FIRST_RELEASE, came_in, this_release
from rdpa.rules.files.revision import DATED_PARAMETERS, DATED_STATUSES, WHAT_IF, Revision


def date_errors(library: Library, revision: Revision) -> Iterator[Finding]:
    place = revision.document.place("effective")
    if revision.effective is None:
        if revision.status in ("in-force", "expired"):
            cause = f"It is {revision.status}, but has no date, so no date would ever choose it."
            hint = "Add `effective: YYYY-MM-DD`, or make it `status: draft`."
            yield Finding("missing-key", "error", cause, hint, revision.document.place("status"))
        return
    for base in (library.revisions[base_id] for base_id in revision.extends):
        if base.effective and revision.effective < base.effective:
            cause = (
                f"It takes effect before {base.id}, which it extends, begins on {base.effective:%Y-%m-%d}."
            )
        elif base.until and not (revision.until and revision.until <= base.until):
            cause = f"It outlasts {base.id}, which it extends, and which ends on {base.until:%Y-%m-%d}."
        elif revision.is_chosen_by_date and not base.is_chosen_by_date and base.status != DATED_PARAMETERS:
            cause = f"Its date and status put it in force, but {base.id}, which it extends, never is."
        else:
            continue
        hint = "Keep it within its base's time, or extend a revision that is in force then."
        yield Finding("overlapping-dates", "error", cause, hint, place)


def base_changes(library: Library, revision: Revision) -> Iterator[Finding]:
    """Finds revisions in force that a draft was not written on.

    "In force" goes by status and not by today's date, so that a check never starts to fail overnight.
    """
    document, drafted_on = revision.document, revision.document.data.get("drafted_on")
    if revision.status in (*DATED_STATUSES, DATED_PARAMETERS) or not revision.extends:
        return
    place = document.place("extends" if drafted_on is None else "drafted_on")
    written_on = revision.extends if drafted_on is None else (library.find(str(drafted_on), place).id,)
    seen = lineage(library, [*written_on, *revision.includes])
    in_force = [other.id for other in library.revisions.values() if other.status == "in-force"]
    missed = [
        later
        for later in library.in_order([*in_force, *library.ancestors(revision.id)])
        if later.patch.changes and later not in seen and revision not in lineage(library, [later.id])
    ]
    # One `extends` for them all, since two revisions in force need not extend each other.
    needed = dict.fromkeys([*revision.extends, *(later.id for later in missed)])
    newest = [name for name in needed if not any(name in library.ancestors(other) for other in needed)]
    extends = f"[{', '.join(newest)}]" if newest[1:] else newest[0]
    advice = f"write `extends: {extends}`" if drafted_on is None else "drop `drafted_on`"
    for later in missed:
        changed = [change.name for change in later.patch.changes]
        cause = f"This was drafted on {listed(written_on)}; {later.id} has since changed {listed(changed)}."
        if both := [name for name in own_nodes(revision) if name in changed]:
            cause += f" Both change {listed(both)}."
        hint = f"See `rdpa diff {written_on[0]} {later.id}`, bring the draft up to date, and {advice}."
        if revision.status == WHAT_IF and not both:
            continue  # it is meant to go on top of any rules
        # A built-in revision stands for a filing, which was not written for the release that brought it.
        if came_in(later) <= (revision.rules_release or FIRST_RELEASE):
            yield Finding("base-changed", "error", cause, hint, place, later.id)
        elif both:  # a draft that passed under its own release still passes
            hint += "" if revision.is_built_in else f" Then write `rules_release: {this_release()}`."
            yield Finding("base-changed", "warning", cause, hint, place, later.id)
