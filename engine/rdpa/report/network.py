"""What `rdpa network` says of a fit."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from rdpa.common.figures import clock, counted, listed
from rdpa.ercot.network.export import Export
from rdpa.ercot.network.quality import Quality
from rdpa.report.outline import Block, Facts, Grid, Section, notes_section

_MOST_ROWS = 12


def network_sections(export: Export) -> list[Section]:
    closing = (
        f"Wrote {counted(export.rows, 'factor')} to {export.file}. A replay that is given that file "
        "takes them as your own, so it no longer marks the runs that rest on poorly known ones."
    )
    days = (Section(str(day.day), list(_blocks(day))) for day in export.days)
    return [*days, notes_section(export.notes), Section("", [closing])]


def constraint_rows(export: Export) -> list[dict[str, Any]]:
    return [{"day": day.day.isoformat(), **asdict(each)} for day in export.days for each in day.constraints]


def _blocks(day: Quality) -> Iterator[Block]:
    poor = sorted(
        (each for each in day.constraints if each.runs_poorly_known), key=lambda each: -each.runs_poorly_known
    )
    parallel = [f"{each.constraint} with {each.fitted_with}" for each in day.constraints if each.fitted_with]
    yield Facts(
        [
            (
                "Fitted to",
                f"the LMPs of {counted(day.runs, 'SCED run')} at {counted(day.nodes, 'settlement point')}",
            ),
            ("Resources", _placed(day)),
            ("Held-out error", _held_out(day)),
            (
                "Changes of grid",
                ", ".join(clock(time).partition(" ")[2] for time in day.changes) or "none found",
            ),
            *([("Parallel lines", listed(parallel))] if parallel else []),
            ("Constraints", f"{len(day.constraints):,}, of which {len(poor):,} poorly known in some runs"),
        ]
    )
    if poor:
        rows = [
            [
                each.constraint,
                each.contingency,
                f"{each.runs_poorly_known:,} of {each.runs_listed:,}",
                f"{each.runs_binding:,}",
                f"{each.factor_error:.3f}",
            ]
            for each in poor[:_MOST_ROWS]
        ]
        yield Grid(
            ["Constraint", "Contingency", "Runs poorly known", "Runs binding", "Factor error"], rows, left=2
        )
    if len(poor) > _MOST_ROWS:
        yield f"{len(poor) - _MOST_ROWS:,} more are listed by --format csv."


def _placed(day: Quality) -> str:
    placed = f"{day.resources - len(day.unplaced):,} of {day.resources:,} placed"
    if not day.unplaced:
        return placed
    mw, names = (
        sum(each.mw for each in day.unplaced),
        listed(
            [
                each.resource + f" (taken to be at {each.stand_in})" * bool(each.stand_in)
                for each in day.unplaced
            ]
        ),
    )
    hint = "A `node` column in your resource facts places them"
    return f"{placed}. The rest have {mw:,.0f} MW of HSL: {names}. {hint}"


def _held_out(day: Quality) -> str:
    if (held := day.held_out) is None:
        return "too few runs with both LMPs and a shadow price to hold any out"
    return (
        f"in $/MWh of LMP, over {counted(held.runs, 'run')}: median {held.median:,.3f}, root mean square "
        f"{held.rms:,.3f}, against {held.rms_with_no_fit:,.3f} with no fit"
    )
