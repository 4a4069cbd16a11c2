"""The sentences by a replay's headline that say who is paid and charged, or who gains and who loses."""

from collections.abc import Iterator, Sequence

from rdpa.case.portfolio import UNNAMED
from rdpa.common.wording import counted, joined
from rdpa.evaluate.intervals.positions import LOAD
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.tables import DOLLARS_AND_CENTS
from rdpa.views.rules.sources import rules_phrase
from rdpa.views.study.parties import (
    Figure,
    Groups,
    changes_under,
    dollars_cell,
    has_portfolio,
    intervals_left_out,
    labels_on,
    moves_money,
    party_in_a_sentence,
    settles_otherwise,
    totals_under,
)

_MOST_OWN, _MOST_TYPES = 3, 2  # in one sentence; the second is of those that gain, and of those that lose
# For a net that is below 0, above 0, 0 and not known.
_OF_TOTAL = ("is paid", "is charged", "nets $0.00", "has no known net")
_OF_CHANGE = ("gains", "loses", "neither gains nor loses", "has no known change")


def who_pays_sentences(summary: Summary) -> str:
    """Gives a portfolio's nets under the first rules, and then how each later SPEC moves money."""
    first, sentences = summary.totals[0].rules, []
    if portfolio := totals_under(first, summary).portfolio:
        sentences.append(
            f"From the adder under {rules_phrase(first)}, {_own(portfolio, _OF_TOTAL, summary)}."
        )
        sentences += _left_out("That", portfolio)
    return " ".join(filter(None, [*sentences, change_sentences(summary)]))


def change_sentences(summary: Summary) -> str:
    """Says who gains and loses under each later SPEC, and then how much of the replay a portfolio covers."""
    sentences = list[str]()
    for rules in (totals.rules for totals in summary.totals[1:]):
        if has_portfolio(summary) or moves_money(rules, summary) or settles_otherwise(rules, summary):
            sentences += _changes(rules, changes_under(rules, summary), summary)
    return " ".join([*sentences, *_coverage(summary)])


def _coverage(summary: Summary) -> Iterator[str]:
    own = totals_under(summary.totals[0].rules, summary).portfolio
    counts = sorted({figure.total.intervals + sum(figure.total.left_out.values()) for figure in own})
    if counts and counts[0] < (whole := summary.amount_rules[0].intervals):
        covered = f"{counts[0]:,}" + (f" to {counts[-1]:,}" if counts[1:] else "")
        by_qse = ", depending on the QSE" if counts[1:] else ""
        yield f"The portfolio's figures cover {covered} of the replay's {whole:,} intervals{by_qse}."


def _changes(rules: str, changes: Groups, summary: Summary) -> Iterator[str]:
    figures, under = list(changes), f"Under {rules_phrase(rules)},"
    if not summary.amounts:
        return
    if all(figure.total.net is None for figure in figures):
        yield f"{under} who gains and who loses is not known."
    elif not moves_money(rules, summary) and any(
        totals.not_measured_runs for totals in summary.totals if totals.rules == rules
    ):
        yield f"{under} who gains and who loses is not measured."
    elif not (changes.portfolio or moves_money(rules, summary)):
        yield f"{under} no QSE gains or loses."
    else:
        types = [figure for figure in changes.types if figure.net and figure.party != UNNAMED]
        qses = [figure for figure in changes.qses if figure.net and (figure.is_named or not types)]
        if changes.portfolio:
            yield f"{under} {_own(changes.portfolio, _OF_CHANGE, summary)}."
            under = "In the rest of the market,"
        if types:
            yield f"{under} {_by_type(types, summary)}{'' if qses else _rests_on(types)}."
            under = "Of the other QSEs," if changes.portfolio else "Of the QSEs,"
        if qses:
            yield f"{under} {_most(qses, summary)}{_rests_on([*types, *qses])}."
    yield from _left_out("The comparison", figures)


def _own(figures: Sequence[Figure], verbs: Sequence[str], summary: Summary) -> str:
    """Names the largest of a portfolio's QSEs, each with its labels unless all have the same."""
    named = sorted(figures, key=lambda figure: -abs(figure.net))[:_MOST_OWN]
    are_alike = all(figure.total.labels == named[0].total.labels for figure in named)
    texts = [_clause(figure, verbs, summary) + ("" if are_alike else _rests_on([figure])) for figure in named]
    more = f", among the portfolio's {len(figures):,} QSEs" if len(figures) > len(named) else ""
    return joined(texts) + (_rests_on(named) if are_alike else "") + more


def _by_type(figures: Sequence[Figure], summary: Summary) -> str:
    sides = []
    for verb, sign in (("gain", -1), ("lose", 1)):
        side = sorted((own for own in figures if own.net * sign > 0), key=lambda own: -abs(own.net))
        types = [own for own in side if own.party != LOAD]
        rest = types[_MOST_TYPES:] if len(types) > _MOST_TYPES + 1 else []
        texts = [
            _clause(own, _OF_CHANGE, summary)
            if own.party == LOAD
            else f"{own.party} resources {verb} {_size(own.net, summary)}"
            for own in side
            if own not in rest
        ]
        if rest:
            together = _size(sum(own.net for own in rest), summary)
            texts.append(f"{counted(len(rest), 'other type')} {verb} {together}")
        sides.append(joined(texts))
    return "; ".join(filter(None, sides))


def _most(ranked: Sequence[Figure], summary: Summary) -> str:
    ends = ((ranked[0], "gains", -1), (ranked[-1], "loses", 1))
    texts = (
        f"{party_in_a_sentence(own.party)} {verb} most, {_size(own.net, summary)}"
        for own, verb, sign in ends
        if own.net * sign > 0
    )
    return ", and ".join(texts)


def _clause(figure: Figure, verbs: Sequence[str], summary: Summary) -> str:
    below, above, zero, unknown = verbs
    name = party_in_a_sentence(figure.party)
    if not figure.net:
        return f"{name} {unknown if figure.total.net is None else zero}"
    return f"{name} {below if figure.net < 0 else above} {_size(figure.net, summary)}"


def _size(amount: float, summary: Summary) -> str:
    return dollars_cell(abs(amount), DOLLARS_AND_CENTS, summary).text


def _rests_on(figures: Sequence[Figure]) -> str:
    return f" ({', '.join(labels)})" if (labels := labels_on(figures)) else ""


def _left_out(subject: str, figures: Sequence[Figure]) -> list[str]:
    return [f"{subject} leaves out {text}."] if (text := intervals_left_out(figures)) else []


def no_amounts_line(summary: Summary) -> str:
    """Says how to get amounts by QSE, if the files could give them or the SPECs differ in them."""
    if summary.amounts or not summary.is_published:
        return ""
    if summary.has_offers:
        return "For who pays and who is paid, by QSE, replay these files with --basis model."
    if any(settles_otherwise(totals.rules, summary) for totals in summary.totals):
        return "For who gains and who pays, add a portfolio table, or replay the 60-day disclosure."
    return ""
