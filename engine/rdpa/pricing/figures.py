"""The prices of a result by name, and what they come to in dollars."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rdpa.pricing.cells import WHOLE
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.prices import ENERGY
from rdpa.pricing.result import Result

NEGLIGIBLE = 0.005  # $/MWh or MW: it rounds to 0.00
_MINUTES_AN_HOUR = 60


@dataclass(frozen=True)
class Figure:
    """One price, in $/MWh."""

    path: str  # in the result's JSON
    title: str = field(compare=False)
    group: str  # dispatch, adders or prices
    product: str
    step: str

    @property
    def cell(self) -> str:
        return WHOLE if self.product == ENERGY else self.product


def figures_of(result: Result) -> dict[Figure, float]:
    steps = result.ruleset.program.steps
    services = {name: steps[name].node.settings.get("title", name) for name in result.dispatch.mcpc}
    system_lambda = Figure("dispatch.system_lambda", "System Lambda", "dispatch", ENERGY, "system_lambda")
    figures = {system_lambda: result.dispatch.system_lambda}
    for name, title in services.items():
        mcpc = Figure(f"dispatch.mcpc.{name}", f"{title} MCPC", "dispatch", name, "mcpc")
        figures[mcpc] = result.dispatch.mcpc[name]
    figures[Figure("reserve_adder", "Reserve adder", "dispatch", ENERGY, "reserve_adder")] = (
        result.reserve_adder
    )
    for what, values in (("adder", result.adders), ("price", result.prices)):
        for name, title in {ENERGY: "Energy", **services}.items():
            step = f"{ENERGY if name == ENERGY else 'service'}_{what}"
            figures[Figure(f"{what}s.{name}", f"{title} {what}", f"{what}s", name, step)] = values[name]
    return figures


def merged(results: Iterable[Mapping[Figure, float]]) -> list[Figure]:
    """Every figure that any of them has, in the usual order."""
    figures = dict.fromkeys(figure for each in results for figure in each)
    steps = ["system_lambda", "mcpc", "reserve_adder", "energy_adder", "service_adder", "energy_price"]
    return sorted(figures, key=lambda each: [*steps, each.step].index(each.step))


@dataclass(frozen=True)
class Volumes:
    """What is paid for in one interval: GTBD of energy, and the MW awarded of each service."""

    minutes: float
    mw: dict[str, float]

    @classmethod
    def of(cls, evaluation: Evaluation) -> "Volumes":
        run, mw = evaluation["dispatch_run"], {ENERGY: evaluation.case.gtbd_mw}
        if services := run.sced.services:
            for index, name in enumerate(services.names):
                mw[name] = float(run.awards[services.meets == index].sum())
        return cls(float(evaluation["sced_interval"]), mw)

    def dollars(self, prices: Mapping[str, float]) -> float:
        """What those prices, by product, come to."""
        hourly = sum(price * self.mw.get(product, 0.0) for product, price in prices.items())
        return round(hourly * self.minutes / _MINUTES_AN_HOUR, 2) + 0.0
