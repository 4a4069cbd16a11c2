"""What the first release had. A built-in part that came later must not break a ruleset written before it."""

from functools import cache
from pathlib import Path

from rdpa.rules.files.library import load_library
from rdpa.rules.files.revision import Revision

# Never add to these, or to the file of names.
_IN_FORCE = frozenset({"nprr626", "nprr1081", "nprr1093", "nprr1148", "rtc-b", "nprr1311"})
_NOT_IN_FORCE = frozenset(
    {"parameters", "puct-51617", "grey-box", "nprr1315-companion"}
    | {f"nprr{number}" for number in (904, 1006, 1091, 1105, 1188, 1198, 1238, 1279, 1307, 1309)}
)


@cache
def first_release_names() -> frozenset[str]:
    return frozenset(Path(__file__).with_name("first_release_names.txt").read_text(encoding="utf-8").split())


def is_newer(revision: Revision) -> bool:
    """Whether it is built in, or a copy of one, and was added or came into force after the first release."""
    was_pending = revision.id in _NOT_IN_FORCE and revision.status != "in-force"
    return revision.id in load_library().revisions and revision.id not in _IN_FORCE and not was_pending
