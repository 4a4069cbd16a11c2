"""Judges from a run's Base Points and ERCOT's lambda whether SCED met GTBD. It sets no price."""

import numpy as np

from rdpa.common import curves
from rdpa.common.arrays import Floats
from rdpa.ercot.case_parts.resources import injection_sign
from rdpa.tables.typed.rows import Rows

# In $/MWh, the nearest to zero that the prices of a shortage and of a surplus have ever been.
_LOWEST_SHORTAGE_PRICE, _HIGHEST_SURPLUS_PRICE = 250.0, -250.0
_ROUND_DOLLARS, _HALF_A_DOLLAR, _HALF_A_CENT = 50, 0.5, 0.005
_SHARE_STRANDED = 0.02  # of the MW dispatched: room that constraints may keep SCED from using
_SOME_MW = 0.05
_NEARLY = 0.9  # an offer whose price rises by more within `_SOME_MW` of the Base Point has a step there


def implied_lmps(rows: Rows) -> tuple[Floats, Floats]:
    """Returns the lowest and highest LMP that would explain each Base Point, or NaN for no limit."""
    offer = curves.where(rows["mitigated"], rows["moc"], rows["offer"]) if "moc" in rows else rows["offer"]
    mw, consumes = np.nan_to_num(rows["base_point"]), rows["kind"].among({"clr"})
    below = np.where(mw > rows["ldl"] + _SOME_MW, offer.price_at(mw - _SOME_MW), np.nan)
    above = np.where(mw < rows["hdl"] - _SOME_MW, offer.price_at(mw + _SOME_MW), np.nan)
    return np.where(consumes, above, below), np.where(consumes, below, above)


def lambda_shows_shortage(resources: Rows, system_lambda: float | None) -> bool:
    """Tells whether ERCOT's lambda is a shortage's price, and not that of some offer or bid."""
    if system_lambda is None or system_lambda < _LOWEST_SHORTAGE_PRICE:
        return False
    rows = resources.where(injection_sign(resources) != 0)
    last_price, next_price = implied_lmps(rows)
    room = _room(rows, 1)
    if not _is_little(room[next_price < system_lambda - _HALF_A_DOLLAR], rows):
        return False
    if (abs(next_price - system_lambda) < _HALF_A_CENT).any():
        return False
    is_on_a_slope = (next_price > system_lambda) & (last_price > _NEARLY * next_price)
    is_above_every_offer = not ((last_price > system_lambda - _HALF_A_DOLLAR) | is_on_a_slope).any()
    # A sloped offer follows lambda wherever it goes, but would not itself stop on a round figure.
    return is_above_every_offer or (system_lambda % _ROUND_DOLLARS == 0 and _is_little(room, rows))


def could_be_off_by(gap_mw: float, resources: Rows, system_lambda: float | None) -> bool:
    """Tells whether the run could have been short (a gap above 0) or long (below 0)."""
    if system_lambda is None:
        return _is_little(_room(resources, 1 if gap_mw > 0 else -1), resources)
    if gap_mw > 0:
        return system_lambda >= _LOWEST_SHORTAGE_PRICE and (
            _is_little(_room(resources, 1), resources) or lambda_shows_shortage(resources, system_lambda)
        )
    return system_lambda <= _HIGHEST_SURPLUS_PRICE


def is_plainly_balanced(resources: Rows, system_lambda: float | None) -> bool:
    if system_lambda is None:
        return not any(could_be_off_by(direction, resources, None) for direction in (1, -1))
    return _HIGHEST_SURPLUS_PRICE < system_lambda < _LOWEST_SHORTAGE_PRICE


def _room(rows: Rows, direction: int) -> Floats:
    """Returns the MW by which each resource could have raised (1) or lowered (-1) its injection."""
    sign = injection_sign(rows) * direction
    limit = np.where(sign > 0, rows["hdl"], rows["ldl"])
    room: Floats = np.nan_to_num(sign * (limit - rows["base_point"])).clip(0)
    return room


def _is_little(room: Floats, rows: Rows) -> bool:
    return bool(room.sum() <= _SHARE_STRANDED * np.nansum(abs(rows["base_point"])))
