"""report.html, a replay's page."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from markupsafe import Markup

from rdpa.common.wording import cents, clock, counted
from rdpa.study.columns import LISTED_RUNS
from rdpa.study.figures.confidence import confidence_lines, is_far_off, is_in_doubt, whole_dollars
from rdpa.study.figures.scoring import ALL, ReadingFit, Score, WorstRun
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.tables import StagedOutputs
from rdpa.study.figures.totals import Difference
from rdpa.views.kit.blocks import Block, Facts, Section, TableBlock
from rdpa.views.kit.escaping import printable
from rdpa.views.kit.page import Tile, render
from rdpa.views.rules.revisions import rules_summary
from rdpa.views.study import summary as wording
from rdpa.views.study.charts import adder_lines, adders_over_time, dollars_by_month, duration_curves
from rdpa.views.study.labels import input_facts, labels_of, with_labels
from rdpa.views.study.outputs import outputs_section


def study_page(staged: StagedOutputs) -> str:
    labels = labels_of(staged.plan)
    summary, names = with_labels(staged.summary, labels), list(labels.values())
    lines = adder_lines(staged.runs, labels)
    durations = [duration_curves(lines)] if any(len(line.duration[0]) for line in lines) else []
    periods = [
        [rules_summary(period.ruleset), clock(period.first), clock(period.last)]
        for period in chain.from_iterable(staged.plan.periods.values())
    ]
    return render(
        Path(__file__).with_suffix(".html"),
        summary=summary,
        names=names,
        wording=wording,
        confidence=confidence_lines(summary),
        confidence_class="bad" if is_far_off(summary) else "warn" if is_in_doubt(summary) else "",
        facts=Facts(wording.study_facts(summary) + input_facts(staged.plan, summary)),
        failed=counted(summary.failed, "run"),
        tiles=_tiles(summary),
        outputs=outputs_section(summary, LISTED_RUNS),
        over_time=Section("Over time", [adders_over_time(lines), *durations]),
        by_month=Section("By month", _by_month(summary, names) if len(summary.months) > len(names) else []),
        differences=_differences(summary, names),
        scores={name: list(_scores(summary, name)) for name in names},
        periods=TableBlock(["Revisions and digest", "First run", "Last run"], periods),
        files=[*(f"{name}.csv" for name in staged.tables), "manifest.json"],
    )


def _tiles(summary: Summary) -> list[Tile]:
    far_off, beside = is_far_off(summary), summary.beside_published
    is_checked = beside is not None and beside.runs == summary.runs
    tiles = [
        (
            each.rules,
            whole_dollars(each.dollars, rough=far_off or (is_in_doubt(summary) and not is_checked)),
            "not to be relied on" if far_off else f"mean adder {cents(each.load_weighted_adder)} $/MWh",
        )
        for each in summary.totals
    ]
    if beside is None:
        return tiles
    published = (
        "ERCOT's published",
        whole_dollars(beside.published_dollars),
        f"over {counted(beside.runs, 'run')}",
    )
    return [published, *tiles] if far_off else [*tiles, published]


def _by_month(summary: Summary, names: Sequence[str]) -> list[Block]:
    return [dollars_by_month(summary.months, names), wording.months_table(summary)]


def _differences(summary: Summary, names: Sequence[str]) -> TableBlock:
    rows = [
        [_run_cell(each), *map(cents, (*each.adders.values(), each.spread))] for each in summary.differences
    ]
    return TableBlock(["SCED run", *names, "Spread"], rows)


def _scores(summary: Summary, rules: str) -> Iterator[tuple[str, TableBlock]]:
    """The tables that score one ruleset against ERCOT's figures, each with its heading."""
    if not (scores := [_score_row(each) for each in summary.scores if each.rules == rules]):
        return
    headers = ["Figure", "Over", "Count", "Within a cent", "Bias", "Mean", "Median", "90th", "99th", "Worst"]
    yield "", TableBlock(headers, scores, text_columns=2)
    if readings := [_reading_row(fit) for fit in summary.readings if fit.rules == rules]:
        headers = ["Setting", "Runs closer", "Runs further", "Mean error now", "If set"]
        yield "With one reading switched", TableBlock(headers, readings)
    headers = ["SCED run; open it for the command that explains it", "Ours", "ERCOT's", "Error"]
    misses = [each for each in summary.worst if each.rules == rules]
    for figure in sorted({each.figure for each in misses}):
        rows = [_miss_row(each) for each in misses if each.figure == figure]
        yield f"The worst runs by {wording.figure_name(figure)}", TableBlock(headers, rows)


def _score_row(score: Score) -> list[str]:
    return [
        wording.figure_name(score.figure) if score.over == ALL else "",
        "all" if score.over == ALL else "with an adder",
        f"{score.count:,}",
        f"{score.within_a_cent * 1000 // score.count / 10:g}%",
        cents(score.bias, signed=True),
        *map(cents, (score.mean, score.median, score.p90, score.p99, score.max)),
    ]


def _reading_row(fit: ReadingFit) -> list[str]:
    tag = ' <span class="tag good">fits better</span>' if fit.fits_better else ""
    setting = Markup("<code>--set {}</code>" + tag).format(fit.setting)
    errors = (f"{error:.4f}" for error in (fit.mean_error, fit.mean_error_if_set))
    return [setting, str(fit.runs_closer), str(fit.runs_further), *errors]


def _miss_row(miss: WorstRun) -> list[str]:
    error = cents(miss.ours - miss.published, signed=True)
    return [_run_cell(miss), cents(miss.ours), cents(miss.published), error]


def _run_cell(run: Difference | WorstRun) -> str:
    """The run's time, which opens to show its command."""
    cell = Markup("<details><summary>{}</summary><pre>{}</pre></details>")
    return cell.format(clock(run.time), printable(run.command)) if run.command else clock(run.time)
