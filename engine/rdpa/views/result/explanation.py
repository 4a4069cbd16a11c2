"""`rdpa explain`: the answer, the reasons for it, and then every step."""

from collections.abc import Iterator, Sequence

from rdpa.analysis.explain.explanation import Explanation, LimitChange
from rdpa.analysis.explain.shares import round_to_total
from rdpa.analysis.published.explanation import PublishedExplanation
from rdpa.common.wording import cents, counted, dollars, joined, megawatts
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.views.kit.blocks import Block, Detail, Document, Facts, Headline, Section, Tiles
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import CHANGE, Column, Table, number_columns
from rdpa.views.result.outputs import output_tables
from rdpa.views.result.prices import case_fact, price_table, result_facts, result_notes
from rdpa.views.result.published_explanation import published_blocks
from rdpa.views.result.trace import trace_sections
from rdpa.views.rules.sources import case_source_facts, rules_phrase

_MOST_ROWS = 10


def explanation_output(explanation: Explanation, show_all: bool) -> CommandOutput:
    return CommandOutput(
        lambda: explanation_document(explanation, show_all).blocks,
        explanation.to_dict,
        explanation.rows,
        lambda: explanation.result.notes,
    )


def explanation_document(explanation: Explanation, show_all: bool = False) -> Document:
    result, case = explanation.result, explanation.case
    facts = dict([*result_facts(result), case_fact(case), *case_source_facts(case, [result.ruleset])])
    if isinstance(explanation, PublishedExplanation):
        blocks = published_blocks(explanation, Facts(list(facts.items())))
    else:
        blocks = _model_blocks(explanation, Facts(list(facts.items())), None if show_all else _MOST_ROWS)
    blocks += [result_notes(result), *trace_sections(explanation.steps, show_all)]
    return Document("explain", f"The adder under {rules_phrase(result.ruleset.label)}", blocks)


def _model_blocks(explanation: Explanation, facts: Facts, most: int | None) -> list[Block]:
    result = explanation.result
    relaxed, widened = _relaxed_and_widened(explanation)
    tiles = [
        ("System Lambda", dollars(result.dispatch.system_lambda), "dispatch run"),
        ("Energy adder", dollars(result.adders[ENERGY]), "per MWh"),
        ("Energy price", dollars(result.prices[ENERGY]), "before congestion"),
    ]
    return [
        Headline(_answer(explanation)),
        Tiles(tiles),
        facts,
        price_table(result),
        Detail(lambda: _supply_section(result)),
        Section("Outputs", list(output_tables(result, most))),
        Section("Active categories, and their shares of the adder", list(_categories(explanation))),
        Section("Deployments", list(_deployments(explanation, most))),
        Section("Relaxed for the pricing run", list(_limits(relaxed, most))),
        Section("Widened for the pricing run", list(_limits(widened, most))),
        Section("Who set each price", list(_setters(explanation, most))),
    ]


def _supply_section(result: Result) -> Iterator[Section]:
    from rdpa.views.result.supply_chart import supply_chart  # Matplotlib is slow to import

    yield Section("Supply curves", [supply_chart("supply", result)])


def _answer(explanation: Explanation) -> str:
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
        fall = sum(limit.ldl_fall for limit in relaxed)
        moves.append(f"relaxes {counted(len(relaxed), 'resource')} by {megawatts(fall)}")
    if widened:
        moves.append(f"widens the limits of {counted(len(widened), 'resource')}")
    actions = joined(moves) or "changes no limit and no MW"
    lambdas = [dollars(run.system_lambda) for run in (result.pricing, result.dispatch) if run]
    return f"The pricing run {actions}. Its lambda is {lambdas[0]}, against the dispatch run's {lambdas[1]}."


def _relaxed_and_widened(explanation: Explanation) -> tuple[list[LimitChange], list[LimitChange]]:
    limits = explanation.limits
    return [limit for limit in limits if limit.category], [limit for limit in limits if not limit.category]


