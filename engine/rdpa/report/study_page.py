"""report.html, a replay's page."""

from collections.abc import Iterator
from typing import Any

from rdpa.common.figures import cents, clock, counted
from rdpa.report import study as words
from rdpa.report.page import render
from rdpa.report.result import rules_summary
from rdpa.report.study_charts import adders_over_time, dollars_by_month, duration_curves, lines_of
from rdpa.report.verdict import is_far_off, is_in_doubt, total, verdict
from rdpa.study.plan import Plan
from rdpa.study.result import Summary
from rdpa.study.scoring import ALL, Score
from rdpa.study.tables import Staged

_MOST_REMARKS = 40


def study_page(staged: Staged) -> str:
    summary, names = staged.summary, list(staged.plan.periods)
    lines = lines_of(staged.runs, names)
    several_months = len(summary.months) > len(names)
    headers, by_month = words.totals_table(summary.months, summary)
    return render(
        "study.html",
        summary=summary,
        names=names,
        words=words,
        facts=[*words.study_facts(summary), *_settings(staged.plan)],
        tiles=_tiles(summary),
        totals=words.totals_table(summary.totals, summary),
        anchored=words.anchored_table(summary),
        verdict=verdict(summary),
        verdict_kind="bad" if is_far_off(summary) else "warn" if is_in_doubt(summary) else "",
        months=(
            ["Month", *headers],
            [[m.month, *row] for m, row in zip(summary.months, by_month, strict=True)],
        ),
        month_chart=dollars_by_month(summary.months, names) if several_months else None,
        time_chart=adders_over_time(lines, summary),
        is_thinned=lines[0].is_thinned,
        duration_chart=duration_curves(lines) if any(len(line.duration[0]) for line in lines) else None,
        scores={name: [_score_row(each) for each in summary.scores if each.rules == name] for name in names},
        periods=list(_periods(staged.plan)),
        files=[*(f"{name}.csv" for name in staged.tables), "manifest.json"],
        most_remarks=_MOST_REMARKS,
    )


def _settings(plan: Plan) -> list[tuple[str, str]]:
    given = ", ".join(f"{name} = {value}" for name, value in plan.request.parameters.items())
    return [("Set", given)] if given else []


def _tiles(summary: Summary) -> list[tuple[str, str, str]]:
    far_off, beside = is_far_off(summary), summary.beside_published
    is_borne_out = beside is not None and beside.runs == summary.runs
    tiles = [
        (
            each.rules,
            total(each.dollars, rough=far_off or (is_in_doubt(summary) and not is_borne_out)),
            "not to be relied on" if far_off else f"mean adder {cents(each.load_weighted_adder)} $/MWh",
        )
        for each in summary.totals
    ]
    if beside is None:
        return tiles
    theirs = ("ERCOT's published", total(beside.published_dollars), f"over {counted(beside.runs, 'run')}")
    return [theirs, *tiles] if far_off else [*tiles, theirs]


def _score_row(score: Score) -> list[Any]:
    errors = (score.mean, score.median, score.p90, score.p99, score.max)
    return [
        words.figure_name(score.figure) if score.over == ALL else "",
        "all" if score.over == ALL else "with an adder",
        f"{score.count:,}",
        f"{score.within_a_cent * 1000 // score.count / 10:g}%",
        cents(score.bias, signed=True),
        *map(cents, errors),
    ]


def _periods(plan: Plan) -> Iterator[list[str]]:
    for periods in plan.periods.values():
        for period in periods:
            yield [rules_summary(period.ruleset), clock(period.first), clock(period.last)]
