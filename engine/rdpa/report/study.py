"""A replay's summary in words and tables, for the terminal and for the page."""

from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

from rdpa.common.figures import ABSENT, cents, clock, counted, listed
from rdpa.report.terminal import labelled, plain, print_notes, table
from rdpa.report.verdict import is_far_off, total, verdict
from rdpa.study.columns import FAILED, OK
from rdpa.study.notes import Remark
from rdpa.study.result import Study, Summary
from rdpa.study.scoring import ALL, SETTLED_ADDER, ReadingFit, Score
from rdpa.study.settlement import GAP, INCOMPLETE, PARTIAL, SPARSE
from rdpa.study.totals import Totals

ANCHORED = "Anchored: ERCOT's adder, plus our difference from the rules in force."
_MOST_REMARKS = 8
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


def figure_name(figure: str) -> str:
    kind, _, service = figure.partition("_")
    return _MAIN_FIGURES.get(figure) or f"{service} {'MCPC' if kind == 'mcpc' else kind}"


def study_facts(summary: Summary) -> list[tuple[str, str]]:
    failed = f", of which {summary.failed:,} failed" if summary.failed else ""
    counts = summary.settlement
    return [
        ("SCED runs", f"{summary.runs:,} on {counted(summary.days, 'day')}{failed}"),
        ("From", f"{clock(summary.first)} to {clock(summary.last)}"),
        (
            "Intervals",
            "; ".join(f"{counts[key]:,} {words}" for key, words in _STATUSES.items() if key in counts),
        ),
    ]


def totals_table(totals: Sequence[Totals], summary: Summary) -> tuple[list[str], list[list[str]]]:
    """Dollars are set against the first ruleset's over the runs that both priced. See `change_caveats`."""
    headers = ["Rules", "Hours active", _HOURS_WITH_ADDER, "Mean adder", "Highest adder", "Dollars"]
    several, rough, rows = len({each.rules for each in totals}) > 1, is_far_off(summary), []
    firsts: dict[str | None, Totals] = {}
    for each in totals:
        first = firsts.setdefault(each.month, each)
        figures = (each.hours_active, each.hours_with_adder, each.load_weighted_adder, each.highest_adder)
        change = ABSENT
        if first is not each and each.change_dollars is not None:
            has_caveat = _priced_apart(first, each) or first.not_measured or each.not_measured
            change = total(each.change_dollars, rough, signed=True) + "*" * bool(has_caveat)
        rows.append([each.rules, *map(cents, figures), total(each.dollars, rough), *[change] * several])
    return headers + ["Change"] * several, rows


def _priced_apart(first: Totals, other: Totals) -> bool:
    return other.shared_runs < max(each.runs - each.failed for each in (first, other))


def change_caveats(summary: Summary) -> list[str]:
    """What to read beside the totals."""
    first, *others = summary.totals
    lines = [
        f"{each.rules} and {first.rules} priced different runs. The change is over the "
        f"{counted(each.shared_runs, 'run')} that both priced."
        for each in others
        if _priced_apart(first, each)
    ]
    lines += [
        f"Under {each.rules}, the change to {listed(each.not_measured.split())} is not measured in "
        f"{counted(each.not_measured_runs, 'run')}. The notes say why."
        for each in summary.totals
        if each.not_measured
    ]
    return [f"{'* ' * bool(others)}{line}" for line in lines]


def anchored_table(summary: Summary) -> tuple[list[str], list[list[str]]] | None:
    """None where it would only repeat ERCOT's total."""
    beside, rows = summary.beside_published, []
    if beside is None or all(
        each.anchored_dollars in (None, beside.published_dollars) for each in summary.totals
    ):
        return None
    for each in summary.totals:
        if each.anchored_dollars is not None:
            change = each.anchored_dollars - beside.published_dollars
            rough, comparable = (
                beside.far_apart and bool(change),
                each.anchored_runs == beside.runs and change,
            )
            figures = (
                total(each.anchored_dollars, rough),
                total(change, rough, signed=True) if comparable else ABSENT,
            )
            rows.append([each.rules, f"{each.anchored_runs:,}", *figures])
    return ["Rules", "Runs", "Anchored dollars", "Against ERCOT's"], rows


