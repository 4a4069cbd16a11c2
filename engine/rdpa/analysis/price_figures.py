"""A result's system-wide prices, each with its names, and the MW that they are paid on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result

NEGLIGIBLE = 0.005  # $/MWh or MW: anything less rounds to 0.00
_STEP_ORDER = ("system_lambda", "mcpc", "reserve_adder", "energy_adder", "service_adder", "energy_price")


@dataclass(frozen=True)
class PriceFigure:
    """Identifies one price of a result, such as the energy adder or the MCPC of RRS."""

    path: str  # in the result's JSON
    title: str = field(compare=False)
    group: str  # dispatch, adders or prices
    product: str
    step: str  # the step that computes it


def price_figures(result: Result) -> dict[PriceFigure, float]:
    steps, dispatch = result.ruleset.compiled.steps, result.dispatch
    services = {name: steps[name].node.settings.get("title", name) for name in dispatch.mcpc}
    system_lambda = PriceFigure(
        "dispatch.system_lambda", "System Lambda", "dispatch", ENERGY, "system_lambda"
    )
    reserve_adder = PriceFigure("reserve_adder", "Reserve adder", "dispatch", ENERGY, "reserve_adder")
    figures = {system_lambda: dispatch.system_lambda}
    for name, mcpc in dispatch.mcpc.items():
        figures[PriceFigure(f"dispatch.mcpc.{name}", f"{services[name]} MCPC", "dispatch", name, "mcpc")] = (
            mcpc
        )
    figures[reserve_adder] = result.reserve_adder
    for what, values in (("adder", result.adders), ("price", result.prices)):
        for name, title in {ENERGY: "Energy", **services}.items():
            step = f"{ENERGY if name == ENERGY else 'service'}_{what}"
            figures[PriceFigure(f"{what}s.{name}", f"{title} {what}", f"{what}s", name, step)] = values[name]
    return figures


def all_figures(results: Iterable[Mapping[PriceFigure, float]]) -> list[PriceFigure]:
    """Every figure that any of the results has, in display order."""
    figures = dict.fromkeys(figure for each in results for figure in each)
    return sorted(figures, key=lambda each: [*_STEP_ORDER, each.step].index(each.step))


@dataclass(frozen=True)
class IntervalVolumes:
    """What is paid for in one interval: GTBD of energy, and the MW awarded of each service."""

    minutes: float
    mw: dict[str, float]

    @classmethod
    def of(cls, evaluation: Evaluation) -> "IntervalVolumes":
        run, mw = evaluation["dispatch_run"], {ENERGY: evaluation.case.gtbd_mw}
        if services := run.sced.services:
            for index, name in enumerate(services.names):
                mw[name] = float(run.awards[services.meets == index].sum())
        return cls(float(evaluation["sced_interval"]), mw)

    def dollars(self, prices: Mapping[str, float]) -> float:
        """The payment for the interval at these prices, which are by product."""
        hourly = sum(price * self.mw.get(product, 0.0) for product, price in prices.items())
        return round(hourly * self.minutes / 60, 2) + 0.0
