"""`rdpa replay`: the summary's sentences and tables, which its page uses too."""

from collections.abc import Iterator, Sequence

from rdpa.common.wording import ABSENT, cents, clock, counted
from rdpa.study.columns import FAILED, OK
from rdpa.study.figures.changes import change_caveats as change_caveats
from rdpa.study.figures.changes import priced_different_runs
from rdpa.study.figures.confidence import confidence_lines, is_far_off, whole_dollars
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.scoring import ALL, SETTLED_ADDER, ReadingFit
from rdpa.study.figures.settlement import GAP, INCOMPLETE, PARTIAL, SPARSE
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import Totals
from rdpa.study.result import Study
from rdpa.views.kit.blocks import Block, Facts, Section, Styled, TableBlock, TextLine, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.study.outputs import outputs_section

ANCHORED = "Anchored: ERCOT's adder, plus our difference from the rules in force."
_MOST_REMARKS = 8
_MOST_OUTPUT_ROWS = 3
_HOURS_WITH_ADDER = "Hours with adder"
_MAIN_FIGURES = {"system_lambda": "lambda", "adder_energy": "adder", SETTLED_ADDER: "15-minute adder"}
_STATUSES = {
    OK: "whole",
    SPARSE: "with runs far apart",
    PARTIAL: "partly covered",
    INCOMPLETE: "from incomplete input",
    GAP: "blank, in a gap",
    FAILED: "blank, with a failed run",
}


def study_output(study: Study) -> CommandOutput:
    def notes() -> list[str]:
        summary = study._summary
        remarks = [each.text for each in (*summary.failures, *summary.notes)]
        return [*confidence_lines(summary), *change_caveats(summary), *summary.warnings, *remarks]

    return CommandOutput(lambda: _blocks(study), study.to_dict, lambda: study.to_dict()["months"], notes)


def figure_name(figure: str) -> str:
    kind, _, service = figure.partition("_")
    return _MAIN_FIGURES.get(figure) or f"{service} {'MCPC' if kind == 'mcpc' else kind}"


def study_facts(summary: Summary) -> list[tuple[str, str]]:
    failed = f", of which {summary.failed:,} failed" if summary.failed else ""
    counts = summary.settlement
    intervals = (f"{counts[status]:,} {text}" for status, text in _STATUSES.items() if status in counts)
    return [
        ("SCED runs", f"{summary.runs:,} on {counted(summary.days, 'day')}{failed}"),
        ("From", f"{clock(summary.first)} to {clock(summary.last)}"),
        ("Intervals", "; ".join(intervals)),
    ]


def totals_table(totals: Sequence[Totals], summary: Summary) -> TableBlock:
    """Change is from the first ruleset, over the runs that both priced. See `change_caveats`."""
    headers = ["Rules", "Hours active", _HOURS_WITH_ADDER, "Mean adder", "Highest adder", "Dollars"]
    several, rough, rows = len({each.rules for each in totals}) > 1, is_far_off(summary), []
    firsts: dict[str | None, Totals] = {}
    for each in totals:
        figures = (each.hours_active, each.hours_with_adder, each.load_weighted_adder, each.highest_adder)
        change = [_change_text(firsts.setdefault(each.month, each), each, rough)] if several else []
        rows.append([each.rules, *map(cents, figures), whole_dollars(each.dollars, rough), *change])
    return TableBlock([*headers, "Change"] if several else headers, rows)


def months_table(summary: Summary) -> TableBlock:
    totals = totals_table(summary.months, summary)
    rows = [[str(each.month), *row] for each, row in zip(summary.months, totals.rows, strict=True)]
    return TableBlock(["Month", *totals.headers], rows, 2)


def _change_text(first: Totals, other: Totals, rough: bool) -> str:
    if first is other or other.change_dollars is None:
        return ABSENT
    has_caveat = priced_different_runs(first, other) or first.not_measured or other.not_measured
    return whole_dollars(other.change_dollars, rough, signed=True) + ("*" if has_caveat else "")


def anchored_table(summary: Summary) -> TableBlock | None:
    """None if the table would only repeat ERCOT's total."""
    if (beside := summary.beside_published) is None:
        return None
    rows, any_change = [], False
    for each in summary.totals:
        if each.anchored_dollars is not None:
            change = each.anchored_dollars - beside.published_dollars
            rough, any_change = beside.far_apart and change != 0, any_change or change != 0
            is_comparable = change and each.anchored_runs == beside.runs
            against = whole_dollars(change, rough, signed=True) if is_comparable else ABSENT
            anchored = whole_dollars(each.anchored_dollars, rough)
            rows.append([each.rules, f"{each.anchored_runs:,}", anchored, against])
    return TableBlock(["Rules", "Runs", "Anchored dollars", "Against ERCOT's"], rows) if any_change else None


