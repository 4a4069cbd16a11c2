"""Prices one run from ERCOT's published figures, and anchors it to the model where it needs a solve."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from rdpa.analysis.past import ReplayedRun, given_names
from rdpa.analysis.published.result import PublishedOutcome, PublishedResult
from rdpa.case.published_case import PublishedCase
from rdpa.common.basis import ANCHORED, MODEL, NEEDS_OFFERS, PUBLISHED
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note, texts
from rdpa.common.small_figures import kept
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.not_measured import unmeasured_notes
from rdpa.evaluate.not_measured.influences import Reason
from rdpa.evaluate.outputs import output_level, output_unit
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.published.anchor import anchored_figure
from rdpa.evaluate.published.answers import KnownRuns
from rdpa.evaluate.published.memory import RunsMemory, read_memories
from rdpa.evaluate.published.one_run import RunAnswers
from rdpa.evaluate.result import Result, result_of
from rdpa.evaluate.steps.memory import Memory, memory_text
from rdpa.rules.differences import changed_upstream
from rdpa.rules.node import paragraph_order
from rdpa.rules.operations import CAPPED_LMP, SETTLEMENT_POINT_PRICE
from rdpa.rules.ruleset import Ruleset

_NO_LOCAL_PRICES = Reason("The published basis gives one run no LMP or Settlement Point Price.")
_MODEL_OUTPUTS = Note("outputs-not-anchored", "The outputs are the model's own, and are not anchored.")
_PAST_IS_A_FACT = Note(
    "past-as-fact",
    "On this basis a latch or memory that you give says what happened, under the rules in force too. For a "
    "what-if, replay the rules that would trip it, and give that folder with --replay FOLDER.",
)
# ERCOT's figure for each step that is anchored.
_PUBLISHED_AS = {"energy_adder": "adder"}
_ByStep = dict[str, Mapping[str, float]]  # and then by product


class PublishedPricer:
    """Answers one run under any rules. It reads the offers, and solves, only for rules that need them."""

    def __init__(
        self, case: PublishedCase, in_force: Ruleset, solver: Solver, replayed: Mapping[str, ReplayedRun]
    ) -> None:
        self.case, self._solver = case, solver
        self._memories = {spec: run.memory for spec, run in replayed.items()}
        self._in_force_memory = next((run.in_force for run in replayed.values()), None)
        self._known = KnownRuns(case.runs, in_force, _as_ranges(in_force, self._in_force_memory))

    @cached_property
    def step_cache(self) -> StepCache:
        assert self.case.offers
        step_cache = StepCache(self.case.offers(), self._solver)
        step_cache.remember(self._memories)
        return step_cache

    def result(self, ruleset: Ruleset) -> PublishedResult:
        answers = self._known.under(ruleset, _as_ranges(ruleset, self._memories.get(ruleset.spec)))
        if answers.failures:
            error, _ = answers.failures[0]
            raise error
        run, basis = RunAnswers(answers), NEEDS_OFFERS if answers.needs_offers[0] else PUBLISHED
        notes, modelled, in_force = [note for note, _ in answers.notes], None, None
        if basis == NEEDS_OFFERS and self.case.offers:
            in_force, modelled = self._modelled_in_force, result_of(Evaluation(self.step_cache, ruleset))
            basis, notes = ANCHORED if in_force else MODEL, list(modelled._notes)
            notes += [_MODEL_OUTPUTS] if in_force and modelled.outputs else []
            run = run.given(self._anchored(run, modelled, in_force) if in_force else _by_step(modelled))
        notes = list(dict.fromkeys([*self._local_price_notes(ruleset), *self.case._notes, *notes]))
        breaks = texts(note for note, _ in self._known.breaks)
        if breaks and not given_names(self.case).isdisjoint(self._known.in_force.compiled.remembered):
            notes.append(_PAST_IS_A_FACT)
        adders = ["energy_adder", "service_adder"] if run.services else ["energy_adder"]
        needed = frozenset(run.needed(*adders, *ruleset.compiled.outputs))
        has_pricing_run = bool(modelled.pricing) if modelled else "pricing_run" in needed
        active = modelled.active_categories if modelled else _surely_active(run)
        pricing = _outcome(run, "pricing_lambda", "pricing_mcpc")
        if breaks:  # what ERCOT's figures tell of the pricing run follows only from the rule that they break
            pricing = PublishedOutcome.with_prices(None, dict.fromkeys(run.services))
        return PublishedResult(
            time=self.case.time,
            ruleset=ruleset,
            active_categories=active,
            gtbd_adjustment_mw=run.value("gtbd_adjustment") if has_pricing_run else 0.0,
            dispatch=_outcome(run, "system_lambda", "mcpc"),
            pricing=pricing if has_pricing_run else None,
            reserve_adder=run.value("reserve_adder"),
            adders=_by_product(run, "adder"),
            prices=_by_product(run, "price"),
            notes=(*breaks, *texts(notes)),
            outputs=modelled.outputs if modelled else _outputs(run),
            basis=basis,
            _notes=tuple(notes),
            _point_prices=np.zeros(0),
            _published_base_points=None,
            _needed=needed,
            _case=self.case,
            _run=run,
            _breaks=breaks,
            _modelled=modelled,
            _modelled_in_force=in_force,
        )

    @cached_property
    def _modelled_in_force(self) -> Result | None:
        """Prices the run under the rules in force, if ERCOT gave an adder to anchor to and the model can."""
        step_cache = self.step_cache  # outside `suppress`, so that offers which cannot be read are refused
        if self._in_force_memory is not None:
            step_cache = step_cache.with_memory(self._in_force_memory)
        if not np.isnan(self._ercots("energy_adder")):
            with suppress(RdpaError):
                return result_of(Evaluation(step_cache, self._known.in_force))
        return None

    def _ercots(self, step: str, product: str = ENERGY) -> float:
        name = _PUBLISHED_AS.get(step, step) + ("" if product == ENERGY else f".{product}")
        return float(self.case.runs.figure(name)[0])

    def _anchored(self, run: RunAnswers, modelled: Result, in_force: Result) -> _ByStep:
        before = _by_step(in_force)

        def anchored(step: str, product: str, ours: float) -> float:
            theirs, bounds = before.get(step, {}).get(product, np.nan), run.figure(step, product)
            return float(anchored_figure(self._ercots(step, product), ours, theirs, *bounds))

        return {
            step: {product: anchored(step, product, ours) for product, ours in by_product.items()}
            for step, by_product in _by_step(modelled).items()
        }

    def _local_price_notes(self, ruleset: Ruleset) -> list[Note]:
        """Notes the changes that reach only prices at resources."""
        sides = ruleset.compiled, self._known.in_force.compiled
        local = tuple(map(ruleset.compiled.built_in, (CAPPED_LMP, SETTLEMENT_POINT_PRICE)))
        shown = changed_upstream(*sides, ("energy_price", "service_price", *ruleset.compiled.outputs))
        unshown = (name for name in changed_upstream(*sides, local) if name not in shown)
        return unmeasured_notes((name, _NO_LOCAL_PRICES) for name in unshown)


def _as_ranges(ruleset: Ruleset, memory: Memory | None) -> RunsMemory | None:
    return None if memory is None else read_memories(ruleset.compiled, [memory_text(memory)])


def _by_step(result: Result) -> _ByStep:
    """Returns the model's figures that can be anchored."""
    figures: _ByStep = {
        "system_lambda": {ENERGY: result.dispatch.system_lambda},
        "reserve_adder": {ENERGY: result.reserve_adder},
        "energy_adder": {ENERGY: result.adders[ENERGY]},
        "mcpc": result.dispatch.mcpc,
        "service_adder": {service: result.adders[service] for service in result.dispatch.mcpc},
    }
    return {step: by_product for step, by_product in figures.items() if by_product}


