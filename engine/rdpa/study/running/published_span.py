"""Answers, in order, a span of runs over which no rules change, from ERCOT's published figures."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, Indices
from rdpa.common.basis import PUBLISHED
from rdpa.common.errors import RdpaError
from rdpa.common.notes import note_of
from rdpa.common.times import from_seconds
from rdpa.ercot.published.runs import PublishedReading
from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS, NEXT_MEMORY
from rdpa.evaluate.intervals.series import Past
from rdpa.evaluate.intervals.weights import GAP_SECONDS
from rdpa.evaluate.published.answers import Answers, KnownRuns
from rdpa.evaluate.published.memory import RunsMemory
from rdpa.evaluate.published.previous import answer_in_order
from rdpa.rules.ruleset import Ruleset
from rdpa.study.columns import FAILED, IN_FORCE, OK, WANTS_MODEL
from rdpa.study.running.anchoring import with_modelled_samples
from rdpa.study.running.answer_columns import answer_columns, sample_columns
from rdpa.study.running.pasts import from_intervals
from rdpa.study.running.plan import Plan
from rdpa.study.running.replay_rules import ReplayRules


@dataclass(frozen=True)
class _Answered:
    answers: Answers | None  # of the runs that could be read, if there are rules for them
    samples: pl.DataFrame  # of all the runs, with what each was handed
    failures: Mapping[int, RdpaError]  # by position in the reading
    after: Past


class PublishedSpan:
    """The `runs` are positions in the reading, and `starts` are those of its intervals."""

    def __init__(self, plan: Plan, reading: PublishedReading, runs: Indices, starts: Floats) -> None:
        self._plan, self._reading, self._runs, self._starts = plan, reading, runs, starts
        self._times = reading.runs.times[runs]
        self._unread = {run: error for run, error in reading.failures.items() if runs[0] <= run <= runs[-1]}
        self._readable = np.setdiff1d(runs, list(self._unread)).astype(np.intp)

    def rows(
        self, pasts: Mapping[str, Past], modelled: Mapping[str, pl.DataFrame]
    ) -> Iterator[tuple[str, pl.DataFrame | None, Past]]:
        """Yields each SPEC's runs and the past that they leave. The rules in force go first, with no runs."""
        plan, runs, time = self._plan, self._reading.runs, from_seconds(self._times[0])
        runs = runs if len(self._readable) == len(runs) else runs.take(self._readable)
        in_force = plan.in_force.at(time)

        def by_itself(ruleset: Ruleset, memory: RunsMemory) -> Answers:
            return KnownRuns(runs, ruleset, memory).as_in_force()

        theirs = self._answered(plan.in_force, in_force, by_itself, pasts[IN_FORCE], None)
        yield IN_FORCE, None, theirs.after
        handed = theirs.samples.select(pl.col(FROM_RUNS, FROM_INTERVALS).name.prefix(IN_FORCE))
        for rules in plan.all_rules:
            chosen = rules.at(time) if isinstance(in_force, Ruleset) else in_force
            answer = theirs.answers.known.under if theirs.answers else by_itself
            ours = self._answered(rules, chosen, answer, pasts[rules.name], modelled.get(rules.name))
            yield rules.name, self._table(ours).hstack(handed), ours.after

    def _answered(
        self,
        rules: ReplayRules,
        chosen: Ruleset | RdpaError,
        answer: Callable[[Ruleset, RunsMemory], Answers],
        past: Past,
        modelled: pl.DataFrame | None,
    ) -> _Answered:
        """Guesses what the intervals hand to each run, answers the runs, and repeats until that holds."""
        handed = pl.repeat(None, len(self._runs), dtype=pl.String, eager=True)
        next_time, is_in_force = self._plan.time_after(self._times[-1]), rules is self._plan.in_force
        while True:
            answers, failures, samples = None, dict(self._unread), pl.DataFrame({"run": self._readable})
            if isinstance(chosen, RdpaError):
                failures = dict.fromkeys(self._readable.tolist(), chosen) | failures
            elif len(self._readable):
                answers, samples = self._samples(chosen, answer, handed, past, modelled, is_in_force)
                # In reverse, so that a run keeps the first of its failures.
                for error, flags in answers.failures[::-1]:
                    failures |= dict.fromkeys(self._readable[flags].tolist(), error)
            samples = self._of_all_runs(samples, failures).with_columns(handed.alias(FROM_INTERVALS))
            merged = samples if modelled is None else with_modelled_samples(samples, modelled)
            found, after = from_intervals(rules, past, merged, self._starts, next_time)
            if found.equals(handed):
                return _Answered(answers, samples, failures, after)
            handed = found

    def _samples(
        self,
        ruleset: Ruleset,
        answer: Callable[[Ruleset, RunsMemory], Answers],
        handed: pl.Series,
        past: Past,
        modelled: pl.DataFrame | None,
        only_feedback: bool,
    ) -> tuple[Answers, pl.DataFrame]:
        """Answers the runs that could be read. A run that the model priced hands on what the model found."""
        readable, size = self._readable, len(self._readable)
        times = self._reading.runs.times[readable]
        follows = (np.diff(readable, prepend=-2) == 1) & (np.diff(times, prepend=times[0]) <= GAP_SECONDS)
        first = past.handed_on(times[0]) if readable[0] == self._runs[0] else None
        of_model = (
            dict(modelled.select("time", NEXT_MEMORY).drop_nulls().iter_rows())
            if modelled is not None and NEXT_MEMORY in modelled
            else {}
        )
        wanted, from_intervals = np.zeros(size, bool), handed.gather(readable - self._runs[0]).to_list()
        # These stay wanted, or else each would be dropped as soon as it had settled the run after it.
        feeds_next = np.zeros(size, bool)
        is_followed = self._plan.time_after(times[-1]) - times[-1] <= GAP_SECONDS
        while True:
            known = [first, *[None] * (size - 1)]
            for run in np.flatnonzero(wanted[:-1] & follows[1:]).tolist():
                known[run + 1] = of_model.get(times[run])
            found = answer_in_order(
                lambda memory: answer(ruleset, memory), ruleset.compiled, from_intervals, follows, known
            )
            sources = self._plan.has_lmps, bool(self._plan.position_sources)
            columns, lacks_samples = sample_columns(found.answers, *sources, only_feedback)
            if only_feedback or not self._plan.has_offers:
                break
            is_unknown = found.answers.needs_offers | lacks_samples
            feeds_next[-1] |= is_followed and found.last_lacks_offers  # the next span cannot ask for it
            feeds_next[:-1] |= ((is_unknown | feeds_next) & found.lacks_offers)[1:]
            before, wanted = wanted, is_unknown | feeds_next
            if not of_model or np.array_equal(wanted, before):
                break
        memories = {FROM_RUNS: found.from_runs, NEXT_MEMORY: found.handed_on}
        texts = {
            name: pl.Series(own if any(own) else None, dtype=pl.String) for name, own in memories.items()
        }
        frame = pl.DataFrame({"run": readable, WANTS_MODEL: wanted, **columns})
        return found.answers, frame.with_columns(own.alias(name) for name, own in texts.items() if len(own))

    def _of_all_runs(self, samples: pl.DataFrame, failures: Mapping[int, RdpaError]) -> pl.DataFrame:
        """Gives each run its time and status. A failed run has no samples."""
        every = pl.DataFrame({"run": self._runs, "time": self._times})
        if not failures:
            every = every.hstack(samples.drop("run")).with_columns(status=pl.lit(OK))
        else:
            priced = samples.remove(pl.col("run").is_in(list(failures))).with_columns(status=pl.lit(OK))
            every = every.join(priced, "run", "left", maintain_order="left")
            every = every.with_columns(pl.col("status").fill_null(FAILED))
        blank = {FROM_RUNS: pl.lit(None, pl.String), WANTS_MODEL: pl.lit(False)}
        return every.with_columns(**{name: cell for name, cell in blank.items() if name not in every})

    def _table(self, found: _Answered) -> pl.DataFrame:
        parts = _failed_rows(found.failures)
        if found.answers:
            notes = [(note, flags[self._readable]) for note, flags in self._reading.notes]
            rows = answer_columns(found.answers, notes, self._plan.has_lmps).with_columns(run=self._readable)
            parts.append(rows.remove(pl.col("run").is_in(list(found.failures))) if found.failures else rows)
        rows = pl.concat(parts, how="diagonal").sort("run")
        return rows.drop("run").hstack(found.samples.drop("run", "time"))


def _failed_rows(failures: Mapping[int, RdpaError]) -> list[pl.DataFrame]:
    if not failures:
        return []
    worded = {error: (str(error), [note_of(error).to_json()]) for error in set(failures.values())}
    messages, notes = zip(*map(worded.get, failures.values()), strict=True)
    rows = pl.DataFrame({"run": list(failures), "message": messages, "failure": notes})
    return [rows.with_columns(basis=pl.lit(PUBLISHED))]
