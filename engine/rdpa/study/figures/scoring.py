"""Measures how far a replay's figures are from those that ERCOT published."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.common.small_figures import DECIMALS
from rdpa.common.times import from_seconds
from rdpa.evaluate.prices import HALF_A_CENT, rounded
from rdpa.study.columns import LISTED_RUNS, WITHOUT_WHAT_IF, one_row_per_item, published_columns
from rdpa.study.figures.commands import RunCommands

ALL, WITH_ADDER = "all", "with_adder"
SETTLED_ADDER = "settlement_adder_energy"
_CENT = 0.01
_FAR_APART = 0.1  # as a share of ERCOT's total


@dataclass(frozen=True)
class CheckAgainstErcot:
    """Our total under the rules in force and ERCOT's own, over the `runs` that have both.

    In `what_if_runs`, ERCOT's adder is nearer to ours without the user's deployments than with them.
    `checked_dollars` is our total without those, and is what `far_apart` holds against ERCOT's.
    """

    runs: int
    in_force_dollars: float
    published_dollars: float
    far_apart: bool
    what_if_runs: int
    checked_dollars: float | None  # an older release did not record it


@dataclass(frozen=True)
class Score:
    """The size of the error in one figure, in $/MWh, `over` all runs or those where either side has an adder.

    `bias` is the mean of our figure minus ERCOT's.
    """

    rules: str
    figure: str
    over: str
    count: int
    within_a_cent: int
    bias: float
    mean: float
    median: float
    p90: float
    p99: float
    max: float


@dataclass(frozen=True)
class WorstRun:
    time: datetime
    rules: str
    figure: str
    ours: float
    published: float
    command: str | None


@dataclass(frozen=True)
class ReadingFit:
    """The energy adder's mean error over all scored runs, without and with one `setting` of a reading."""

    rules: str
    setting: str
    runs_closer: int
    runs_further: int
    mean_error: float
    mean_error_if_set: float

    @property
    def fits_better(self) -> bool:
        return self.mean_error_if_set < self.mean_error and self.runs_closer > 0


def _error(ours: str, theirs: str) -> pl.Expr:
    return (pl.col(ours) - pl.col(theirs)).round(DECIMALS)


def beside_published(runs: pl.LazyFrame) -> CheckAgainstErcot | None:
    mwh = pl.col("seconds") / 3600 * pl.col("gtbd_mw")
    adders = {"ours": "in_force_adder", "theirs": "published_adder"}
    figures = runs.select(
        "time",
        **adders,
        checked=pl.coalesce(WITHOUT_WHAT_IF, "in_force_adder"),
        is_what_if=pl.col(WITHOUT_WHAT_IF).is_not_null(),
        mwh=mwh,
    )
    # Every ruleset's row of a run has the same figures.
    both = figures.drop_nulls().unique("time", maintain_order=True)
    dollars = ((pl.col(name) * pl.col("mwh")).sum().round(2) for name in (*adders, "checked"))
    sums = both.select(pl.len(), pl.col("is_what_if", "mwh").sum(), *dollars)
    count, what_ifs, energy, ours, theirs, checked = sums.collect().row(0)
    far_apart = abs(checked - theirs) > max(_FAR_APART * abs(theirs), _CENT * energy)
    return CheckAgainstErcot(count, ours, theirs, far_apart, what_ifs, checked) if count else None


def scores_of(
    runs: pl.LazyFrame, settled: pl.LazyFrame, names: list[str], services: Sequence[str]
) -> list[Score]:
    pairs = published_columns(services)
    given = runs.select(pl.col(list(pairs.values())).is_not_null().any()).collect().row(0, named=True)
    figures = [(runs, ours, ours, theirs) for ours, theirs in pairs.items() if given[theirs]]
    figures.append((settled, SETTLED_ADDER, "adder_energy", "published_adder"))
    scores = [score for figure in figures for score in _scores(*figure)]
    return sorted(scores, key=lambda score: names.index(score.rules))


def _scores(table: pl.LazyFrame, figure: str, ours: str, theirs: str) -> Iterator[Score]:
    adders = (ours, theirs) if ours.startswith("adder_") else ("adder_energy", "published_adder")
    has_adder = pl.any_horizontal(pl.col(name).abs() >= HALF_A_CENT for name in adders).fill_null(False)
    errors = table.select(
        pl.col("rules").cast(pl.Categorical), error=_error(ours, theirs), has_adder=has_adder
    )
    for (rules,), own in errors.drop_nulls().collect().group_by("rules"):
        for over, rows in ((ALL, own), (WITH_ADDER, own.filter("has_adder"))):
            if rows.height:
                yield _score(rules, figure, over, rows["error"].to_numpy())


def _score(rules: str, figure: str, over: str, errors: Floats) -> Score:
    sizes = np.abs(errors)
    figures = (errors.mean(), sizes.mean(), *np.percentile(sizes, [50, 90, 99, 100]))
    return Score(rules, figure, over, len(sizes), int((sizes <= _CENT).sum()), *map(rounded, figures))


def worst_runs(runs: pl.LazyFrame, scores: Sequence[Score], commands: RunCommands) -> list[WorstRun]:
    """Lists, for each ruleset, the runs furthest from ERCOT's energy adder, and then from its lambda."""
    pairs, found = published_columns(()), []
    scored = [score for score in scores if score.figure in pairs and score.over == ALL and score.max > _CENT]
    for score in sorted(scored, key=lambda score: score.figure):
        ours, theirs = score.figure, pairs[score.figure]
        size = _error(ours, theirs).abs()
        own = runs.filter(pl.col("rules") == score.rules).select("time", ours, theirs, size=size)
        worst = own.filter(pl.col("size") > _CENT).sort("size", "time", descending=[True, False])
        for seconds, figure, published, _ in worst.head(LISTED_RUNS).collect().iter_rows():
            time = from_seconds(seconds)
            command = commands.explain(time, score.rules)
            found.append(WorstRun(time, score.rules, ours, figure, published, command))
    return found


class ReadingTrials:
    """Adds up, day by day, how each switched reading moved the energy adder's error."""

    def __init__(self) -> None:
        self._moves: dict[tuple[str, str], Floats] = {}  # runs closer, runs further, and the summed move
        self.unpriced: set[str] = set()

    def add(self, runs: pl.DataFrame) -> None:
        needed = runs.select("rules", "adder_energy", "published_adder", "switched")
        trials = one_row_per_item(needed, "switched")
        move = _error("adder", "published_adder").abs() - _error("adder_energy", "published_adder").abs()
        trials = trials.unnest("switched").select("rules", "name", move=move).drop_nulls()
        for (rules, setting), own in trials.group_by("rules", "name"):
            moves = own["move"].to_numpy()
            if np.isnan(moves).any():
                self.unpriced.add(setting)
            counts = [(moves <= -HALF_A_CENT).sum(), (moves >= HALF_A_CENT).sum(), np.nansum(moves)]
            self._moves[rules, setting] = self._moves.get((rules, setting), 0) + np.array(counts)

    def fits(self, scores: Sequence[Score]) -> list[ReadingFit]:
        """Lists each setting's fit. Under each ruleset, the setting that fits best comes first."""
        fits = []
        for score in (score for score in scores if (score.figure, score.over) == ("adder_energy", ALL)):
            own = []
            for (rules, setting), (closer, further, move) in sorted(self._moves.items()):
                if rules == score.rules:
                    if_set = max(rounded(score.mean + move / score.count), 0.0)
                    own.append(ReadingFit(rules, setting, int(closer), int(further), score.mean, if_set))
            fits += sorted(own, key=lambda fit: fit.mean_error_if_set)
        return fits
