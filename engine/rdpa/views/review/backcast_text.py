"""What a review says of its backcast: in the opening, and in a section of its own."""

from collections.abc import Iterator, Sequence

from rdpa.authoring.review.backcast import Backcast
from rdpa.authoring.review.names import settings_texts, subject_name
from rdpa.common.notes import NOT_MEASURED
from rdpa.common.wording import cents, clock, counted, dollars
from rdpa.study.figures.confidence import is_far_off, is_in_doubt, whole_dollars
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.blocks import Block, Bullets, Facts, Section, TableBlock, notes_section
from rdpa.views.rules.sources import source_facts
from rdpa.views.study.summary import months_table, remark_line, study_facts, totals_table

_MOST_REMARKS = 8


def backcast_sentences(backcast: Backcast) -> str:
    summary = backcast.summary
    old, new = summary.totals
    days = " to ".join(dict.fromkeys(clock(time)[:10] for time in (summary.first, summary.last)))
    runs = counted(summary.runs, "synthetic SCED run" if summary.synthetic else "SCED run")
    lead, rough = f"In a backcast of {runs} ({days})", is_far_off(summary)
    if new.change_dollars is None:
        return f"{lead}, the change is not known, since the two sets of rules did not price the same runs."
    was, now = (whole_dollars(each.dollars, rough) for each in (old, new))
    if not round(new.change_dollars) and new.not_measured:
        effect = "the energy adder's total shows no change, but the revision's effect is not measured"
        effect += f" in {new.not_measured_runs:,} of those runs" if new.not_measured_runs < new.runs else ""
    elif not round(new.change_dollars):
        effect = (
            f"the energy adder's total over all Load {'stays at ' + was if was == now else 'does not change'}"
        )
    else:
        size = whole_dollars(abs(new.change_dollars), rough)
        way = "rises" if new.change_dollars > 0 else "falls"
        effect = f"the energy adder's total over all Load {way} by {size}"
        effect += (
            f", from {was} to {now}"
            if new.shared_runs == old.runs - old.failed == new.runs - new.failed
            else ""
        )
    texts = [f"{lead}, {effect}."]
    if summary.differences:
        texts.append(f"The most that it moves in one run is {dollars(summary.differences[0].spread)}/MWh.")
    if summary.synthetic:
        texts.append("Those runs are made up, so these are not ERCOT's dollars.")
    if is_in_doubt(summary) and not rough:
        texts.append("Much of the backcast is in doubt, for the reasons given with it.")
    return " ".join([*texts, *backcast.limits()])


def backcast_section(backcast: Backcast) -> Section:
    summary, replay = backcast.summary, backcast.replay
    old, new = summary.totals
    given = {"Values set": backcast.overrides, "Inputs given": replay.given_inputs}
    facts = [
        ("Rules", f"{old.rules} is without {subject_name(backcast.subject)}, and {new.rules} is with it."),
        *source_facts(summary.sources, summary.synthetic, ()),
        *study_facts(summary)[:2],
        *((label, ", ".join(settings_texts(values))) for label, values in given.items() if values),
    ]
    blocks: list[Block] = [
        Facts(facts),
        totals_table(summary.totals, summary),
        "The figures are of the energy adder, in $/MWh. The mean and the dollars are weighted by GTBD, which "
        "stands in for Load. Hours active are those in which some deployment counts.",
        *backcast.footnotes(),
        Section("How far it can be trusted", [Bullets(list(backcast.confidence()))]),
        Section("By month", [months_table(summary)] if len(summary.months) > 2 else []),
        Section("The runs that differ most", list(_differences(summary))),
        notes_section(_remarks(summary.failures, summary), "Failed runs"),
        notes_section([*summary.warnings, *_remarks(summary.notes, summary)], "The replay's notes"),
    ]
    return Section("Backcast", blocks)


def _differences(summary: Summary) -> Iterator[Block]:
    if not summary.differences:
        yield "In no run that both priced does the energy adder move by a cent."
    rows = []
    for each in summary.differences:
        old, new = (adder or 0.0 for adder in each.adders.values())
        rows.append([clock(each.time), cents(old), cents(new), cents(new - old, signed=True)])
    if rows:
        yield TableBlock(
            ["Energy adder ($/MWh) at", *(each.rules for each in summary.totals), "Change"], rows
        )


def _remarks(remarks: Sequence[RecurringNote], summary: Summary) -> list[str]:
    """Those about one side alone come first, since they bear on the change."""
    in_order = sorted(remarks, key=lambda each: (each.code != NOT_MEASURED, len(each.rules)))
    shown = [remark_line(each, summary) for each in in_order[:_MOST_REMARKS]]
    more = len(remarks) - len(shown)
    return [*shown, f"The replay's own page has {more:,} more."] if more else shown
