"""How many small mistakes in the shipped rulesets would `rdpa check` or `rdpa test` catch?

    python tools/mutate.py [ID...]

Each mutant is one edit to one file, made in memory. It is caught if the check finds a fault or an example
fails. One that is merely ill-formed (bad syntax, type or unit) never counts as caught.
Exits with 1 below 95%.
"""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from rdpa.authoring.check.run import blocking_faults, check_revision
from rdpa.authoring.examples.coverage import CoverageRecorder
from rdpa.authoring.examples.load import Example, examples_of
from rdpa.authoring.examples.run import run_example
from rdpa.authoring.lineage import own_nodes
from rdpa.common.documents.document import parse_document
from rdpa.common.errors import SourceLocation
from rdpa.dispatch.solver import Solver
from rdpa.rules.files.library import Library, load_library
from rdpa.rules.files.revision import Revision, revision_of
from rdpa.rules.formula.names import INPUTS
from rdpa.rules.formula.tree import Expr

TARGET = 0.95
_SWAPS = {"min": "max", "max": "min", "lowest": "highest", "highest": "lowest"}
# Each comparison is reversed, and each inequality also has its boundary moved.
_OPERATORS = {
    "+": ("-",),
    "-": ("+",),
    "==": ("!=",),
    "!=": ("==",),
    "in": ("not in",),
    "not in": ("in",),
    "<": (">", "<="),
    "<=": (">=", "<"),
    ">": ("<", ">="),
    ">=": ("<=", ">"),
}
_KEY_SIGNS = {"add_to_gtbd": "subtract_from_gtbd", "subtract_from_gtbd": "add_to_gtbd"}
_OTHER_BOUNDARY = {
    "next_interval": "next_hour",
    "next_hour": "next_interval",
    "next_day": "day_after_next",
    "day_after_next": "next_day",
    "day_end": "month_end",
    "month_end": "year_end",
    "year_end": "month_end",
    "day": "month",
    "month": "year",
    "year": "month",
}
_UNITS_FOR_ZERO = ("", " MW", " $/MWh", " $/h", " minutes", " MW/min", " $/MMBtu", " MMBtu/MWh")
_OPEN_CHOICES = {
    "directed_by": ["ERCOT", "TO"],
    "status": ("ONOS",),
    "deployment.kind": ("ers",),
    "deployed_for": ("nonspin", "drrs"),
    "service.name": ("rrs", "regup"),
}
# A status that is dropped from its list and still used is the only fault that counts as caught by the check.
_WELL_FORMED = {"unknown-value"}


@dataclass(frozen=True)
class Mutant:
    kind: str
    node: str
    place: SourceLocation
    old: str
    tries: Sequence[str]  # the first that is well formed is the mutant


def mutants(revision: Revision) -> Iterator[Mutant]:
    nodes = own_nodes(revision)
    for verb, section, name, entry in revision.entries():
        path = (verb, section, name)
        for key in entry.keys() & _KEY_SIGNS.keys():
            yield Mutant("sign", name, revision.document.key_place(*path, key), key, [_KEY_SIGNS[key]])
        boundaries = nodes[name].settings.keys() & {"from", "until", "since"}
        for key in sorted(boundaries) if section == "settlement" else ():
            place = revision.document.place(*path, *(() if key in entry else ("latch",)), key)
            old = nodes[name].settings[key]
            yield Mutant("calendar", name, place, old, [_OTHER_BOUNDARY[old]])
        default = nodes[name].formulas.get("default")
        is_formula = "formula" in entry or (default and default.op not in ("number", "flag"))
        if section in ("parameters", "readings", "inputs", "definitions") and not is_formula:
            for key in sorted(entry.keys() & {"value", "values", "default", "permits"}):
                yield from _value_mutants(revision, (*path, key), entry[key])
        else:
            for formula in nodes[name].formulas.values():
                yield from _formula_mutants(name, formula, None)


def _value_mutants(revision: Revision, path: tuple[Any, ...], value: Any) -> Iterator[Mutant]:
    name, place = path[2], revision.document.place(*path)
    if isinstance(value, Mapping):
        for key, inner in value.items():
            yield from _value_mutants(revision, (*path, key), inner)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            if isinstance(item, str):
                # Repeating its neighbor drops it from the list.
                yield Mutant("status", name, revision.document.place(*path, index), item, [value[index - 1]])
            else:
                yield from _value_mutants(revision, (*path, index), item)
    else:
        yield _constant_mutant(name, place, str(value).lower(), ("",))


def _constant_mutant(node: str, place: SourceLocation, old: str, units: Sequence[str]) -> Mutant:
    old = old.removesuffix("%")
    if old in ("true", "false"):
        tries = ["false" if old == "true" else "true"]
    elif re.fullmatch(r"\d{4}-\d\d-\d\d", old):
        tries = [str(date.fromisoformat(old) + timedelta(days=1))]
    elif float(old):
        # The last two are for a window or a latch, which must be whole intervals.
        tries = [f"{float(old) * factor:.10g}" for factor in (1.1, 0.9, 1.125, 2)]
    else:
        tries = [f"1{unit}" for unit in units]
    return Mutant("constant", node, place, old, tries)


