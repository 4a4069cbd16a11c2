"""What a result would have been on another reading of the text, or had a missing input met a condition."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from rdpa.common.errors import RdpaError
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.missing import input_lacked_by
from rdpa.pricing.notes import listed
from rdpa.pricing.prices import by_product, rounded
from rdpa.pricing.what_if import assuming, holding
from rdpa.rules.formula.types import Typed

_A_CENT = 0.01


def reading_notes(evaluation: Evaluation) -> Iterator[str]:
    read = _behind_the_prices(evaluation)
    for name in evaluation.program.sections.get("readings", ()):
        if name not in read:
            continue
        node, value = evaluation.program.steps[name].node, not evaluation[name]
        if moved := _moved(evaluation, assuming(evaluation.work, evaluation.ruleset, {name: value}), "adder"):
            word = str(value).lower()
            yield (
                f"On another reading of {node.cite}, {moved}. In question: {node.says} "
                f"With --set {name}={word}: {' '.join(node.settings[f'if_{word}'].split())}"
            )


def missing_input_notes(evaluation: Evaluation) -> Iterator[str]:
    """A comparison with a missing value is false. This says so wherever a price hangs on it."""
    if not any(worked.undecided for worked in evaluation.work.done.values()):
        return
    read = _behind_the_prices(evaluation)
    undecided = {
        str(comparison.expr): (step, comparison)
        for name, step in evaluation.program.steps.items()
        if name in read
        for comparison in evaluation.worked(name).undecided
    }

    def moved_by(holds: Callable[[Typed], bool]) -> str:
        other = holding(evaluation, holds)
        return _moved(evaluation, other, "adder") or _moved(evaluation, other, "price")

    alone = {text: moved_by(lambda each, text=text: str(each.expr) == text) for text in undecided}  # type: ignore[misc]
    # `a and b` shows nothing until both hold.
    together = moved_by(lambda _: True) if undecided and not any(alone.values()) else ""
    for text, (step, comparison) in undecided.items():
        if moved := alone[text] or together:
            lacked = input_lacked_by(evaluation.formulas, step, comparison)
            yield (
                f"{f'`{lacked}` is not given' if lacked else 'A value is missing'}, so the step "
                f"'{step.node.name}' ({step.node.cite}) takes `{text}` as false. If "
                f"{'it' if alone[text] else 'all such conditions'} held, {moved}. "
                "Give the value, or have the rule say with `default` or `given` what stands in for it."
            )


def _behind_the_prices(evaluation: Evaluation) -> set[str]:
    outputs = {"dispatch_run", "energy_adder", "energy_price", "service_adder", "service_price"}
    return evaluation.needed(*(outputs & evaluation.needed()))


def _moved(evaluation: Evaluation, other: Evaluation, what: str) -> str:
    """Each "adder" or "price" that differs by a cent or more, in words."""
    before = by_product(evaluation, what)
    with suppress(RdpaError):
        moves = [
            f"the {product} {what} would be {_dollars(figure)} (not {_dollars(before.get(product, 0))})"
            for product, figure in by_product(other, what).items()
            if abs(rounded(figure - before.get(product, 0))) >= _A_CENT
        ]
        return listed(moves, most=len(moves))
    return "this run could not be priced"


def _dollars(figure: float) -> str:
    return f"{'-' * (round(figure, 2) < 0)}${abs(figure):,.2f}"
