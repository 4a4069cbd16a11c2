"""The inputs that the rules in use declare, as columns to look for in the files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from math import inf
from typing import TypeVar

from rdpa.common.fields import INPUTS_PREFIX
from rdpa.rules.node import Node
from rdpa.rules.operations.positions import POSITION_VALUE, portfolio_columns
from rdpa.rules.ruleset import compositions_of, declared_inputs
from rdpa.rules.spec import Spec
from rdpa.tables.kind import ExtraColumn, TableKind, header_key

Kind = TypeVar("Kind", bound=TableKind)


@dataclass(frozen=True, order=True)
class InputColumn:
    name: str
    of: str  # "case", "resource", "deployment" or `PORTFOLIO`
    header: str  # the key of the declaration's `column`, or blank
    is_number: bool
    is_text: bool = field(compare=False)
    # Only a portfolio's column has these. The rules check any other input as they read it.
    unit: str = ""
    least: float = -inf
    most: float = inf

    @property
    def column(self) -> str:
        return INPUTS_PREFIX + self.name


InputColumns = tuple[InputColumn, ...]
PORTFOLIO = "portfolio"
SYSTEM_LOAD_MW = "system_load_mw"
# The published basis reads these, and no rules need declare them.
BUILT_IN_INPUTS = (SYSTEM_LOAD_MW, "mu", "sigma")


def undeclared_built_in_inputs(declared: InputColumns) -> InputColumns:
    """Lists the columns of `BUILT_IN_INPUTS`. Where rules declare an input of that name, theirs is read."""
    names = {column.name for column in declared if column.of != PORTFOLIO}
    return tuple(InputColumn(name, "case", "", True, False) for name in BUILT_IN_INPUTS if name not in names)


def input_columns(specs: Iterable[Spec]) -> InputColumns:
    """Lists the columns for the SPECs' inputs. The files are read once, so the declarations must agree."""
    found: dict[tuple[str, bool], tuple[InputColumn, Node]] = {}
    declared = [
        (own, node, spec.library.revisions[node.revision].is_built_in)
        for spec in specs
        for own, node in (*_of_inputs(spec), *_of_portfolio(spec))
    ]
    # A draft may be older than the built-in input of the same name, and then it must go on being read.
    of_drafts = {own.name for own, _, is_built_in in declared if not is_built_in and own.of != PORTFOLIO}
    for own, node, is_built_in in declared:
        if is_built_in and own.name in of_drafts and own.of != PORTFOLIO:
            continue
        first, other = found.setdefault((own.name, own.of == PORTFOLIO), (own, node))
        if own != first:
            cause = f"The input `{own.name}` has another `of`, `type` or `column` at {other.place}."
            if own.of == PORTFOLIO:
                cause = f"The portfolio's column `{own.name}` has another unit or range at {other.place}."
            hint = (
                "The files are read once for all the rules. Rename one input, or price each SPEC on its own."
            )
            raise node.fault("bad-value", cause, hint)
    return tuple(sorted(column for column, _ in found.values()))


def _of_inputs(spec: Spec) -> Iterator[tuple[InputColumn, Node]]:
    for node in declared_inputs(spec):
        settings = node.settings
        header = header_key(settings.get("column", ""))
        is_number, is_text = settings["type"] == "number", settings["type"] == "text"
        yield InputColumn(node.written_name, settings["of"], header, is_number, is_text), node


def _of_portfolio(spec: Spec) -> Iterator[tuple[InputColumn, Node]]:
    for nodes in (composition.nodes.values() for composition in compositions_of(spec)):
        services = [node.written_name for node in nodes if node.section == "services"]
        for node in (node for node in nodes if node.operation == POSITION_VALUE.name):
            settings = node.settings
            limits = settings.get("unit", ""), settings.get("least", -inf), settings.get("most", inf)
            for name in portfolio_columns(node, services):
                yield InputColumn(name, PORTFOLIO, header_key(name), True, False, *limits), node


def with_input_columns(kind: Kind, inputs: InputColumns, *levels: str) -> Kind:
    """Adds the inputs' columns. In ERCOT's reports only `column` counts, so none matches by chance."""
    extras = []
    for declared in (declared for declared in inputs if declared.of in levels):
        names = (header_key(declared.column), header_key(declared.name)) if kind.is_user_made else ()
        if spellings := " ".join((*names, declared.header)).strip():
            extras.append(ExtraColumn(declared.column, spellings, declared.is_number, declared.is_text))
    return replace(kind, extras=tuple(extras))
