"""Sets a plot's shaded periods against its points. Times are POSIX seconds."""

from datetime import datetime, timedelta

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.times import midnight
from rdpa.views.kit.palette import MUTED, SHADES
from rdpa.views.kit.tables import DAY, TIME, Plot, Shading

_FINEST = 1 / 800  # of a plot's width: about a pixel


def shade_colour(shading: Shading, index: int) -> str:
    return MUTED if shading.is_doubt else SHADES[index % len(SHADES)]


def point_edges(plot: Plot) -> Floats:
    """Returns the start and the end of the time that each point stands for."""
    if plot.axis.format == TIME:
        end = plot.end if isinstance(plot.end, datetime) else plot.points[-1]
        times = [time.timestamp() for time in (*plot.points, end)]
        return np.column_stack([times[:-1], times[1:]])
    is_day = plot.axis.format == DAY
    ends = (day + timedelta(1) if is_day else (day + timedelta(31)).replace(day=1) for day in plot.points)
    return np.array([(midnight(day), midnight(end)) for day, end in zip(plot.points, ends, strict=True)])


def _seconds(shading: Shading) -> Floats:
    return np.array([(start.timestamp(), end.timestamp()) for start, end in shading.periods]).reshape(-1, 2)


def merged_periods(shading: Shading, edges: Floats) -> Floats:
    """Joins periods that are too close to tell apart, so that thousands of them keep a page light."""
    periods = _seconds(shading)
    is_apart = periods[1:, 0] - periods[:-1, 1] > _FINEST * np.diff(edges).sum()
    starts, ends = periods[1:, 0][is_apart], periods[:-1, 1][is_apart]
    return np.column_stack([np.append(periods[:1, 0], starts), np.append(ends, periods[-1:, 1])])


def shaded_points(plot: Plot, shading: Shading) -> Flags:
    """Tells which points stand for some of the shaded time."""
    periods, edges = _seconds(shading), point_edges(plot)
    return periods[:, 0].searchsorted(edges[:, 1]) > periods[:, 1].searchsorted(edges[:, 0], "right")