def score_name(score: Score) -> str:
    return figure_name(score.figure) + ("" if score.over == ALL else ", with an adder")


def reading_verdicts(summary: Summary) -> list[str]:
    better = [_verdict(fit) for fit in summary.readings if fit.fits_better]
    if summary.readings and not better and any(miss.figure == "adder_energy" for miss in summary.worst):
        return ["No other reading of the text fits ERCOT's adders better."]
    return better


def _verdict(fit: ReadingFit) -> str:
    return (
        f"Under {fit.rules}, --set {fit.setting} fits ERCOT's adders better: the mean error falls from "
        f"{fit.mean_error:,.4f} to {fit.mean_error_if_set:,.4f}, "
        f"with {counted(fit.runs_closer, 'run')} closer and {fit.runs_further:,} further."
    )


def remark_scope(remark: Remark, summary: Summary) -> str:
    runs = "Every run" if remark.runs == summary.runs else counted(remark.runs, "run")
    rules = f" under {', '.join(remark.rules)}" if len(remark.rules) < len(summary.totals) else ""
    if remark.runs == summary.runs and not remark.varies:
        return runs + rules
    return f"{runs}{rules}, {'such as' if remark.varies else 'from'} {clock(remark.first)}"


def print_study(out: Console, study: Study) -> None:
    summary = study._summary
    reused = [("Resumed", f"{counted(study.days_reused, 'day')} already done")] if study.days_reused else []
    out.print(*(plain(line, "bold") for line in verdict(summary)), "", sep="\n")
    out.print(labelled([*study_facts(summary), *reused]), "", _narrow(*totals_table(summary.totals, summary)))
    out.print("Energy adder in $/MWh. The mean and the dollars are weighted by GTBD.", style="dim")
    for line in change_caveats(summary):
        out.print(plain(line))
    if anchored := anchored_table(summary):
        out.print("", table(*anchored))
        out.print(ANCHORED, style="dim")
    _print_scores(out, summary)
    print_notes(out, _remarks(summary.failures, summary, "intervals.csv"), "Failed runs")
    print_notes(out, [*summary.warnings, *_remarks(summary.notes, summary, "notes.csv")])
    out.print(
        f"\nThe tables are in {plain(study.folder)}. Open {plain(study.folder / 'report.html')}",
        soft_wrap=True,
    )


def _narrow(headers: list[str], rows: list[list[str]]) -> Table:
    """Fits 80 columns by folding the rules' names, and never a figure."""
    kept = [number for number, header in enumerate(headers) if header != _HOURS_WITH_ADDER]
    built = table((headers[n].replace(" ", "\n") for n in kept), ([row[n] for n in kept] for row in rows))
    for column in built.columns[1:]:
        column.no_wrap = True
    return built


def _print_scores(out: Console, summary: Summary) -> None:
    rows = [
        [
            each.rules,
            score_name(each),
            f"{each.count:,}",
            *map(cents, (each.mean, each.median, each.p99, each.max)),
        ]
        for each in summary.scores
        if each.figure in _MAIN_FIGURES
    ]
    if rows:
        headers = ["Rules", "Error against ERCOT's", "Count", "Mean", "Median", "99th", "Worst"]
        out.print("", table(headers, rows, left=2))
    for miss in summary.worst[:1]:
        figures = f"{cents(miss.ours)} against ERCOT's {cents(miss.published)}"
        out.print(
            plain(f"\nThe worst {figure_name(miss.figure)} under {miss.rules} is {figures}. To see why:")
        )
        out.print(plain(f"  {miss.command}"), soft_wrap=True)
    for line in reading_verdicts(summary):
        out.print(plain(line))


def _remarks(remarks: Sequence[Remark], summary: Summary, file: str) -> list[str]:
    shown = [f"{remark_scope(each, summary)}: {each.text}" for each in remarks[:_MOST_REMARKS]]
    return shown + [f"{len(remarks) - len(shown):,} more are in {file}."] * (len(remarks) > len(shown))
