"""What an explanation says: the answer, the story behind it, and then the steps."""

from collections.abc import Iterator, Sequence

from rdpa.common.figures import cents, counted, dollars, megawatts
from rdpa.pricing.explanation import Explanation, LimitChange
from rdpa.pricing.prices import ENERGY
from rdpa.pricing.result import Result
from rdpa.pricing.shares import apportioned
from rdpa.report.comparison import case_facts
from rdpa.report.outline import Block, Facts, Grid, Section, notes_section
from rdpa.report.result import price_table, result_facts
from rdpa.report.trace import trace_sections

_MOST_ROWS = 10


def explanation_sections(explanation: Explanation, every: bool) -> list[Section]:
    opening = Section("", [answer(explanation)])
    return [opening, *summary_sections(explanation), *detail_sections(explanation, every)]


def step_rows(explanation: Explanation) -> list[dict[str, str]]:
    return [
        step.to_dict() | {"formula": "; ".join(step.formula), "given": "; ".join(step.given)}
        for step in explanation.steps
    ]


def answer(explanation: Explanation) -> str:
    result = explanation.result
    adder, price = dollars(result.adders[ENERGY]), dollars(result.prices[ENERGY])
    opening = f"The energy adder is {adder}/MWh, and the energy price {price}."
    if not result.active_categories:
        return f"{opening} No category of deployment is active."
    rule = result.ruleset.program.steps["energy_adder"].node
    story = f" {_pricing_story(explanation)}" if result.pricing else ""
    return f"{opening}{story} By {rule.cite}: {rule.says}"


def _pricing_story(explanation: Explanation) -> str:
    result, moves = explanation.result, []
    if mw := result.gtbd_adjustment_mw:
        moves.append(f"serves {megawatts(abs(mw))} {'more' if mw > 0 else 'less'}")
    relaxed, widened = _relaxed_and_widened(explanation)
    if relaxed:
        fall = sum(each.ldl_fall for each in relaxed)
        moves.append(f"relaxes {counted(len(relaxed), 'resource')} by {megawatts(fall)}")
    if widened:
        moves.append(f"widens the limits of {counted(len(widened), 'resource')}")
    does = " and ".join(filter(None, [", ".join(moves[:-1]), *moves[-1:]])) or "changes no limit and no MW"
    lambdas = [dollars(run.system_lambda) for run in (result.pricing, result.dispatch) if run]
    return f"The pricing run {does}. Its lambda is {lambdas[0]}, against the dispatch run's {lambdas[1]}."


def summary_sections(explanation: Explanation) -> list[Section]:
    facts = dict(result_facts(explanation.result)) | dict(case_facts(explanation.case))
    return [Section("", [Facts(list(facts.items())), Grid(*price_table(explanation.result))])]


def detail_sections(explanation: Explanation, every: bool = False) -> list[Section]:
    """With `every`, no row or step is left out."""
    most = None if every else _MOST_ROWS
    relaxed, widened = _relaxed_and_widened(explanation)
    return [
        Section("Active categories, and their shares of the adder", list(_categories(explanation))),
        Section("Deployments", list(_deployments(explanation, most))),
        Section("Relaxed for the pricing run", list(_limits(relaxed, most))),
        Section("Widened for the pricing run", list(_limits(widened, most))),
        Section("Who set each price", list(_setters(explanation, most))),
        notes_section(explanation.result.notes),
        *trace_sections(explanation.steps, every),
    ]


def _relaxed_and_widened(explanation: Explanation) -> tuple[list[LimitChange], list[LimitChange]]:
    limits = explanation.limits
    return [each for each in limits if each.category], [each for each in limits if not each.category]


def _categories(explanation: Explanation) -> Iterator[Block]:
    result, shares = explanation.result, explanation.shares
    if not result.active_categories:
        return
    nodes = [result.ruleset.program.steps[name].node for name in result.active_categories]
    yield Facts([(node.name, f"{node.cite}: {node.says}") for node in nodes])
    if len(nodes) == 1 and all(len(each) == 1 for each in shares.by_product.values()):
        yield f"As the only active category, {nodes[0].name} has the whole of each adder."
        return
    products = [name for name, each in shares.by_product.items() if name == ENERGY or any(each.values())]
    names = list(dict.fromkeys(name for product in products for name in shares.by_product[product]))
    columns = [
        _in_cents(result, product, [shares.by_product[product].get(n, 0.0) for n in names])
        for product in products
    ]
    yield Grid(["Share, $/MWh", *products], list(zip([*names, "Adder"], *columns, strict=True)))
    yield shares.method


def _in_cents(result: Result, product: str, shares: Sequence[float]) -> list[str]:
    total = cents(result.adders[product])
    return [*map(cents, apportioned(shares, float(total.replace(",", "")), 2)), total]


def _deployments(explanation: Explanation, most: int | None) -> Iterator[Block]:
    lines = [
        (each.kind, f"{megawatts(each.counted_mw)} of {megawatts(each.mw)} count. {each.reason}".strip())
        for each in explanation.deployments
    ]
    if lines:
        shown = lines[: most and 2 * most]
        yield Facts([*shown, *([("...", _more(len(lines) - len(shown)))] if shown != lines else [])])
    if terms := explanation.gtbd_terms:
        steps = explanation.result.ruleset.program.steps
        rows = [[name, steps[name].node.cite, cents(mw, signed=True)] for name, mw in terms.items()]
        total = ["In all", "", cents(explanation.result.gtbd_adjustment_mw, signed=True)]
        yield Grid(
            ["Added to GTBD by", "Paragraph", "MW"], [*rows, *([total] if len(rows) > 1 else [])], left=2
        )


def _limits(changes: Sequence[LimitChange], most: int | None) -> Iterator[Block]:
    if not changes:
        return
    fall, rise = sum(each.ldl_fall for each in changes), sum(each.hdl_rise for each in changes)
    hdls = f" and HDLs {'rise' if rise > 0 else 'fall'} by {megawatts(abs(rise))}" if rise else ""
    ldls = f"LDLs {'rise' if fall < 0 else 'fall'} by {megawatts(abs(fall))}"
    yield f"{counted(len(changes), 'resource')}. In all, {ldls}{hdls}."
    rows = [
        [each.resource + (f" ({each.category})" if each.category else "")]
        + [_move(*pair) for pair in (each.ldl, each.hdl, each.base_point)]
        for each in changes[:most]
    ]
    yield Grid(["MW", "LDL", "HDL", "Base Point"], rows)
    if len(rows) < len(changes):
        yield f"These Base Points move most. {_more(len(changes) - len(rows))}"


def _move(before: float, after: float) -> str:
    return " to ".join(dict.fromkeys(f"{round(mw, 1) + 0.0:,.10g}" for mw in (before, after)))


def _setters(explanation: Explanation, most: int | None) -> Iterator[Block]:
    for run, setters in explanation.setters.items():
        shown = setters[: most and most + len(explanation.result.adders)]
        lines = [(each.of, f"{dollars(each.price)}, set by {each.by}") for each in shown]
        more = [("...", _more(len(setters) - len(shown)))] if len(shown) < len(setters) else []
        yield Facts([(f"{run.capitalize()} run", ""), *((f"  {of}", text) for of, text in lines), *more])


def _more(count: int) -> str:
    return f"With --all, explain lists {count:,} more."
