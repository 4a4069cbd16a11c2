"""The adders and prices of one SCED run under one ruleset."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.basis import MODEL
from rdpa.common.documents.schema import FORMAT
from rdpa.common.notebook import ShownInNotebook
from rdpa.common.notes import Note, texts
from rdpa.common.small_figures import DECIMALS
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.not_measured import unmeasured_changes, unmeasured_notes
from rdpa.evaluate.notes.alternatives import missing_input_notes, reading_notes
from rdpa.evaluate.notes.assumptions import assumption_notes
from rdpa.evaluate.outputs import OutputValue, by_row_name, output_unit, outputs_of
from rdpa.evaluate.prices import (
    ENERGY,
    HALF_A_CENT,
    by_product,
    price_of,
    resource_prices,
    rounded,
    service_prices,
)
from rdpa.evaluate.refusals import refuse_bad_case
from rdpa.rules.node import paragraph_order
from rdpa.rules.operations import CAPPED_LMP, PRICING_CAPPED_LMP, SETTLEMENT_POINT_PRICE
from rdpa.rules.ruleset import Ruleset

if TYPE_CHECKING:
    import polars

_PRICE_COLUMNS = ("price", "adder", "_low", "_high", "_change", "_dollars")  # by how their names end


@dataclass(frozen=True, eq=False)
class Outcome:
    """One run of SCED.

    It has `system_lambda`, `mcpc` by service, `base_points`, `lmp` and `capped_lmp` by resource, and
    `shadow_prices` and `flows` by constraint. `lmp` is SCED's own, and `capped_lmp` is after the cap at VOLL.
    """

    system_lambda: float
    mcpc: Mapping[str, float]
    _solution: Solution = field(repr=False)
    _capped_lmp: Floats = field(repr=False)

    @cached_property
    def base_points(self) -> Mapping[str, float]:
        return self._by_resource(self._solution.base_points)

    @cached_property
    def lmp(self) -> Mapping[str, float]:
        return self._by_resource(self._solution.lmp)

    @cached_property
    def capped_lmp(self) -> Mapping[str, float]:
        return self._by_resource(self._capped_lmp)

    @cached_property
    def shadow_prices(self) -> Mapping[str, float]:
        return self._by_constraint(self._solution.shadow_prices)

    @cached_property
    def flows(self) -> Mapping[str, float]:
        return self._by_constraint(self._solution.flows)

    def _by_constraint(self, column: Floats) -> dict[str, float]:
        network = self._solution.sced.network
        return dict(zip(network.names, map(rounded, column), strict=True)) if network else {}

    def _by_resource(self, column: Floats) -> dict[str, float]:
        values = (np.round(column, DECIMALS) + 0.0).tolist()
        return dict(zip(self._solution.sced.names.tolist(), values, strict=True))

    def to_dict(self) -> dict[str, Any]:
        by_name = ("mcpc", "base_points", "lmp", "capped_lmp", "shadow_prices", "flows")
        return {"system_lambda": self.system_lambda, **{key: dict(getattr(self, key)) for key in by_name}}


@dataclass(frozen=True, eq=False)
class Result(ShownInNotebook):
    """One SCED run, priced. Prices are in $/MWh, to four decimals.

    `adders` and `prices` have "energy" and each service that was cleared. `pricing` is None where no pricing
    run was needed. `notes` says what was assumed or left out. Where the case has ERCOT's Base Points,
    `base_point_check` counts those that are "online", and those of ours that are "within_1_mw" of them.
    `outputs` has each output that the rules declare: a number, or one by resource, service or constraint.

    `basis` is "model", or on the published basis "published", "anchored" or "needs_offers". There a figure
    that is not known is None, and the energy adder lies from `adder_energy_low` to `adder_energy_high`.
    """

    time: datetime
    ruleset: Ruleset
    active_categories: tuple[str, ...]
    gtbd_adjustment_mw: float
    dispatch: Outcome
    pricing: Outcome | None
    reserve_adder: float
    adders: Mapping[str, float]
    prices: Mapping[str, float]
    notes: tuple[str, ...]
    outputs: Mapping[str, OutputValue]
    _notes: tuple[Note, ...] = field(repr=False)
    _point_prices: Floats = field(repr=False)
    _published_base_points: Floats | None = field(repr=False)  # NaN where off line or not given
    _unmeasured: tuple[str, ...] = field(default=(), repr=False)  # changed nodes that the case cannot show
    _needed: frozenset[str] = field(default=frozenset(), repr=False)  # the steps that it was worked out from
    basis: str = MODEL

    @property
    def adder_energy_low(self) -> float | None:
        return self._adder_bounds(ENERGY)[0]

    @property
    def adder_energy_high(self) -> float | None:
        return self._adder_bounds(ENERGY)[1]

    def _adder_bounds(self, product: str) -> tuple[float | None, float | None]:
        return self.adders[product], self.adders[product]

    def _basis_columns(self, product: str) -> dict[str, Any]:
        """Returns the further columns of a product's row."""
        return {}

    @cached_property
    def base_point_check(self) -> Mapping[str, int] | None:
        if (published := self._published_base_points) is None:
            return None
        errors = np.abs(self.dispatch._solution.base_points - published)[~np.isnan(published)]
        return {"online": len(errors), "within_1_mw": int(np.count_nonzero(errors <= 1))}

    @cached_property
    def settlement_point_prices(self) -> Mapping[str, float]:
        """The price at each resource, if this run were to last the whole Settlement Interval."""
        return self.dispatch._by_resource(self._point_prices)

    def to_dict(self) -> dict[str, Any]:
        """Returns the result as `rdpa run --format json` prints it."""
        rules = self.ruleset
        return {
            "format": FORMAT,
            "time": self.time.isoformat(),
            "ruleset": {
                "spec": rules.spec,
                "revisions": list(rules.revisions),
                "digest": rules.digest,
                "overrides": dict(rules.overrides),
            },
            "basis": self.basis,
            "active_categories": list(self.active_categories),
            "gtbd_adjustment_mw": self.gtbd_adjustment_mw,
            "dispatch": self.dispatch.to_dict(),
            "pricing": self.pricing and self.pricing.to_dict(),
            "reserve_adder": self.reserve_adder,
            "adders": dict(self.adders),
            "adder_energy_low": self.adder_energy_low,
            "adder_energy_high": self.adder_energy_high,
            "prices": dict(self.prices),
            "settlement_point_prices": dict(self.settlement_point_prices),
            "outputs": {
                name: dict(of) if isinstance(of, Mapping) else of for name, of in self.outputs.items()
            },
            "notes": list(self.notes),
            **({"base_point_check": dict(self.base_point_check)} if self.base_point_check else {}),
        }

    def to_frame(self) -> "polars.DataFrame":
        """Returns a Polars frame of energy, services and outputs, as `--format csv` prints them."""
        return frame_of([*price_rows(self), *output_rows(self)])


