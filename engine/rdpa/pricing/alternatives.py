"""What a result would have been on another reading of the text, or had a missing input met a condition."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from rdpa.case.edit import with_eea
from rdpa.common.errors import RdpaError
from rdpa.common.figures import dollars
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.missing import input_lacked_by
from rdpa.pricing.prices import by_product, rounded
from rdpa.pricing.screening import screen
from rdpa.pricing.what_if import assuming, holding, on_case

_A_CENT = 0.01
_EEA_LEVELS = (1, 2, 3)
_MEANT_IF_ABSENT = "deployment.since_recall"  # it has not been recalled


def reading_notes(evaluation: Evaluation) -> Iterator[str]:
    read = _behind_the_prices(evaluation)
    for name in (each for each in evaluation.program.sections.get("readings", ()) if each in read):
        node, value = evaluation.program.steps[name].node, not evaluation[name]
        if moved := _moved(evaluation, assuming(evaluation.work, evaluation.ruleset, {name: value})):
            word = str(value).lower()
            yield (
                f"On another reading of {node.cite}, {moved}. In question: {node.says} "
                f"With --set {name}={word}: {' '.join(node.settings[f'if_{word}'].split())}"
            )


def missing_input_notes(evaluation: Evaluation) -> Iterator[str]:
    yield from _of_comparisons(evaluation)
    case = evaluation.case
    if (
        case.is_eea_given
        or evaluation.ruleset.chosen_by.is_under_test
        or not evaluation.inputs.was_read("eea_level")
    ):
        return
    for level in _EEA_LEVELS:
        if moved := _moved(evaluation, on_case(evaluation, with_eea(case, level))):
            yield f"`eea_level` is not given, so there is taken to be no EEA. In Level {level}, {moved}."
            return


def _of_comparisons(evaluation: Evaluation) -> Iterator[str]:
    """A comparison with a missing value is false. This says so wherever a price hangs on it."""
    if not any(worked.undecided for worked in evaluation.work.done.values()):
        return
    read = _behind_the_prices(evaluation)
    undecided = {
        str(comparison.expr): (step, input_lacked_by(evaluation.formulas, step, comparison))
        for name, step in evaluation.program.steps.items()
        if name in read
        for comparison in list(evaluation.worked(name).undecided)
    }

    def moved_by(texts: Collection[str], hold: bool) -> str:
        return _moved(evaluation, holding(evaluation, lambda each: (str(each.expr) in texts) == hold))

    # `a and b` shows nothing until both hold, and `b` is not even reached until `a` does.
    moves = {text: moved_by({text}, True) or moved_by(undecided.keys() - {text}, False) for text in undecided}
    together = moved_by((), False) if len(moves) > 1 and not any(moves.values()) else ""
    for text, (step, lacked) in undecided.items():
        if lacked not in (None, _MEANT_IF_ABSENT) and (moved := moves[text] or together):
            yield (
                f"`{lacked}` is not given, so the step '{step.node.name}' ({step.node.cite}) takes `{text}` "
                f"as false. With a value that met the condition, {moved}. Give one, or have the rule say "
                "with `default` or `given` what stands in for it."
            )


def _behind_the_prices(evaluation: Evaluation) -> set[str]:
    outputs = {"dispatch_run", "energy_adder", "energy_price", "service_adder", "service_price"}
    return evaluation.needed(*(outputs & evaluation.needed()))


def _moved(evaluation: Evaluation, other: Evaluation) -> str:
    """In words, each adder that differs by a cent or more; or if none does, each such price."""
    with suppress(RdpaError):
        screen(other)
        return _moves(evaluation, other, "adder") or _moves(evaluation, other, "price")
    return "this run could not be priced"


def _moves(evaluation: Evaluation, other: Evaluation, what: str) -> str:
    before = by_product(evaluation, what)
    return ", ".join(
        f"the {product} {what} would be {dollars(figure)} (not {dollars(before.get(product, 0))})"
        for product, figure in by_product(other, what).items()
        if abs(rounded(figure - before.get(product, 0))) >= _A_CENT
    )
