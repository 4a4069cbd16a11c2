"""One day's runs, priced under each contender: the work that a worker does."""

import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import rdpa
from rdpa.common.errors import RdpaError
from rdpa.dispatch.solver import Solver
from rdpa.ercot.catalog import DayTask, FailedRun, Run, read_day
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.result import ENERGY, Result, result_of, rounded
from rdpa.rules.ruleset import Ruleset
from rdpa.study.columns import FAILED, OK, frame_of, switched_column
from rdpa.study.contenders import Contender

_PRICE_FLOOR = "settlement_price_floor"

Row = dict[str, Any]


@dataclass(frozen=True)
class Job:
    """`digests` are those of the rules that the client compiled, which a worker's must be among."""

    task: DayTask
    contenders: tuple[Contender, ...]
    digests: frozenset[str]
    solver: str | None
    version: str

    def __str__(self) -> str:
        return str(self.task.day)


@dataclass(frozen=True)
class Priced:
    """One day under one contender, as a Parquet file with a row for each run."""

    parquet: bytes
    has_failures: bool


def solver_for(name: str | None) -> Solver:
    """A named solver is called through PuLP."""
    return Solver(name) if name else Solver(fast=True)


def price_day(job: Job, on_run: Callable[[int], None] = lambda done: None) -> list[Priced]:
    # A solver starts from its last answer; a fresh one keeps a day's figures apart from the day before.
    solver = solver_for(job.solver)
    rows: list[list[Row]] = [[] for _ in job.contenders]
    for run in read_day(job.task):
        work = CaseWork(run.case, solver) if isinstance(run, Run) else None
        for contender, own in zip(job.contenders, rows, strict=True):
            own.append({"time": run.time.timestamp(), **_row(job, run, work, contender)})
        on_run(len(rows[0]))
    return [Priced(_parquet(own), any(row["status"] == FAILED for row in own)) for own in rows]


def _parquet(rows: list[Row]) -> bytes:
    written = io.BytesIO()
    frame_of(rows).write_parquet(written, statistics=False)
    return written.getvalue()


def _row(job: Job, run: Run | FailedRun, work: CaseWork | None, contender: Contender) -> Row:
    if isinstance(run, FailedRun):
        return _failed(run.reason)
    assert work is not None
    ruleset = contender.at(run.time)
    if isinstance(ruleset, RdpaError):
        return _failed(str(ruleset)) | _published(run)
    _refuse_other_rules(job, ruleset)
    try:
        evaluation = Evaluation(work, ruleset)
        row = _figures(result_of(evaluation), evaluation)
        if run.published.adder is not None:
            row.update(_switched_adders(work, evaluation, contender))
    except RdpaError as error:
        row = _failed(str(error))
    except (ArithmeticError, LookupError, ValueError) as error:
        # A fault of ours in one run must not stand in the way of a year of others.
        row = _failed(
            f"rdpa broke on this run ({error!r}). Please report it, with the run from `rdpa import`."
        )
    return row | _published(run)


def _refuse_other_rules(job: Job, ruleset: Ruleset) -> None:
    if job.version != rdpa.__version__ or ruleset.digest not in job.digests:
        cause = f"A worker, with rdpa {rdpa.__version__}, does not read the rules as the client does."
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