def reading_advice(summary: Summary) -> list[str]:
    better = [_better_fit_text(fit) for fit in summary.readings if fit.fits_better]
    if summary.readings and not better and any(miss.figure == "adder_energy" for miss in summary.worst):
        return ["No other reading of the text fits ERCOT's adders better."]
    return better


def _better_fit_text(fit: ReadingFit) -> str:
    return (
        f"Under {fit.rules}, --set {fit.setting} fits ERCOT's adders better: the mean error falls from "
        f"{fit.mean_error:,.4f} to {fit.mean_error_if_set:,.4f}, "
        f"with {counted(fit.runs_closer, 'run')} closer and {fit.runs_further:,} further."
    )


def remark_scope(remark: RecurringNote, summary: Summary) -> str:
    """Says which runs and rules a note or failure applies to."""
    runs = "Every run" if remark.runs == summary.runs else counted(remark.runs, "run")
    rules = f" under {', '.join(remark.rules)}" if len(remark.rules) < len(summary.totals) else ""
    if remark.runs == summary.runs and not remark.varies:
        return runs + rules
    return f"{runs}{rules}, {'such as' if remark.varies else 'from'} {clock(remark.first)}"


def remark_line(remark: RecurringNote, summary: Summary) -> str:
    return f"{remark_scope(remark, summary)}: {remark.text}"


def _blocks(study: Study) -> Iterator[Block]:
    summary = study._summary
    reused = [("Resumed", f"{counted(study.days_reused, 'day')} already done")] if study.days_reused else []
    yield Styled("\n".join(confidence_lines(summary)), "bold")
    yield Facts([*study_facts(summary), *reused])
    yield _narrowed(totals_table(summary.totals, summary))
    yield TextLine([Styled("Energy adder in $/MWh. The mean and the dollars are weighted by GTBD.", "dim")])
    yield from (TextLine([line]) for line in change_caveats(summary))
    if anchored := anchored_table(summary):
        yield from (anchored, TextLine([Styled(ANCHORED, "dim")]))
    yield from _scores(summary)
    yield outputs_section(summary, _MOST_OUTPUT_ROWS)
    yield notes_section(_remarks(summary.failures, summary, "intervals.csv"), "Failed runs")
    yield notes_section([*summary.warnings, *_remarks(summary.notes, summary, "notes.csv")])
    closing = f"The tables are in {study.folder}. Open {study.folder / 'report.html'}"
    yield Section("", [TextLine([closing], wraps=False)])


def _narrowed(totals: TableBlock) -> TableBlock:
    """Drops a column and stacks the headers' words, to fit 80 columns."""
    kept = [index for index, header in enumerate(totals.headers) if header != _HOURS_WITH_ADDER]
    headers = [totals.headers[index].replace(" ", "\n") for index in kept]
    return TableBlock(headers, [[row[index] for index in kept] for row in totals.rows])


def _scores(summary: Summary) -> Iterator[Block]:
    rows = []
    for each in summary.scores:
        if each.figure in _MAIN_FIGURES:
            name = figure_name(each.figure) + ("" if each.over == ALL else ", with an adder")
            errors = map(cents, (each.mean, each.median, each.p99, each.max))
            rows.append([each.rules, name, f"{each.count:,}", *errors])
    if rows:
        headers = ["Rules", "Error against ERCOT's", "Count", "Mean", "Median", "99th", "Worst"]
        yield TableBlock(headers, rows, text_columns=2)
    for miss in summary.worst[:1]:
        figures = f"{cents(miss.ours)} against ERCOT's {cents(miss.published)}"
        yield f"The worst {figure_name(miss.figure)} under {miss.rules} is {figures}. To see why:"
        yield TextLine([str(miss.command)], indent=2, wraps=False)
    yield from (TextLine([line]) for line in reading_advice(summary))


def _remarks(remarks: Sequence[RecurringNote], summary: Summary, file: str) -> list[str]:
    shown = [remark_line(each, summary) for each in remarks[:_MOST_REMARKS]]
    more = len(remarks) - len(shown)
    return [*shown, f"{more:,} more are in {file}."] if more else shown
