"""A replay as pages and documents name it: drafts by their ids, and the inputs that it was made from."""

from rdpa.study.figures.summary import Summary
from rdpa.study.running.plan import Plan
from rdpa.views.rules.sources import source_facts


def labels_of(plan: Plan) -> dict[str, str]:
    """Maps each SPEC as typed, which is its name in the tables, to its label."""
    return {rules.name: rules.chooser.spec.label for rules in plan.all_rules}


def input_facts(plan: Plan, summary: Summary) -> list[tuple[str, str]]:
    """The files and drafts, and any --set or --input."""
    given = {"Set": plan.request.parameters, "Inputs": plan.request.input_texts}
    return [
        *source_facts(summary.sources, summary.synthetic, (rules.chooser.spec for rules in plan.all_rules)),
        *((label, ", ".join(f"{k} = {v}" for k, v in of.items())) for label, of in given.items() if of),
    ]
