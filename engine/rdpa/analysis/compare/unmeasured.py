"""Finds the differences between two rulesets that one case cannot show."""

from dataclasses import replace
from typing import NamedTuple

from rdpa.common.notes import Note
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.notes.unmeasured import further_unmeasured
from rdpa.evaluate.result import Result
from rdpa.rules.differences import is_changed_between


class Unmeasured(NamedTuple):
    nodes: tuple[str, ...]
    notes: tuple[Note, ...]  # for the nodes that neither result has a note on


def unmeasured_between(step_cache: StepCache, baseline: Result, result: Result) -> Unmeasured:
    """A change that both rulesets make is left out, since it is no part of their difference."""
    old, new = baseline.ruleset, result.ruleset
    named = baseline._unmeasured + result._unmeasured
    evaluation = Evaluation(step_cache, new)
    for name in result._needed:
        evaluation[name]
    more = further_unmeasured(old, evaluation, named)
    nodes = [name for name in named if is_changed_between(old.compiled, new.compiled, name)]
    nodes += (name for change in more for name in change.nodes)
    pair, prefix = (old.label, new.label), f"From {old.label} to {new.label}: "
    notes = tuple(replace(change.note, template=prefix + change.note.template, rules=pair) for change in more)
    return Unmeasured(tuple(dict.fromkeys(nodes)), notes)
