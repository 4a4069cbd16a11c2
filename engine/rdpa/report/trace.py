"""Steps of the rule with their values."""

from collections.abc import Sequence

from rich.console import Console

from rdpa.pricing.trace import TracedStep
from rdpa.report.outline import Block, Card, Grid, Section, print_sections
from rdpa.rules.node import Node

_SETTINGS = ("parameters", "readings")


def print_trace(out: Console, steps: Sequence[TracedStep], idle_too: bool = False) -> None:
    """Prints what `pricing.trace.trace_of` gives."""
    print_sections(out, trace_sections(steps, idle_too))


def trace_sections(steps: Sequence[TracedStep], idle_too: bool = False) -> list[Section]:
    """Unless `idle_too`, a step that selects, adds or offers nothing is only named."""
    settings = [step for step in steps if step.node.section in _SETTINGS]
    worked = [step for step in steps if step.node.section not in _SETTINGS]
    quiet = [] if idle_too else [step for step in worked if step.idle]
    blocks: list[Block] = [_card(step) for step in worked if step not in quiet]
    if quiet:
        blocks.insert(0, f"With nothing to act on here: {', '.join(step.node.name for step in quiet)}.")
    rows = [[step.node.name, step.node.cite, step.value] for step in settings]
    table = [Grid(["Name", "Paragraph", "Value"], rows, left=3)] if rows else []
    return [Section("Parameters and readings used", table), Section("The steps, in order", blocks)]


def node_card(node: Node, pairs: Sequence[tuple[str, str]], origin: Sequence[str]) -> Card:
    doubt = ["unconfirmed"] if node.mark == "unconfirmed" else []
    return Card(node.name, [node.cite, *origin, *doubt], node.says, pairs)


def _card(step: TracedStep) -> Card:
    pairs = [("Formula", "\n".join(step.formula)), ("Given", ", ".join(step.given)), ("Value", step.value)]
    return node_card(step.node, [(label, text) for label, text in pairs if text], [step.node.revision])
