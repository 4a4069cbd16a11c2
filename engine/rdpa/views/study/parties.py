"""Sorts a replay's amounts into the groups that its views show, and writes their figures."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rdpa.case.portfolio import UNNAMED
from rdpa.common.wording import counted, joined, rough_dollars
from rdpa.evaluate.intervals.positions import LOAD
from rdpa.rules.intervals.amounts import RESOURCE_TYPE
from rdpa.rules.operations.positions import QSE
from rdpa.study.figures.amount_sums import AmountTotal
from rdpa.study.figures.amount_totals import PartyAmounts
from rdpa.study.figures.confidence import is_far_off
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.tables import Cell, CellFormat

_REASONS = {
    "needs_offers": "with a run that needs offers",
    "failed": "with a failed run",
    "gap": "in a gap",
    "missing": "with a missing value",
}


class Figure(NamedTuple):
    """A party's total under one SPEC, or else its change."""

    party: str
    total: AmountTotal

    @property
    def net(self) -> float:
        """For ranking, where an unknown net goes with those that are 0."""
        return self.total.net or 0

    @property
    def is_named(self) -> bool:
        """A name in brackets is a group, such as load, or the resources whose QSE is not given."""
        return not self.party.startswith("(")


@dataclass(frozen=True)
class Groups:
    """Each is ranked, from the party that is paid or gains most. Load is a type, if the types are shown."""

    portfolio: list[Figure]
    types: list[Figure]
    qses: list[Figure]

    def __iter__(self) -> Iterator[Figure]:
        return iter((*self.portfolio, *self.types, *self.qses))


def totals_under(rules: str, summary: Summary) -> Groups:
    return _groups(rules, summary, lambda own: own.total)


def changes_under(rules: str, summary: Summary) -> Groups:
    return _groups(rules, summary, lambda own: own.change)


def _groups(rules: str, summary: Summary, total_of: Callable[[PartyAmounts], AmountTotal | None]) -> Groups:
    def ranked(by: str, in_portfolio: Sequence[bool]) -> list[Figure]:
        figures = (
            Figure(own.party, total)
            for own in summary.amounts
            if (own.rules, own.by) == (rules, by)
            and own.in_portfolio in in_portfolio
            and (total := total_of(own))
        )
        return sorted(figures, key=lambda figure: figure.net)

    types = ranked(RESOURCE_TYPE, [True, False]) if shows_types(summary) else []
    qses = [figure for figure in ranked(QSE, [False]) if not (types and figure.party == LOAD)]
    adds_nothing = types and not any(figure.is_named for figure in qses)
    return Groups(ranked(QSE, [True]), types, [] if adds_nothing else qses)


def has_portfolio(summary: Summary) -> bool:
    return any(own.in_portfolio for own in summary.amounts)


def shows_types(summary: Summary) -> bool:
    has_types = any(own.by == RESOURCE_TYPE for own in summary.amounts)
    return has_types and not any(own.types_differ for own in summary.amount_rules)


def moves_money(rules: str, summary: Summary) -> bool:
    return any(figure.net for figure in changes_under(rules, summary))


def rules_that_move_money(summary: Summary) -> list[str]:
    return [totals.rules for totals in summary.totals[1:] if moves_money(totals.rules, summary)]


def settles_otherwise(rules: str, summary: Summary) -> bool:
    """Whether the rules for the amounts themselves differ from the first SPEC's."""
    revisions = {own.rules: own.revisions for own in summary.amount_rules}
    return revisions.get(rules) != revisions.get(summary.totals[0].rules)


def party_in_a_sentence(party: str) -> str:
    return {LOAD: "load", UNNAMED: "the portfolio"}.get(party, party)


def dollars_cell(
    amount: float | None, shown_as: CellFormat, summary: Summary, is_partial: bool = False
) -> Cell:
    """A replay that is far from ERCOT's own figures gives its dollars only roughly."""
    if amount is None:
        return Cell(None)
    shown_as = shown_as.starred() if is_partial else shown_as
    if not (amount and is_far_off(summary)):
        return Cell(amount, shown_as)
    word, _, _ = shown_as.text(amount).rpartition(" ")
    rough = f"{word} {rough_dollars(abs(amount))}" if word else rough_dollars(amount)
    return Cell(rough + "*" * is_partial)


def labels_on(figures: Iterable[Figure]) -> list[str]:
    return list(dict.fromkeys(label for figure in figures for label in figure.total.labels))


def intervals_left_out(figures: Sequence[Figure]) -> str:
    """Counts them by their cause, as in "3 intervals with a failed run"."""
    counts = {status: [own.total.left_out.get(status, 0) for own in figures] for status in _REASONS}
    return joined([f"{_at_most(own)} {_REASONS[status]}" for status, own in counts.items() if any(own)])


def parts_left_out(figures: Sequence[Figure]) -> str:
    """Counts them for each part, as in "uplift in 96 intervals"."""
    words = dict.fromkeys(word for figure in figures for word in figure.total.unknown)
    return joined(
        [f"{word} in {_at_most([own.total.unknown.get(word, 0) for own in figures])}" for word in words]
    )


def _at_most(counts: Sequence[int]) -> str:
    """Words the counts of the parties that have any."""
    return ("up to " if len(set(counts) - {0}) > 1 else "") + counted(max(counts), "interval")
