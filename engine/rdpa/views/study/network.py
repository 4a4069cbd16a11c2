"""`rdpa network`: how good each day's fitted shift factors are."""

from collections.abc import Iterator
from dataclasses import asdict

from rdpa.common.wording import clock, counted, listed
from rdpa.ercot.network.export import FactorExport
from rdpa.ercot.network.quality import FitQuality
from rdpa.views.kit.blocks import Block, Facts, Section, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import WHOLE, Table, number_columns

_MOST_ROWS = 12


def network_output(export: FactorExport) -> CommandOutput:
    return CommandOutput(
        lambda: _blocks(export),
        export.to_dict,
        lambda: [
            {"day": day.day.isoformat(), **asdict(fit)} for day in export.days for fit in day.constraints
        ],
        lambda: export.notes,
    )


def _blocks(export: FactorExport) -> Iterator[Block]:
    yield from (Section(str(day.day), list(_day_blocks(day))) for day in export.days)
    yield notes_section(export.notes)
    yield (
        f"Wrote {counted(export.rows, 'factor')} to {export.file}. A replay that is given that file "
        "treats the factors as your own, and does not mark the runs that depend on poorly known ones."
    )


def _day_blocks(day: FitQuality) -> Iterator[Block]:
    poor = [fit for fit in day.constraints if fit.runs_poorly_known]
    poor.sort(key=lambda fit: -fit.runs_poorly_known)
    lmps = f"the LMPs of {counted(day.runs, 'SCED run')} at {counted(day.nodes, 'settlement point')}"
    changes = ", ".join(clock(time).partition(" ")[2] for time in day.changes)
    parallel = [f"{fit.constraint} with {fit.fitted_with}" for fit in day.constraints if fit.fitted_with]
    yield Facts(
        [
            ("Fitted to", lmps),
            ("Resources", _placement_text(day)),
            ("Held-out error", _held_out_text(day)),
            ("Changes of grid", changes or "none found"),
            *([("Parallel lines", listed(parallel))] if parallel else []),
            ("Constraints", f"{len(day.constraints):,}, of which {len(poor):,} poorly known in some runs"),
        ]
    )
    rows = [
        [
            fit.constraint,
            fit.contingency,
            fit.runs_poorly_known,
            fit.runs_listed,
            fit.runs_binding,
            f"{fit.factor_error:.3f}",
        ]
        for fit in poor[:_MOST_ROWS]
    ]
    figures = number_columns("Runs poorly known", "Runs listed", "Runs binding", "Factor error", format=WHOLE)
    more = f"{len(poor) - _MOST_ROWS:,} more are listed by --format csv." if poor[_MOST_ROWS:] else ""
    yield Table(["Constraint", "Contingency", *figures], rows, more)


def _placement_text(day: FitQuality) -> str:
    placed = f"{day.resources - len(day.unplaced):,} of {day.resources:,} placed"
    if not day.unplaced:
        return placed
    mw = sum(unit.mw for unit in day.unplaced)
    names = [
        f"{unit.resource} (taken to be at {unit.stand_in})" if unit.stand_in else unit.resource
        for unit in day.unplaced
    ]
    hint = "A `node` column in your resource facts places them"
    return f"{placed}. The rest have {mw:,.0f} MW of HSL: {listed(names)}. {hint}"


def _held_out_text(day: FitQuality) -> str:
    if (held := day.held_out) is None:
        return "too few runs with both LMPs and a shadow price to hold any out"
    return (
        f"in $/MWh of LMP, over {counted(held.runs, 'run')}: median {held.median:,.3f}, root mean square "
        f"{held.rms:,.3f}, against {held.rms_with_no_fit:,.3f} with no fit"
    )
