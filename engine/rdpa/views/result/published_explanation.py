"""The parts of `rdpa explain` that only the published basis has."""

from collections.abc import Iterator

from rdpa.analysis.published.explanation import PublishedExplanation
from rdpa.analysis.published.setters import CAP, AdderSetter
from rdpa.common.bounds import UNKNOWN
from rdpa.common.grouping import grouped
from rdpa.common.wording import joined
from rdpa.evaluate.prices import ENERGY
from rdpa.rules.formula.units import PRICE
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Facts, Headline, Section, Tiles
from rdpa.views.kit.tables import CENTS, Cell, Column, Table, number_columns
from rdpa.views.result import published
from rdpa.views.result.published import answer_text, figure_cell, price_text

_TITLES = {
    "system_lambda": "System Lambda",
    "reserve_adder": "Reserve adder",
    "pricing_lambda": "Pricing run's lambda",
    "energy_adder": "Energy adder",
    "energy_price": "Energy price",
}


def published_blocks(explanation: PublishedExplanation, facts: Facts) -> list[Block]:
    result = explanation.result
    under = {"system_lambda": "dispatch run", "energy_adder": "per MWh", "energy_price": "before congestion"}
    return [
        Headline(_answer(explanation)),
        *published.alert_blocks(result),
        Tiles([(_TITLES[step], price_text(result._run.figure(step)), text) for step, text in under.items()]),
        facts,
        Section(
            "From System Lambda to the price",
            [_path_table(explanation), _rule_text(explanation, "energy_adder")],
        ),
        Section("Ancillary Services", list(_services(explanation))),
        Section("Outputs", list(published.bounded_output_tables(result))),
        Section("Deployed MW", list(_deployed(explanation))),
    ]


def _answer(explanation: PublishedExplanation) -> str:
    result, setter = explanation.result, explanation.set_by[ENERGY]
    if result._is_active is False:
        return f"{answer_text(result)} No category of deployment is active."
    if setter:
        return f"{answer_text(result)} {_setter_text(setter)}{_rise_text(explanation)}"
    is_open = result._is_active and result.adders[ENERGY] is not None and not result._breaks
    return answer_text(result) + (" The figures do not show whether a cap set it." if is_open else "")


def _rule_text(explanation: PublishedExplanation, step: str) -> str:
    rule = explanation.result.ruleset.compiled.steps[step].node
    return f"By {rule.cite}: {rule.says}"


def _setter_text(setter: AdderSetter) -> str:
    if not setter.limit:
        return "The pricing run set it, and no cap did."
    limit = setter.limit.text
    if setter.by == CAP:
        return f"A cap set it: {limit} is {price_text(setter.limit.figure)}, by {setter.limit.cite}."
    return f"No pricing run set it: since {setter.condition}, it is {limit}."


def _rise_text(explanation: PublishedExplanation) -> str:
    """Says what is known of the pricing run, where something else set the adder."""
    run, setter = explanation.result._run, explanation.set_by[ENERGY]
    if not (setter and setter.limit):
        return ""
    rise = run.figure("pricing_lambda").minus(run.figure("system_lambda"))
    if rise.ends[0] is None:
        return " So the figures do not show how far a pricing run would raise System Lambda."
    if setter.hidden and rise.value is not None and setter.hidden.figure.value is None:
        # The cap is on the pricing run's own lambda, so the rise that is known is the rise after it.
        rise = rise._replace(high=float("inf"))
    opening = "Before the cap, the" if setter.by == CAP else "The"
    return f" {opening} rise in System Lambda was {price_text(rise)}."


def _path_table(explanation: PublishedExplanation) -> Table:
    """The prices that lead from System Lambda to the energy price, in the order that the rules read them."""
    run = explanation.result._run
    nodes = [traced.node for traced in explanation.steps if traced.node.section == "steps"]
    types = {node.name: run.compiled.steps[node.name].type for node in nodes}
    prices = [node for node in nodes if not types[node.name].axes and types[node.name].unit == PRICE]
    on_the_way = run.needed("energy_price") | set(_TITLES)
    first = ("system_lambda", "reserve_adder")
    rows = (
        [Cell(_TITLES.get(node.name, node.name), about=About(node.name)), node.cite, figure_cell(figure)]
        for node in sorted(prices, key=lambda node: first.index(node.name) if node.name in first else 2)
        if node.name in on_the_way
        and (not (figure := run.figure(node.name)).is_unknown or node.name in _TITLES)
    )
    return Table(["Step", "Paragraph", Column("$/MWh", CENTS)], rows)


def _deployed(explanation: PublishedExplanation) -> Iterator[Block]:
    deployments, steps = explanation.deployments, explanation.result.ruleset.compiled.steps
    cites = {step.node.written_name: step.node.cite for step in steps.values()}
    differ = any(row.mw != row.counted_mw for row in deployments)
    titles = ["Deployed MW", "Counted MW"] if differ else ["Deployed MW"]
    rows = (
        [
            Cell(row.kind, about=About(row.kind if row.kind in steps else "")),
            cites.get(row.kind, ""),
            row.source or ("not in the report" if row.mw is None else "none given, so taken as 0"),
            *(UNKNOWN if mw is None else mw for mw in (row.mw, row.counted_mw)[: len(titles)]),
        ]
        for row in deployments
    )
    yield Table(["Category", "Paragraph", "From", *number_columns(*titles)], rows)
    yield Facts([(row.kind, row.reason) for row in deployments if row.reason])


def _services(explanation: PublishedExplanation) -> Iterator[Block]:
    """Says what set each service's adder, with services that are alike together."""
    result = explanation.result
    if not result._run.services:
        return
    yield published.bounded_price_table(result)
    if result._is_active is False:
        return
    yield _rule_text(explanation, "service_adder")
    setters = ((service, explanation.set_by[service]) for service in result._run.services)
    by_text = grouped((_setter_text(setter), service) for service, setter in setters if setter)
    yield Facts([(joined(services), text) for text, services in by_text.items()])
