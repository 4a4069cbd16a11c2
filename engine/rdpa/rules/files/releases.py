"""Says whether a built-in rule is newer than a draft, from the list of what each release brought.

A draft that worked under one release must work under every later one, so whatever is newer gives way to it.
"""

from functools import cache

from rdpa.common.documents.document import read_document
from rdpa.common.errors import RdpaError
from rdpa.common.package import shipped_folder
from rdpa.rules.files.revision import Revision

FIRST_RELEASE = 1


@cache
def first_listed() -> dict[tuple[str, ...], int]:
    """Maps each fact in releases.yaml, such as ("in_force", "nprr1323"), to the first release that has it."""
    releases: dict[tuple[str, ...], int] = {}
    for number, brought in read_document(shipped_folder("rulesets") / "releases/releases.yaml").data.items():
        facts: list[tuple[str, ...]] = []
        for key in ("changes", "dated", "in_force"):
            facts += [(key, revision) for revision in brought[key]]
        for revision, names in brought["changes"].items():
            facts += [("changes", revision, name) for name in names] + [("name", name) for name in names]
        releases = dict.fromkeys(facts, int(number)) | releases
    return releases


@cache
def this_release() -> int:
    return max(first_listed().values())


def refuse_later_release(revision: Revision) -> None:
    if revision.rules_release and revision.rules_release > this_release():
        cause = (
            f"This draft was written for release {revision.rules_release} of the built-in rules, and this "
            f"rdpa has release {this_release()}. It may rely on rules that are missing or different here."
        )
        hint = (
            f"Upgrade rdpa. To use it with these rules all the same, write `rules_release: {this_release()}`."
        )
        raise RdpaError(cause, hint, revision.document.place("rules_release"), "newer-format")


def _release_with(*fact: str) -> int:
    return first_listed().get(fact, this_release() + 1)


def came_in(revision: Revision, node: str = "") -> int:
    """Returns the release that brought the revision as it now stands, with its change to that node.

    A user's file with a built-in id and no `rules_release` is taken for a copy. Any other is never new.
    """
    is_copy = ("changes", revision.id) in first_listed() and not revision.rules_release
    if not (revision.is_built_in or is_copy):
        return FIRST_RELEASE
    return max(
        _release_with("changes", revision.id),
        _release_with("in_force", revision.id) if revision.status == "in-force" else 0,
        _release_with("dated", revision.id) if revision.is_built_in and revision.is_chosen_by_date else 0,
        _release_with("changes", revision.id, node) if revision.is_built_in and node else 0,
    )


def _written_for(revision: Revision) -> int:
    return came_in(revision) if revision.is_built_in else revision.rules_release or FIRST_RELEASE


def is_newer(revision: Revision, than: Revision, node: str = "") -> bool:
    """Says whether the revision, or its change to that node, came after `than` was written."""
    return came_in(revision, node) > _written_for(than)


def is_name_newer(name: str, than: Revision) -> bool:
    """Says whether `than` is a user's file that was written before any built-in node had that name."""
    return not than.is_built_in and _release_with("name", name) > _written_for(than)
