"""A replay's section on amounts: who is paid and charged, and who gains and pays under each later SPEC."""

from collections.abc import Iterator, Sequence

from rdpa.case.portfolio import UNNAMED
from rdpa.common.wording import capitalised, joined
from rdpa.evaluate.intervals.positions import LOAD
from rdpa.rules.intervals.amounts import NET
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.blocks import Alert, Block, Detail, Facts, Section
from rdpa.views.kit.tables import (
    DOLLARS_AND_CENTS,
    GAINS_OR_LOSES,
    PAID_OR_CHARGED,
    Bars,
    Cell,
    CellFormat,
    Column,
    Plot,
    Series,
    Table,
)
from rdpa.views.study.parties import (
    Figure,
    changes_under,
    dollars_cell,
    has_portfolio,
    intervals_left_out,
    labels_on,
    parts_left_out,
    rules_that_move_money,
    shows_types,
    totals_under,
)

_MOST_OWN, _MOST_TYPES, _MOST_QSES, _MOST_LARGEST = 20, 20, 10, 6  # rows of a table
_RESTS_ON = Column("Rests on", wraps_at=18)
_OWN, _TYPE, _QSE = "Portfolio's QSE", "Resource type", "QSE"


def amounts_lead(summary: Summary) -> bool:
    """Whether the section comes before the adder's totals."""
    return has_portfolio(summary) or bool(rules_that_move_money(summary))


def has_amounts(summary: Summary) -> bool:
    """Whether there is a portfolio, or some amount that is not 0."""
    return has_portfolio(summary) or any(any(own.total.dollars.values()) for own in summary.amounts)


def who_pays_section(summary: Summary) -> Section:
    names = [totals.rules for totals in summary.totals]
    if not has_amounts(summary):
        return Section("", [])
    changed = rules_that_move_money(summary)
    blocks: list[Block] = [
        *(block for rules in changed for block in _rankings(rules, summary, of_portfolio=True)),
        _portfolio_table(names, summary),
        *(block for rules in changed for block in _rankings(rules, summary, of_portfolio=False)),
        *(() if changed else _market_tables(summary)),
        *_meaning(names, changed, summary),
    ]
    return Section("Who gains and who pays" if changed else "Who pays and who is paid", blocks)


def market_detail(summary: Summary) -> Detail:
    """Gives a page the market's own amounts too, where `who_pays_section` has only their changes."""
    changed = rules_that_move_money(summary)
    return Detail(lambda: [Section("The market's amounts", _market_tables(summary) if changed else [])])


