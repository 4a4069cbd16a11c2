"""A made-up fleet with roughly ERCOT's mix, the same on every day of one seed."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rdpa.common.arrays import Flags, Floats
from rdpa.ercot.synthetic.recipe import Recipe

POINTS = 7


class Plant(NamedTuple):
    share_of_count: float
    total_mw: float
    lsl_share: float
    ramp_share: float  # of its size, each minute
    first_price: float
    last_price: float
    points: int


_PLANTS = {
    "NUC": Plant(0.005, 5_000, 0.9, 0.002, -18, -10, 2),
    "CLLIG": Plant(0.02, 12_000, 0.4, 0.008, 15, 32, POINTS),
    "CCGT90": Plant(0.08, 32_000, 0.45, 0.02, 17, 48, POINTS),
    "GSREH": Plant(0.04, 8_000, 0.2, 0.015, 32, 110, POINTS),
    "SCGT90": Plant(0.12, 12_000, 0.15, 0.08, 38, 420, POINTS),
    "WIND": Plant(0.29, 34_000, 0, 0.2, -15, -1, 4),
    "PVGR": Plant(0.19, 24_000, 0, 0.2, -10, -1, 4),
    "ESR": Plant(0.205, 11_000, -1, 1.0, 8, 1_500, POINTS),
    "LOAD": Plant(0.04, 1_800, 0, 0, 0, 0, 0),
    "CLR": Plant(0.01, 600, 0, 0.2, 60, 400, 3),
}
# Before RTC+B a battery is a generator, and no load is in the fleet.
_BEFORE_RTC = {
    "ESR": ("PWRSTR", Plant(0.205, 11_000, 0, 1.0, 45, 1_500, POINTS)),
    "LOAD": ("SCLE90", Plant(0.04, 1_800, 0.2, 0.1, 45, 300, 5)),
    "CLR": ("HYDRO", Plant(0.01, 600, 0, 0.2, 60, 400, 3)),
}
_UNIT_NAMES = {"CCGT90": "CC1_2", "ESR": "ESR1", "PWRSTR": "ESR1", "LOAD": "LD1", "CLR": "LD1"}
_RESOURCES_A_QSE = 5


@dataclass(frozen=True)
class Fleet:
    names: NDArray[np.str_]
    types: NDArray[np.str_]
    qses: NDArray[np.str_]
    size: Floats
    lsl: Floats
    ramp: Floats
    # Resources by points. A curve with fewer points repeats its last one.
    mw: Floats
    price: Floats
    used: Flags

    def of(self, *types: str) -> Flags:
        return np.isin(self.types, types)

    @property
    def is_thermal(self) -> Flags:
        return self.of("CLLIG", "CCGT90", "GSREH", "SCGT90", "SCLE90")


def make_fleet(recipe: Recipe, co_optimised: bool) -> Fleet:
    rng = np.random.default_rng(recipe.seed)
    kinds = [kind if co_optimised else _BEFORE_RTC.get(kind[0], kind) for kind in _PLANTS.items()]
    shares = np.cumsum([0, *(plant.share_of_count for _, plant in kinds)])
    counts = 1 + np.diff((shares * (recipe.resources - len(kinds))).round()).astype(np.intp)
    _, total, lsl_share, ramp_share, first, last, points = np.repeat([p for _, p in kinds], counts, axis=0).T
    size = (total / counts.repeat(counts) * rng.uniform(0.6, 1.4, recipe.resources)).round(1)
    lsl = (size * lsl_share).round(1)
    along = np.minimum(np.arange(POINTS) / np.maximum(points - 1, 1)[:, None], 1)
    price_scale = rng.uniform(0.8, 1.25, (recipe.resources, 1))
    # Offers steepen toward the top, and more so the higher their last price is.
    bend = 1 + np.log10(np.maximum(last / np.maximum(first, 1), 1))[:, None]
    types = np.repeat([code for code, _ in kinds], counts)
    # A congested day's names say where each unit is, as ERCOT's do.
    name = "SYNTHETIC{number:04}_{unit}" if recipe.congested else "SYNTHETIC_{number:04}"
    units = enumerate((_UNIT_NAMES.get(code, "UNIT1") for code in types.tolist()), 1)
    return Fleet(
        names=np.array([name.format(number=number, unit=unit) for number, unit in units]),
        types=types,
        qses=_qses(recipe),
        size=size,
        lsl=lsl,
        ramp=(size * ramp_share).round(2),
        mw=(lsl[:, None] + along * (size - lsl)[:, None]).round(1),
        price=price_scale * (first[:, None] + along**bend * (last - first)[:, None]),
        used=np.arange(POINTS) < points[:, None],
    )


def _qses(recipe: Recipe) -> NDArray[np.str_]:
    """Gives each resource a QSE. As in ERCOT, a few QSEs are large, and most have one or two resources."""
    rng, count = np.random.default_rng([recipe.seed, 5]), recipe.resources // _RESOURCES_A_QSE
    weights = 1 / np.arange(1, count + 1) ** 1.1
    others = rng.choice(count, recipe.resources - count, p=weights / weights.sum())
    owners = rng.permutation(np.concatenate([np.arange(count), others]))
    return np.array([f"QSYNTHETIC{number + 1:03}" for number in owners.tolist()])
