"""Runs a replay from start to end."""

from collections.abc import Callable
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial

from rdpa.common.basis import PUBLISHED
from rdpa.common.notes import Note
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.examples import SYNTHETIC_DAY, credits_of, with_example_files
from rdpa.study import example
from rdpa.study.figures.tables import StagedOutputs, stage_outputs
from rdpa.study.result import Study
from rdpa.study.running.cluster import Cluster
from rdpa.study.running.manifest import write_manifest
from rdpa.study.running.plan import Plan, PlannedDay, ReplayRequest
from rdpa.study.running.price_day import price_day, solver_for
from rdpa.study.running.priced_runs import PricedRuns
from rdpa.study.running.processes import ProcessPool
from rdpa.study.running.replay_rules import choose_replay_rules
from rdpa.study.running.store import Store, open_store
from rdpa.study.running.worker_count import worker_count

Progress = Callable[[str, int, int], None]
"""Called with what is under way, the count done and the count in all. Both are 0 if they are not counted."""

Workers = Cluster | ProcessPool
_QUICK_MONTHS = 6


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
        priced = PricedRuns(plan, store)
        reused = _price_missing_days(plan, list(priced.model_days.values()), store, workers, progress)
        progress("Writing the results", 0, 0)
        warnings = [SYNTHETIC_DAY] if has_example else credits_of(catalog)
        staged = stage_outputs(priced, store, warnings, partial(_show_days, catalog, progress))
        write_views(staged)
        summary = staged.summary
        write_manifest(store.staging, plan, summary.to_dict())
        kept += store.publish()
    on_folder = [Note("file-replaced", text) for text in kept]
    summary = replace(summary, warning_notes=[*summary.warning_notes, *on_folder])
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


def _price_missing_days(
    plan: Plan, days: list[PlannedDay], store: Store, workers: Workers | None, progress: Progress
) -> int:
    """Prices and stores what the store lacks. Returns the number of days that it already held in full."""
    missing = ((day, [name for name, key in day.keys.items() if not store.holds(key)]) for day in days)
    to_do = [(day, names) for day, names in missing if names]
    jobs = [plan.job(day, names) for day, names in to_do]
    total = sum(day.runs for day in days)
    done = total - sum(day.runs for day, _ in to_do)
    # Unless the request says otherwise, the number of workers follows from the days that are left.
    count = 1 if workers or plan.request.workers else worker_count(jobs)
    task = "Pricing SCED runs" + (f" in {count} workers" if count > 1 else "")

    def show(done_today: int = 0) -> None:
        progress(task, done + done_today, total)

    show()
    with nullcontext(workers) if workers else _local_workers(count) as pool:
        in_this_process = enumerate(price_day(job, show) for job in jobs)
        for number, results in pool.map_unordered(price_day, jobs) if pool else in_this_process:
            day, names = to_do[number]
            for name, priced in zip(names, results, strict=True):
                store.save(day.keys[name], priced)
            done += day.runs
            show()
    return len(days) - len(jobs)
