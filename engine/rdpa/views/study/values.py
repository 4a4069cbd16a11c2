"""The settlement values that the rules report, with the rules side by side, and when each latch was on."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from rdpa.common.grouping import grouped
from rdpa.common.times import CENTRAL
from rdpa.common.wording import capitalised, counted, joined, to_the_minute
from rdpa.evaluate.calendar import SECONDS_AN_HOUR
from rdpa.study.columns import OK
from rdpa.study.figures.latch_periods import LatchPeriod, LatchTotal
from rdpa.study.figures.over_time import HIGHEST, LAST, MEAN, TIME_TRUE, TOTAL
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.value_totals import ValueTotal
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Bullets, Detail, Section
from rdpa.views.kit.tables import CENTS, TIME, Cell, Column, Table, number_columns
from rdpa.views.rules.sources import rules_phrase
from rdpa.views.study.amounts import amount_cell, amount_words

_FIGURES = {TOTAL: "total", LAST: "last value", HIGHEST: "highest", TIME_TRUE: "time true", MEAN: "mean"}
_MARKS = {
    "partial": "partial",
    "sparse": "with runs far apart",
    "incomplete": "from incomplete input",
    "missing": "resting on a missing value",
    "needs_offers": "resting on a run that needs offers",
    "gap": "resting on a gap",
    "failed": "resting on a failed run",
}
_MOST_PERIODS_SAID, _MOST_VALUES_SAID, _MOST_ROWS = 2, 3, 5
ByRules = Mapping[str, ValueTotal]


def values_by_measure(summary: Summary) -> list[ByRules]:
    """Gives each value under all the rules that have it. The quiet ones come last."""
    in_order = sorted(summary.other_values, key=lambda value: value.quiet)
    by_measure = grouped((value.measure, value) for value in in_order)
    return [{value.rules: value for value in values} for values in by_measure.values()]


def rows_name(value: ValueTotal) -> str:
    return "QSE" if value.of == "qse" else (value.of or "").replace("_", " ")


def latch_sentences(summary: Summary) -> str:
    """Says when each latch was on, and only once for the rules that agree."""
    alike = grouped(((latch.name, _when_on(latch)), latch.rules) for latch in summary.latches)
    return " ".join(
        f"Under {_all_of(rules, summary)}, the latch {name} {when}." for (name, when), rules in alike.items()
    )


def _all_of(rules: Sequence[str], summary: Summary) -> str:
    is_all = len(rules) == len(summary.totals) > 1
    return "all these rules" if is_all else joined(list(map(rules_phrase, rules)))


def _when_on(latch: LatchTotal) -> str:
    spans = [f"from {_minute(period.start)} to {_minute(period.end)}" for period in latch.periods]
    hours = f"{latch.hours:,.10g} hour{'' if latch.hours == 1 else 's'}"
    if not spans and latch.intervals_in_doubt:
        text = "is not seen to come on"
    elif not spans:
        text = "never comes on" if not latch.pending else "does not come on within the replay"
    elif latch.count <= _MOST_PERIODS_SAID:
        text = f"is on {joined(spans)} ({hours})"
    else:
        text = f"is on for {hours} in {latch.count:,} periods, the first {spans[0]}"
    text += _what_follows(latch.pending, latch) if latch.pending else ""
    if latch.intervals_in_doubt:
        text += f", though its state is in doubt in {counted(latch.intervals_in_doubt, 'interval')}"
    return text


def _what_follows(pending: LatchPeriod, latch: LatchTotal) -> str:
    if latch.last_end and pending.start < latch.last_end:
        return f", and is still on as the replay ends, until at least {_minute(pending.end)}"
    return f", {'and' if latch.count else 'but'} is due to come on at {_minute(pending.start)}"


def _minute(time: datetime) -> str:
    """Names the zone only in autumn's repeated hour."""
    local = time.astimezone(CENTRAL)
    is_repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return to_the_minute(local) + (f" {local:%Z}" if is_repeated else "")


def value_sentences(rules: str, summary: Summary) -> list[str]:
    """Gives the first few values that these rules add or change, with totals first. None is quiet."""
    first, texts = summary.totals[0].rules, []
    firsts = {value.measure for value in summary.other_values if value.rules == first != rules}
    values = (own for own in summary.other_values if own.rules == rules and not own.quiet)
    for value in sorted(values, key=lambda own: own.figure != TOTAL):
        subject = f"The {_FIGURES[value.figure]} of {value.name}"
        if value.figure == TIME_TRUE:
            subject = f"The time for which {value.name} is true"
        if value.name in {latch.name for latch in summary.latches} or not _is_one_figure(value):
            continue
        if value.measure in firsts and value.change:
            size = amount_words(abs(value.change), value.figure_unit, summary)
            texts.append(f"{subject} {'rises' if value.change > 0 else 'falls'} by {size}{_doubt(value)}")
        elif value.measure not in firsts and value.value is not None:
            texts.append(
                f"{subject} is {amount_words(value.value, value.figure_unit, summary)}{_doubt(value)}"
            )
    return texts[:_MOST_VALUES_SAID]


def _is_one_figure(value: ValueTotal) -> bool:
    """A mean of rows, or the time for which any is true, needs the table's words beside it."""
    return not value.of or value.adds_rows


