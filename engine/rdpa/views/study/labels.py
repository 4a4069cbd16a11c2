"""A replay as pages and documents name it: drafts by their ids, and the inputs that it was made from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rdpa.study.figures.summary import Summary
from rdpa.study.running.plan import Plan
from rdpa.views.rules.sources import source_facts


def labels_of(plan: Plan) -> dict[str, str]:
    """Each SPEC as typed, which is its name in the tables, to its label."""
    return {each.name: each.chooser.spec.label for each in plan.all_rules}


def with_labels(summary: Summary, labels: Mapping[str, str]) -> Summary:
    """Commands keep their paths, since they are there to be run."""
    changed: dict[str, Any] = {
        key: [replace(each, rules=labels[each.rules]) for each in getattr(summary, key)]
        for key in ("totals", "months", "scores", "worst", "readings", "outputs")
    }
    for key in ("failures", "notes"):
        remarks = getattr(summary, key)
        changed[key] = [replace(each, rules=[labels[name] for name in each.rules]) for each in remarks]
    changed["differences"] = [
        replace(each, adders={labels[name]: adder for name, adder in each.adders.items()})
        for each in summary.differences
    ]
    changed["warning_notes"] = [
        replace(note, rules=tuple(labels.get(name, name) for name in note.rules))
        for note in summary.warning_notes
    ]
    return replace(summary, **changed)


def input_facts(plan: Plan, summary: Summary) -> list[tuple[str, str]]:
    """The files and drafts, and any --set or --input."""
    given = {"Set": plan.request.parameters, "Inputs": plan.request.input_texts}
    return [
        *source_facts(summary.sources, summary.synthetic, (each.chooser.spec for each in plan.all_rules)),
        *((label, ", ".join(f"{k} = {v}" for k, v in of.items())) for label, of in given.items() if of),
    ]
