"""`rdpa run`: the facts and prices of one result."""

from collections.abc import Iterator, Mapping

from rdpa.analysis.published.result import PublishedResult
from rdpa.case.model import Case
from rdpa.case.published_case import PublishedCase
from rdpa.common.notes import Note
from rdpa.common.wording import clock, megawatts
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result, output_rows, price_rows
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.blocks import Block, Facts, Headline, Section, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import Table, number_columns
from rdpa.views.result import published
from rdpa.views.result.outputs import output_tables
from rdpa.views.rules.revisions import rules_summary


def result_output(result: Result) -> CommandOutput:
    return CommandOutput(
        lambda: _blocks(result),
        result.to_dict,
        lambda: [*price_rows(result), *output_rows(result)],
        lambda: result.notes,
    )


def note_span(note: Note, text: str) -> Span:
    """Ties the text that shows a note to the note's node and file line."""
    return Span(text, about=About(note.nodes[0] if note.nodes else "", note.place))


def result_notes(result: Result) -> Section:
    return notes_section(list(dict.fromkeys(note_span(note, note.text) for note in result._notes)))


def case_fact(case: Case) -> tuple[str, str]:
    if isinstance(case, PublishedCase):
        demand = "" if case.load_mw is None else f", load {megawatts(case.load_mw)}"
    else:
        demand = f", GTBD {megawatts(case.gtbd_mw)}"
    eea = f", EEA Level {case.eea_level}" if case.eea_level else ""
    return "SCED run", f"{clock(case.time)}{demand}{eea}"


def override_facts(overrides: Mapping[str, object]) -> list[tuple[str, str]]:
    """What --set gave, if anything."""
    text = ", ".join(f"{name} = {str(value).lower()}" for name, value in overrides.items())
    return [("Set", text)] if text else []


def result_facts(result: Result) -> list[tuple[str, str]]:
    facts = [
        ("SCED run", clock(result.time)),
        ("Rules", rules_summary(result.ruleset)),
        *override_facts(result.ruleset.overrides),
    ]
    if isinstance(result, PublishedResult):
        return [*facts, ("Active", published.active_text(result)), *published.basis_facts(result)]
    moved = result.gtbd_adjustment_mw
    adjustment = f"GTBD {megawatts(moved, signed=True) if moved else 'unchanged'}"
    facts += [
        ("Active", ", ".join(result.active_categories) or "no category"),
        ("Pricing run", adjustment if result.pricing else _why_no_pricing_run(result)),
    ]
    if check := result.base_point_check:
        match = f"{check['within_1_mw']:,} of {check['online']:,} on line are within 1 MW of ERCOT's"
        facts.append(("Base Points", match))
    return facts


def _why_no_pricing_run(result: Result) -> str:
    if not result.active_categories and not any(result.adders.values()):
        return "not needed"
    node = result.ruleset.compiled.steps["energy_adder"].node
    return f"none, since {node.cite} sets the adder without one. {node.says}"


def price_table(result: Result) -> Table:
    columns = {"dispatch_price": "Dispatch run", "pricing_price": "Pricing run"}
    if result.reserve_adder or len(result.adders) == 1:
        columns["reserve_adder"] = "Reserve adder"
    columns |= {"adder": "Adder", "price": "Final price"}
    rows = [
        [
            "energy (lambda)" if row["product"] == ENERGY else f"{row['product']} (MCPC)",
            *(row[key] for key in columns),
        ]
        for row in price_rows(result)
    ]
    return Table(["$/MWh", *number_columns(*columns.values())], rows)


def _blocks(result: Result) -> Iterator[Block]:
    if isinstance(result, PublishedResult):
        yield from (Headline(published.answer_text(result)), *published.alert_blocks(result))
        yield from (Facts(result_facts(result)), published.bounded_price_table(result))
        yield from published.bounded_output_tables(result)
    else:
        yield from (Facts(result_facts(result)), price_table(result), _binding_constraints(result))
        yield from output_tables(result)
    yield result_notes(result)


def _binding_constraints(result: Result) -> Table:
    """The constraints that bind in either run, with the highest shadow price first."""
    runs = {name: run for name, run in (("Dispatch", result.dispatch), ("Pricing", result.pricing)) if run}
    highest = {
        name: max(run.shadow_prices.get(name, 0.0) for run in runs.values())
        for one in runs.values()
        for name in one.shadow_prices
    }
    rows = [
        [name, *(values.get(name) for run in runs.values() for values in (run.shadow_prices, run.flows))]
        for name in sorted(highest, key=lambda name: -highest[name])
        if highest[name] > 0
    ]
    titles = (f"{name} {unit}" for name in runs for unit in ("$/MWh", "MW"))
    return Table(["Constraint", *number_columns(*titles)], rows)
