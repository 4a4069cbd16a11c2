"""Loads a revision's examples, from the revision itself or from the file that it names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from rdpa.case.examples import PREFIX
from rdpa.case.load import case_of, load_written_case
from rdpa.case.model import Case
from rdpa.common.documents.document import Document, parse_document
from rdpa.common.documents.schema import FORMAT, check_format, schema_faults
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import read_text
from rdpa.rules.faults import raise_any
from rdpa.rules.files.revision import Revision

BAD_EXAMPLE = "bad-example"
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
        written = self.entry["case"]
        try:
            if isinstance(written, str):
                is_shipped = written.strip().lower().startswith(PREFIX)
                return load_written_case(written if is_shipped else Path(self.document.file).parent / written)
            inner = self.document.part("examples", self.index, "case")
            return case_of(replace(inner, data={"format": FORMAT, **written}))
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
            _ = example.case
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
    hint = "Give it either `expect`, as in `expect: {adders.energy: 1.00}`, or `refused`."
    raise_any(
        RdpaError("This example does not say what should happen.", hint, example.place(), BAD_EXAMPLE)
        for example in examples
        if ("refused" in example.entry) == ("expect" in example.entry)
    )
    return examples
