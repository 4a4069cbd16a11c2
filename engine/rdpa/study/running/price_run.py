"""Prices one run of a replay under each SPEC, as the columns of its row."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, cast

from rdpa.analysis.price_figures import IntervalVolumes
from rdpa.case.edit import with_inputs
from rdpa.common.errors import RdpaError
from rdpa.common.notes import note_of
from rdpa.dispatch.solver import Solver
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.runs import FailedRun, Run
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS, RunSamples, sample_type
from rdpa.evaluate.intervals.series import Handed
from rdpa.evaluate.prices import ENERGY, HALF_A_CENT, by_product, price_of, rounded, service_prices
from rdpa.evaluate.refusals import refuse_bad_case
from rdpa.evaluate.result import result_of
from rdpa.evaluate.steps.memory import read_memory
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.what_if import with_case, with_step_values
from rdpa.rules.differences import built_in_rules_at
from rdpa.study.columns import (
    ANCHORS,
    AWARDED,
    FAILED,
    HIGH,
    IN_FORCE,
    LOW,
    OK,
    WITHOUT_WHAT_IF,
    RunRow,
)
from rdpa.study.running.anchoring import anchored_figures, with_figures
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.keys import engine_version
from rdpa.study.running.replay_rules import ReplayRules
from rdpa.study.running.run_notes import note_columns, unreported_steps
from rdpa.study.running.stored_values import output_columns

_ADDER = f"{ENERGY}_adder"


def solver_for(name: str | None) -> Solver:
    """Returns a solver that uses only the fast path, or only the named solver."""
    return Solver(name, fast=name is None)


class RunPricer:
    """Prices a day's runs, which it must be given in order."""

    def __init__(self, job: DayJob) -> None:
        # A solver starts from its last answer, so a new one keeps the day independent of the day before.
        self._job, self._solver, self._has_lmps = job, solver_for(job.solver), job.day_files.has(LMPS)
        self._last_steps: dict[str, StepRecord] = {}

    def rows(
        self, run: Run | FailedRun, handed: Mapping[str, Handed], in_force_handed: Handed
    ) -> dict[str, RunRow]:
        """Returns a row for each of the SPECs that are `handed` something, if only nothing."""
        if isinstance(run, FailedRun):
            return dict.fromkeys(handed, _failed_row(run.error))
        job, published = self._job, run.published
        is_published = published.adder is not None or published.system_lambda is not None
        cache_for = self._caches(run)
        # The rules in force go first, so that no SPEC can affect their figures.
        in_force_cache = cache_for(in_force_handed if is_published else {})
        in_force_row = _figures_to_anchor if job.anchors else partial(_figures_to_check, published.adder)
        in_force = _row_or_failure(job, in_force_cache, job.in_force, in_force_row) if is_published else {}
        same_for_all = {
            "published_lambda": published.system_lambda,
            "published_adder": published.adder,
            **prefixed("published_adder_", published.service_adders),
            **prefixed("published_mcpc_", published.mcpc),
            "in_force_adder": in_force.get("adder_energy"),
            **{
                IN_FORCE + name: cell
                for name, cell in in_force.items()
                if name == "status" or sample_type(name)
            },
            WITHOUT_WHAT_IF: in_force.get(WITHOUT_WHAT_IF),
            "incomplete": "; ".join(run.incomplete_reasons) or None,
            "resources": run.case.resources.size,
            "synthetic": run.case.is_synthetic,
        }
        rows = {}
        for rules in (rules for rules in job.all_rules if rules.name in handed):
            own = handed[rules.name]
            make_row = partial(
                self._row, run, job.rivals.get(rules.name), own.get(ANCHORS), in_force, in_force_cache
            )
            rows[rules.name] = _row_or_failure(job, cache_for(own), rules, make_row) | same_for_all
        return rows

    def _caches(self, run: Run) -> Callable[[Handed], StepCache]:
        """Returns what gives a cache for each past. Rules with the same past share all their steps."""
        caches: dict[tuple[str | None, ...], StepCache] = {}

        def cache_for(handed: Handed) -> StepCache:
            texts = handed.get(FROM_RUNS), handed.get(FROM_INTERVALS)
            if not caches:
                first = caches[texts] = StepCache(with_inputs(run.case, self._job.inputs), self._solver)
                first.memory, first.earlier, self._last_steps = (
                    read_memory(*texts),
                    self._last_steps,
                    first.done,
                )
            elif texts not in caches:
                first = next(iter(caches.values()))
                caches[texts] = first.with_memory(read_memory(*texts))
                caches[texts].earlier = ChainMap(first.done, cast(dict[str, StepRecord], first.earlier))
            return caches[texts]

        return cache_for

    def _row(
        self,
        run: Run,
        rival: ReplayRules | None,
        anchors: str | None,
        in_force: RunRow,
        in_force_cache: StepCache,
        evaluation: Evaluation,
    ) -> RunRow:
        baseline, has_lmps = rival.at(run.time) if rival else None, self._has_lmps
        baseline = None if isinstance(baseline, RdpaError) else baseline
        unreported = unreported_steps(evaluation.compiled, built_in_rules_at(run.time).compiled, has_lmps)
        result = result_of(evaluation, baseline=baseline, unreported=unreported)
        # Sharing ties among awards is slow, and a service with no adder has no dollars whatever its MW.
        is_paid = anchors or any(adder for name, adder in result.adders.items() if name != ENERGY)
        awards = IntervalVolumes.of(evaluation).mw if is_paid else {}
        row: RunRow = {
            "status": OK,
            "system_lambda": result.dispatch.system_lambda,
            "pricing_lambda": result.pricing and result.pricing.system_lambda,
            "reserve_adder": result.reserve_adder,
            **prefixed("adder_", result.adders),
            **prefixed("mcpc_", result.dispatch.mcpc),
            **dict.fromkeys((LOW, HIGH), result.adders[ENERGY]),
            **dict.fromkeys(("gtbd_mw", "load_mw"), evaluation.case.gtbd_mw),
            **{AWARDED + name: mw for name, mw in awards.items() if name != ENERGY},
            "active": bool(result.active_categories),
            **note_columns(run, result, evaluation, in_force_cache, in_force.get("system_lambda"), has_lmps),
            **output_columns(evaluation, result),
        }
        if anchors:
            row |= (figures := anchored_figures(anchors, row, in_force))
            evaluation = with_figures(evaluation, figures)
        elif run.published.adder is not None:
            if "adder_energy" in in_force:
                anchored = run.published.adder + row["adder_energy"] - in_force["adder_energy"]
                row["anchored_adder"] = rounded(max(anchored, 0))
            row["switched"] = list(_switched_adders(evaluation))
        samples = RunSamples(evaluation, run.nodes if has_lmps else None)
        row |= samples.columns(has_disclosure=not anchors)
        row["notes"] = list(dict.fromkeys([*row["notes"], *samples.notes]))
        return row


