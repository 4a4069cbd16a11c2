"""What a replay handed one run, and notes on the rules that one run with no past cannot show."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Any, TypeVar

import networkx as nx

from rdpa.analysis.trace import number_text
from rdpa.case.model import Case
from rdpa.case.published_case import PublishedCase
from rdpa.common.notes import Note, texts
from rdpa.common.wording import counted, dollars, listed
from rdpa.evaluate.prices import ENERGY, HALF_A_CENT
from rdpa.evaluate.result import Result
from rdpa.evaluate.steps.memory import Memory
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.compile.graph import with_ancestors
from rdpa.rules.differences import changed_nodes, inputs_of, starting_rules
from rdpa.rules.formula.units import DATE
from rdpa.rules.operations.declared import unit_size

Priced = TypeVar("Priced", bound=Result)
_ACTS_LATER, _SETTLEMENT_ONLY = "acts-later", "settlement-only"
OVER_TIME_CODES = ("no-past", _ACTS_LATER, _SETTLEMENT_ONLY)


@dataclass(frozen=True)
class ReplayedRun:
    """One run of a replay under one SPEC. `in_force` is what the rules in force were handed."""

    folder: str
    spec: str
    basis: str
    memory: Memory
    in_force: Memory
    energy_adder: float | None
    has_other_rules: bool  # the SPEC now stands for other rules than it did in the replay


def given_names(case: Case) -> set[str]:
    """Names the inputs that a case gives, on either basis."""
    if isinstance(case, PublishedCase):
        return {name for name, given in case.runs.inputs.items() if given[0]}
    return set(case.input_names)


def with_past_notes(result: Priced, case: Case, run: ReplayedRun | None) -> Priced:
    """Adds the notes on what the run was handed, and on what only a replay can show."""
    given, ruleset = given_names(case), result.ruleset
    notes = list(_replay_notes(result, run, given)) if run else []
    later, settled = _changes_over_time(ruleset.compiled, starting_rules(ruleset, case.time).compiled)
    if not run:
        notes += (_acts_later_note(name, changed) for name, changed in later if _hides(name, changed, given))
    if settled:
        text = (
            f"One run cannot show {listed(settled)}, since settlement values are worked out for each 15 "
            "minutes. `rdpa replay` works them out."
        )
        notes.append(Note(_SETTLEMENT_ONLY, text, nodes=settled))
    if not notes:
        return result
    return replace(result, notes=(*result.notes, *texts(notes)), _notes=(*result._notes, *notes))


def _hides(name: str, changed: tuple[str, ...], given: set[str]) -> bool:
    """A new latch that is given can be seen to act. A change to what trips an old one cannot."""
    return name not in given or name not in changed


def _acts_later_note(name: str, changed: tuple[str, ...]) -> Note:
    subject = (
        f"`{name}`" if name in changed else f"The change to {listed(changed)} acts through `{name}`, which"
    )
    text = (
        f"{subject} depends on earlier runs, and one run has no past. To see its effect, run `rdpa replay` "
        "under the same rules, and give its folder to `run`, `explain` or `compare` with --replay FOLDER."
    )
    return Note(_ACTS_LATER, text, nodes=changed)


@lru_cache(maxsize=64)
def _changes_over_time(
    compiled: CompiledRules, before: CompiledRules
) -> tuple[list[tuple[str, tuple[str, ...]]], tuple[str, ...]]:
    """Finds the changes that act only later, by the quiet node that they act through, and what only settles.

    A `previous` or latch that is not quiet has its own note.
    """
    changed = changed_nodes(compiled, before)
    if not changed:
        return [], ()
    over_time = compiled.graph_over_time
    in_one_run = with_ancestors(compiled.graph, compiled.result_steps)
    later = []
    for name, step in compiled.remembered.items():
        if name in in_one_run and step.node.settings.get("quiet") and not inputs_of(step):
            earlier = with_ancestors(
                nx.DiGraph(over_time.subgraph({name, *(over_time.nodes - in_one_run)})), [name]
            )
            later += [(name, own)] if (own := tuple(node for node in changed if node in earlier)) else []
    idle = set(changed) - with_ancestors(over_time, compiled.result_steps)
    reached = idle.union(*(nx.descendants(over_time, name) for name in idle))
    settled = [name for name in compiled.sections.get("settlement", ()) if name in reached]
    reported = [name for name in settled if compiled.steps[name].node.settings.get("report")]
    return later, tuple(reported or settled)


def _replay_notes(result: Result, run: ReplayedRun, given: set[str]) -> Iterator[Note]:
    compiled, replay = result.ruleset.compiled, f"The replay in {run.folder}"
    under = "" if run.spec == result.ruleset.spec else f", under {run.spec},"
    handed = _memory_text(compiled, run.memory) or "nothing: no latch was on, and no `previous` had a value"
    text = f"{replay}{under} handed this run {handed}."
    if overruled := [f"`{name}`" for name in compiled.remembered if name in given]:
        text += f" The value that you give is used for {listed(overruled)}."
    if run.in_force and run.in_force != run.memory:
        text += (
            f" It handed the rules in force {_memory_text(compiled, run.in_force) or 'a past of their own'}."
        )
    yield Note("handed", text)
    if run.has_other_rules:
        text = (
            f"These rules are not those that {run.folder} replayed as {run.spec}: a file or --set differs. "
            "They are handed its past all the same. Replay again to get their own."
        )
        yield Note("replay-other-rules", text)
    ours, theirs = result.adders[ENERGY], run.energy_adder
    if theirs is not None and (ours is None or abs(ours - theirs) >= HALF_A_CENT):
        text = (
            f"{replay} has an energy adder of {dollars(theirs)} for this run, on the {run.basis} basis. "
            "To get that, give the files and options that it was given."
        )
        yield Note("replay-differs", text)


def _memory_text(compiled: CompiledRules, memory: Memory) -> str:
    steps = compiled.remembered
    return "; ".join(f"`{name}` {_value_text(steps[name], memory[name])}" for name in steps if name in memory)


def _value_text(step: Step, value: Any) -> str:
    if isinstance(value, Mapping):
        return f"for {counted(len(value), next(iter(step.type.axes), 'row'))}"
    if isinstance(value, list):
        return "with no exact value"
    if math.isnan(value):
        return "as missing"
    if step.type.kind == "flag":
        return f"= {str(bool(value)).lower()}"
    if step.type.unit == DATE:
        return f"= {date.fromordinal(int(value))}"
    return f"= {number_text(value / unit_size(step.as_input))} {step.as_input.settings['unit']}".strip()
