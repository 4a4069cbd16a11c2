"""Loads a revision's examples, from the revision itself or from the file that it names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from rdpa.authoring.examples.schedule import BAD_EXAMPLE, Schedule, schedule_of
from rdpa.case.examples import PREFIX
from rdpa.case.load import case_of, load_written_case
from rdpa.case.model import Case
from rdpa.common.documents.document import Document, parse_document
from rdpa.common.documents.schema import FORMAT, check_format, schema_faults
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import read_text
from rdpa.common.times import parse_time
from rdpa.rules.faults import raise_any
from rdpa.rules.files.revision import Revision

SETTLEMENT = "settlement"  # begins the path of a value for each 15 minutes
FILE_KEYS = {"format", "examples"}


@dataclass(frozen=True, eq=False)
class Example:
    document: Document = field(repr=False)
    index: int
    entry: Mapping[str, Any] = field(repr=False)

    @property
    def name(self) -> str:
        return " ".join(self.entry["name"].split())

    def place(self, *path: str | int) -> SourceLocation:
        return self.document.key_place("examples", self.index, *path)

    @cached_property
    def case(self) -> Case:
        """The case as it is written, at the time of the series' `start` if it has one."""
        start = self._start()
        case = self._written_case({"time": start.isoformat()} if start else {})
        return replace(case, time=start) if start else case

    @cached_property
    def schedule(self) -> Schedule | None:
        if "series" not in self.entry:
            return None
        return schedule_of(self.document.part("examples", self.index, "series"), self.case)

    @property
    def expectations(self) -> list[Mapping[str, Any]]:
        """What it expects of its one run, or at each time of its series."""
        series = self.entry.get("series")
        return list(series["expect"].values()) if series else [self.entry.get("expect", {})]

    def _start(self) -> datetime | None:
        written = self.entry.get("series", {}).get("start")
        try:
            return parse_time(written) if written else None
        except RdpaError as error:
            raise RdpaError(error.cause, error.hint, self.place("series", "start"), BAD_EXAMPLE) from None

    def _written_case(self, defaults: Mapping[str, Any]) -> Case:
        written = self.entry["case"]
        try:
            if isinstance(written, str):
                is_shipped = written.strip().lower().startswith(PREFIX)
                return load_written_case(written if is_shipped else Path(self.document.file).parent / written)
            inner = self.document.part("examples", self.index, "case")
            return case_of(replace(inner, data={"format": FORMAT, **defaults, **written}))
        except RdpaError as error:
            if error.place and error.place.line:
                raise RdpaError(error.cause, error.hint, error.place, BAD_EXAMPLE) from None
            cause = f"{error.place}: {error.cause}" if error.place else error.cause
            raise RdpaError(cause, error.hint, self.place("case"), BAD_EXAMPLE) from None


def examples_of(revision: Revision) -> tuple[Example, ...]:
    document = revision.document
    if isinstance(named := document.data.get("examples"), str):
        path = Path(document.file).parent / named
        try:
            text = read_text(path)
        except RdpaError as error:
            hint = "Name a file of examples, by its path from this one."
            raise RdpaError(f"{path}: {error.cause}", hint, document.place("examples"), BAD_EXAMPLE) from None
        return _from_file(text, str(path))
    return _listed_in(document)


def example_faults(revision: Revision) -> Iterator[RdpaError]:
    """Yields the errors in a revision's examples that can be found without pricing them."""
    try:
        examples = examples_of(revision)
    except RdpaError as error:
        yield error
        return
    for example in examples:
        try:
            _ = example.case, example.schedule
        except RdpaError as error:
            yield error


@lru_cache(maxsize=32)
def _from_file(text: str, file: str) -> tuple[Example, ...]:
    document = parse_document(text, file)
    data = document.data
    if not (isinstance(data, dict) and set(data) == FILE_KEYS and isinstance(data["examples"], list)):
        hint = "It has just two keys: `format: 1`, and a list under `examples`."
        raise RdpaError("This is not a file of examples.", hint, SourceLocation(file, 1, 1), BAD_EXAMPLE)
    check_format(document)
    return _listed_in(document)


@lru_cache(maxsize=64)
def _listed_in(document: Document) -> tuple[Example, ...]:
    written = document.data.get("examples", [])
    # The schema of an example is part of the ruleset schema, so the list is checked inside a stub ruleset.
    as_ruleset = {"format": FORMAT, "id": "0", "title": "-", "status": "draft", "examples": written}
    raise_any(schema_faults(replace(document, data=as_ruleset), "ruleset"))
    examples = tuple(Example(document, index, entry) for index, entry in enumerate(written))
    raise_any(fault for example in examples for fault in _outcome_faults(example))
    return examples


def _outcome_faults(example: Example) -> Iterator[RdpaError]:
    entry = example.entry
    if "series" in entry:
        hint = "Say what should happen under the series' own `expect`, by time."
        for key in (key for key in ("expect", "refused") if key in entry):
            cause = f"`{key}` is for one run, and this example is a series."
            yield RdpaError(cause, hint, example.place(key), BAD_EXAMPLE)
    elif ("refused" in entry) == ("expect" in entry):
        hint = "Give it either `expect`, as in `expect: {adders.energy: 1.00}`, or `refused`."
        yield RdpaError("This example does not say what should happen.", hint, example.place(), BAD_EXAMPLE)
    for key in (key for key in entry.get("expect", ()) if key.partition(".")[0] == SETTLEMENT):
        if "series" not in entry:
            yield needs_a_series(key, example.place("expect", key))


def needs_a_series(path: str, place: SourceLocation) -> RdpaError:
    cause = f"'{path}' has a value for each 15 minutes, and this example is one SCED run."
    hint = "Make it a series, as in `series: {length: 1 hour, expect: {45 minutes: {settlement.NAME: 1}}}`."
    return RdpaError(cause, hint, place, BAD_EXAMPLE)
