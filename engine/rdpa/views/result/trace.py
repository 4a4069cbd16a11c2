"""Steps of the rule with their values."""

from collections.abc import Sequence

from rdpa.analysis.trace import TracedStep
from rdpa.rules.node import Node
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Card, Section
from rdpa.views.kit.tables import Cell, Table

_SETTINGS = ("parameters", "readings")


def trace_sections(steps: Sequence[TracedStep], with_idle: bool) -> list[Section]:
    """An idle step selects, adds or offers nothing. Unless `with_idle`, it is only named."""
    settings = [step for step in steps if step.node.section in _SETTINGS]
    others = [step for step in steps if step.node.section not in _SETTINGS]
    idle = [] if with_idle else [step for step in others if step.idle]
    blocks: list[Block] = [_card(step) for step in others if step not in idle]
    if idle:
        blocks.insert(0, f"With nothing to act on here: {', '.join(step.node.name for step in idle)}.")
    rows = (
        [Cell(step.node.name, about=About(step.node.name)), step.node.cite, step.value] for step in settings
    )
    table = Table(["Name", "Paragraph", "Value"], rows)
    return [Section("Parameters and readings used", [table]), Section("The steps, in order", blocks)]


def node_card(node: Node, pairs: Sequence[tuple[str, str]], origin: Sequence[str], rules: str = "") -> Card:
    doubt = ["unconfirmed"] if node.mark == "unconfirmed" else []
    return Card(
        node.name, [node.cite, *origin, *doubt], node.says, pairs, About(node.name, node.place, rules=rules)
    )


def _card(step: TracedStep) -> Card:
    pairs = [("Formula", "\n".join(step.formula)), ("Given", ", ".join(step.given)), ("Value", step.value)]
    return node_card(step.node, [(label, text) for label, text in pairs if text], [step.node.revision])
