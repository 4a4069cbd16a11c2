"""One YAML file: a revision's identity and dates, and the patch that it makes."""

import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any

from rdpa.common.documents.document import Document
from rdpa.common.documents.schema import FORMAT, check_format, schema_faults
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import fold
from rdpa.rules.faults import raise_any, recording
from rdpa.rules.files.misplaced_keys import misplaced_key_hint
from rdpa.rules.files.read_node import NodeReader, time_at
from rdpa.rules.files.removals import removal_fault
from rdpa.rules.formula.units import unit_spelled
from rdpa.rules.node import BROKEN, SECTIONS, Node
from rdpa.rules.parameters import refuse_sign_in_percent

# A revision is chosen by date only if it has a date and one of these statuses.
DATED_STATUSES = ("in-force", "approved", "expired")
DATED_PARAMETERS = "parameters"
NOT_MODELLED = "not-modelled"
WHAT_IF = "what-if"  # it asks a question of any rules, and proposes nothing
PRACTICE = "practice"  # it sets readings, and so fits any base
SUFFIXES = (".yaml", ".yml", ".json")
_CONDITIONS = ("only_with", "only_without")
_HEADER = (
    "format",
    "id",
    "title",
    "status",
    "rules_release",
    "extends",
    "includes",
    "effective",
    "until",
    "source",
    "checked",
    *_CONDITIONS,
)


def normal_id(text: str) -> str:
    """Puts an id in its usual spelling: 'NPRR 1311', 'nprr-1311' and '1311' are all nprr1311."""
    folded = re.sub(r"[\s_]+", "-", text.strip().lower())
    return re.sub(r"^(nprr-?)?0*(?=\d+(-[a-z].*)?$)", "nprr", folded)


def is_path(term: str) -> bool:
    return term.lower().endswith(SUFFIXES) or "/" in term or "\\" in term


@dataclass(frozen=True)
class Change:
    verb: str  # add, replace or remove
    name: str
    revision: str
    place: SourceLocation
    node: Node | None = None


@dataclass(frozen=True)
class Patch:
    changes: tuple[Change, ...]
    renumbered: Mapping[str, str]
    faults: tuple[RdpaError, ...]

    @property
    def added(self) -> list[Node]:
        return [change.node for change in self.changes if change.node and change.verb == "add"]


@dataclass(frozen=True)
class Edition:
    """The last edition of the Protocols that the rules were checked against."""

    through: date
    says: str


@dataclass(frozen=True, eq=False)
class Revision:
    id: str
    title: str
    status: str
    extends: tuple[str, ...]
    includes: tuple[str, ...]  # a bundle's members
    effective: datetime | None
    until: datetime | None
    document: Document = field(repr=False)
    checked: Edition | None = None
    is_built_in: bool = False  # a field, so that a worker that is sent the revision knows too

    @property
    def source(self) -> str:
        return str(self.document.data.get("source", ""))

    @property
    def unconfirmed(self) -> str:
        return str(self.document.data.get("unconfirmed", ""))

    @property
    def rules_release(self) -> int:
        """The release of the built-in rules that the file was written for, or 0 if it does not say."""
        return int(self.document.data.get("rules_release", 0))

    @property
    def is_bundle(self) -> bool:
        """Says whether it only gathers others. A variant may include its base, and have changes too."""
        return bool(self.includes) and not self.patch.changes

    @property
    def is_chosen_by_date(self) -> bool:
        return self.effective is not None and self.status in DATED_STATUSES

    def fits(self, names: Container[str]) -> bool:
        """Says whether it applies to rules that have the nodes with those names."""
        needed, excluded = (self.document.data.get(key) for key in _CONDITIONS)
        return (not needed or needed in names) and excluded not in names

    @property
    def is_conditional(self) -> bool:
        return not self.document.data.keys().isdisjoint(_CONDITIONS)

    def spans(self, at: datetime) -> bool:
        """Says whether the revision has dates that include that time."""
        return self.effective is not None and self.effective <= at and (self.until is None or at < self.until)

    def in_force(self, at: datetime) -> bool:
        return self.status in DATED_STATUSES and self.spans(at)

    def entries(self) -> Iterator[tuple[str, str, str, Any]]:
        """Yields the verb, section, name and entry of each node, skipping any part that is not a mapping."""
        for verb in ("add", "replace"):
            for section, named in _mapping(self.document.data.get(verb)).items():
                if section in SECTIONS:
                    yield from ((verb, section, name, entry) for name, entry in _mapping(named).items())

    @cached_property
    def patch(self) -> Patch:
        """Its changes, which are read on first use, since most commands need few of the files."""
        faults = _schema_faults(self.document)
        fails_schema = bool(faults)
        changes = []
        names = frozenset(name for _, _, name, _ in self.entries())
        for verb, section, name, _ in self.entries():
            place = self.document.key_place(verb, section, name)
            node = Node(str(name), section, BROKEN, self.id, place)
            with recording(faults):
                if not (fails_schema and self._is_malformed(verb, section, name)):
                    node = NodeReader(self.document, self.id, verb, section, name, names).read()
                    refuse_sign_in_percent(node)
            changes.append(Change(verb, node.name, self.id, place, node))
        removed = self.document.data.get("remove")
        for index, name in enumerate(removed if isinstance(removed, list) else ()):
            if isinstance(name, str):  # folded, so that a name in the wrong case has only the one fault
                changes.append(Change("remove", fold(name), self.id, self.document.place("remove", index)))
        renumbered = {name: str(cite) for name, cite in _mapping(self.document.data.get("renumber")).items()}
        return Patch(tuple(changes), renumbered, tuple(faults))

    def _is_malformed(self, verb: str, section: str, name: str) -> bool:
        """Says whether the entry fails the schema in more than `cite`, `says` and `mark`, which are prose."""
        entry = self.document.data[verb][section][name]
        header = {key: self.document.data[key] for key in ("format", "id", "title", "status")}
        cited = {**entry, "cite": "0", "says": "-", "mark": "filing"} if isinstance(entry, dict) else entry
        return bool(schema_faults(Document.of({**header, verb: {section: {name: cited}}}, ""), "ruleset"))


