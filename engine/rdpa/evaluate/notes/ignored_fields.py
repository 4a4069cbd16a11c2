"""Notes on what a deployment gives that the rules do not read for its kind."""

from collections.abc import Iterable, Iterator

import numpy as np

from rdpa.case.model import Case
from rdpa.common.arrays import Flags, Labels
from rdpa.common.fields import FACTORS_PREFIX, INPUTS_PREFIX
from rdpa.common.notes import Note
from rdpa.common.wording import listed
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.places import has_factors
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.deployment_reads import PLACE, fields_read

_FACTORS = FACTORS_PREFIX.removesuffix(".")
# Every row must give `mw`, and a table works out `highest_eea_level`, so the user cannot leave them out.
_UNASKED = ("kind", "mw", "published", "highest_eea_level")
_READ_AS = {"node": PLACE, _FACTORS: PLACE}


def ignored_field_notes(evaluation: Evaluation) -> Iterator[Note]:
    """Notes each field that is given but not read. Unknown kinds and inputs have notes of their own."""
    case, compiled = evaluation.case, evaluation.compiled
    # An example that expects no notes must go on passing.
    if not case.deployments.size or evaluation.ruleset.chosen_by.is_under_test:
        return
    kinds, published = case.deployments["kind"].tolist(), case.deployments["published"].tolist()
    counted = compiled.kinds
    for field, rows in _given_fields(case, compiled):
        read_as = _READ_AS.get(field, field)
        if read_as == PLACE and case.constraints.size and "pricing_run" in evaluation.needed():
            continue  # `place_notes` names the rows
        sorts = dict.fromkeys((kinds[row], published[row]) for row in np.flatnonzero(rows).tolist())
        readers = [kind for kind in counted if read_as in fields_read(compiled, kind)]
        ignoring = dict.fromkeys(
            kind
            for kind, is_published in sorts
            if kind in counted and read_as not in fields_read(compiled, kind, is_published)
        )
        if ignoring:
            # A kind that normally reads the field ignores it only in rows marked `published`.
            names = [f"published {kind}" if kind in readers else kind for kind in ignoring]
            why = _reason(read_as, readers, ignoring)
            text = f"`{field}` is ignored for {listed(names)}. {why}"
            yield Note("field-ignored", text, nodes=tuple(ignoring))


def _reason(field: str, readers: list[str], ignoring: Iterable[str]) -> str:
    if all(kind in readers for kind in ignoring):
        return "With `published`, the MW count just as they are given."
    if readers:
        return f"These rules read it only for {listed(readers)}."
    if field == PLACE:
        return "These rules do not add a deployment's MW at its place."
    return "These rules read it for no kind of deployment."


def _given_fields(case: Case, compiled: CompiledRules) -> Iterator[tuple[str, Flags]]:
    """Yields each field and the rows that give it. A time counts only if it puts the run outside its row."""
    table, now = case.deployments, case.time.timestamp()
    for name, column in table.columns.items():
        input_name = name.removeprefix(INPUTS_PREFIX)
        is_undeclared = name.startswith(INPUTS_PREFIX) and input_name not in compiled.inputs_and_memory
        if name in _UNASKED or name.startswith(FACTORS_PREFIX) or is_undeclared:
            continue
        if isinstance(column, Labels):
            yield name, ~column.among(("", table.field_of(name).default))
        elif name == "start":
            yield name, table[name] > now
        elif name == "recall":
            yield name, table[name] <= now
        else:
            yield name, ~np.isnan(table[name])
    yield _FACTORS, has_factors(case)
