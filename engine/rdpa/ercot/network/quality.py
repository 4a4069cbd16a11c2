"""How good one day's fit is, for `rdpa network`."""

from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np

from rdpa.common.fields import LARGEST_TRUSTED_FACTOR_ERROR
from rdpa.common.times import from_seconds
from rdpa.ercot.network.fit import fit_factors
from rdpa.ercot.network.fitted_day import FittedDay
from rdpa.ercot.network.observations import Observations

HELD_OUT_EVERY = 5


@dataclass(frozen=True)
class HeldOut:
    """Errors in lambda less each LMP, in $/MWh, over `runs` whose prices a second fit was not shown."""

    runs: int
    rms: float
    median: float
    rms_with_no_fit: float


@dataclass(frozen=True)
class ConstraintFit:
    """`factor_error` is the likely error at its worst, and `fitted_with` a parallel line."""

    constraint: str
    contingency: str
    runs_listed: int
    runs_binding: int
    runs_poorly_known: int
    factor_error: float
    fitted_with: str | None


@dataclass(frozen=True)
class Unplaced:
    """`mw` is the highest HSL of the day."""

    resource: str
    mw: float
    stand_in: str | None


@dataclass(frozen=True)
class Quality:
    day: date
    runs: int
    nodes: int
    resources: int
    unplaced: list[Unplaced]
    held_out: HeldOut | None
    changes: list[datetime]
    constraints: list[ConstraintFit]


def quality_of(day: date, fitted: FittedDay) -> Quality:
    resources = fitted.dispatched
    return Quality(
        day=day,
        runs=int((~np.isnan(fitted.seen.lmps).all(axis=1)).sum()),
        nodes=len(fitted.nodes),
        resources=len(np.unique(resources["name"].codes)),
        unplaced=_unplaced(fitted),
        held_out=held_out(fitted.seen),
        changes=[from_seconds(time) for time in fitted.times[1:][np.diff(fitted.fit.stretch) > 0].tolist()],
        constraints=_constraints(fitted),
    )


def held_out(seen: Observations, every: int = HELD_OUT_EVERY) -> HeldOut | None:
    """Holds out one in `every` of the runs that have a shadow price."""
    congestion = seen.system_lambda[:, None] - seen.lmps
    runs = np.flatnonzero(seen.shadow_prices.any(axis=1) & ~np.isnan(congestion).all(axis=1))[1::every]
    if not runs.size:
        return None
    hidden = np.isin(np.arange(len(seen.times)), runs)
    fit = fit_factors(replace(seen, lmps=np.where(hidden[:, None], np.nan, seen.lmps)))
    errors = congestion[runs] - np.array(
        [seen.shadow_prices[run] @ fit.factors(run) for run in runs.tolist()]
    )
    figures = (
        np.sqrt(np.nanmean(errors**2)),
        np.nanmedian(abs(errors)),
        np.sqrt(np.nanmean(congestion[runs] ** 2)),
    )
    return HeldOut(len(runs), *(round(float(each), 4) for each in figures))


def _constraints(fitted: FittedDay) -> list[ConstraintFit]:
    seen, fit, found = fitted.seen, fitted.fit, []
    for number, key in enumerate(fitted.constraints):
        listed, first = ~np.isnan(seen.flows[:, number]), int(fit.parallel[number])
        errors = fit.errors[fit.stretch[listed], number]
        found.append(
            ConstraintFit(
                *key,
                runs_listed=len(errors),
                runs_binding=int((seen.shadow_prices[:, number] > 0).sum()),
                runs_poorly_known=int((errors > LARGEST_TRUSTED_FACTOR_ERROR).sum()),
                factor_error=float(errors.max()),
                fitted_with=None if first == number else fitted.constraints[first][0],
            )
        )
    return found


def _unplaced(fitted: FittedDay) -> list[Unplaced]:
    rows, mw = fitted.dispatched, dict[int, float]()
    for time in np.unique(rows["time"]).tolist():
        own = rows.at(time)
        lost = own.where(fitted.columns_at(time)[own["name"].codes] < 0)
        for code, hsl in zip(lost["name"].codes.tolist(), lost["hsl"].tolist(), strict=True):
            mw[code] = max(mw.get(code, 0.0), hsl)
    nodes = [*fitted.nodes, None]
    found = (
        Unplaced(rows["name"].values[code], hsl, nodes[fitted.stand_ins[code]]) for code, hsl in mw.items()
    )
    return sorted(found, key=lambda each: (-each.mw, each.resource))
