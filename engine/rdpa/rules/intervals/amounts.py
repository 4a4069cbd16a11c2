"""The settlement steps that say who pays and who is paid: those with the setting `amount`."""

from collections.abc import Iterable, Mapping

from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.compile.graph import with_ancestors
from rdpa.rules.formula.units import DOLLARS
from rdpa.rules.operations.positions import QSE

RESOURCE_TYPE = "resource_type"
PARTIES = QSE, RESOURCE_TYPE
NET = "net"


def word_of(step: Step) -> str:
    """Returns the word that heads the amount's column, which is blank for any other step."""
    return str(step.node.settings.get("amount", step.node.former_amount if step.type.unit == DOLLARS else ""))


def amount_steps(steps: Mapping[str, Step], by: str) -> list[Step]:
    """Lists the amounts of one kind of party. With no net among them, they are ordinary values."""
    found = [step for step in steps.values() if word_of(step) and step.type.axes == {by}]
    return found if NET in map(word_of, found) else []


def amount_names(steps: Mapping[str, Step]) -> set[str]:
    return {step.node.name for by in PARTIES for step in amount_steps(steps, by)}


def amount_columns(all_rules: Iterable[CompiledRules]) -> dict[str, str]:
    """Maps each word to the name of its node, by QSE if there is one. The net is last."""
    words, names = set[str](), dict[str, str]()
    for compiled in all_rules:
        words |= {word_of(compiled.steps[name]) for name in amount_names(compiled.steps)}
        amounts = filter(word_of, compiled.steps.values())
        for step in sorted(amounts, key=lambda step: bool(step.type.axes - {QSE})):
            names.setdefault(word_of(step), step.node.name)
    return {word: names[word] for word in sorted(words, key=lambda word: (word == NET, word))}


def settling_nodes(compiled: CompiledRules) -> set[str]:
    """Names the amounts, and each node that they rest on but no price does."""
    of_amounts = with_ancestors(compiled.graph, amount_names(compiled.steps))
    return (of_amounts - with_ancestors(compiled.graph, compiled.result_steps)) & compiled.steps.keys()
