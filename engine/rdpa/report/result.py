"""One result in the terminal."""

from collections.abc import Mapping

from rich.console import Console

from rdpa.common.figures import cents, clock, megawatts
from rdpa.pricing.prices import ENERGY
from rdpa.pricing.result import Result, price_rows
from rdpa.report.terminal import labelled, print_notes, table
from rdpa.rules.ruleset import Ruleset

_DIGEST_SHOWN = len("sha256:") + 12


def rules_summary(ruleset: Ruleset) -> str:
    return f"{ruleset.spec}: {', '.join(ruleset.revisions)} ({ruleset.digest[:_DIGEST_SHOWN]})"


def overrides_text(overrides: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {str(value).lower()}" for name, value in overrides.items())


def result_facts(result: Result) -> list[tuple[str, str]]:
    facts = [("SCED run", clock(result.time)), ("Rules", rules_summary(result.ruleset))]
    if overrides := result.ruleset.overrides:
        facts.append(("Set", overrides_text(overrides)))
    moved = result.gtbd_adjustment_mw
    adjustment = f"GTBD {megawatts(moved, signed=True) if moved else 'unchanged'}"
    facts.append(("Active", ", ".join(result.active_categories) or "no category"))
    facts.append(("Pricing run", adjustment if result.pricing else _why_no_pricing_run(result)))
    if check := result.base_point_check:
        match = f"{check['within_1_mw']:,} of {check['online']:,} on line are within 1 MW of ERCOT's"
        facts.append(("Base Points", match))
    return facts


def _why_no_pricing_run(result: Result) -> str:
    if not result.active_categories and not any(result.adders.values()):
        return "not needed"
    node = result.ruleset.program.steps["energy_adder"].node
    return f"none, since {node.cite} sets the adder without one. {node.says}"


def price_table(result: Result) -> tuple[list[str], list[list[str]]]:
    columns = {"dispatch_price": "Dispatch run", "pricing_price": "Pricing run"}
    if result.reserve_adder or len(result.adders) == 1:
        columns["reserve_adder"] = "Reserve adder"
    columns |= {"adder": "Adder", "price": "Final price"}
    rows = [
        [
            "energy (lambda)" if row["product"] == ENERGY else f"{row['product']} (MCPC)",
            *(cents(row[key]) for key in columns),
        ]
        for row in price_rows(result)
    ]
    return ["$/MWh", *columns.values()], rows


def constraint_table(result: Result) -> tuple[list[str], list[list[str]]] | None:
    """The constraints that bind in either run, the dearest first."""
    runs = {name: run for name, run in (("Dispatch", result.dispatch), ("Pricing", result.pricing)) if run}
    dearest = {
        name: max(run.shadow_prices.get(name, 0.0) for run in runs.values())
        for each in runs.values()
        for name in each.shadow_prices
    }
    rows = [
        [name, *(cents(each.get(name)) for run in runs.values() for each in (run.shadow_prices, run.flows))]
        for name in sorted(dearest, key=lambda name: -dearest[name])
        if dearest[name] > 0
    ]
    headers = ["Constraint", *(f"{name} {what}" for name in runs for what in ("$/MWh", "MW"))]
    return (headers, rows) if rows else None


def print_result(out: Console, result: Result) -> None:
    prices = table(*price_table(result))
    prices.columns[-2].style = "bold"
    out.print(labelled(result_facts(result)), "", prices)
    if binding := constraint_table(result):
        out.print("", table(*binding))
    print_notes(out, result.notes)