def _outcome(run: RunAnswers, lambda_step: str, mcpc_step: str) -> PublishedOutcome:
    mcpcs = {service: run.value(mcpc_step, service) for service in run.services}
    return PublishedOutcome.with_prices(run.value(lambda_step), mcpcs)


def _by_product(run: RunAnswers, what: str) -> dict[str, Any]:
    services = {service: run.value(f"service_{what}", service) for service in run.services}
    return {ENERGY: run.value(f"energy_{what}"), **services}


def _surely_active(run: RunAnswers) -> tuple[str, ...]:
    active = (name for name, bounds in run.answers.categories.items() if bounds.low[0] > 0)
    return tuple(sorted(active, key=lambda name: paragraph_order(run.compiled.steps[name].node.cite)))


def _outputs(run: RunAnswers) -> dict[str, Any]:
    """Reads the outputs. One by resource or constraint has no rows if all are 0, and is otherwise unknown."""
    outputs: dict[str, Any] = {}
    for name, by_row in run.answers.outputs.items():
        step = run.compiled.steps[name]
        figures = {row: bounds.first.value for row, bounds in by_row.items()}
        unit = output_unit(step)
        values = {row: None if value is None else kept(value, unit) for row, value in figures.items()}
        if "" in values and output_level(step):
            outputs[name] = {} if values[""] == 0 else None
        else:
            outputs[name] = values.get("", values)
    return outputs
