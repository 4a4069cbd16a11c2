"""`rdpa explain`: the answer, the reasons for it, and then every step."""

from collections.abc import Iterator, Sequence

from rdpa.analysis.explain.explanation import Explanation, LimitChange
from rdpa.analysis.explain.shares import round_to_total
from rdpa.common.wording import cents, counted, dollars, joined, megawatts
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.views.kit.blocks import Block, Facts, Section, TableBlock, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.result.outputs import output_tables
from rdpa.views.result.prices import case_fact, price_table, result_facts
from rdpa.views.result.trace import trace_sections

_MOST_ROWS = 10


def explanation_output(explanation: Explanation, show_all: bool) -> CommandOutput:
    return CommandOutput(
        lambda: [answer(explanation), *overview(explanation), *details(explanation, show_all)],
        explanation.to_dict,
        explanation.rows,
        lambda: explanation.result.notes,
    )


def answer(explanation: Explanation) -> str:
    result = explanation.result
    adder, price = dollars(result.adders[ENERGY]), dollars(result.prices[ENERGY])
    opening = f"The energy adder is {adder}/MWh, and the energy price {price}."
    if not result.active_categories:
        return f"{opening} No category of deployment is active."
    rule = result.ruleset.compiled.steps["energy_adder"].node
    pricing = f" {_pricing_run_text(explanation)}" if result.pricing else ""
    return f"{opening}{pricing} By {rule.cite}: {rule.says}"


def _pricing_run_text(explanation: Explanation) -> str:
    result, moves = explanation.result, []
    if mw := result.gtbd_adjustment_mw:
        moves.append(f"serves {megawatts(abs(mw))} {'more' if mw > 0 else 'less'}")
    relaxed, widened = _relaxed_and_widened(explanation)
    if relaxed:
        fall = sum(each.ldl_fall for each in relaxed)
        moves.append(f"relaxes {counted(len(relaxed), 'resource')} by {megawatts(fall)}")
    if widened:
        moves.append(f"widens the limits of {counted(len(widened), 'resource')}")
    actions = joined(moves) or "changes no limit and no MW"
    lambdas = [dollars(run.system_lambda) for run in (result.pricing, result.dispatch) if run]
    return f"The pricing run {actions}. Its lambda is {lambdas[0]}, against the dispatch run's {lambdas[1]}."


def overview(explanation: Explanation) -> list[Block]:
    facts = dict([*result_facts(explanation.result), case_fact(explanation.case)])
    return [Facts(list(facts.items())), price_table(explanation.result)]


def details(explanation: Explanation, show_all: bool) -> list[Section]:
    most = None if show_all else _MOST_ROWS
    relaxed, widened = _relaxed_and_widened(explanation)
    return [
        Section("Outputs", list(output_tables(explanation.result, most))),
        Section("Active categories, and their shares of the adder", list(_categories(explanation))),
        Section("Deployments", list(_deployments(explanation, most))),
        Section("Relaxed for the pricing run", list(_limits(relaxed, most))),
        Section("Widened for the pricing run", list(_limits(widened, most))),
        Section("Who set each price", list(_setters(explanation, most))),
        notes_section(explanation.result.notes),
        *trace_sections(explanation.steps, show_all),
    ]


def _relaxed_and_widened(explanation: Explanation) -> tuple[list[LimitChange], list[LimitChange]]:
    limits = explanation.limits
    return [each for each in limits if each.category], [each for each in limits if not each.category]


def _categories(explanation: Explanation) -> Iterator[Block]:
    result, shares = explanation.result, explanation.shares
    if not result.active_categories:
        return
    nodes = [result.ruleset.compiled.steps[name].node for name in result.active_categories]
    yield Facts([(node.name, f"{node.cite}: {node.says}") for node in nodes])
    if len(nodes) == 1 and all(len(each) == 1 for each in shares.by_product.values()):
        yield f"As the only active category, {nodes[0].name} has the whole of each adder."
        return
    products = [name for name, each in shares.by_product.items() if name == ENERGY or any(each.values())]
    names = list(dict.fromkeys(name for product in products for name in shares.by_product[product]))
    columns = [
        _share_column(result, product, [shares.by_product[product].get(n, 0.0) for n in names])
        for product in products
    ]
    yield TableBlock(["Share, $/MWh", *products], list(zip([*names, "Adder"], *columns, strict=True)))
    yield shares.method


def _share_column(result: Result, product: str, shares: Sequence[float]) -> list[str]:
    """The shares, rounded so that they add up to the adder as printed, and then the adder."""
    total = cents(result.adders[product])
    return [*map(cents, round_to_total(shares, float(total.replace(",", "")), 2)), total]


def _deployments(explanation: Explanation, most: int | None) -> Iterator[Block]:
    lines = [
        (each.kind, f"{megawatts(each.counted_mw)} of {megawatts(each.mw)} count. {each.reason}".strip())
        for each in explanation.deployments
    ]
    if lines:
        yield Facts(_shortened(lines, most and 2 * most))
    if terms := explanation.gtbd_terms:
        steps = explanation.result.ruleset.compiled.steps
        rows = [[name, steps[name].node.cite, cents(mw, signed=True)] for name, mw in terms.items()]
        if len(rows) > 1:
            rows.append(["In all", "", cents(explanation.result.gtbd_adjustment_mw, signed=True)])
        yield TableBlock(["Added to GTBD by", "Paragraph", "MW"], rows, text_columns=2)


def _limits(changes: Sequence[LimitChange], most: int | None) -> Iterator[Block]:
    if not changes:
        return
    fall, rise = sum(each.ldl_fall for each in changes), sum(each.hdl_rise for each in changes)
    hdls = f" and HDLs {'rise' if rise > 0 else 'fall'} by {megawatts(abs(rise))}" if rise else ""
    ldls = f"LDLs {'rise' if fall < 0 else 'fall'} by {megawatts(abs(fall))}"
    yield f"{counted(len(changes), 'resource')}. In all, {ldls}{hdls}."
    rows = [
        [each.resource + (f" ({each.category})" if each.category else "")]
        + [_from_to(*pair) for pair in (each.ldl, each.hdl, each.base_point)]
        for each in changes[:most]
    ]
    yield TableBlock(["MW", "LDL", "HDL", "Base Point"], rows)
    if len(rows) < len(changes):
        yield f"These Base Points move most. {_more_text(len(changes) - len(rows))}"


def _from_to(before: float, after: float) -> str:
    return " to ".join(dict.fromkeys(f"{round(mw, 1) + 0.0:,.10g}" for mw in (before, after)))


def _setters(explanation: Explanation, most: int | None) -> Iterator[Block]:
    for run, setters in explanation.setters.items():
        lines = [(f"  {each.of}", f"{dollars(each.price)}, set by {each.by}") for each in setters]
        shown = _shortened(lines, most and most + len(explanation.result.adders))
        yield Facts([(f"{run.capitalize()} run", ""), *shown])


def _shortened(facts: list[tuple[str, str]], most: int | None) -> list[tuple[str, str]]:
    if most is None or len(facts) <= most:
        return facts
    return [*facts[:most], ("...", _more_text(len(facts) - most))]


def _more_text(count: int) -> str:
    return f"With --all, explain lists {count:,} more."
