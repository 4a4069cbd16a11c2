"""Says which of the differences between two results are not measured."""

from dataclasses import replace
from typing import NamedTuple

from rdpa.common.notes import Note
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.not_measured import unmeasured_changes, unmeasured_notes
from rdpa.evaluate.result import Result
from rdpa.rules.differences import changed_upstream


class Unmeasured(NamedTuple):
    nodes: tuple[str, ...]
    notes: tuple[Note, ...]  # for the nodes that neither result has a note on


def unmeasured_between(step_cache: StepCache, baseline: Result, result: Result) -> Unmeasured:
    """Leaves out a change that both rulesets make, since it is no part of their difference."""
    old, new, noted = baseline.ruleset, result.ruleset, baseline._unmeasured + result._unmeasured
    evaluation = Evaluation(step_cache, new)
    for name in result._needed:
        evaluation[name]
    found = unmeasured_changes(evaluation, old)
    further = [(node, reason) for node, reason in found if node not in noted and reason.kind not in noted]
    sides = (old.compiled, new.compiled), (new.compiled, old.compiled)
    nodes = [node for node in noted if any(changed_upstream(*side, (node,)) for side in sides)]
    pair, prefix = (old.label, new.label), f"From {old.label} to {new.label}: "
    notes = (replace(note, template=prefix + note.template, rules=pair) for note in unmeasured_notes(further))
    return Unmeasured(tuple(dict.fromkeys([*nodes, *(node for node, _ in further)])), tuple(notes))
