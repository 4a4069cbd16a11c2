"""A worker's job: pricing one day's runs under each SPEC."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from rdpa.analysis.price_figures import IntervalVolumes
from rdpa.case.edit import with_inputs
from rdpa.common.basis import MODEL
from rdpa.common.errors import RdpaError
from rdpa.common.notes import note_of
from rdpa.dispatch.solver import Solver
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.runs import Run, read_day
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.prices import ENERGY, HALF_A_CENT, by_product, price_of, rounded, service_prices
from rdpa.evaluate.refusals import refuse_bad_case
from rdpa.evaluate.result import result_of
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.what_if import with_case, with_step_values
from rdpa.rules.differences import built_in_rules_at
from rdpa.study.columns import (
    AWARDED,
    FAILED,
    HIGH,
    IN_FORCE_FIGURE,
    LOW,
    OK,
    WITHOUT_WHAT_IF,
    RunRow,
    frame_of,
)
from rdpa.study.running.keys import engine_version
from rdpa.study.running.replay_rules import ReplayRules
from rdpa.study.running.run_notes import note_columns, unreported_steps
from rdpa.study.running.stored_values import rule_columns

_ADDER = f"{ENERGY}_adder"


@dataclass(frozen=True)
class DayJob:
    """One day for a worker to price. It refuses if its `version` or `digests` differ from these."""

    day_files: DayFiles
    all_rules: tuple[ReplayRules, ...]
    in_force: ReplayRules
    digests: frozenset[str]
    solver: str | None
    one_bus: bool
    version: str
    inputs: Mapping[str, str]  # given for every run
    rivals: Mapping[str, ReplayRules]  # by SPEC: another proposal, from which its change is reckoned
    to_anchor: Mapping[str, Sequence[float]] | None  # by SPEC: if given, the only runs to price

    @property
    def times(self) -> Sequence[float]:
        return sorted(set().union(*self.to_anchor.values())) if self.to_anchor else self.day_files.times

    def rules_for(self, time: float) -> list[ReplayRules]:
        return [rules for rules in self.all_rules if not self.to_anchor or time in self.to_anchor[rules.name]]

    def __str__(self) -> str:
        return str(self.day_files.day)


class PricedDay(NamedTuple):
    """One day under one SPEC, as a Parquet file with a row for each run."""

    parquet: bytes
    has_failures: bool


def solver_for(name: str | None) -> Solver:
    """Returns a solver that uses only the fast path, or only the named solver."""
    return Solver(name, fast=name is None)


def price_day(job: DayJob, on_run: Callable[[int], None] = lambda done: None) -> list[PricedDay]:
    # A solver starts from its last answer, so a new one keeps the day independent of the day before.
    solver, has_lmps = solver_for(job.solver), job.day_files.has(LMPS)
    tables: dict[str, list[RunRow]] = {rules.name: [] for rules in job.all_rules}
    last_steps: dict[str, StepRecord] = {}
    for done, run in enumerate(read_day(job.day_files, job.one_bus, job.times), start=1):
        all_rules = job.rules_for(run.time.timestamp())
        if isinstance(run, Run):
            step_cache = StepCache(with_inputs(run.case, job.inputs), solver)
            step_cache.earlier, last_steps = last_steps, step_cache.done
            rows = _price_run(job, run, step_cache, has_lmps)
        else:
            rows = [_failed_row(run.error)] * len(all_rules)
        for rules, row in zip(all_rules, rows, strict=True):
            tables[rules.name].append({"time": run.time.timestamp(), "basis": MODEL, **row})
        on_run(done)
    return [_priced_day(rows) for rows in tables.values()]


def _priced_day(rows: list[RunRow]) -> PricedDay:
    parquet = io.BytesIO()
    frame_of(rows).write_parquet(parquet, statistics=False)
    return PricedDay(parquet.getvalue(), any(row["status"] == FAILED for row in rows))


def _price_run(job: DayJob, run: Run, step_cache: StepCache, has_lmps: bool) -> list[RunRow]:
    """Returns a row for each SPEC. The rules in force go first, so that no SPEC can affect their figures."""
    published = run.published
    is_published = published.adder is not None or published.system_lambda is not None
    in_force_row = _figures_to_anchor if job.to_anchor else partial(_figures_to_check, published.adder)
    in_force = _row_or_failure(job, step_cache, job.in_force, in_force_row) if is_published else {}
    same_for_all = {
        "published_lambda": published.system_lambda,
        "published_adder": published.adder,
        **_prefixed("published_adder_", published.service_adders),
        **_prefixed("published_mcpc_", published.mcpc),
        "in_force_adder": in_force.get("adder_energy"),
        **_prefixed(IN_FORCE_FIGURE, in_force if job.to_anchor and "status" not in in_force else {}),
        WITHOUT_WHAT_IF: in_force.get(WITHOUT_WHAT_IF),
        "incomplete": "; ".join(run.incomplete_reasons) or None,
        "resources": run.case.resources.size,
        "synthetic": run.case.is_synthetic,
    }

    def full_row(rival: ReplayRules | None, evaluation: Evaluation) -> RunRow:
        baseline = rival.at(run.time) if rival else None
        baseline = None if isinstance(baseline, RdpaError) else baseline
        unreported = unreported_steps(evaluation.compiled, built_in_rules_at(run.time).compiled, has_lmps)
        result = result_of(evaluation, baseline=baseline, unreported=unreported)
        # Sharing ties among awards is slow, and a service with no adder has no dollars whatever its MW.
        is_paid = job.to_anchor or any(adder for name, adder in result.adders.items() if name != ENERGY)
        awards = IntervalVolumes.of(evaluation).mw if is_paid else {}
        row: RunRow = {
            "status": OK,
            "system_lambda": result.dispatch.system_lambda,
            "pricing_lambda": result.pricing and result.pricing.system_lambda,
            "reserve_adder": result.reserve_adder,
            **_prefixed("adder_", result.adders),
            **_prefixed("mcpc_", result.dispatch.mcpc),
            **dict.fromkeys((LOW, HIGH), result.adders[ENERGY]),
            **dict.fromkeys(("gtbd_mw", "load_mw"), evaluation.case.gtbd_mw),
            **{AWARDED + name: mw for name, mw in awards.items() if name != ENERGY},
            "active": bool(result.active_categories),
            **note_columns(run, result, evaluation, in_force.get("system_lambda"), has_lmps),
            **rule_columns(evaluation, result, run, has_lmps),
        }
        if published.adder is not None and not job.to_anchor:
            if "adder_energy" in in_force:
                anchored = published.adder + row["adder_energy"] - in_force["adder_energy"]
                row["anchored_adder"] = rounded(max(anchored, 0))
            row["switched"] = list(_switched_adders(evaluation))
        return row

    return [
        _row_or_failure(job, step_cache, rules, partial(full_row, job.rivals.get(rules.name))) | same_for_all
        for rules in job.rules_for(run.time.timestamp())
    ]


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
    row = {"system_lambda": system_lambda, "adder_energy": adder}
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
        **_prefixed("adder_", by_product(evaluation, "adder")),
        **_prefixed("mcpc_", service_prices(evaluation, "mcpc", evaluation["dispatch_run"])),
    }


def _failed_row(error: RdpaError) -> RunRow:
    return {"status": FAILED, "message": str(error), "failure": [note_of(error)]}


def _prefixed(prefix: str, figures: Mapping[str, float]) -> RunRow:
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
