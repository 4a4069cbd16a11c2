"""What is priced: days in which offers, outputs and deployments change, and a category is always active."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

import rdpa
from rdpa.common.times import midnight
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports.generators import TECHNOLOGY_OF_TYPE
from rdpa.ercot.runs import read_day
from rdpa.ercot.synthetic import Recipe, day_cases, write_days
from rdpa.ercot.synthetic.columns import as_float32, curve_columns, table_by_run

RESOURCES, RUNS_A_DAY = 1300, 288
_POINTS, _TPO_POINTS = 35, 10
_SERVICES = {
    "regup": "REGUP",
    "regdn": "REGDN",
    "rrs": "RRS",
    "rrs_ffr": "RRSFFR",
    "nonspin": "NSRS",
    "ecrs": "ECRS",
}
_TYPES = {technology: code for code, technology in TECHNOLOGY_OF_TYPE.items()}


@dataclass(frozen=True)
class SyntheticDays:
    name: str
    day: date
    constraints: int = 0
    congested: bool = False

    def recipe(self, resources: int = RESOURCES, runs: int = RUNS_A_DAY) -> Recipe:
        return Recipe(
            resources, runs, constraints=self.constraints, always_active=True, congested=self.congested
        )

    def files(self, folder: Path, days: int) -> list[Path]:
        return write_days(folder, self.day, days, self.recipe())

    def cases(self, folder: Path) -> list[rdpa.Case]:
        return day_cases(self.day, self.recipe())


@dataclass(frozen=True)
class RealRunDays:
    """A real run from before RTC+B, repeated all day in ERCOT's CSV layout with seeded noise."""

    path: Path
    name: str = "one bus, from a real run"

    def files(self, folder: Path, days: int) -> list[Path]:
        folder.mkdir(exist_ok=True)
        case, written = rdpa.load_case(self.path), []
        for day in (case.time.date() + timedelta(number) for number in range(days)):
            rng = np.random.default_rng(day.toordinal())
            times = midnight(day) + 12 + 300.0 * np.arange(RUNS_A_DAY)
            ers = {"SystemLambda": 0, "RTORDPA": 0, "RTDERS": rng.uniform(50, 400, (RUNS_A_DAY, 1))}
            tables = {
                "generators": _generators(case, times, rng),
                "adders": table_by_run(times, 1, "SCEDTimestamp", "RepeatedHourFlag", ers),
            }
            for name, table in tables.items():
                written.append(folder / f"{name}_{day}.csv")
                table.write_csv(written[-1])
        return written

    def cases(self, folder: Path) -> list[rdpa.Case]:
        found = Catalog(self.files(folder, 1))
        return [run.case for run in read_day(found.day(found.days[0]))]


def _generators(case: rdpa.Case, times: np.ndarray, rng: np.random.Generator):
    real, shape = case.resources, (len(times), case.resources.size)
    offer = real["offer"]
    used = np.arange(offer.counts.max()) < offer.counts[:, None]
    mw, price = np.zeros(used.shape), np.zeros(used.shape)
    mw[used], price[used] = offer.mw, offer.price
    price = as_float32((price * rng.uniform(0.95, 1, (*shape, 1))).round(2))
    moved = rng.uniform(-0.2, 0.2, shape) * (real["hdl"] - real["ldl"]).clip(0)

    def shifted(name: str) -> np.ndarray:
        free = (real[name] > real["lasl"]) & (real[name] < real["hasl"])
        return np.where(free, (real[name] + moved).clip(real["lasl"], real["hasl"]), real[name]).round(2)

    columns = {
        "QSE": np.array(real["inputs.qse"].tolist()),
        "Resource Name": np.array(real["name"].tolist()),
        "Resource Type": np.array([_TYPES.get(each, "RENEW") for each in real["technology"].tolist()]),
        **curve_columns("SCED1 Curve", _POINTS, as_float32(mw), price, used),
        **curve_columns("SCED2 Curve", _POINTS, as_float32(mw), price, used),
        **{name.upper(): real[name] for name in ("hsl", "hasl", "lsl", "lasl")},
        **{name.upper(): shifted(name) for name in ("hdl", "ldl")},
        "Telemetered Resource Status": np.array(real["status"].tolist()),
        "Base Point": shifted("base_point"),
        "Telemetered Net Output ": shifted("output"),
        **{f"Ancillary Service {header}": real[f"as_mw.{name}"] for name, header in _SERVICES.items()},
        **curve_columns("Submitted TPO", _TPO_POINTS, mw, price, used),
    }
    return table_by_run(times, real.size, "SCED Time Stamp", "Repeated Hour Flag", columns)


ONE_BUS = SyntheticDays("one bus", date(2025, 7, 14))
CO_OPTIMISED = SyntheticDays("co-optimised", date(2026, 8, 12), constraints=30)
CONGESTED = SyntheticDays("congested", date(2025, 7, 14), congested=True)
Grid = SyntheticDays | RealRunDays
