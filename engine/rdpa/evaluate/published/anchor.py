"""A figure that needed a solve: ERCOT's own, plus the model's change from the rules in force."""

import numpy as np
from numpy.typing import ArrayLike

from rdpa.common.arrays import Floats
from rdpa.common.small_figures import DECIMALS


def anchored_figure(
    ercots: ArrayLike, ours: ArrayLike, in_force: ArrayLike, low: ArrayLike, high: ArrayLike
) -> Floats:
    """Anchors the model's figure `ours`, and keeps it within the bounds. What is not given is NaN."""
    # A service that the rules in force do not clear has no figure of ERCOT's to start from.
    moved = np.where(np.isnan(in_force), ours, np.add(ercots, np.subtract(ours, in_force)))
    within_bounds = np.clip(moved, np.fmax(low, -np.inf), np.fmin(high, np.inf))
    return np.asarray(within_bounds.round(DECIMALS) + 0.0)