def _row_or_failure(
    job: DayJob, cache: StepCache, rules: ReplayRules, make_row: Callable[[Evaluation], RunRow]
) -> RunRow:
    ruleset = rules.at(cache.case.time)
    if isinstance(ruleset, RdpaError):
        return _failed_row(ruleset)
    if job.version != engine_version() or ruleset.digest not in job.digests:
        cause = f"A worker, with rdpa {engine_version()}, does not read the rules as the client does."
        raise RdpaError(cause, f"Install the client's rdpa, {job.version}, on every worker.")
    try:
        return make_row(Evaluation(cache, ruleset))
    except RdpaError as error:
        return _failed_row(error)
    except (ArithmeticError, LookupError, ValueError) as error:
        # A bug that one run hits must not stop a year's replay.
        hint = "Please report it, with the run from `rdpa import`."
        return _failed_row(RdpaError(f"rdpa broke on this run ({error!r}).", hint)._with_details(str(error)))


def _figures_to_check(ercots_adder: float | None, evaluation: Evaluation) -> RunRow:
    refuse_bad_case(evaluation)
    system_lambda, adder = price_of(evaluation, "system_lambda"), price_of(evaluation, _ADDER)
    row = {"status": OK, "system_lambda": system_lambda, "adder_energy": adder}
    row |= RunSamples(evaluation).columns(only_feedback=True)
    if ercots_adder is None:
        return row
    case, miss = evaluation.case, abs(adder - ercots_adder)
    is_ercots = case.deployments["published"]
    if miss >= HALF_A_CENT and not is_ercots.all():
        # A user's deployments may never have happened, and then their effect is no error of the model.
        without = replace(case, deployments=case.deployments.take(is_ercots.nonzero()[0]))
        with suppress(RdpaError):
            if abs((other := price_of(with_case(evaluation, without), _ADDER)) - ercots_adder) < miss:
                row[WITHOUT_WHAT_IF] = other
    return row


def _figures_to_anchor(evaluation: Evaluation) -> RunRow:
    refuse_bad_case(evaluation)
    return {
        **{name: price_of(evaluation, name) for name in ("system_lambda", "reserve_adder")},
        **prefixed("adder_", by_product(evaluation, "adder")),
        **prefixed("mcpc_", service_prices(evaluation, "mcpc", evaluation["dispatch_run"])),
    }


def _failed_row(error: RdpaError) -> RunRow:
    return {"status": FAILED, "message": str(error), "failure": [note_of(error)]}


def prefixed(prefix: str, figures: Mapping[str, Any]) -> RunRow:
    return {prefix + name: figure for name, figure in figures.items()}


def _switched_adders(evaluation: Evaluation) -> Iterator[dict[str, str | float]]:
    """Yields the energy adder with each reading that the run used switched, or NaN if it has none."""
    readings = evaluation.compiled.sections.get("readings", ())
    for reading in sorted(evaluation.needed(_ADDER).intersection(readings)):
        value, price = not evaluation[reading], float("nan")
        switched = with_step_values(evaluation.step_cache, evaluation.ruleset, {reading: value})
        with suppress(RdpaError):
            price = rounded(switched[_ADDER])
        yield {"name": f"{reading}={str(value).lower()}", "adder": price}
