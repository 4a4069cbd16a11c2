"""A review's backcast, made of the replay's own headline and blocks."""

import polars as pl

from rdpa.authoring.review.backcast import Backcast
from rdpa.authoring.review.names import subject_name
from rdpa.common.text import settings_texts
from rdpa.common.wording import counted, dollars
from rdpa.study.figures.confidence import basis_line, is_far_off, is_in_doubt
from rdpa.views.kit.blocks import Block, Bullets, Facts, Section
from rdpa.views.kit.tables import Plot
from rdpa.views.rules.sources import source_facts
from rdpa.views.study import totals
from rdpa.views.study.basis import basis_facts, basis_section, breaks_section, credit_lines
from rdpa.views.study.charts import ReplayCharts
from rdpa.views.study.headline import headline
from rdpa.views.study.outputs import outputs_section
from rdpa.views.study.replay import note_sections, period_text, replay_facts
from rdpa.views.study.values import latch_sentences, values_section
from rdpa.views.study.who_pays import amounts_lead, who_pays_section


def backcast_sentences(backcast: Backcast) -> str:
    summary = backcast.summary
    runs = counted(summary.runs, "synthetic SCED run" if summary.synthetic else "SCED run")
    texts = [f"A backcast priced {runs} ({period_text(summary)}).", basis_line(summary), headline(summary)]
    texts.append(latch_sentences(summary))
    if summary.differences:
        scope = "run that needs no offers" if summary.needs_offers else "run"
        most = dollars(summary.differences[0].spread)
        texts.append(f"The most that the energy adder moves in one {scope} is {most}/MWh.")
    if summary.synthetic:
        texts.append("Those runs are made up, so these are not ERCOT's dollars.")
    if is_in_doubt(summary) and not is_far_off(summary):
        texts.append("Much of its input is in doubt: see “How far it can be trusted”, under Backcast.")
    return " ".join(filter(None, [*texts, *credit_lines(summary), *backcast.limits()]))


def backcast_section(backcast: Backcast) -> Section:
    summary = backcast.summary
    old, new = summary.totals
    given = {"Values set": backcast.overrides, "Inputs given": backcast.replay.given_inputs}
    facts = [
        ("Rules", f"{old.rules} is without {subject_name(backcast.subject)}, and {new.rules} is with it."),
        *source_facts(summary.sources, summary.synthetic, ()),
        *replay_facts(summary)[:2],
        *basis_facts(summary),
        *((label, ", ".join(settings_texts(values))) for label, values in given.items() if values),
    ]
    days, runs = backcast.figures.days, backcast.figures.runs
    labels = {backcast.pair.base: old.rules, backcast.pair.revised: new.rules}
    charts = ReplayCharts(
        summary, days, None if runs is None else runs.lazy(), labels, backcast.replay.folder
    )
    size: list[Block] = [
        totals.totals_table(summary),
        *backcast.footnotes(),
        *charts.of_adders(with_levels=False),
    ]
    blocks: list[Block] = [
        Facts(facts),
        *(
            [who_pays_section(summary), Section("The size of the adder", size)]
            if amounts_lead(summary)
            else size
        ),
        totals.services_section(summary),
        outputs_section(summary),
        values_section(summary, _value_plots(charts)),
        Section("How far it can be trusted", [Bullets(list(backcast.confidence()))]),
        basis_section(summary),
        totals.days_section(summary),
        totals.periods_section(summary),
        totals.differences_section(summary),
        breaks_section(summary),
        *note_sections(summary),
    ]
    return Section("Backcast", blocks)


def _value_plots(charts: ReplayCharts) -> list[Plot]:
    """A review can do without them, since a folder may have kept only its manifest."""
    try:
        return list(charts.of_values())
    except (OSError, pl.exceptions.PolarsError):
        return []
