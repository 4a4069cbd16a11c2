"""A replay's answer, in sentences and tiles: energy, services and outputs, and how each SPEC moves them."""

import math
from collections.abc import Callable, Iterator
from functools import partial

from rdpa.common.bounds import Bounds
from rdpa.common.small_figures import amount_text
from rdpa.common.wording import cents, counted, dollars, joined, whole_dollars
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.study.figures.confidence import is_far_off
from rdpa.study.figures.outputs import OutputTotal
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import ServiceTotal, Totals, priced_different_runs
from rdpa.views.kit.blocks import Tiles
from rdpa.views.rules.sources import rules_phrase
from rdpa.views.study.amounts import amount_words, in_words, money
from rdpa.views.study.parties import moves_money, settles_otherwise
from rdpa.views.study.values import value_sentences

_MOST_OUTPUTS = 3  # under each SPEC; the section on outputs has them all


def headline(summary: Summary) -> str:
    """Says what the adders and outputs came to under the first rules, and how the others change that."""
    first, sentences = summary.totals[0], []
    for totals in summary.totals:
        if totals is first:
            energy, rest = _total_text(first, summary), list(_other_totals(first, summary))
        else:
            rest = [*_service_changes(totals, summary), *_output_changes(totals, summary)]
            is_energy_alone = not (rest or any(service.unknown_runs for service in summary.services))
            energy = _change_text(
                first, totals, summary, "the total" if is_energy_alone else "the energy total"
            )
            rest = [*_where_it_changes(totals, summary), *rest]
        rest += value_sentences(totals.rules, summary)
        if runs := totals.runs_needing_offers:
            scope = f"{counted(runs, 'run')} on {counted(totals.days_needing_offers, 'day')}"
            rest.append(f"{scope} {'needs' if runs == 1 else 'need'} offers")
        sentences += [f"Under {rules_phrase(totals.rules)}, {energy}", *rest]
    return " ".join(f"{sentence}." for sentence in sentences)


def _between(figure: Bounds, text: Callable[[float], str]) -> str:
    if figure.value is None and all(map(math.isfinite, figure)):
        return f"between {text(figure.low)} and {text(figure.high)}"
    return in_words(figure, text)


def _per_mwh(price: float, signed: bool = False) -> str:
    return f"{dollars(price, signed)}/MWh"


def _total_text(totals: Totals, summary: Summary) -> str:
    total, mean = Bounds.of(totals, "dollars"), Bounds.of(totals, "mean_adder")
    if not totals.priced_runs:
        return "no run could be priced"
    if total.is_unknown and mean.is_unknown:
        return "the energy adder has no bound"
    if total.is_unknown:
        return f"the energy adder averages {_between(mean, _per_mwh)} over {cents(totals.hours)} hours"
    if total.value is None:
        return f"the energy adder totals {_between(total, whole_dollars)} over all Load"
    at_mean = "" if mean.value is None or is_far_off(summary) else f", at a mean of {_per_mwh(mean.value)}"
    return f"the energy adder totals {money(total, summary).text} over all Load{at_mean}"


def _change_text(first: Totals, other: Totals, summary: Summary, total: str) -> str:
    change, mean = Bounds.of(other, "change_dollars"), Bounds.of(other, "mean_change")
    if not other.shared_runs:
        is_priced = other.priced_runs > 0
        unknown = "; the change is not known, since the two did not price the same runs" if is_priced else ""
        return _total_text(other, summary) + unknown
    is_partial = priced_different_runs(first, other)
    scope = f" over the {counted(other.shared_runs, 'run')} that both priced" if is_partial else ""
    if change.is_unknown and mean.value is not None and (mean.value or other.changed_runs):
        size = amount_text(abs(mean.value), "$/MWh")
        return f"the mean adder {_rises_or_falls(mean.value)} ${size}/MWh{scope}"
    if change.is_unknown and mean.value is None:
        return f"the change in the mean adder is {_between(mean, partial(_per_mwh, signed=True))}{scope}"
    if not change.is_unknown and change.value is None:
        return f"the change in {total} is {_between(change, partial(whole_dollars, signed=True))}{scope}"
    if not (amount := change.value) or not round(amount):
        total = "the energy adder" if change.is_unknown else total
        if not (runs := other.not_measured_runs or first.not_measured_runs):
            return _unchanged_text(other, summary, total)
        scope = f" in {runs:,} of the {other.runs:,} runs" if runs < other.runs else ""
        return f"{total} shows no change, but the effect is not measured{scope}"
    move = f"{total} {_rises_or_falls(amount)} {money(abs(amount), summary).text}"
    if is_partial:
        return move + scope
    share = abs(amount / first.dollars) if first.dollars else None
    move += "" if share is None else f" ({share:,.1%})" if share >= 0.0005 else " (under 0.1%)"
    # Two rounded totals could look the same, however large the change between them.
    return (
        move if is_far_off(summary) or other.dollars is None else f"{move}, to {whole_dollars(other.dollars)}"
    )


def _unchanged_text(totals: Totals, summary: Summary, total: str) -> str:
    """A SPEC that moves no price may still move money."""
    if not settles_otherwise(totals.rules, summary):
        return f"{total} does not change"
    moves = "money moves between QSEs" if moves_money(totals.rules, summary) else "it is settled differently"
    return f"{total if totals.changed_runs else 'the energy adder'} is the same, but {moves}"


def _rises_or_falls(change: float) -> str:
    return "rises by" if change > 0 else "falls by"


