"""What a replay on the published basis rests on, and the runs in which ERCOT's figures break the rule."""

from rdpa.common.text import command_line
from rdpa.common.wording import clock, counted
from rdpa.ercot.examples import URI_CREDIT
from rdpa.study.figures.differences import RuleBreak
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.about import About, Span
from rdpa.views.kit.blocks import Block, Bullets, Code, Section, TextLine
from rdpa.views.kit.tables import WHOLE, Column, Table

_MEANING = (
    "A published run follows from ERCOT's figures, with no solve. An anchored run is ERCOT's figure plus the "
    "model's change. A run that needs offers has only bounds."
)
_MODEL_RUNS = " The other runs lack a figure of ERCOT's, and are the model's alone."
_ALL_PUBLISHED = "Published in every run. None is anchored or needs offers."
_BREAKS = (
    "The rules in force cannot have given ERCOT's figure in these runs, so a table may be wrong or lacking, "
    "or ERCOT's systems were at fault. The totals still start from ERCOT's figure."
)


def basis_facts(summary: Summary) -> list[tuple[str, str]]:
    is_all_published = summary.is_published and not _needs_solves(summary)
    basis = [("Basis", _ALL_PUBLISHED)] if is_all_published else []
    return basis + [("Data", text) for text in credit_lines(summary)]


def credit_lines(summary: Summary) -> list[str]:
    """Says which of an example's figures are rebuilt. It goes beside the answer, not among the warnings."""
    return [note.text for note in summary.warning_notes if note.code == URI_CREDIT.code]


def basis_section(summary: Summary, folder: str | None = None) -> Section:
    """Only the terminal gives the replay's `folder`, since a file is sent to others."""
    if not _needs_solves(summary):
        return Section("", [])
    rows = (
        [
            totals.rules,
            _runs_and_days(totals.published_runs, totals.published_days),
            _runs_and_days(totals.anchored_runs, totals.anchored_days),
            _runs_and_days(totals.runs_needing_offers, totals.days_needing_offers),
        ]
        for totals in summary.totals
    )
    columns = (Column(title, WHOLE) for title in ("Published", "Anchored", "Need offers"))
    others = _MODEL_RUNS if any(totals.model_runs > 0 for totals in summary.totals) else ""
    blocks: list[Block] = [Table(["Rules", *columns], rows, _MEANING + others)]
    if summary.needs_offers:
        command = command_line("rdpa", "fetch", "--needed-by", folder or "STUDY")
        blocks += [
            "For single figures, fetch the offers of just those days, and replay with them too."
            + ("" if folder else " STUDY is the replay's folder."),
            TextLine([command], 2, wraps=False) if folder else Code(command, "sh"),
        ]
    return Section("What the runs rest on", blocks)


def _needs_solves(summary: Summary) -> bool:
    return summary.is_published and any(
        totals.published_runs < totals.priced_runs for totals in summary.totals
    )


def _runs_and_days(runs: int, days: int) -> str:
    return f"{counted(runs, 'run')} on {counted(days, 'day')}" if runs else "none"


def breaks_section(summary: Summary) -> Section:
    if not summary.rule_breaks:
        return Section("", [])
    first = summary.rule_breaks[0]
    blocks: list[Block] = [
        _BREAKS,
        Bullets(list(map(_break_text, summary.rule_breaks)), "the replay's intervals.csv"),
    ]
    if first.command:
        about = About(run=first.first_runs[0], command=first.command)
        blocks.append(Span(f"The first is at {clock(first.first_runs[0])}.", about=about))
    return Section("Runs in which ERCOT's figures break the rule", blocks)


def _break_text(found: RuleBreak) -> str:
    more = f" and {found.runs - len(found.first_runs):,} more" if found.runs > len(found.first_runs) else ""
    times = ", ".join(map(clock, found.first_runs))
    return f"{counted(found.runs, 'run')}: {found.reason.rstrip('.')} ({times}{more})."