def frame_of(rows: list[dict[str, Any]]) -> "polars.DataFrame":
    import polars

    prices = {name: polars.Float64 for name in rows[0] if name.endswith(_PRICE_COLUMNS)}  # may be all blank
    return polars.DataFrame(rows, schema_overrides=prices, infer_schema_length=None)


def price_rows(result: Result) -> list[dict[str, Any]]:
    def price(run: Outcome | None, product: str) -> float | None:
        return {ENERGY: run.system_lambda, **run.mcpc}.get(product) if run else None

    return [
        {
            "time": result.time.isoformat(),
            "rules": result.ruleset.spec,
            "product": product,
            "dispatch_price": price(result.dispatch, product),
            "pricing_price": price(result.pricing, product),
            "reserve_adder": result.reserve_adder if product == ENERGY else 0.0,
            "adder": adder,
            "price": result.prices[product],
            **result._basis_columns(product),
        }
        for product, adder in result.adders.items()
    ]


def output_rows(result: Result) -> list[dict[str, Any]]:
    steps = result.ruleset.compiled.steps
    return [
        {"time": result.time.isoformat(), "rules": result.ruleset.spec, "output": name, "name": row or None}
        | {"value": value, "unit": output_unit(steps[name])}
        for name, values in result.outputs.items()
        for row, value in by_row_name(values).items()
    ]


