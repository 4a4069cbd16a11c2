"""Finds one run in a finished replay's folder, with what each SPEC was handed there."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.analysis.past import ReplayedRun
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed
from rdpa.evaluate.steps.memory import Memory, memory_text
from rdpa.rules.ruleset import Ruleset
from rdpa.study.result import Study
from rdpa.study.running.handed import handed_at, rows_at
from rdpa.study.running.store import MEMORY
from rdpa.study.stored_replay import StoredReplay, read_replay

_REPLAY_AGAIN = "Run the replay again, with that folder as --out."


def read_replayed_runs(replay: object, time: datetime, rulesets: Sequence[Ruleset]) -> dict[str, ReplayedRun]:
    """Returns the run at that time under each ruleset, by its SPEC. `replay` is a Study or its folder."""
    stored = _open(replay.folder if isinstance(replay, Study) else replay)
    adders = _adders_at(stored, time)
    by_spec, in_force = _memories_at(stored.folder / f"{MEMORY}.parquet", time)
    found = {}
    for ruleset in rulesets:
        spec, has_other_rules = _same_rules(stored, time, ruleset, by_spec)
        found[ruleset.spec] = ReplayedRun(
            folder=str(stored.folder),
            spec=spec,
            basis=stored.summary.basis,
            memory=by_spec.get(spec, {}),
            in_force=in_force,
            energy_adder=adders.get(spec),
            has_other_rules=has_other_rules,
        )
    return found


def _open(folder: object) -> StoredReplay:
    hint = "Give the folder that a finished `rdpa replay` had as --out."
    if not isinstance(folder, str | os.PathLike):
        raise RdpaError("The replay is neither a folder nor what `replay` returned.", hint)
    try:
        stored = read_replay(Path(folder))
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint or hint, error.place) from None
    # memory.parquet is written only if a run was handed something, but this table always is.
    if not any(stored.folder.glob("settlement_values.*")) and not any(stored.folder.glob(f"{MEMORY}.*")):
        cause = "This replay is from an earlier release, which kept no memory or latches for its runs."
        raise RdpaError(cause, "Run the replay again, or leave out --replay.", SourceLocation(str(folder)))
    return stored


@contextmanager
def _reading(path: Path) -> Iterator[pl.LazyFrame]:
    try:
        yield pl.scan_parquet(path, glob=False)
    except (
        OSError,
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        pl.exceptions.PolarsError,
        pl.exceptions.PanicException,
    ):
        cause = "This file of the replay is damaged." if path.exists() else "The replay lacks this file."
        raise RdpaError(cause, _REPLAY_AGAIN, SourceLocation(str(path))) from None


def _adders_at(stored: StoredReplay, time: datetime) -> dict[str, float | None]:
    with _reading(stored.folder / "intervals.parquet") as runs:
        adders = dict(rows_at(runs, time).select("rules", "adder_energy").collect().iter_rows())
    if not adders:
        first, last = stored.summary.first.isoformat(), stored.summary.last.isoformat()
        cause = f"This replay has no run at {time.isoformat()}. Its runs are from {first} to {last}."
        raise RdpaError(
            cause, "Pick one of them, or replay that day too.", SourceLocation(str(stored.folder))
        )
    return adders


def _memories_at(path: Path, time: datetime) -> tuple[dict[str, Memory], Memory]:
    if not path.exists():
        return {}, {}
    with _reading(path) as rows:
        by_spec, in_force = handed_at(rows, time)
        if not all(_is_value(value) for memory in (*by_spec.values(), in_force) for value in memory.values()):
            raise ValueError
    return by_spec, in_force


def _is_value(value: Any, may_have_rows: bool = True) -> bool:
    if isinstance(value, Mapping) and may_have_rows:
        return all(_is_value(cell, may_have_rows=False) for cell in value.values())
    low, high = value if isinstance(value, list) else (value, value)
    return isinstance(low, int | float) and isinstance(high, int | float)


def _same_rules(
    stored: StoredReplay, time: datetime, ruleset: Ruleset, memories: Mapping[str, Memory]
) -> tuple[str, bool]:
    """Finds the replay's SPEC for those rules, and tells whether it then stood for other ones."""
    periods = {
        spec: period
        for spec, own in stored.periods.items()
        for period in own
        if period.first <= time <= period.last
    }
    if period := periods.get(ruleset.spec):
        return ruleset.spec, period.digest != ruleset.digest
    alike = [spec for spec, period in periods.items() if period.digest == ruleset.digest]
    alike = [spec for spec in alike if periods[spec].revisions == ruleset.revisions] or alike
    if len({memory_text(memories.get(spec, {})) for spec in alike}) == 1:
        return alike[0], False
    if alike:
        cause = f"{listed(alike)} all match {ruleset.spec} in this run, and they had different pasts."
        hint = "Write the rules as the replay did."
    else:
        cause = (
            f"This replay did not price {ruleset.spec}, or not as it is now. "
            f"It priced {listed(list(stored.periods))}."
        )
        hint = f"Give one of those, with the same --set, or replay with --rules {ruleset.spec}."
    raise RdpaError(cause, hint, SourceLocation(str(stored.folder)))