def _formula_mutants(node: str, expr: Expr, parent: Expr | None) -> Iterator[Mutant]:
    source, written = expr.source, expr.source.text[expr.start : expr.end]
    if expr.op in _OPERATORS:
        at = source.place_of(source.text.index(expr.op, expr.args[0].end))
        kind = "sign" if expr.op in ("+", "-") else "comparison"
        yield from (Mutant(kind, node, at, expr.op, [new]) for new in _OPERATORS[expr.op])
    elif expr.op == "negate":
        yield Mutant("sign", node, expr.place, "-", [""])
    elif expr.op == "call" and expr.value in _SWAPS:
        yield Mutant("min/max", node, expr.place, expr.value, [_SWAPS[expr.value]])
    elif expr.op in ("number", "flag"):
        yield _constant_mutant(node, expr.place, written.split()[0], _UNITS_FOR_ZERO)
    elif expr.op == "list":
        items = list(re.finditer("'[^']*'", written))
        for index, item in enumerate(items):
            yield Mutant(
                "status", node, source.place_of(expr.start + item.start()), item[0], [items[index - 1][0]]
            )
    elif expr.op == "text" and parent and parent.op in ("==", "!="):
        field = parent.args[0].value
        choices = _OPEN_CHOICES.get(field) or sorted(INPUTS[field].type.choices or ())
        yield Mutant("status", node, expr.place, written, [repr(c) for c in choices if c and c != expr.value])
    for arg in expr.args:
        yield from _formula_mutants(node, arg, expr)


class MutantTester:
    def __init__(self, library: Library, with_examples: Iterable[Revision]) -> None:
        self._library = library
        self._solver = Solver(fast=True)
        # Only an example that reads a node can notice a change in it.
        self._readers: dict[tuple[str, str], list[tuple[str, Example]]] = defaultdict(list)
        for revision in with_examples:
            for example in examples_of(revision):
                recorder = CoverageRecorder(revision)
                result = run_example(library, revision, example, self._solver, recorder)
                if not result.passed:
                    raise SystemExit(f"{result.place}: this example fails with nothing changed.")
                for key in {(node.revision, node.name) for node in recorder.nodes_read}:
                    self._readers[key].append((revision.id, example))

    def verdict(self, revision: Revision, mutant: Mutant) -> tuple[str, str]:
        """`check`, `test`, `survived` or `ill-formed`, and the text that was tried."""
        for new in mutant.tries:
            edited = _apply(revision, mutant, new)
            library = Library({**self._library.revisions, revision.id: edited})
            codes = {fault.code for fault in blocking_faults(library, edited)}
            if codes <= _WELL_FORMED:
                return "check" if codes else self._run_examples(library, edited, mutant.node), new
        return "ill-formed", mutant.tries[0]

    def _run_examples(self, library: Library, edited: Revision, node: str) -> str:
        # Its own examples are the likeliest to fail, and a series is the slowest.
        readers = self._readers[edited.id, node]
        for owner, example in sorted(readers, key=lambda of: ("series" in of[1].entry, of[0] != edited.id)):
            if not run_example(library, library.revisions[owner], example, self._solver).passed:
                return "test"
        return "check" if any(finding.fails for finding in check_revision(library, edited)) else "survived"


def _apply(revision: Revision, mutant: Mutant, new: str) -> Revision:
    lines = (revision.document.text or "").split("\n")
    row, column = (mutant.place.line or 0) - 1, (mutant.place.column or 0) - 1
    before, found, after = lines[row][:column], *lines[row][column:].partition(mutant.old)[1:]
    if before + found + after != lines[row] or not found:
        raise SystemExit(f"{mutant.place}: '{mutant.old}' is not written here.")
    lines[row] = before + new + after
    return revision_of(parse_document("\n".join(lines), revision.document.file))


def main(ids: Sequence[str]) -> int:
    library = load_library()
    tester, tally = MutantTester(library, library.revisions.values()), Counter[tuple[str, str]]()
    for revision in map(library.find, ids or library.revisions):
        edits = list(mutants(revision))
        # The control: a file that is only read again must not count as caught.
        if edits and tester.verdict(revision, replace(edits[0], tries=[edits[0].old]))[0] != "survived":
            raise SystemExit(f"{revision.id} fails with nothing changed.")
        for mutant in edits:
            verdict, new = tester.verdict(revision, mutant)
            tally[mutant.kind, verdict] += 1
            if verdict not in ("check", "test"):
                where = f"{revision.id}:{mutant.place.line}:{mutant.place.column}"
                print(f"{verdict}: {where} {mutant.node}: '{mutant.old}' to '{new}'", flush=True)
    print(f"\n{'Kind':<12}{'Mutants':>8}{'check':>8}{'test':>8}{'Missed':>8}")
    for kind in sorted({kind for kind, _ in tally}):
        row = [tally[kind, "check"], tally[kind, "test"], tally[kind, "survived"] + tally[kind, "ill-formed"]]
        print(f"{kind:<12}" + "".join(f"{count:>8}" for count in (sum(row), *row)))
    caught = sum(count for (_, verdict), count in tally.items() if verdict in ("check", "test"))
    share = caught / max(tally.total(), 1)
    print(f"\n{caught} of {tally.total()} mutants caught: {share:.1%}")
    return 0 if share >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