def cut_lmps(result: Result) -> dict[str, float]:
    """Returns how much the cap takes off each LMP of the dispatch run that it changes."""
    lmps, capped = result.dispatch.lmp, result.dispatch.capped_lmp
    return {name: cut for name in lmps if abs(cut := lmps[name] - capped[name]) >= HALF_A_CENT}


def unusual_point_prices(result: Result) -> dict[str, float]:
    """Returns how far a Settlement Point Price is from its capped LMP plus adders, as when it is floored."""
    adders = result.reserve_adder + result.adders[ENERGY]
    prices, lmps = result.settlement_point_prices, result.dispatch.capped_lmp
    return {name: gap for name in prices if abs(gap := prices[name] - lmps[name] - adders) >= HALF_A_CENT}


def result_of(
    evaluation: Evaluation,
    with_readings: bool = False,
    baseline: Ruleset | None = None,
    unreported: Mapping[str, str] | None = None,
) -> Result:
    """Prices the run. `baseline` and `unreported` are as for `unmeasured_changes`.

    `with_readings` prices the run again under each other reading, and notes those that move an adder.
    """
    refuse_bad_case(evaluation)
    runs = {"dispatch": evaluation["dispatch_run"]}
    dispatch = _outcome(evaluation, runs["dispatch"], "system_lambda", "mcpc", CAPPED_LMP)
    adders, prices = by_product(evaluation, "adder"), by_product(evaluation, "price")
    at_points = resource_prices(evaluation, SETTLEMENT_POINT_PRICE)
    outputs, pricing = outputs_of(evaluation), None
    if "pricing_run" in evaluation.needed():
        runs["pricing"] = evaluation["pricing_run"]
        pricing = _outcome(evaluation, runs["pricing"], "pricing_lambda", "pricing_mcpc", PRICING_CAPPED_LMP)
    steps, active = evaluation.compiled.steps, evaluation.formulas.active_categories()
    unmeasured = unmeasured_changes(evaluation, baseline, unreported)
    notes = [
        *unmeasured_notes(unmeasured),
        *assumption_notes(evaluation, runs),
        *missing_input_notes(evaluation),
        *(reading_notes(evaluation) if with_readings else ()),
    ]
    return Result(
        time=evaluation.case.time,
        ruleset=evaluation.ruleset,
        active_categories=tuple(sorted(active, key=lambda name: paragraph_order(steps[name].node.cite))),
        gtbd_adjustment_mw=price_of(evaluation, "gtbd_adjustment") if pricing else 0.0,
        dispatch=dispatch,
        pricing=pricing,
        reserve_adder=price_of(evaluation, "reserve_adder"),
        adders=adders,
        prices=prices,
        notes=texts(notes),
        _notes=tuple(dict.fromkeys(notes)),
        _published_base_points=_published_base_points(evaluation),
        _unmeasured=tuple(dict.fromkeys(node for node, _ in unmeasured)),
        _needed=evaluation.needed(),
        outputs=outputs,
        _point_prices=at_points,
    )


def _published_base_points(evaluation: Evaluation) -> Floats | None:
    published = evaluation.inputs["base_point"]
    if np.isnan(published).all() or "online" not in evaluation.compiled.steps:
        return None
    return np.where(evaluation["online"], published, np.nan)


def _outcome(evaluation: Evaluation, solution: Solution, system_lambda: str, mcpc: str, lmp: str) -> Outcome:
    prices = price_of(evaluation, system_lambda), service_prices(evaluation, mcpc, solution)
    return Outcome(*prices, solution, resource_prices(evaluation, lmp))
