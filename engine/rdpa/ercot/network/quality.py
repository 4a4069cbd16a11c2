"""Measures how good one day's fit is, for `rdpa network`."""

from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np

from rdpa.common.fields import LARGEST_TRUSTED_FACTOR_ERROR
from rdpa.common.times import from_seconds
from rdpa.ercot.network.fit.factors import fit_factors
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.fitted_day import FittedDay

HELD_OUT_EVERY = 5


@dataclass(frozen=True)
class HeldOutError:
    """Errors in lambda less each LMP, in $/MWh, over `runs` whose LMPs were hidden from a second fit."""

    runs: int
    rms: float
    median: float
    rms_with_no_fit: float


@dataclass(frozen=True)
class ConstraintFit:
    """One constraint's fit. `factor_error` is the day's largest, and `fitted_with` a parallel line."""

    constraint: str
    contingency: str
    runs_listed: int
    runs_binding: int
    runs_poorly_known: int
    factor_error: float
    fitted_with: str | None


@dataclass(frozen=True)
class UnplacedResource:
    """A resource with no known node. `mw` is its highest HSL of the day."""

    resource: str
    mw: float
    stand_in: str | None


@dataclass(frozen=True)
class FitQuality:
    day: date
    runs: int
    nodes: int
    resources: int
    unplaced: list[UnplacedResource]
    held_out: HeldOutError | None
    changes: list[datetime]
    constraints: list[ConstraintFit]


def quality_of(day: date, fitted: FittedDay) -> FitQuality:
    resources = fitted.dispatched
    return FitQuality(
        day=day,
        runs=int((~np.isnan(fitted.observations.lmps).all(axis=1)).sum()),
        nodes=len(fitted.nodes),
        resources=len(np.unique(resources["name"].codes)),
        unplaced=_unplaced(fitted),
        held_out=held_out(fitted.observations),
        changes=[from_seconds(time) for time in fitted.times[1:][np.diff(fitted.fit.stretch) > 0].tolist()],
        constraints=_constraints(fitted),
    )


def held_out(observations: Observations, every: int = HELD_OUT_EVERY) -> HeldOutError | None:
    """Fits again without one in `every` of the runs with a shadow price, and measures the error there."""
    congestion = observations.system_lambda[:, None] - observations.lmps
    is_congested = observations.shadow_prices.any(axis=1) & ~np.isnan(congestion).all(axis=1)
    runs = np.flatnonzero(is_congested)[1::every]
    if not runs.size:
        return None
    hidden = np.isin(np.arange(len(observations.times)), runs)
    fit = fit_factors(replace(observations, lmps=np.where(hidden[:, None], np.nan, observations.lmps)))
    predicted = [observations.shadow_prices[run] @ fit.factors(run) for run in runs.tolist()]
    errors = congestion[runs] - np.array(predicted)
    figures = (
        np.sqrt(np.nanmean(errors**2)),
        np.nanmedian(abs(errors)),
        np.sqrt(np.nanmean(congestion[runs] ** 2)),
    )
    return HeldOutError(len(runs), *(round(float(figure), 4) for figure in figures))


def _constraints(fitted: FittedDay) -> list[ConstraintFit]:
    observations, fit, found = fitted.observations, fitted.fit, []
    for number, key in enumerate(fitted.constraints):
        listed, first = ~np.isnan(observations.flows[:, number]), int(fit.parallel[number])
        errors = fit.errors[fit.stretch[listed], number]
        found.append(
            ConstraintFit(
                fitted.constraint_names[number],
                key.contingency,
                runs_listed=len(errors),
                runs_binding=int((observations.shadow_prices[:, number] > 0).sum()),
                runs_poorly_known=int((errors > LARGEST_TRUSTED_FACTOR_ERROR).sum()),
                factor_error=float(errors.max()),
                fitted_with=None if first == number else fitted.constraint_names[first],
            )
        )
    return found


def _unplaced(fitted: FittedDay) -> list[UnplacedResource]:
    rows, mw = fitted.dispatched, dict[int, float]()
    for time in np.unique(rows["time"]).tolist():
        own = rows.at(time)
        lost = own.where(fitted.columns_at(time)[own["name"].codes] < 0)
        for code, hsl in zip(lost["name"].codes.tolist(), lost["hsl"].tolist(), strict=True):
            mw[code] = max(mw.get(code, 0.0), hsl)
    nodes = [*fitted.nodes, None]
    found = (
        UnplacedResource(rows["name"].values[code], hsl, nodes[fitted.stand_ins[code]])
        for code, hsl in mw.items()
    )
    return sorted(found, key=lambda unplaced: (-unplaced.mw, unplaced.resource))
