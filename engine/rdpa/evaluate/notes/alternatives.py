"""Notes on how prices would move under another reading, or if a missing input met a condition."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

from rdpa.case.edit import with_eea
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note
from rdpa.common.small_figures import amount_text, has_moved
from rdpa.common.wording import dollars
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import by_row_name, output_unit, outputs_of
from rdpa.evaluate.prices import by_product, price_of, resource_prices, rounded, service_prices
from rdpa.evaluate.refusals import refuse_bad_case
from rdpa.evaluate.steps.missing import input_lacked_by
from rdpa.evaluate.what_if import with_case, with_missing_as_true, with_step_values
from rdpa.rules.formula.types import RESOURCE, SERVICE
from rdpa.rules.operations import CAPPED_LMP, PRICING_CAPPED_LMP, RESULT_STEPS, SETTLEMENT_POINT_PRICE

_SETTLED_PRICES = {
    SETTLEMENT_POINT_PRICE: "Settlement Point Price",
    CAPPED_LMP: "LMP",
    "system_lambda": "System Lambda",
    "reserve_adder": "reserve adder",
    "mcpc": "MCPC",
}
_PRICING_RUN_PRICES = {
    "pricing_lambda": "pricing run's lambda",
    "pricing_mcpc": "pricing run's MCPC",
    PRICING_CAPPED_LMP: "pricing run's LMP",
}
_A_CENT = 0.01
_EEA_LEVELS = (1, 2, 3)
_MEANT_IF_ABSENT = "deployment.since_recall"  # if missing, the deployment has not been recalled


def reading_notes(evaluation: Evaluation) -> Iterator[Note]:
    read = _steps_read_by_prices(evaluation)
    for name in (reading for reading in evaluation.compiled.sections.get("readings", ()) if reading in read):
        node, value = evaluation.compiled.steps[name].node, not evaluation[name]
        other = with_step_values(evaluation.step_cache, evaluation.ruleset, {name: value})
        if moved := _describe_moves(evaluation, other):
            word = str(value).lower()
            yield Note(
                "other-reading",
                f"On another reading of {node.cite}, {{moved}}. In question: {node.says} "
                f"With --set {name}={word}: {' '.join(node.settings[f'if_{word}'].split())}",
                {"moved": moved},
                nodes=(name,),
            )


def missing_input_notes(evaluation: Evaluation) -> Iterator[Note]:
    yield from _comparison_notes(evaluation)
    case, is_example = evaluation.case, evaluation.ruleset.chosen_by.is_under_test
    if case.is_eea_given or is_example:
        return
    if not any("eea_level" in record.inputs for record in evaluation.step_cache.done.values()):
        return
    for level in _EEA_LEVELS:
        if moved := _describe_moves(evaluation, with_case(evaluation, with_eea(case, level))):
            template = "`eea_level` is not given, so there is taken to be no EEA. In Level {level}, {moved}."
            yield Note("eea-not-given", template, {"level": level, "moved": moved})
            return


def _comparison_notes(evaluation: Evaluation) -> Iterator[Note]:
    """Notes each comparison that was false for lack of a value, if a price depends on it."""
    if not any(record.with_missing for record in evaluation.step_cache.done.values()):
        return
    read = _steps_read_by_prices(evaluation)
    found = {
        str(comparison.expr): (step, input_lacked_by(evaluation.formulas, step, comparison))
        for name, step in evaluation.compiled.steps.items()
        if name in read
        for comparison in list(evaluation.record(name).with_missing)
    }

    def moved_by(texts: Collection[str], are_true: bool) -> str:
        """Describes the moves with only those comparisons true, or with all but those."""
        other = with_missing_as_true(evaluation, lambda test: (str(test.expr) in texts) == are_true)
        return _describe_moves(evaluation, other, with_pricing_run=True)

    # `a and b` moves no price until both are true, and `b` is not evaluated until `a` is true.
    moves = {text: moved_by({text}, True) or moved_by(found.keys() - {text}, False) for text in found}
    together = moved_by((), False) if len(moves) > 1 and not any(moves.values()) else ""
    for text, (step, lacked) in found.items():
        if lacked not in (None, _MEANT_IF_ABSENT) and (moved := moves[text] or together):
            yield Note(
                "missing-taken-as-false",
                f"`{lacked}` is not given, so the step '{step.node.name}' ({step.node.cite}) takes `{text}` "
                "as false. With a value that met the condition, {moved}. Give one, or have the rule say "
                "with `default` or `given` what stands in for it.",
                {"moved": moved},
                nodes=(step.node.name,),
            )


def _steps_read_by_prices(evaluation: Evaluation) -> frozenset[str]:
    return evaluation.needed(*evaluation.needed().intersection(evaluation.compiled.result_steps))


def _describe_moves(evaluation: Evaluation, other: Evaluation, with_pricing_run: bool = False) -> str:
    """Describes each adder that differs by a cent or more, or else other prices; then each output."""
    with suppress(RdpaError):
        refuse_bad_case(other)
        prices = next(filter(None, _price_moves(evaluation, other, with_pricing_run)), "")
        return ", ".join(filter(None, (prices, *_output_moves(evaluation, other))))
    return "this run could not be priced"


def _price_moves(evaluation: Evaluation, other: Evaluation, with_pricing_run: bool) -> Iterator[str]:
    """Describes the move in each sort of price, or yields '' if it has none. Settled prices come first."""
    yield _moves_of(evaluation, other, "adder")
    yield _moves_of(evaluation, other, "price")
    has_both = with_pricing_run and all("pricing_run" in side.needed() for side in (evaluation, other))
    for step, title in {**_SETTLED_PRICES, **(_PRICING_RUN_PRICES if has_both else {})}.items():
        old, new = (_prices_by_row(side, step) for side in (evaluation, other))
        sizes = {row: abs(rounded(price - old.get(row, 0))) for row, price in new.items()}
        if sizes and sizes[row := max(sizes, key=sizes.__getitem__)] >= _A_CENT:
            whose = f" of {row}" if row else ""
            yield f"the {title}{whose} would be {dollars(new[row])} (not {dollars(old.get(row, 0))})"


def _prices_by_row(evaluation: Evaluation, step: str) -> Mapping[str, float]:
    axes = RESULT_STEPS[step].axes
    if axes == SERVICE:
        return service_prices(evaluation, step, evaluation["dispatch_run"])
    if axes == RESOURCE:
        names = evaluation.case.resources["name"].tolist()
        return dict(zip(names, resource_prices(evaluation, step).tolist(), strict=True))
    return {"": price_of(evaluation, step)}


def _output_moves(evaluation: Evaluation, other: Evaluation) -> Iterator[str]:
    """Describes each output that moves. For one with many rows, it takes the row that moves most."""
    before = outputs_of(evaluation)
    for name, value in outputs_of(other).items():
        old, new = by_row_name(before[name]), by_row_name(value)
        unit = output_unit(evaluation.compiled.steps[name])
        if moved := [row for row in new if has_moved(old.get(row, 0), new[row], unit, _A_CENT)]:
            row = max(moved, key=lambda row: abs(new[row] - old.get(row, 0)))
            whose, amount = f" of {row}" if row else "", f"{amount_text(new[row], unit)} {unit}".strip()
            yield f"{name}{whose} would be {amount} (not {amount_text(old.get(row, 0), unit)})"


def _moves_of(evaluation: Evaluation, other: Evaluation, what: str) -> str:
    before = by_product(evaluation, what)
    return ", ".join(
        f"the {product} {what} would be {dollars(figure)} (not {dollars(before.get(product, 0))})"
        for product, figure in by_product(other, what).items()
        if abs(rounded(figure - before.get(product, 0))) >= _A_CENT
    )
