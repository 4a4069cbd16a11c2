"""What a review says of its backcast: in the opening, in the section of its own, and in JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from rdpa.authoring.full_review import RevisionUnderReview
from rdpa.common.notes import NOT_MEASURED
from rdpa.common.wording import cents, clock, counted, dollars, joined
from rdpa.study.figures.confidence import confidence_lines, is_far_off, is_in_doubt, whole_dollars
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.blocks import Block, Bullets, Facts, Section, TableBlock, notes_section
from rdpa.views.review.backcast import Backcast, settings_texts
from rdpa.views.review.names import paragraphs_text, rules_name, subject_name
from rdpa.views.review.replay_pair import Agreement
from rdpa.views.rules.sources import source_facts
from rdpa.views.study.summary import change_caveats, months_table, remark_line, study_facts, totals_table

_MOST_REMARKS = 8
_OLDER_REPLAY = (
    "An older rdpa made this replay, and did not record all that may be weak, incomplete or not measured in "
    "it. Replay it again to learn how far it can be trusted."
)
_BUILT_IN_CHANGED = (
    "rdpa's built-in rules have changed since this replay, so a new one may give other figures."
)
_NOT_THE_SAME = {
    Agreement.BUILT_IN_CHANGED: _BUILT_IN_CHANGED,
    Agreement.DRAFT_UNCHECKED: f"{_BUILT_IN_CHANGED} That hides whether the draft has been edited too.",
}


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
    if summary.differences and len(backcast.replay.periods) == 2:
        texts.append(f"The most that it moves in one run is {dollars(summary.differences[0].spread)}/MWh.")
    if summary.synthetic:
        texts.append("Those runs are made up, so these are not ERCOT's dollars.")
    if is_in_doubt(summary) and not rough:
        texts.append("Much of the backcast is in doubt, for the reasons given with it.")
    return " ".join([*texts, *_limits(backcast)])


def backcast_alerts(backcast: Backcast, subject: RevisionUnderReview) -> Iterator[str]:
    summary = backcast.summary
    old, new = summary.totals
    changed = {each.node.name: each.node for each in subject.diff.changes}
    if is_far_off(summary):
        yield "Do not rely on the backcast: under the rules in force, its adders are far from ERCOT's own."
    if unmeasured := [changed[name] for name in (new.not_measured or "").split() if name in changed]:
        yield (
            f"The backcast does not measure the change to {paragraphs_text(unmeasured)}, or only in part, in "
            f"{new.not_measured_runs:,} of its {counted(new.runs, 'run')}, so the real effect may differ. "
            "Its notes say why."
        )
    if old.failed or new.failed:
        yield (
            f"Of the backcast's {counted(summary.runs, 'run')}, {old.failed:,} failed without the revision "
            f"and {new.failed:,} with it. The change leaves them out."
        )
    if overridden := [changed[name] for name in backcast.overrides if name in changed]:
        yield f"The backcast set its own value in place of the one in {paragraphs_text(overridden)}."
    if backcast.pair.agreement == Agreement.DRAFT_UNCHECKED:
        yield _NOT_THE_SAME[Agreement.DRAFT_UNCHECKED]


def _limits(backcast: Backcast) -> Iterator[str]:
    """What the opening says of the replay, short of an alert."""
    if backcast.pair.agreement == Agreement.BUILT_IN_CHANGED:
        yield _BUILT_IN_CHANGED
    if backcast.pair.is_partly_in_force:
        yield "For part of the period the base has the revision too, and those runs show no change."
    if not backcast.replay.records_doubts:
        yield _OLDER_REPLAY
    elif not backcast.summary.beside_published:
        yield "It is not checked against ERCOT's published adders."
    if backcast.overrides or backcast.replay.given_inputs:
        yield "It was run with values of the author's choosing, which are listed with it."


def _caveats(backcast: Backcast, subject: RevisionUnderReview) -> list[str]:
    summary, old_revisions = backcast.summary, backcast.replay.periods[backcast.pair.base]
    lines = confidence_lines(summary)
    if not backcast.replay.records_doubts:
        lines = [_OLDER_REPLAY, *(lines[:1] if summary.beside_published else ())]
    replayed, redlined = (
        {name for each in old_revisions for name in each.revisions},
        {*subject.diff.before.revisions},
    )
    apart = [
        f"{verb} {rules_name(joined(sorted(names)))}"
        for verb, names in (("also has", replayed - redlined), ("lacks", redlined - replayed))
        if names
    ]
    lines += [f"Beside the redline's base, the backcast's base {', and '.join(apart)}."] if apart else []
    return [*lines, *filter(None, [_NOT_THE_SAME.get(backcast.pair.agreement)])]


def backcast_section(backcast: Backcast, subject: RevisionUnderReview) -> Section:
    summary, replay = backcast.summary, backcast.replay
    old, new = summary.totals
    given = {"Values set": backcast.overrides, "Inputs given": replay.given_inputs}
    facts = [
        ("Rules", f"{old.rules} is without {subject_name(subject)}, and {new.rules} is with it."),
        *source_facts(summary.sources, summary.synthetic, ()),
        *study_facts(summary)[:2],
        *((label, ", ".join(settings_texts(values))) for label, values in given.items() if values),
    ]
    blocks: list[Block] = [
        Facts(facts),
        totals_table(summary.totals, summary),
        "The figures are of the energy adder, in $/MWh. The mean and the dollars are weighted by GTBD, which "
        "stands in for Load. Hours active are those in which some deployment counts.",
        *_footnotes(summary),
        Section("How far it can be trusted", [Bullets(_caveats(backcast, subject))]),
        Section("By month", [months_table(summary)] if len(summary.months) > 2 else []),
        Section("The runs that differ most", list(_differences(backcast))),
        notes_section(_remarks(summary.failures, summary), "Failed runs"),
        notes_section([*summary.warnings, *_remarks(summary.notes, summary)], "The replay's notes"),
    ]
    return Section("Backcast", blocks)


def _footnotes(summary: Summary) -> list[str]:
    if summary.totals[1].change_dollars is None:
        return ["The change is not known, since runs failed. A replay of just these two SPECs may give it."]
    return change_caveats(summary)


def _differences(backcast: Backcast) -> Iterator[Block]:
    summary, specs = backcast.summary, len(backcast.replay.periods)
    if specs > 2:
        yield (
            f"The replay kept the runs in which its {specs} sets of rules differ most, so these two may "
            "differ more in others."
        )
    elif not summary.differences:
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


def backcast_data(backcast: Backcast, subject: RevisionUnderReview) -> dict[str, Any]:
    data, (old, new) = backcast.summary.to_dict(), backcast.summary.totals
    kept = ("first", "last", "days", "runs", "sources", "synthetic", "beside_published")
    tables = ("totals", "months", "differences", "failures", "notes", "warnings")
    caveats = [*backcast_alerts(backcast, subject), *_limits(backcast), *_caveats(backcast, subject)]
    return {
        "base": {"spec": backcast.pair.base, "label": old.rules},
        "revised": {"spec": backcast.pair.revised, "label": new.rules},
        "change_dollars": new.change_dollars,
        "rules_verified": backcast.pair.agreement == Agreement.SAME,
        "overrides": backcast.overrides,
        "given_inputs": backcast.replay.given_inputs,
        "caveats": list(dict.fromkeys([*caveats, *_footnotes(backcast.summary)])),
        **{key: data[key] for key in (*kept, *tables)},
    }
