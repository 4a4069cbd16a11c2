"""A replay's errors against ERCOT's published figures."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from rdpa.common.wording import cents, counted
from rdpa.study.figures.scoring import ALL, SETTLED_ADDER, ReadingFit, Score, WorstRun
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.blocks import Block, Detail, Section
from rdpa.views.kit.tables import CENTS, CHANGE, FINE, TIME, WHOLE, Cell, Column, Table, number_columns

# By the field of `Score`.
SCORES = {
    **{field: Column(field.capitalize()) for field in ("rules", "figure", "over")},
    "count": Column("Count", WHOLE),
    "within_a_cent": Column("Within a cent", WHOLE),
    "bias": Column("Bias", CHANGE, "$/MWh"),
    **{field: Column(f"{field.capitalize()} error", CENTS, "$/MWh") for field in ("mean", "median")},
    **{f"p{rank}": Column(f"{rank}th percentile", CENTS, "$/MWh") for rank in (90, 99)},
    "max": Column("Worst error", CENTS, "$/MWh"),
}
_MAIN_FIGURES = {"system_lambda": "lambda", "adder_energy": "adder", SETTLED_ADDER: "15-minute adder"}
_NO_SCORES = (
    "There is nothing to score against. ERCOT's lambda and adders are in NP6-323-CD, and its MCPCs in "
    "NP6-332-CD."
)
_MEANING = "The size of the error, in $/MWh. Rules that were not in force are not meant to match."
_FULL_MEANING = "Bias is the mean of ours less ERCOT's. A run has an adder if either side gives it one."


def score_fields(score: Score) -> dict[str, Any]:
    over = "all" if score.over == ALL else "with an adder"
    return asdict(score) | {"figure": _figure_name(score.figure), "over": over}


def _figure_name(figure: str) -> str:
    kind, _, service = figure.partition("_")
    return _MAIN_FIGURES.get(figure) or f"{service} {'MCPC' if kind == 'mcpc' else kind}"


def scores_section(summary: Summary) -> Section:
    """Is empty on the published basis, where the rules in force give ERCOT's figures back."""
    if summary.is_published:
        return Section("", [])
    rows, beside = [], summary.beside_published
    caption = _MEANING + (" Nor are runs with a what-if." if beside and beside.what_if_runs else "")
    for score in (score for score in summary.scores if score.figure in _MAIN_FIGURES):
        name = _figure_name(score.figure) + ("" if score.over == ALL else ", with an adder")
        rows.append([score.rules, name, score.count, score.mean, score.median, score.p99, score.max])
    columns = [SCORES["count"], *number_columns("Mean", "Median", "99th", "Worst")]
    blocks: list[Block] = [Table(["Rules", "Figure", *columns], rows, caption)]
    for miss in summary.worst[:1]:
        figures = f"{cents(miss.ours)} against ERCOT's {cents(miss.published)}"
        text = f"The worst {_figure_name(miss.figure)} under {miss.rules} is {figures}."
        blocks.append(Span(text, about=_about(miss)))
    blocks += [
        *_reading_advice(summary),
        Detail(lambda: _in_full(summary) if summary.scores else [_NO_SCORES]),
    ]
    return Section("Our errors against ERCOT's published figures", blocks)


def _reading_advice(summary: Summary) -> list[str]:
    better = [
        f"Under {fit.rules}, --set {fit.setting} fits ERCOT's adders better: the mean error falls from "
        f"{fit.mean_error:,.4f} to {fit.mean_error_if_set:,.4f}, "
        f"with {counted(fit.runs_closer, 'run')} closer and {fit.runs_further:,} further."
        for fit in summary.readings
        if fit.fits_better
    ]
    if summary.readings and not better and any(miss.figure == "adder_energy" for miss in summary.worst):
        return ["No other reading of the text fits ERCOT's adders better."]
    return better


def _in_full(summary: Summary) -> Iterator[Section]:
    """For each set of rules: every score, what each reading would do to it, and the worst runs."""
    fields = list(SCORES)[1:]
    reading_columns = [
        *number_columns("Runs closer", "Runs further", format=WHOLE),
        *number_columns("Mean error now", "If set", format=FINE),
    ]
    miss_columns = [Column("SCED run", TIME), *number_columns("Ours", "ERCOT's"), Column("Error", CHANGE)]
    for rules in (totals.rules for totals in summary.totals):
        scores = (score_fields(score) for score in summary.scores if score.rules == rules)
        readings = (_reading_row(fit) for fit in summary.readings if fit.rules == rules)
        blocks: list[Block] = [
            Table(
                (SCORES[field] for field in fields),
                ([row[field] for field in fields] for row in scores),
                _FULL_MEANING,
            ),
            Section("With one reading switched", [Table(["Setting", *reading_columns], readings)]),
        ]
        misses = [miss for miss in summary.worst if miss.rules == rules]
        for figure in sorted({miss.figure for miss in misses}):
            rows = (_miss_row(miss) for miss in misses if miss.figure == figure)
            table = Table(miss_columns, rows, "Open a run for the command that explains it.")
            blocks.append(Section(f"The worst runs by {_figure_name(figure)}", [table]))
        yield Section(f"Every score under {rules}", blocks, About(rules=rules), is_folded=True)


def _reading_row(fit: ReadingFit) -> list[Any]:
    setting = f"--set {fit.setting}" + (" (fits better)" if fit.fits_better else "")
    return [setting, fit.runs_closer, fit.runs_further, fit.mean_error, fit.mean_error_if_set]


def _miss_row(miss: WorstRun) -> list[Any]:
    return [Cell(miss.time, about=_about(miss)), miss.ours, miss.published, miss.ours - miss.published]


def _about(miss: WorstRun) -> About:
    return About(run=miss.time, rules=miss.rules, command=miss.command)
