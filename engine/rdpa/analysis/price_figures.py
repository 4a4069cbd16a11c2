"""A result's system-wide prices and outputs, each with its names, and the MW that they are paid on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from rdpa.common.notes import Note
from rdpa.common.small_figures import amount_text, change_of, has_moved
from rdpa.common.wording import cents
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import adds_up, output_level, output_summary, output_unit, unlike_outputs
from rdpa.evaluate.prices import ENERGY, rounded
from rdpa.evaluate.result import Result, unusual_point_prices
from rdpa.rules.compile.compiler import Step
from rdpa.rules.ruleset import Ruleset

NEGLIGIBLE = 0.005  # $/MWh or MW: anything less rounds to 0.00
_STEP_ORDER = ("system_lambda", "mcpc", "reserve_adder", "energy_adder", "service_adder", "energy_price")


@dataclass(frozen=True)
class PriceFigure:
    """Identifies one price of a result, such as the energy adder or the MCPC of RRS."""

    path: str  # in the result's JSON
    title: str = field(compare=False)
    group: str  # dispatch, adders, prices or outputs
    product: str  # for an output, what it has a row for, if anything
    step: str  # the step that computes it
    unit: str = "$/MWh"

    @property
    def is_output(self) -> bool:
        return self.group == "outputs"

    @property
    def label(self) -> str:
        """The title, with its unit if it is an output, for a table that is otherwise in $/MWh."""
        return f"{self.title} ({self.unit or 'no unit'})" if self.is_output else self.title

    # A price goes by the cent. A small output goes by its own figures.

    def text(self, value: float | None, signed: bool = False) -> str:
        return amount_text(value, self.unit, signed) if self.is_output else cents(value, signed)

    def change(self, before: float, after: float) -> float:
        return change_of(before, after, self.unit) if self.is_output else rounded(after - before)

    def has_moved(self, before: float, after: float) -> bool:
        if self.is_output:
            return has_moved(before, after, self.unit, NEGLIGIBLE)
        return abs(rounded(after - before)) >= NEGLIGIBLE


ANY_PRICE = PriceFigure("", "", "prices", "", "")  # for what is rounded like one, as MW and dollars are


def output_figure(step: Step) -> PriceFigure:
    """Builds an output's figure. For one with many rows, it stands for their total or their mean."""
    name, level = step.node.name, output_level(step)
    title = f"{name}, {'total' if adds_up(step) else 'mean'}" if level else name
    return PriceFigure(f"outputs.{name}", title, "outputs", level, name, output_unit(step))


def price_figures(result: Result) -> dict[PriceFigure, float]:
    figures, steps = system_figures(result), result.ruleset.compiled.steps
    for name, value in result.outputs.items():
        figures[output_figure(steps[name])] = output_summary(steps[name], value)
    return figures


def system_figures(result: Result) -> dict[PriceFigure, float]:
    steps, dispatch = result.ruleset.compiled.steps, result.dispatch
    services = {name: steps[name].node.settings.get("title", name) for name in dispatch.mcpc}
    system_lambda = PriceFigure(
        "dispatch.system_lambda", "System Lambda", "dispatch", ENERGY, "system_lambda"
    )
    reserve_adder = PriceFigure("reserve_adder", "Reserve adder", "dispatch", ENERGY, "reserve_adder")
    figures = {system_lambda: dispatch.system_lambda}
    for name, mcpc in dispatch.mcpc.items():
        figure = PriceFigure(f"dispatch.mcpc.{name}", f"{services[name]} MCPC", "dispatch", name, "mcpc")
        figures[figure] = mcpc
    figures[reserve_adder] = result.reserve_adder
    for what, values in (("adder", result.adders), ("price", result.prices)):
        for name, title in {ENERGY: "Energy", **services}.items():
            step = f"{ENERGY if name == ENERGY else 'service'}_{what}"
            figures[PriceFigure(f"{what}s.{name}", f"{title} {what}", f"{what}s", name, step)] = values[name]
    return figures


def unlike_outputs_of(rulesets: Iterable[Ruleset]) -> dict[str, Note]:
    """Builds a note for each output to which these rules give different units or rows."""
    return unlike_outputs(
        (rules.label, rules.compiled.steps[name]) for rules in rulesets for name in rules.compiled.outputs
    )


def point_prices_differ(old: Result, new: Result) -> bool:
    """Tells whether some Settlement Point Price changes by more or less than its LMP and adders do."""
    before, after = unusual_point_prices(old), unusual_point_prices(new)
    return any(abs(after.get(name, 0.0) - before.get(name, 0.0)) >= NEGLIGIBLE for name in before | after)


def all_figures(results: Iterable[Mapping[PriceFigure, object]]) -> list[PriceFigure]:
    """Lists every figure that any of the results has, in display order."""
    figures = dict.fromkeys(figure for result in results for figure in result)
    rank = {step: number for number, step in enumerate(_STEP_ORDER)}
    return sorted(figures, key=lambda figure: (figure.is_output, rank.get(figure.step, len(rank))))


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
        """Returns the payment for the interval at these prices, which are by product."""
        hourly = sum(price * self.mw.get(product, 0.0) for product, price in prices.items())
        return round(hourly * self.minutes / 60, 2) + 0.0

    def worth(self, figure: PriceFigure, value: float) -> float:
        """Returns the dollars that a figure comes to in the interval, or 0 if it is not a payment."""
        if not figure.is_output:
            return self.dollars({figure.product: value})
        return round(value * {"$/h": self.minutes / 60, "$": 1}.get(figure.unit, 0), 2) + 0.0
