"""The settlement points of a run's resources, and the shift factors at its deployments' nodes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats, Labels
from rdpa.common.fields import FACTORS_PREFIX
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.constraint_names import ConstraintKey
from rdpa.ercot.network.fitted_day import FittedDay
from rdpa.ercot.reports.deployments import nodes_named
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.reports.resource_facts import DayFacts
from rdpa.ercot.reports.shift_factors import GivenFactors, factors_of


def resource_nodes(day: DayReports, run: RunParts) -> Labels:
    """Returns each resource's settlement point, or a blank. A guessed one does not count."""
    names = run.resources["name"]
    if not day.files.has(LMPS):
        nodes = day.cached(DayFacts).at(run.time).nodes
        return Labels.of(nodes.get(name, "") for name in names.tolist())
    fitted = day.cached(FittedDay)
    return Labels(fitted.columns_at(run.time)[names.codes] + 1, ("", *fitted.nodes))


def place_deployments(
    day: DayReports, run: RunParts, keys: Sequence[ConstraintKey], by_node: Floats | None
) -> None:
    """Gives shift factors to each deployment at a settlement point. `keys` are the case's constraints'.

    One at a resource needs none. One whose factors are not all known is left for the rules to refuse.
    """
    if not (points := nodes_named(run.deployments)):
        return
    columns = [FACTORS_PREFIX + name for name in run.case_fields["constraints"]["name"].tolist()]
    for point in points.difference(run.resources["name"].tolist()):
        if not np.isnan(factors := _factors_at(point, day, run, keys, by_node)).any():
            placed = dict(zip(columns, factors.tolist(), strict=True))
            run.deployments = [
                replace(record, values=record.values | placed)
                if record.values.get("node") == point
                else record
                for record in run.deployments
            ]


def _factors_at(
    point: str, day: DayReports, run: RunParts, keys: Sequence[ConstraintKey], by_node: Floats | None
) -> Floats:
    """Returns the user's factors for the point or its resources; failing those, fitted ones or NaN."""
    factors = np.full(len(keys), np.nan)
    if by_node is not None and point in (nodes := day.cached(FittedDay).nodes):
        factors[:] = by_node[:, nodes.index(point)]
    given = day.cached(GivenFactors)
    if not (tables := given.at(run.time)):
        return factors
    if point in given.names:
        codes = np.array([given.places.index(point)])
    else:
        codes = run.resources["name"].codes[resource_nodes(day, run).among({point})]
        # A resource that the table never names has factors of 0 only for want of a row.
        codes = codes[[given.places[code] in given.names for code in codes.tolist()]]
    for row, key in enumerate(keys):
        if (found := factors_of(key, tables)) is not None:
            distinct = np.unique(found[codes])
            factors[row] = distinct[0] if len(distinct) == 1 else np.nan
    return factors
