"""The page of `rdpa explain` and `rdpa run`."""

from rdpa.analysis.explain.explanation import Explanation
from rdpa.common.wording import dollars
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.rules.spec import IN_FORCE
from rdpa.views.kit.blocks import Facts, Section
from rdpa.views.kit.page import blocks_page
from rdpa.views.result.explanation import answer, details, overview
from rdpa.views.result.supply_chart import supply_chart
from rdpa.views.rules.sources import case_source_facts


def explanation_page(explanation: Explanation, show_all: bool = False) -> str:
    result = explanation.result
    tiles = [
        ("System Lambda", dollars(result.dispatch.system_lambda), "dispatch run"),
        ("Energy adder", dollars(result.adders[ENERGY]), "per MWh"),
        ("Energy price", dollars(result.prices[ENERGY]), "before congestion"),
    ]
    supply = Section("Supply curves", [supply_chart("supply", result)])
    sources = Facts(case_source_facts(explanation.case, [result.ruleset]))
    blocks = [sources, *overview(explanation), supply, *details(explanation, show_all)]
    return blocks_page("explain", f"The adder under {rules_name(result)}", blocks, answer(explanation), tiles)


def rules_name(result: Result) -> str:
    return "the rules in force" if result.ruleset.label == IN_FORCE else result.ruleset.label
