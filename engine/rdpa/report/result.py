"""One result in the terminal."""

from rich.console import Console

from rdpa.pricing.result import ENERGY, Result, price_rows
from rdpa.report.figures import cents, clock, megawatts
from rdpa.report.terminal import labelled, plain, print_notes, table
from rdpa.rules.ruleset import Ruleset

_DIGEST_SHOWN = len("sha256:") + 12


def rules_summary(ruleset: Ruleset) -> str:
    return f"{ruleset.spec}: {', '.join(ruleset.revisions)} ({ruleset.digest[:_DIGEST_SHOWN]})"


def result_facts(result: Result) -> list[tuple[str, str]]:
    facts = [("SCED run", clock(result.time)), ("Rules", rules_summary(result.ruleset))]
    if overrides := result.ruleset.overrides:
        facts.append(
            ("Set", ", ".join(f"{name} = {str(value).lower()}" for name, value in overrides.items()))
        )
    moved = result.gtbd_adjustment_mw
    adjustment = f"GTBD {megawatts(moved, signed=True) if moved else 'unchanged'}"
    facts.append(("Active", ", ".join(result.active_categories) or "no category"))
    facts.append(("Pricing run", adjustment if result.pricing else "not needed"))
    if check := result.base_point_check:
        match = f"{check['within_1_mw']:,} of {check['online']:,} on line are within 1 MW of ERCOT's"
        facts.append(("Base Points", match))
    return facts


def print_result(out: Console, result: Result) -> None:
    columns = {"dispatch_price": "Dispatch run", "pricing_price": "Pricing run"}
    if result.reserve_adder or len(result.adders) == 1:
        columns["reserve_adder"] = "Reserve adder"
    columns |= {"adder": "Adder", "price": "Final price"}
    rows = [
        [
            "energy (lambda)" if row["product"] == ENERGY else f"{row['product']} (MCPC)",
            *(plain(cents(row[key]), "bold" if key == "adder" else "") for key in columns),
        ]
        for row in price_rows(result)
    ]
    out.print(labelled(result_facts(result)), "", table(["$/MWh", *columns.values()], rows))
    print_notes(out, result.notes)