def _categories(explanation: Explanation) -> Iterator[Block]:
    result, shares = explanation.result, explanation.shares
    if not result.active_categories:
        return
    nodes = [result.ruleset.compiled.steps[name].node for name in result.active_categories]
    yield Facts([(node.name, f"{node.cite}: {node.says}") for node in nodes])
    if len(nodes) == 1 and all(len(parts) == 1 for parts in shares.by_product.values()):
        yield f"As the only active category, {nodes[0].name} has the whole of each adder."
        return
    products = [name for name, parts in shares.by_product.items() if name == ENERGY or any(parts.values())]
    names = list(dict.fromkeys(name for product in products for name in shares.by_product[product]))
    columns = [
        _share_column(result, product, [shares.by_product[product].get(n, 0.0) for n in names])
        for product in products
    ]
    yield Table(
        ["Share, $/MWh", *number_columns(*products)],
        zip([*names, "Adder"], *columns, strict=True),
        shares.method,
    )


def _share_column(result: Result, product: str, shares: Sequence[float]) -> list[float]:
    """The shares, rounded so that they add up to the adder as printed, and then the adder."""
    total = float(cents(result.adders[product]).replace(",", ""))
    return [*round_to_total(shares, total, 2), total]


def _deployments(explanation: Explanation, most: int | None) -> Iterator[Block]:
    lines = [
        (row.kind, f"{megawatts(row.counted_mw)} of {megawatts(row.mw)} count. {row.reason}".strip())
        for row in explanation.deployments
    ]
    yield Facts(_shortened(lines, most and 2 * most))
    if terms := explanation.gtbd_terms:
        steps = explanation.result.ruleset.compiled.steps
        rows = [[name, steps[name].node.cite, mw] for name, mw in terms.items()]
        if len(rows) > 1:
            rows.append(["In all", "", explanation.result.gtbd_adjustment_mw])
        yield Table(["Added to GTBD by", "Paragraph", Column("MW", CHANGE)], rows)


def _limits(changes: Sequence[LimitChange], most: int | None) -> Iterator[Block]:
    if not changes:
        return
    fall, rise = sum(change.ldl_fall for change in changes), sum(change.hdl_rise for change in changes)
    hdls = f" and HDLs {'rise' if rise > 0 else 'fall'} by {megawatts(abs(rise))}" if rise else ""
    ldls = f"LDLs {'rise' if fall < 0 else 'fall'} by {megawatts(abs(fall))}"
    yield f"{counted(len(changes), 'resource')}. In all, {ldls}{hdls}."
    rows = [
        [change.resource + (f" ({change.category})" if change.category else "")]
        + [_from_to(*pair) for pair in (change.ldl, change.hdl, change.base_point)]
        for change in changes[:most]
    ]
    more = len(changes) - len(rows)
    caption = f"These Base Points move most. {_more_text(more)}" if more else ""
    yield Table(["MW", *number_columns("LDL", "HDL", "Base Point")], rows, caption)


def _from_to(before: float, after: float) -> str:
    return " to ".join(dict.fromkeys(f"{round(mw, 1) + 0.0:,.10g}" for mw in (before, after)))


def _setters(explanation: Explanation, most: int | None) -> Iterator[Block]:
    for run, setters in explanation.setters.items():
        lines = [(f"  {setter.of}", f"{dollars(setter.price)}, set by {setter.by}") for setter in setters]
        shown = _shortened(lines, most and most + len(explanation.result.adders))
        yield Facts([(f"{run.capitalize()} run", ""), *shown])


def _shortened(facts: list[tuple[str, str]], most: int | None) -> list[tuple[str, str]]:
    if most is None or len(facts) <= most:
        return facts
    return [*facts[:most], ("...", _more_text(len(facts) - most))]


def _more_text(count: int) -> str:
    return f"With --all, explain lists {count:,} more."
