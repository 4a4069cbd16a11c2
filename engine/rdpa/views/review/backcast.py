"""A review's backcast, made of the replay's own headline and blocks."""

from rdpa.authoring.review.backcast import Backcast
from rdpa.authoring.review.names import subject_name
from rdpa.common.text import settings_texts
from rdpa.common.wording import counted, dollars
from rdpa.study.figures.confidence import is_far_off, is_in_doubt
from rdpa.views.kit.blocks import Block, Bullets, Facts, Section
from rdpa.views.rules.sources import source_facts
from rdpa.views.study.replay import note_sections, period_text, replay_facts
from rdpa.views.study.totals import differences_section, headline, months_section, totals_table


def backcast_sentences(backcast: Backcast) -> str:
    summary = backcast.summary
    runs = counted(summary.runs, "synthetic SCED run" if summary.synthetic else "SCED run")
    texts = [f"A backcast priced {runs} ({period_text(summary)}).", headline(summary)]
    if summary.differences:
        texts.append(
            f"The most that the adder moves in one run is {dollars(summary.differences[0].spread)}/MWh."
        )
    if summary.synthetic:
        texts.append("Those runs are made up, so these are not ERCOT's dollars.")
    if is_in_doubt(summary) and not is_far_off(summary):
        texts.append("Much of its input is in doubt: see “How far it can be trusted”, under Backcast.")
    return " ".join([*texts, *backcast.limits()])


def backcast_section(backcast: Backcast) -> Section:
    summary = backcast.summary
    old, new = summary.totals
    given = {"Values set": backcast.overrides, "Inputs given": backcast.replay.given_inputs}
    facts = [
        ("Rules", f"{old.rules} is without {subject_name(backcast.subject)}, and {new.rules} is with it."),
        *source_facts(summary.sources, summary.synthetic, ()),
        *replay_facts(summary)[:2],
        *((label, ", ".join(settings_texts(values))) for label, values in given.items() if values),
    ]
    blocks: list[Block] = [
        Facts(facts),
        totals_table(summary),
        *backcast.footnotes(),
        Section("How far it can be trusted", [Bullets(list(backcast.confidence()))]),
        months_section(summary),
        differences_section(summary),
        *note_sections(summary),
    ]
    return Section("Backcast", blocks)