def _ends(ranked: Sequence[Figure], most: int) -> list[Figure]:
    """Keeps those that are furthest below 0 and above it, in equal numbers as far as there are enough."""
    if len(ranked) <= most:
        return list(ranked)
    below, above = sum(own.net < 0 for own in ranked), sum(own.net > 0 for own in ranked)
    first = min(below, max(most // 2, most - above)) if above else most
    return [*ranked[:first], *ranked[len(ranked) - (most - first) :]]


def _rest(shown: Sequence[Figure], figures: Sequence[Figure]) -> str:
    more = len(figures) - len(shown)
    return f" The replay's amounts_by_month.csv has the other {more:,}." if more else ""


def _net_cell(figure: Figure, shown_as: CellFormat, summary: Summary) -> Cell:
    if figure.total.net is None:
        return Cell("not known")
    return dollars_cell(figure.total.net, shown_as, summary, bool(figure.total.left_out))


def _rankings(rules: str, summary: Summary, of_portfolio: bool) -> Iterator[Block]:
    changes, first = changes_under(rules, summary), summary.totals[0].rules
    groups = [(_OWN, "the portfolio's QSEs", changes.portfolio, _MOST_OWN)]
    if not of_portfolio:
        types, qses = (
            [own for own in group if own.total.net != 0] for group in (changes.types, changes.qses)
        )
        groups = [(_TYPE, "by resource type", types, _MOST_TYPES), (_QSE, "by QSE", qses, _MOST_QSES)]
    for title, scope, figures, most in groups:
        if not any(own.net for own in figures):
            continue
        shown = _ends(figures, most)
        shown = shown if shown[0].net < 0 else shown[::-1]  # so that the largest leads, even if none gains
        gains = [-own.net for own in shown]
        series = [
            Series(name, [gain if gain * sign > 0 else None for gain in gains], colour=colour)
            for name, sign, colour in (("gains", 1, 0), ("loses", -1, 1))
        ]
        yield Plot(
            f"Who gains and who loses under {rules}: {scope}",
            "$ gained",
            Column(title),
            [own.party for own in shown],
            series,
            is_ranking=True,
        )
        yield Table(
            [title, Column(f"Under {rules}", GAINS_OR_LOSES), *([_RESTS_ON] if labels_on(shown) else [])],
            (
                [own.party, _net_cell(own, GAINS_OR_LOSES, summary), *_labels_cell(own, shown)]
                for own in shown
            ),
            f"The change in the net from {first}.{_rest(shown, figures)}",
            bars=Bars(2, gains, ("Loses", "Gains")),
        )


def _labels_cell(figure: Figure, shown: Sequence[Figure]) -> list[str]:
    return [", ".join(figure.total.labels)] if labels_on(shown) else []


def _parts_table(
    titles: list[str], rows: Sequence[tuple[list[str], Figure]], caption: str, summary: Summary
) -> Table:
    """Each row has its cells under `titles`, and then the parts and the net of its figure."""
    shown = [figure for _, figure in rows]
    words = [word for word in shown[0].total.dollars if word != NET] if shown else []

    def cells(figure: Figure) -> Iterator[Cell | str]:
        total = figure.total
        for word in words:
            is_partial = bool(total.left_out or word in total.unknown)
            yield dollars_cell(total.dollars[word], DOLLARS_AND_CENTS, summary, is_partial)
        yield _net_cell(figure, PAID_OR_CHARGED, summary)
        yield from _labels_cell(figure, shown)

    columns = [*(Column(capitalised(word), DOLLARS_AND_CENTS) for word in words)]
    columns += [Column("Net", PAID_OR_CHARGED), *([_RESTS_ON] if labels_on(shown) else [])]
    return Table([*titles, *columns], ([*names, *cells(figure)] for names, figure in rows), caption.strip())


def _portfolio_table(names: Sequence[str], summary: Summary) -> Table:
    by_rules = {rules: totals_under(rules, summary).portfolio for rules in names}
    of_first = by_rules[names[0]]
    shown = _ends(of_first, _MOST_OWN)
    rows = [
        (["" if index else party, *([rules] if names[1:] else [])], figure)
        for party in sorted(own.party for own in shown)
        for index, (rules, figures) in enumerate(by_rules.items())
        for figure in figures
        if figure.party == party
    ]
    caption = f"The replay's amounts.csv has each 15 minutes.{_rest(shown, of_first)}"
    return _parts_table([_OWN, *(["Rules"] if names[1:] else [])], rows, caption, summary)


def _market_tables(summary: Summary) -> list[Block]:
    """Gives the types and the largest QSEs under the first rules, less those whose amounts are all 0."""
    first, tables = summary.totals[0].rules, list[Block]()
    groups = totals_under(first, summary)
    for title, group, most in ((_TYPE, groups.types, _MOST_TYPES), (_QSE, groups.qses, _MOST_LARGEST)):
        figures = [own for own in group if any(own.total.dollars.values()) or own.total.net is None]
        shown = _ends(figures, most)
        caption = (f"Under {first}." if summary.totals[1:] else "") + _rest(shown, figures)
        tables.append(_parts_table([title], [([own.party], own) for own in shown], caption, summary))
    return tables


def _has_asterisk(figure: Figure) -> bool:
    total = figure.total
    return any(
        total.dollars[word] is not None for word in (total.dollars if total.left_out else total.unknown)
    )


def _meaning(names: Sequence[str], changed: Sequence[str], summary: Summary) -> Iterator[Block]:
    """Says once what the figures are, what they leave out, and what each label means."""
    totals = [figure for rules in names for figure in totals_under(rules, summary)]
    changes = [figure for rules in changed for figure in changes_under(rules, summary)]
    texts = ["These are only the adder's part of each QSE's settlement. A figure below 0 is paid to the QSE."]
    if not summary.is_published:
        texts.append("They rest on the model's adder, and not on ERCOT's.")
    if any(figure.party == LOAD for figure in totals):
        texts.append(f"{LOAD} is all {'other ' if has_portfolio(summary) else ''}load, as one group.")
    if has_portfolio(summary) and shows_types(summary):
        texts.append(
            "The resources of a QSE that the portfolio names are in no type: "
            f"{UNNAMED} stands for them, in the intervals that it covers. "
            "So the market's amounts need not add up to 0."
        )
    if parts := parts_left_out(totals):
        either = " A change leaves it out on both sides." if changes else ""
        texts.append(f"Where a part is not known, the net leaves it out: {parts}.{either}")
    if intervals := intervals_left_out([*totals, *changes]):
        texts.append(f"Amounts are not known in {intervals}.")
    if any(_has_asterisk(own) for own in (*totals, *changes)):
        texts.append("An asterisk marks a sum that is only of the intervals in which it is known.")
    yield " ".join(texts)
    meanings = {label: text for own in reversed(summary.amount_rules) for label, text in own.labels.items()}
    yield Facts([(label, meanings.get(label, "")) for label in labels_on(totals)])
    if differing := [own.rules for own in summary.amount_rules if own.types_differ]:
        yield Alert(
            f"Resource types are not shown: under {joined(differing)}, "
            "their amounts do not add up to the QSEs'. "
            "A draft that changes an amount by QSE must change it by type too."
        )
