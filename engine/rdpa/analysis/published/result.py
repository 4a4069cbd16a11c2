"""One run's adders and prices from ERCOT's published figures: exact, anchored, or between two bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from rdpa.analysis.price_figures import PriceFigure, output_figure, system_figures
from rdpa.case.published_case import PublishedCase
from rdpa.common.bounds import Bounds
from rdpa.evaluate.outputs import output_level, output_summary
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.published.one_run import RunAnswers
from rdpa.evaluate.result import Outcome, Result
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE


class PublishedOutcome(Outcome):
    """A run of SCED of which only the system-wide prices can be known."""

    base_points = lmp = capped_lmp = shadow_prices = flows = {}  # noqa: RUF012

    @classmethod
    def with_prices(cls, system_lambda: Any, mcpc: Mapping[str, Any]) -> "PublishedOutcome":
        """A price that is not known is None."""
        unknown: Any = None
        return cls(system_lambda, mcpc, unknown, unknown)

    def to_dict(self) -> dict[str, Any]:
        known = {"system_lambda": self.system_lambda, "mcpc": dict(self.mcpc)}
        return dict.fromkeys(super().to_dict()) | known


@dataclass(frozen=True, eq=False, kw_only=True)
class PublishedResult(Result):
    """A result on the published basis. A figure that is not known is None, and there are none by resource."""

    _case: PublishedCase = field(repr=False)
    _run: RunAnswers = field(repr=False)
    _breaks: tuple[str, ...] = field(repr=False)  # how ERCOT's figures break the rules in force
    _modelled: Result | None = field(repr=False)  # the model's result, if the run was solved
    _modelled_in_force: Result | None = field(repr=False)

    @cached_property
    def settlement_point_prices(self) -> Mapping[str, float]:
        return {}

    def _adder_bounds(self, product: str) -> tuple[float | None, float | None]:
        step = "energy_adder" if product == ENERGY else "service_adder"
        return self._run.figure(step, product).rounded().ends

    def _basis_columns(self, product: str) -> dict[str, Any]:
        low, high = self._adder_bounds(product)
        return {"basis": self.basis, "adder_low": low, "adder_high": high}

    @property
    def _is_active(self) -> bool | None:
        """Whether any category is active, if that is known."""
        if self._modelled:
            return bool(self.active_categories)
        is_active = self._run.value(ANY_CATEGORY_ACTIVE)
        return None if is_active is None else bool(is_active)

    @cached_property
    def _figures(self) -> dict[PriceFigure, Bounds]:
        """Bounds each system-wide price, and each output's total or mean."""
        run, steps = self._run, self.ruleset.compiled.steps
        figures = {
            figure: run.figure(figure.step, figure.product).rounded() for figure in system_figures(self)
        }
        for name, value in self.outputs.items():
            rows = [bounds.first for bounds in run.answers.outputs[name].values()]
            if self._modelled or (value is not None and all(row.value is not None for row in rows)):
                figure = Bounds.exactly(output_summary(steps[name], value))
            else:
                figure = Bounds() if output_level(steps[name]) else rows[0]
            figures[output_figure(steps[name])] = figure
        return figures

    def to_dict(self) -> dict[str, Any]:
        is_unknown = not self.active_categories and self._is_active is not False
        return super().to_dict() | {
            "active_categories": None if is_unknown else list(self.active_categories),
            "settlement_point_prices": None,
            "bounds": {figure.path: list(bounds.ends) for figure, bounds in self._figures.items()},
            "breaks_rule": list(self._breaks),
        }
