"""One day's runs, priced under each contender: the work that a worker does."""

import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import rdpa
from rdpa.common.errors import RdpaError
from rdpa.dispatch.solver import Solver
from rdpa.ercot.catalog import DayTask, Run, read_day
from rdpa.ercot.reports import LMPS
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.prices import ENERGY, price_of, rounded
from rdpa.pricing.result import Result, result_of
from rdpa.pricing.screening import screen
from rdpa.rules.ruleset import Ruleset
from rdpa.study.columns import FAILED, OK, frame_of, switched_column
from rdpa.study.contenders import Contender
from rdpa.study.keys import engine_digest
from rdpa.study.trust import network_of
from rdpa.study.unmeasured import left_unmeasured

_PRICE_FLOOR = "settlement_price_floor"

Row = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """`digests` are those of the rules that the client compiled, which a worker's must be among."""

    task: DayTask
    contenders: tuple[Contender, ...]
    in_force: Contender
    digests: frozenset[str]
    solver: str | None
    one_bus: bool
    version: str

    def __str__(self) -> str:
        return str(self.task.day)


@dataclass(frozen=True)
class Priced:
    """One day under one contender, as a Parquet file with a row for each run."""

    parquet: bytes
    has_failures: bool


def engine_name() -> str:
    return f"{rdpa.__version__} (code {engine_digest()[:8]})"


def solver_for(name: str | None) -> Solver:
    """A named solver is called through PuLP."""
    return Solver(name) if name else Solver(fast=True)


def price_day(job: Job, on_run: Callable[[int], None] = lambda done: None) -> list[Priced]:
    # A solver starts from its last answer; a fresh one keeps a day's figures apart from the day before.
    solver, has_lmps = solver_for(job.solver), job.task.has(LMPS)
    rows: list[list[Row]] = [[] for _ in job.contenders]
    for run in read_day(job.task, job.one_bus):
        priced = (
            _rows(job, run, solver, has_lmps) if isinstance(run, Run) else [_failed(run.reason)] * len(rows)
        )
        for own, row in zip(rows, priced, strict=True):
            own.append({"time": run.time.timestamp(), **row})
        on_run(len(rows[0]))
    return [Priced(_parquet(own), any(row["status"] == FAILED for row in own)) for own in rows]


def _parquet(rows: list[Row]) -> bytes:
    written = io.BytesIO()
    frame_of(rows).write_parquet(written, statistics=False)
    return written.getvalue()


def _rows(job: Job, run: Run, solver: Solver, has_lmps: bool) -> list[Row]:
    """One for each contender. The rules in force come first, so that nothing else priced can bear on them."""
    work, theirs = CaseWork(run.case, solver), run.published
    is_published = theirs.adder is not None or theirs.system_lambda is not None
    in_force = _tried(job, work, job.in_force, _lambda_and_adder) if is_published else {}
    beside = _published(run) | {"in_force_adder": in_force.get("adder_energy")}
    beside |= {"incomplete": "; ".join(run.lacks) or None, "resources": run.case.resources.size}

    def figures(evaluation: Evaluation, contender: Contender) -> Row:
        row = _figures(result := result_of(evaluation), evaluation)
        basis, notes = network_of(run, evaluation, in_force.get("system_lambda"))
        marks, reasons = left_unmeasured(result, evaluation, has_lmps)
        row |= {"network": str(basis), "notes": reasons + row["notes"] + notes, **marks}
        if theirs.adder is not None:
            if "adder_energy" in in_force:
                row["anchored_adder"] = rounded(
                    max(theirs.adder + row["adder_energy"] - in_force["adder_energy"], 0)
                )
            row.update(_switched_adders(work, evaluation, contender))
        return row

    return [_tried(job, work, each, figures) | beside for each in job.contenders]


def _tried(
    job: Job, work: CaseWork, contender: Contender, figures: Callable[[Evaluation, Contender], Row]
) -> Row:
    ruleset = contender.at(work.case.time)
    if isinstance(ruleset, RdpaError):
        return _failed(str(ruleset))
    _refuse_other_rules(job, ruleset)
    try:
        return figures(Evaluation(work, ruleset), contender)
    except RdpaError as error:
        return _failed(str(error))
    except (ArithmeticError, LookupError, ValueError) as error:
        # A fault of ours in one run must not stand in the way of a year of others.
        return _failed(
            f"rdpa broke on this run ({error!r}). Please report it, with the run from `rdpa import`."
        )


def _lambda_and_adder(evaluation: Evaluation, _: Contender) -> Row:
    screen(evaluation)
    return {
        "system_lambda": price_of(evaluation, "system_lambda"),
        "adder_energy": price_of(evaluation, f"{ENERGY}_adder"),
    }


def _refuse_other_rules(job: Job, ruleset: Ruleset) -> None:
    if job.version != engine_name() or ruleset.digest not in job.digests:
        cause = f"A worker, with rdpa {engine_name()}, does not read the rules as the client does."
        raise RdpaError(cause, f"Install the client's rdpa, {job.version}, on every worker.")


def _failed(reason: str) -> Row:
    return {"status": FAILED, "message": reason}


def _prefixed(prefix: str, figures: Mapping[str, float]) -> Row:
    return {prefix + name: figure for name, figure in figures.items()}


def _figures(result: Result, evaluation: Evaluation) -> Row:
    has_floor = _PRICE_FLOOR in evaluation.program.steps
    return {
        "status": OK,
        "system_lambda": result.dispatch.system_lambda,
        "pricing_lambda": result.pricing and result.pricing.system_lambda,
        "reserve_adder": result.reserve_adder,
        **_prefixed("adder_", result.adders),
        **_prefixed("mcpc_", result.dispatch.mcpc),
        "gtbd_mw": evaluation.case.gtbd_mw,
        "price_floor": rounded(evaluation[_PRICE_FLOOR]) if has_floor else None,
        "active": bool(result.active_categories),
        "notes": list(result.notes),
    }


def _published(run: Run) -> Row:
    theirs = run.published
    return {
        "published_lambda": theirs.system_lambda,
        "published_adder": theirs.adder,
        **_prefixed("published_adder_", theirs.service_adders),
        **_prefixed("published_mcpc_", theirs.mcpc),
    }


def _switched_adders(
    work: CaseWork, evaluation: Evaluation, contender: Contender
) -> Iterator[tuple[str, float]]:
    """The energy adder with each reading switched, if this run read it. NaN where it then has no price."""
    adder = f"{ENERGY}_adder"
    for reading in sorted(
        evaluation.needed(adder).intersection(evaluation.program.sections.get("readings", ()))
    ):
        value = not evaluation[reading]
        ruleset = contender.switched(reading, value).at(evaluation.case.time)
        try:
            price = (
                rounded(Evaluation(work, ruleset)[adder]) if isinstance(ruleset, Ruleset) else float("nan")
            )
        except RdpaError:
            price = float("nan")
        yield switched_column(reading, value), price
