"""Runs a replay from start to end."""

from collections.abc import Callable, Sequence
from contextlib import closing, nullcontext
from dataclasses import replace
from datetime import date
from functools import partial

from rdpa.common.basis import MODEL, PUBLISHED
from rdpa.common.notes import Note
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.examples import SYNTHETIC_DAY, credits_of, with_example_files
from rdpa.study import example
from rdpa.study.figures.tables import StagedOutputs, stage_outputs
from rdpa.study.result import Study
from rdpa.study.running.cluster import Cluster
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.manifest import write_manifest
from rdpa.study.running.model_days import ModelDays
from rdpa.study.running.plan import Plan, ReplayRequest
from rdpa.study.running.price_day import price_day
from rdpa.study.running.price_run import solver_for
from rdpa.study.running.priced_runs import PricedRuns
from rdpa.study.running.processes import ProcessPool
from rdpa.study.running.published_days import PublishedDays
from rdpa.study.running.replay_rules import choose_replay_rules
from rdpa.study.running.store import Store, open_store
from rdpa.study.running.worker_count import worker_count

Progress = Callable[[str, int, int], None]
"""Called with what is under way, the count done and the count in all. Both are 0 if they are not counted."""

Workers = Cluster | ProcessPool
_QUICK_MONTHS = 6
_ROUNDS_OF_GUESSES = 2  # any day that is still wrong then waits for the one before it


def run_replay(
    request: ReplayRequest, write_views: Callable[[StagedOutputs], None], progress: Progress = lambda *_: None
) -> Study:
    """Runs the replay. `write_views` adds the files that are made from its tables and summary."""
    rules = choose_replay_rules(request.rules, request.parameters, request.rules_dirs)
    solver_for(request.solver)  # refuses an unknown solver here, before it fails every run
    has_example = example.has_example_day(request.files)
    kept: list[str] = []  # notes on this folder, which are no part of the results
    with open_store(request.out) as store, _start_workers(request) as workers:
        progress("Reading the files", 0, 0)
        if has_example:
            files = example.with_day_written(request.files, request.out, kept.append)
            request = replace(request, files=files)
        in_workers = workers.map_unordered if workers else None
        indexing = partial(progress, "Noting which days each file holds")
        sources = with_example_files(request.files)
        catalog = Catalog(sources, in_workers, rules.input_columns, request.days, indexing, request.basis)
        plan = Plan(request, rules, catalog)
        priced = ModelDays(plan, store) if plan.basis == MODEL else PublishedDays(plan, store)
        pricing = _Pricing(plan, store, workers, progress)
        pricing.side_by_side(priced)
        progress("Writing the results", 0, 0)
        warnings = [SYNTHETIC_DAY] if has_example else credits_of(catalog)
        staged = stage_outputs(priced, pricing.again, store, warnings, partial(_show_days, catalog, progress))
        write_views(staged)
        summary = staged.summary
        write_manifest(store.staging, plan, summary.to_dict())
        kept += store.publish()
    on_folder = [Note("file-replaced", text) for text in kept]
    summary = replace(summary, warning_notes=[*summary.warning_notes, *on_folder])
    reused = len(priced.days_to_price - pricing.days)
    return Study(request.out, summary.days, reused, summary.runs, summary.failed, summary)


def _show_days(catalog: Catalog, progress: Progress, done: int) -> None:
    """Counts the days as their tables are built, where that is most of the work and takes a while."""
    if catalog.basis == PUBLISHED and len(catalog.blocks) > _QUICK_MONTHS:
        progress("Answering days from ERCOT's figures", done, len(catalog.days))


def _start_workers(request: ReplayRequest) -> closing[Workers] | nullcontext[None]:
    if request.scheduler:
        return closing(Cluster(request.scheduler))
    return _local_workers(request.workers or 1)


def _local_workers(count: int) -> closing[Workers] | nullcontext[None]:
    return closing(ProcessPool(count)) if count > 1 else nullcontext()


class _Pricing:
    """Prices days and stores them. `days` are all that it has priced."""

    def __init__(self, plan: Plan, store: Store, workers: Workers | None, progress: Progress) -> None:
        self._plan, self._store, self._workers, self._progress = plan, store, workers, progress
        self.days: set[date] = set()

    def side_by_side(self, priced: PricedRuns) -> None:
        """Prices what the store lacks, and then has any workers mend the days that had the wrong past."""
        jobs, plan = priced.missing_days(), self._plan
        # Unless the request says otherwise, the number of workers follows from the days that are left.
        count = 1 if self._workers or plan.request.workers else worker_count(jobs)
        task = "Pricing SCED runs" + (f" in {count} workers" if count > 1 else "")
        total = plan.runs if plan.basis == MODEL else sum(len(job.times) for job in jobs)
        with nullcontext(self._workers) if self._workers else _local_workers(count) as pool:
            self._price(jobs, pool, task, total)
            for _ in range(_ROUNDS_OF_GUESSES if pool else 0):
                if not (jobs := priced.doubtful_days()):
                    break
                self.again(jobs, pool)

    def again(self, jobs: Sequence[DayJob], pool: Workers | None = None) -> None:
        task = "Pricing again the runs that depend on earlier ones"
        self._price(jobs, pool or self._workers, task, sum(len(job.times) for job in jobs))

    def _price(self, jobs: Sequence[DayJob], pool: Workers | None, task: str, total: int) -> None:
        done = total - sum(len(job.times) for job in jobs)

        def show(done_today: int = 0) -> None:
            self._progress(task, done + done_today, total)

        show()
        in_this_process = enumerate(price_day(job, show) for job in jobs)
        for number, results in pool.map_unordered(price_day, jobs) if pool else in_this_process:
            job = jobs[number]
            for rules, priced in zip(job.all_rules, results, strict=True):
                self._store.save(self._plan.keys_of(job.day_files.day)[rules.name], priced)
            self.days.add(job.day_files.day)
            done += len(job.times)
            show()