def _doubt(value: ValueTotal) -> str:
    count = sum(value.statuses.get(status, 0) for status in ("missing", "needs_offers", "gap", "failed"))
    return f", with {counted(count, 'interval')} not fully known" if count else ""


def values_section(summary: Summary, plots: Sequence[Block] = ()) -> Block:
    """The terminal leaves it out if it has only the peaks of quiet values, which most years have."""
    names, by_measure = [totals.rules for totals in summary.totals], values_by_measure(summary)
    rows = [row for by_rules in by_measure for row in _figure_rows(by_rules, names, summary)]
    caption = "Each figure is over the intervals that have a value."
    if any("partial" in value.statuses for value in summary.other_values):
        caption += " A partial one lacks some of its time, or of the earlier intervals that it rests on."
    if any(value.statuses.keys() - {OK} for value in summary.other_values):
        caption += " The replay's settlement_values.csv has each one's status."
    if any(value is None or value.value is None for own in by_measure for value in map(own.get, names)):
        caption += " A dash marks rules that lack the value, or under which it is never known."
    blocks: list[Block] = [
        Table(["Value", "Figure", *number_columns(*names)], rows, caption),
        Bullets(list(_mark_lines(by_measure))),
        *(table for by_rules in by_measure for table in _largest(by_rules, summary)),
        Detail(lambda: [_periods_table(summary)]),
        *plots,
    ]
    section = Section("Settlement values", blocks)
    is_wanted = any(not own.quiet or own.figure != HIGHEST for own in summary.other_values)
    return section if is_wanted else Detail(lambda: [section])


def _figure_title(value: ValueTotal, words: str) -> str:
    return f"{words}, {value.figure_unit}" if value.figure_unit else words


def _figure_rows(by_rules: ByRules, names: Sequence[str], summary: Summary) -> Iterator[list[object]]:
    first = next(iter(by_rules.values()))

    def row(words: str, field: str) -> list[object]:
        figures = (getattr(by_rules.get(name), field, None) for name in names)
        cells = (amount_cell(figure, first.figure_unit, summary, field == "change") for figure in figures)
        return ["", words, *cells]

    title = _figure_title(first, figure_words(first))
    yield [Cell(first.name, about=About(first.name)), *row(title, "value")[1:]]
    if any(value.change is not None for value in by_rules.values()) and names[0] in by_rules:
        yield row("change", "change")
    lows = [value.lowest for value in by_rules.values() if value.lowest is not None]
    if lows and (first.figure == MEAN or (first.figure == HIGHEST and min(lows) < 0)):
        yield row("lowest", "lowest")
    if lows and first.figure == MEAN:
        yield row("highest", "highest")


def figure_words(value: ValueTotal) -> str:
    return _FIGURES[value.figure] + _of_rows(value)


def _of_rows(value: ValueTotal) -> str:
    """Says how the rows became one figure."""
    if not value.of:
        return ""
    if value.adds_rows or value.figure not in (HIGHEST, TIME_TRUE):
        is_plain = value.figure == (TOTAL if value.adds_rows else MEAN)
        way = "" if is_plain else ", summed" if value.adds_rows else ", averaged"
        return f"{way} over {rows_name(value)} rows"
    return f" in any {rows_name(value)} row"


def _mark_lines(by_measure: Sequence[ByRules]) -> Iterator[str]:
    """Counts the marked intervals, once for all the values and rules that have the same counts."""

    def marks(value: ValueTotal) -> str:
        counts = (f"{count:,} {_MARKS[status]}" for status, count in value.statuses.items() if status != OK)
        total = counted(sum(value.statuses.values()), "interval")
        return f"of {total}, {text}" if (text := "; ".join(counts)) else ""

    alike = grouped(
        ((text, f" under {joined(rules)}" if len(rules) < len(by_rules) else ""), by_rules[rules[0]].name)
        for by_rules in by_measure
        for text, rules in grouped((marks(value), value.rules) for value in by_rules.values()).items()
        if text
    )
    return (f"{joined(names)}{scope}: {text}." for (text, scope), names in alike.items())


def _largest(by_rules: ByRules, summary: Summary) -> Iterator[Table]:
    """Lists the largest rows of one value under each set of rules, if it has rows."""
    first = next(iter(by_rules.values()))
    rows = [
        ["" if index else value.rules, row.name, amount_cell(row.value, value.figure_unit, summary)]
        for value in by_rules.values()
        for index, row in enumerate(value.largest[:_MOST_ROWS])
    ]
    of, figure = rows_name(first), _figure_title(first, _FIGURES[first.figure].capitalize())
    yield Table([f"Largest {first.name}", capitalised(of), Column(figure, CENTS)], rows)


def _periods_table(summary: Summary) -> Table:
    """Lists the periods of the latches that have too many for a sentence."""
    rows = [
        [
            *(Cell(latch.name, about=About(latch.name)), latch.rules, period.start, period.end),
            (period.end.timestamp() - period.start.timestamp()) / SECONDS_AN_HOUR,
        ]
        for latch in summary.latches
        if latch.count > _MOST_PERIODS_SAID
        for period in latch.periods
    ]
    is_cut = any(latch.count > len(latch.periods) for latch in summary.latches)
    columns = Column("On from", TIME), Column("To", TIME), Column("Hours", CENTS)
    caption = "The replay's latches.csv has the later periods." if is_cut else ""
    return Table(["Latch", "Rules", *columns], rows, caption)