def _where_it_changes(totals: Totals, summary: Summary) -> Iterator[str]:
    if runs := totals.changed_runs:
        days = [day.day for day in summary.top_days if (day.rules, day.changed_runs) == (totals.rules, runs)]
        is_one_of_many = days and summary.days > 1 and not totals.runs_needing_offers
        on_day = f",{' all' if runs > 1 else ''} on {days[0]}" if is_one_of_many else ""
        at_least = "at least " if totals.runs_needing_offers else ""
        yield f"The adder changes in {at_least}{counted(runs, 'run')}{on_day}"


def _other_totals(first: Totals, summary: Summary) -> Iterator[str]:
    if first.service_dollars:
        yield f"Service adders total {money(first.service_dollars, summary).text}"
    own = [output for output in summary.outputs if output.rules == first.rules and output.total]
    for output in own[:_MOST_OUTPUTS]:
        yield f"The output {output.output} totals {_output_text(output.total or 0, output, summary)}"


def _moved_services(totals: Totals, summary: Summary) -> list[tuple[ServiceTotal, float]]:
    own = (service for service in summary.services if service.rules == totals.rules)
    changes = ((service, service.change_per_mw or 0) for service in own)
    return [(service, change) for service, change in changes if abs(change) >= HALF_A_CENT]


def _service_changes(totals: Totals, summary: Summary) -> Iterator[str]:
    """Gives dollars where the awards are known, and otherwise the change in what one MW earns."""
    moved = _moved_services(totals, summary)
    if round(change := totals.service_change_dollars or 0):
        yield f"The total of service adders {_rises_or_falls(change)} {money(abs(change), summary).text}"
    elif moved:
        changes = (f"{dollars(change, signed=True)}/MW for {service.title}" for service, change in moved)
        scope = ", where they are known" if any(service.unknown_runs for service, _ in moved) else ""
        yield f"Service adders change by {joined(list(changes))}{scope}"


def _output_changes(totals: Totals, summary: Summary) -> list[str]:
    firsts, own = (
        {output.measure: output for output in summary.outputs if output.rules == rules}
        for rules in (summary.totals[0].rules, totals.rules)
    )
    texts = []
    for measure, output in own.items():
        name, verb = f"output {output.output}", "totals" if output.total_unit else "averages"
        if measure in firsts and output.change:
            figure = "total" if output.total_unit else "mean"
            change = _output_text(abs(output.change), output, summary)
            texts.append(f"The {figure} of the {name} {_rises_or_falls(output.change)} {change}")
        elif measure not in firsts and output.figure is not None:
            scope = f", in the {counted(output.runs, 'run')} that tell it" if output.unknown_runs else ""
            texts.append(f"The {name} {verb} {_output_text(output.figure, output, summary)}{scope}")
        elif output.unknown_runs:
            texts.append(f"The {name} is not known in {counted(output.unknown_runs, 'run')}")
    names = {output.output for output in own.values()}
    texts += [f"The output {old.output} is dropped" for old in firsts.values() if old.output not in names]
    return texts[:_MOST_OUTPUTS]


def _output_text(value: float, output: OutputTotal, summary: Summary, is_change: bool = False) -> str:
    return amount_words(value, output.total_unit or output.unit, summary, is_change)


def total_tiles(summary: Summary) -> Tiles:
    first, *others = summary.totals
    tiles = [_total_tile(first, summary)]
    for totals in others:
        tiles += _change_tiles(totals, summary) if totals.shared_runs else [_total_tile(totals, summary)]
    if is_far_off(summary):
        tiles = [(label, figure, "not to be relied on") for label, figure, _ in tiles]
    if beside := summary.beside_published:
        total, scope = whole_dollars(beside.published_dollars), f"over {counted(beside.runs, 'run')}"
        tiles.insert(0 if beside.far_apart else len(tiles), ("ERCOT's published", total, scope))
    return Tiles(tiles)


def _total_tile(totals: Totals, summary: Summary) -> tuple[str, str, str]:
    total, mean = Bounds.of(totals, "dollars"), in_words(Bounds.of(totals, "mean_adder"), _per_mwh)
    if total.is_unknown or not totals.priced_runs:
        return totals.rules, mean, "mean energy adder"
    return totals.rules, money(total, summary).text, f"energy adder, at a mean of {mean}"


def _change_tiles(totals: Totals, summary: Summary) -> Iterator[tuple[str, str, str]]:
    change, total = Bounds.of(totals, "change_dollars"), Bounds.of(totals, "dollars")
    if change.is_unknown:
        mean = in_words(Bounds.of(totals, "mean_change"), partial(_per_mwh, signed=True))
        yield totals.rules, mean, "change in the mean energy adder"
    else:
        to_total = f", to {money(total, summary).text}" if total.value is not None and change.value else ""
        detail = "change in energy" + (", not fully measured" if totals.not_measured_runs else to_total)
        yield totals.rules, money(change, summary, is_change=True).text, detail
    if round(in_services := totals.service_change_dollars or 0):
        yield totals.rules, money(in_services, summary, is_change=True).text, "change in services"
    else:
        for service, per_mw in _moved_services(totals, summary):
            yield totals.rules, f"{dollars(per_mw, signed=True)}/MW", f"change in {service.title}"
    changed = [(own, own.change) for own in summary.outputs if own.rules == totals.rules and own.change]
    for output, amount in changed[:_MOST_OUTPUTS]:
        yield totals.rules, _output_text(amount, output, summary, True), f"change in {output.output}"
