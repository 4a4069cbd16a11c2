"""The runs that a summary lists: where the SPECs differ most, and where ERCOT's figures break the rule."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from rdpa.common.times import from_seconds
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.rules.spec import IN_FORCE
from rdpa.study.columns import HIGH, LISTED_RUNS, LOW
from rdpa.study.figures.commands import RunCommands

# A run that needs offers for a service or an output may still have one energy adder.
KNOWN_ADDER: pl.Expr = pl.when(pl.col(LOW) == pl.col(HIGH)).then(pl.col(LOW))
SPREAD = (KNOWN_ADDER.max() - KNOWN_ADDER.min()).over("time").round(4).alias("spread")
_LISTED_BREAKS = 3


@dataclass(frozen=True)
class Difference:
    time: datetime
    adders: dict[str, float | None]
    spread: float
    command: str | None


@dataclass(frozen=True)
class RuleBreak:
    """One way in which ERCOT's figures break the rule in force. `command` explains the first such run."""

    reason: str
    runs: int
    first_runs: list[datetime]
    command: str | None


def largest_differences(
    runs: pl.LazyFrame, names: list[str], commands: RunCommands | None = None
) -> list[Difference]:
    if len(names) == 1:
        return []
    apart = runs.filter(pl.col("spread") >= HALF_A_CENT).select("time", "spread", "rules", adder=KNOWN_ADDER)
    rows = apart.top_k(LISTED_RUNS * len(names), by=["spread", "time"], reverse=[False, True]).collect()
    differences = []
    for (seconds, spread), own in rows.sort("time").group_by("time", "spread", maintain_order=True):
        adders, time = dict(own.select("rules", "adder").iter_rows()), from_seconds(seconds)
        priced = [name for name in names if adders[name] is not None]
        in_order = {name: adders[name] for name in names}
        command = commands.compare(time, priced) if commands else None
        differences.append(Difference(time, in_order, spread, command))
    return sorted(differences, key=lambda difference: -difference.spread)


def rule_breaks(runs: pl.LazyFrame, commands: RunCommands) -> list[RuleBreak]:
    broken = runs.select("breaks_rule", "time").drop_nulls().unique().sort("time", "breaks_rule")
    reasons = broken.group_by("breaks_rule", maintain_order=True).agg(
        pl.len(), pl.col("time").head(_LISTED_BREAKS)
    )
    breaks = []
    for reason, count, firsts in reasons.collect().iter_rows():
        times = list(map(from_seconds, firsts))
        breaks.append(RuleBreak(reason, count, times, commands.explain(times[0], IN_FORCE)))
    return breaks
