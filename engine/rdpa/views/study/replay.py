"""`rdpa replay`: the one document that the terminal, the page, the workbook and a notebook all show."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path

from rdpa.common.basis import NEEDS_OFFERS
from rdpa.common.notes import NOT_MEASURED
from rdpa.common.wording import clock, counted
from rdpa.study.columns import FAILED, OK
from rdpa.study.figures.confidence import (
    basis_line,
    change_notes,
    confidence_lines,
    is_far_off,
    is_in_doubt,
    lacking_lines,
)
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.run_amounts import scan_intervals
from rdpa.study.figures.settlement import GAP, INCOMPLETE, PARTIAL, SPARSE
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.tables import StagedOutputs
from rdpa.study.figures.totals import read_days
from rdpa.study.result import Study
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.blocks import (
    Alert,
    Block,
    Detail,
    Document,
    Facts,
    Headline,
    Section,
    TextLine,
    notes_section,
)
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import TIME, Column, Plot, Table
from rdpa.views.rules.revisions import rules_summary
from rdpa.views.rules.sources import source_facts
from rdpa.views.study import totals
from rdpa.views.study.basis import basis_facts, basis_section, breaks_section, credit_lines
from rdpa.views.study.charts import ReplayCharts
from rdpa.views.study.headline import headline, total_tiles
from rdpa.views.study.labels import input_facts, labels_of
from rdpa.views.study.outputs import outputs_section
from rdpa.views.study.parties import has_portfolio
from rdpa.views.study.plots import duration_curves
from rdpa.views.study.scores import scores_section
from rdpa.views.study.sheets import replay_sheets
from rdpa.views.study.values import latch_sentences, values_section
from rdpa.views.study.who_pays import amounts_lead, market_detail, who_pays_section
from rdpa.views.study.who_pays_sentences import no_amounts_line, who_pays_sentences

_STATUSES = {
    OK: "whole",
    SPARSE: "with runs far apart",
    PARTIAL: "partly covered",
    INCOMPLETE: "from incomplete input",
    NEEDS_OFFERS: "bounded, with a run that needs offers",
    GAP: "blank, in a gap",
    FAILED: "blank, with a failed run",
}


def replay_document(
    summary: Summary, folder: Path, staged: StagedOutputs | None = None, is_printed: bool = False
) -> Document:
    """Composes a replay, whose tables are in `folder`.

    A notebook has no `staged`. It gets no plots, since a later replay may have replaced the tables. Nor
    does what `is_printed` in the terminal, which alone names the folder.
    """
    labels = labels_of(staged.plan) if staged else {own.rules: own.rules for own in summary.totals}
    summary = summary.with_labels(labels)
    sources = (
        input_facts(staged.plan, summary) if staged else source_facts(summary.sources, summary.synthetic, [])
    )
    failed = f"{counted(summary.failed, 'run')} could not be priced, and the totals leave that time out."
    confidence = " ".join(confidence_lines(summary))
    doubt = (
        Alert(confidence, is_far_off(summary)) if is_far_off(summary) or is_in_doubt(summary) else confidence
    )
    adder_plots, value_plots = _plots(summary, folder, labels) if staged and not is_printed else ([], [])
    answers = [Headline(text) for text in (headline(summary), who_pays_sentences(summary)) if text]
    size: list[Block] = [
        total_tiles(summary),
        Facts([*replay_facts(summary), *sources, *basis_facts(summary)]),
        totals.totals_table(summary),
        *map(Alert, change_notes(summary)),
        *totals.anchored_table(summary),
        *adder_plots,
    ]
    amounts = who_pays_section(summary)
    blocks: list[Block] = [
        *([TextLine([basis_line(summary)])] if summary.is_published else []),
        *(reversed(answers) if has_portfolio(summary) else answers),
        *filter(None, [latch_sentences(summary), no_amounts_line(summary)]),
        *([doubt] if confidence else []),
        *([Alert(failed, is_severe=True)] if summary.failed else []),
        *map(Alert, lacking_lines(summary)),
        *([amounts, Section("The size of the adder", size)] if amounts_lead(summary) else [*size, amounts]),
        basis_section(summary, str(folder) if is_printed else None),
        market_detail(summary),
        totals.services_section(summary),
        outputs_section(summary),
        values_section(summary, value_plots),
        totals.days_section(summary),
        Detail(lambda: [totals.periods_section(summary), totals.differences_section(summary)]),
        breaks_section(summary),
        scores_section(summary),
        *note_sections(summary),
        Detail(lambda: _rules_and_files(staged) if staged else ()),
    ]
    sheets = partial(replay_sheets, staged, summary, folder) if staged else list
    return Document("replay", f"Replay of {period_text(summary)}", blocks, summary.synthetic, sheets)


def replay_output(study: Study, staged: StagedOutputs) -> CommandOutput:
    summary, folder = study._summary, study.folder

    def blocks() -> Iterator[Block]:
        yield from replay_document(summary, folder, staged, is_printed=True).blocks
        reused = f"Resumed: {counted(study.days_reused, 'day')} already done. " if study.days_reused else ""
        yield Section(
            "",
            [TextLine([f"{reused}The tables are in {folder}. Open {folder / 'report.html'}"], wraps=False)],
        )

    def notes() -> list[str]:
        of_runs = [note.text for note in (*summary.failures, *summary.notes)]
        doubts = [*confidence_lines(summary), *lacking_lines(summary), *change_notes(summary)]
        doubts += [f"Each QSE's amounts are in {folder / 'amounts_by_day.csv'}."] * has_portfolio(summary)
        return [*filter(None, [basis_line(summary)]), *doubts, *summary.warnings, *of_runs]

    return CommandOutput(blocks, study.to_dict, lambda: study.to_dict()["months"], notes)


def period_text(summary: Summary) -> str:
    return f"{summary.first.date()}" + (f" to {summary.last.date()}" if summary.days > 1 else "")


def replay_facts(summary: Summary) -> list[tuple[str, str]]:
    failed = f", of which {summary.failed:,} failed" if summary.failed else ""
    counts = summary.settlement
    intervals = (f"{counts[status]:,} {text}" for status, text in _STATUSES.items() if status in counts)
    return [
        ("SCED runs", f"{summary.runs:,} on {counted(summary.days, 'day')}{failed}"),
        ("From", f"{clock(summary.first)} to {clock(summary.last)}"),
        ("Intervals", "; ".join(intervals)),
    ]


def note_sections(summary: Summary) -> list[Section]:
    warnings = [text for text in summary.warnings if text not in credit_lines(summary)]
    return [
        notes_section(_note_lines(summary.failures, summary), "Failed runs", "the replay's intervals.csv"),
        notes_section(warnings, "Warnings", "the replay's manifest.json"),
        notes_section(_note_lines(summary.notes, summary), "Notes", "the replay's notes.csv"),
    ]


def _note_lines(notes: Sequence[RecurringNote], summary: Summary) -> list[str]:
    """Gives each note after its runs and rules. Those that bear on the change between rules come first."""
    lines: list[str] = []
    for note in sorted(notes, key=lambda note: (note.code != NOT_MEASURED, len(note.rules))):
        scope = "Every run" if note.runs == summary.runs else counted(note.runs, "run")
        scope += f" under {', '.join(note.rules)}" if len(note.rules) < len(summary.totals) else ""
        if note.runs < summary.runs or note.varies:
            scope += f", {'such as' if note.varies else 'from'} {clock(note.first)}"
        about = About(note.nodes[0] if note.nodes else "", run=note.first, rules=note.rules[0])
        lines.append(Span(f"{scope}: {note.text}", about=about))
    return lines


def _plots(summary: Summary, folder: Path, labels: Mapping[str, str]) -> tuple[list[Block], list[Plot]]:
    """Gives the plots of the adders, and those of the reported values."""
    runs = scan_intervals(folder)
    charts = ReplayCharts(summary, read_days(folder), runs, labels, folder)
    durations = partial(duration_curves, runs, labels, with_ercots=not summary.is_published)
    return [*charts.of_adders(), Detail(durations)], list(charts.of_values())


def _rules_and_files(staged: StagedOutputs) -> Iterator[Block]:
    periods = chain.from_iterable(staged.plan.periods.values())
    rows = ([rules_summary(period.ruleset), period.first, period.last] for period in periods)
    table = Table(["Revisions and digest", Column("First run", TIME), Column("Last run", TIME)], rows)
    files = [*(f"{name}.csv" for name in staged.tables), "manifest.json"]
    links = [part for file in files for part in (", ", Span(file, about=About(link=file)))]
    beside = TextLine(["Beside this page: ", *links[1:], ". Each table is there as Parquet too."])
    yield Section("Rules used", [table, beside])