def _mapping(value: Any) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {}


def _schema_faults(document: Document) -> list[RdpaError]:
    if removal := removal_fault(document):
        return [*_schema_faults(replace(document, data={**document.data, "remove": []})), removal]
    return [_with_better_hint(fault) for fault in schema_faults(document, "ruleset")]


def _with_better_hint(fault: RdpaError) -> RdpaError:
    hint, code = fault.hint, fault.code
    # A schema's fault gives the key, any bad value, and the path to an unknown key.
    (key, value, *_), path = (*fault._details, "", ""), fault._details[2:]
    if code == "missing-key" and key == "cite":
        hint = "Name the paragraph that it comes from, as in `cite: 6.5.7.3.1(2)(c)`."
        code = "missing-citation"
    elif code == "unknown-key" and key in SECTIONS:
        hint = "A section goes directly under `add:` or `replace:`."
    elif code == "unknown-key":
        hint = misplaced_key_hint(key, path) or hint
    elif key == "unit" and value.lower() in ("%", "percent", "pct"):
        hint = "Leave `unit` out: a share has none, and 10% is 0.1."
    return RdpaError(fault.cause, hint, fault.place, code)


def revision_of(document: Document) -> Revision:
    data = document.data
    if not isinstance(data, dict):
        hint = "A ruleset begins with `format: 1`; `rdpa new ID` writes one to start from."
        raise RdpaError("This is not a ruleset.", hint, SourceLocation(document.file, 1, 1), "bad-value")
    check_format(document)
    _normalize_spellings(data)
    header = replace(document, data={key: data[key] for key in _HEADER if key in data})
    if schema_faults(header, "ruleset"):
        raise_any(_schema_faults(document))
    effective, until = (
        time_at(document, data[key], key) if key in data else None for key in ("effective", "until")
    )
    if until and not (effective and effective < until):
        cause, hint = "`until` needs an earlier `effective` time.", "Add `effective`, or correct the dates."
        raise RdpaError(cause, hint, document.place("until"), "overlapping-dates")
    for key in data.keys() & _CONDITIONS if data["status"] != DATED_PARAMETERS else ():
        cause = f"Only a file with `status: {DATED_PARAMETERS}` can have `{key}` for all its nodes."
        raise RdpaError(cause, "Give each node its own `only_with`.", document.key_place(key), "bad-value")
    extends, includes = (_references(data.get(key, [])) for key in ("extends", "includes"))
    id_, title = normal_id(str(data["id"])), " ".join(data["title"].split())
    return Revision(
        id_, title, data["status"], extends, includes, effective, until, document, _edition(document)
    )


def _edition(document: Document) -> Edition | None:
    if not (checked := document.data.get("checked")):
        return None
    through = time_at(document, checked["through"], "checked", "through").date()
    return Edition(through, " ".join(checked.get("says", "").split()))


def _normalize_spellings(data: dict[str, Any]) -> None:
    """Accepts the format in quotes, a status or a mark in any letter case, and any spelling of a unit."""
    if "format" in data:
        data["format"] = FORMAT
    sections = (named for verb in ("add", "replace") for named in _mapping(data.get(verb)).values())
    entries = [entry for named in sections for entry in _mapping(named).values()]
    for entry in entries:
        if isinstance(unit := _mapping(entry).get("unit"), str):
            entry["unit"] = unit_spelled(unit.replace(" ", "")) or unit
    for entry, key in [(data, "status"), *((entry, "mark") for entry in entries)]:
        if isinstance(_mapping(entry).get(key), str):
            entry[key] = fold(entry[key]).replace("_", "-")


def _references(written: Any) -> tuple[str, ...]:
    terms = [str(term) for term in (written if isinstance(written, list) else [written])]
    return tuple(term if is_path(term) else normal_id(term) for term in terms)
