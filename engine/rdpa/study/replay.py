"""A replay from start to end."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any, Protocol

from rdpa.ercot.catalog import catalog
from rdpa.study import example
from rdpa.study.cluster import Cluster
from rdpa.study.contenders import contenders_of
from rdpa.study.manifest import MANIFEST, manifest_of
from rdpa.study.plan import Plan, Request
from rdpa.study.pricing import price_day, solver_for
from rdpa.study.processes import Processes
from rdpa.study.result import Study
from rdpa.study.store import Store, claimed
from rdpa.study.tables import Staged, stage

Progress = Callable[[str, int, int], None]
"""Is told what is under way, and how many runs are done out of how many; 0 of 0 where that is unknown."""


class Workers(Protocol):
    def each(self, work: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[tuple[int, Any]]: ...


def run_replay(
    request: Request, write_views: Callable[[Staged], None], progress: Progress = lambda *_: None
) -> Study:
    """`write_views` adds the files that are made from the Parquet tables and the summary."""
    contenders = contenders_of(request.rules, request.parameters, request.rules_dirs)
    solver_for(request.solver)  # an unknown one is bad usage, not a day of failed runs
    has_example = any(map(example.is_example, request.files))
    with claimed(request.out) as store, _workers(request) as workers:
        progress("Reading the files", 0, 0)
        if has_example:
            folder = example.written_example(request.out)
            request = replace(request, files=[folder if example.is_example(f) else f for f in request.files])
        plan = Plan(request, contenders, catalog(request.files, workers.each if workers else None))
        reused = _price_what_is_lacking(plan, store, workers, progress)
        progress("Writing the results", 0, 0)
        staged = stage(plan, store, [example.WARNING] if has_example else [])
        write_views(staged)
        summary = staged.summary
        manifest = json.dumps(manifest_of(plan, summary.to_dict()), indent=2, allow_nan=False)
        (store.staging / MANIFEST).write_text(f"{manifest}\n", encoding="utf-8")
        store.publish()
    return Study(request.out, summary.days, reused, summary.runs, summary.failed, summary)


def _workers(request: Request) -> AbstractContextManager[Workers | None]:
    if request.scheduler:
        return Cluster(request.scheduler)
    return Processes(request.workers) if request.workers > 1 else nullcontext()


def _price_what_is_lacking(plan: Plan, store: Store, workers: Workers | None, progress: Progress) -> int:
    """Gives the number of days that needed nothing."""
    lacking = ((day, [name for name, key in day.keys.items() if not store.holds(key)]) for day in plan.days)
    to_do = [(day, names) for day, names in lacking if names]
    jobs = [plan.job(day, names) for day, names in to_do]
    total = plan.runs
    done = total - sum(len(job.task.times) for job in jobs)

    def show(more: int = 0) -> None:
        progress("Pricing SCED runs", done + more, total)

    show()
    here = ((number, price_day(job, show)) for number, job in enumerate(jobs))
    for number, results in workers.each(price_day, jobs) if workers else here:
        day, names = to_do[number]
        for name, priced in zip(names, results, strict=True):
            store.save(day.keys[name], priced)
        done += len(day.task.times)
        show()
    return len(plan.days) - len(jobs)
