"""The inputs that the rules in use declare, as columns to look for in the files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from rdpa.common.fields import INPUTS_PREFIX
from rdpa.rules.compile.compose import compose
from rdpa.rules.faults import raise_any
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.spec import Spec
from rdpa.tables.kind import ExtraColumn, TableKind, header_key

Kind = TypeVar("Kind", bound=TableKind)


@dataclass(frozen=True, order=True)
class InputColumn:
    name: str
    of: str  # "case", "resource" or "deployment"
    header: str  # the key of the declaration's `column`, or blank
    is_number: bool
    is_text: bool = field(compare=False)

    @property
    def column(self) -> str:
        return INPUTS_PREFIX + self.name


InputColumns = tuple[InputColumn, ...]


def input_columns(specs: Iterable[Spec]) -> InputColumns:
    """Those of the SPECs' rules at any time. The files are read once, so the declarations must agree."""
    found: dict[str, tuple[InputColumn, Node]] = {}
    for node in (node for spec in specs for node in _declarations(spec)):
        settings = node.settings
        header = header_key(settings.get("column", ""))
        is_number, is_text = settings["type"] == "number", settings["type"] == "text"
        own = InputColumn(node.written_name, settings["of"], header, is_number, is_text)
        first, other = found.setdefault(own.name, (own, node))
        if own != first:
            cause = f"The input `{own.name}` has another `of`, `type` or `column` at {other.place}."
            hint = "The files are read once for all the rules. Rename one input, or price the rules apart."
            raise node.fault("bad-value", cause, hint)
    return tuple(sorted(column for column, _ in found.values()))


def _declarations(spec: Spec) -> Iterator[Node]:
    library = spec.on_file
    if not spec.library.inputs:
        return  # saves composing the rules
    starts = sorted(each.effective for each in library.revisions.values() if each.effective)
    *earlier, last = dict.fromkeys(spec.revisions(time) for time in starts if library.in_force(time))
    for revisions in (*earlier, last):
        composition = compose(revisions, spec.library)
        nodes = [node for node in composition.nodes.values() if node.section == "inputs"]
        # Otherwise a fault in a declaration would show first as a table that nobody knows.
        if any(node.operation == BROKEN for node in nodes) and revisions == last:
            raise_any(composition.faults)
        yield from (node for node in nodes if node.operation != BROKEN)


def with_input_columns(kind: Kind, inputs: InputColumns, *levels: str) -> Kind:
    """ERCOT's reports give an input only under its `column`, so that none is taken from them by chance."""
    extras = []
    for each in (each for each in inputs if each.of in levels):
        names = (header_key(each.column), header_key(each.name)) if kind.is_user_made else ()
        if spellings := " ".join((*names, each.header)).strip():
            extras.append(ExtraColumn(each.column, spellings, each.is_number, each.is_text))
    return replace(kind, extras=tuple(extras))
