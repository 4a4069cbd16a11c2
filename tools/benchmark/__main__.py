"""Speed, price error and memory against plain PuLP, as ratios from one run: python tools/benchmark [PART...]

Needs the test extra. PyPSA and nempy are included where they are installed.
"""

import argparse
import json
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

import polars as pl
from earlier import check_out, largest_move
from grids import CO_OPTIMISED, CONGESTED, ONE_BUS, RESOURCES, RUNS_A_DAY, Grid, RealRunDays, SyntheticDays
from small_reports import LOWER_VOLL, write_companions, write_csv, write_workbook, write_zips
from timing import Measurement, measure
from ways import FIVE_RULESETS, SOLVES, capped_prices
from year import write_other_days

from rdpa.dispatch.solver import Solver
from rdpa.ercot.synthetic import Recipe, day_cases, write_days
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.steps.sced_inputs import ScedInputs
from rdpa.rules.ruleset import choose_rules

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[1] / "tests"))
SAMPLED_RUNS, FEW_RESOURCES, MODEL_DAYS = 12, 60, 4
BASELINES = ("baseline", "baseline, with presolve")
WITH_A_PAST = """
format: 1
id: with-a-past
title: The adder rises by $1 a run at most, and is halved for 3 hours after 2 hours above $0
status: draft
extends: nprr1148
add:
  memory:
    last_adder: {cite: "1", says: The adder of the run before., previous: energy_adder, at_first: 0 $/MWh}
  settlement:
    mean_adder: {cite: "1", says: The interval's adder., mean: energy_adder}
    time_paid: {cite: "1", says: The time above 0., total: 15 minutes if mean_adder > 0 else 0, over: 4 hours}
    halved: {cite: "1", says: The adder is halved., latch: {when: time_paid >= 2 hours, for: 3 hours}}
replace:
  steps:
    energy_adder:
      cite: "1"
      says: The adder is held down.
      value: min(lambda_rise * (50% if halved else 1), last_adder + 1 $/MWh) if any_category_active else 0
"""
AMOUNT_FILES = ("amounts", "amounts-before-rtc-b", "amounts-rtc-b")
SCRATCH = tempfile.TemporaryDirectory(prefix="rdpa-benchmark-")


def pickle_runs(name: str, runs: list) -> Path:
    path = Path(SCRATCH.name, f"{name}.pickle")
    path.write_bytes(b"".join(map(pickle.dumps, runs)))
    return path


def time_way(way: str, path: Path) -> tuple[float, list, float]:
    """Seconds a run, each run's prices, and peak MiB."""
    measured = measure(HERE / "ways.py", way, path)
    result = json.loads(next(line for line in measured.output.splitlines() if line.startswith('{"seconds"')))
    return result["seconds"], result["prices"], measured.peak_mib


def best_ways(rounds: int, *ways: tuple[str, Path]) -> list[tuple[float, list, float]]:
    """The fastest time of each. They take turns, since a shared machine's speed drifts."""
    return [
        min(each) for each in zip(*([time_way(*way) for way in ways] for _ in range(rounds)), strict=True)
    ]


def four_sceds(case) -> list:
    evaluation = Evaluation(StepCache(case, Solver(fast=True)), choose_rules().at(case.time))
    return [ScedInputs(evaluation.formulas, evaluation.compiled.steps[name]).sced() for name in SOLVES]


@cache
def per_run(grid: Grid) -> dict[str, float]:
    """Replay prices the whole day. The slower ways, and the exact QP, price runs spread evenly over it."""
    from support.exact_qp import exact

    day, stride = grid.cases(Path(SCRATCH.name, grid.name)), RUNS_A_DAY // SAMPLED_RUNS
    sceds = [four_sceds(case) for case in day[::stride]]
    truth = [capped_prices(exact(four[1]).system_lambda, exact(four[3]).system_lambda) for four in sceds]
    peers = [name for name in ("pypsa", "nempy") if grid not in (CO_OPTIMISED, CONGESTED) and find_spec(name)]
    inputs = dict.fromkeys([*BASELINES, *peers], pickle_runs("sceds", sceds))
    inputs["confirmed by PuLP"] = pickle_runs("sample", day[::stride])
    inputs |= dict.fromkeys(["replay", "replay, five rulesets"], pickle_runs("day", day))
    print(f"\n{grid.name}, {day[0].resources.size:,} resources, on one core")
    print(f"{'way':24}{'ms a run':>10}{'speed':>9}{'lambda error':>20}{'adder error':>20}{'peak MiB':>10}")
    headline = (*BASELINES, "replay")
    seconds, best = (
        {},
        dict(zip(headline, best_ways(3, *((way, inputs[way]) for way in headline)), strict=True)),
    )
    for way, path in inputs.items():
        seconds[way], prices, peak = best.get(way) or time_way(way, path)
        sampled = prices[:: len(prices) // SAMPLED_RUNS]
        errors = ([abs(ours[i] - true[i]) for ours, true in zip(sampled, truth, strict=True)] for i in (0, 1))
        shown = "".join(f"{f'{mean(each):.4f} / {max(each):.4f}':>20}" for each in errors)
        speed = seconds["baseline"] / seconds[way]
        print(f"{way:24}{seconds[way] * 1000:10.1f}{speed:8.2f}x{shown}{peak:10.0f}", flush=True)
    five = seconds["replay, five rulesets"] / seconds["replay"]
    print(f"Errors are mean / worst, in $/MWh. Five rulesets cost {five:.2f}x one.")
    return seconds


def study_folder(engine: Path | None = None) -> Path:
    return Path(engine.parent if engine else SCRATCH.name, "study")


def replay(
    files: list[Path], *options: object, one_core: bool = False, engine: Path | None = None
) -> Measurement:
    out = study_folder(engine)
    shutil.rmtree(out, ignore_errors=True)
    return measure("-m", "rdpa", "replay", *files, "--out", out, *options, one_core=one_core, engine=engine)


def report(what: str, measured: Measurement, comparison: str) -> None:
    print(f"{what:40}{measured.seconds:7.2f} s{measured.peak_mib:6.0f} MiB  {comparison}")


def whole_command(grid: Grid, against: list[str]) -> None:
    seconds, files = per_run(grid), grid.files(Path(SCRATCH.name, grid.name), 1)
    print(f"rdpa replay on that day as ERCOT's CSV, {sum(f.stat().st_size for f in files) / 2**20:.0f} MiB")
    engines = [None, *(check_out(commit, Path(SCRATCH.name, commit)) for commit in against)]
    one, *earlier = best_of(3, *(partial(replay, files, one_core=True, engine=each) for each in engines))
    gains = (f"{seconds[way] * RUNS_A_DAY / one.seconds:.1f}x" for way in BASELINES)
    report("one ruleset", one, "{} as fast as the baseline's solves alone, {} with presolve".format(*gains))
    for commit, engine, measured in zip(against, engines[1:], earlier, strict=True):
        moved = largest_move(study_folder(), study_folder(engine))
        report(
            f"at {commit}",
            measured,
            f"{measured.seconds / one.seconds:.2f}x the time, ${moved:.4f} apart at most",
        )
    five = replay(files, *(f"--rules={spec}" for spec in FIVE_RULESETS), one_core=True)
    report("five rulesets", five, f"{five.seconds / one.seconds:.2f}x the time of one")


def best_of(rounds: int, *measurers: Callable[[], Measurement]) -> list[Measurement]:
    """The fastest time of each. They take turns, since a shared machine's speed drifts."""
    tries = [[measurer() for measurer in measurers] for _ in range(rounds)]
    return [min(each, key=lambda measured: measured.seconds) for each in zip(*tries, strict=True)]


def ten_days() -> None:
    print("\nrdpa replay, one bus, best of three")
    folder = Path(SCRATCH.name, "days")
    day, days = ONE_BUS.files(folder, 1), ONE_BUS.files(folder, 10)
    whole = partial(replay, days)
    one, ten, alone, pair = best_of(
        3, partial(replay, day), partial(whole, "--workers", 1), partial(whole, one_core=True), whole
    )
    report("one day", one, "")
    memory = ten.peak_mib / one.peak_mib
    report(
        "ten days, one worker", ten, f"{ten.seconds / one.seconds:.1f}x the time, {memory:.2f}x the memory"
    )
    report("ten days, held to one core", alone, "")
    gains = (f"{each.seconds / pair.seconds:.2f}x" for each in (alone, ten))
    report("ten days, no --workers", pair, "{} as fast as that, {} as one worker not held".format(*gains))


def one_day_of_a_year() -> None:
    year = Path(SCRATCH.name, "year")
    year.mkdir()
    count, day = write_other_days(year, ONE_BUS.day), ("--from", ONE_BUS.day, "--to", ONE_BUS.day)
    os.environ["RDPA_CACHE_DIR"] = str(Path(SCRATCH.name, "cache"))
    print(f"\nrdpa replay of one day, with {count:,} files of other days, on one core, best of three")
    for resources in (RESOURCES, FEW_RESOURCES):
        alone = Path(SCRATCH.name, f"day of {resources}")
        for file in write_days(alone, ONE_BUS.day, 1, ONE_BUS.recipe(resources)):
            shutil.copy(file, year)
        by_itself, picked = (partial(replay, [folder], *day, one_core=True) for folder in (alone, year))
        first = picked()
        if resources == RESOURCES:
            report("from the year, the first time", first, "")
        least, again = best_of(3, by_itself, picked)
        report(f"{resources:,} resources, the day alone", least, "")
        report(f"{resources:,} resources, from the year", again, f"{again.seconds / least.seconds:.2f}x")


def published_basis(like: Path | None) -> None:
    """Years from ERCOT's published figures, against the model's time for a few days, scaled to a year."""
    print("\nrdpa replay under two SPECs, on one core")
    (draft := Path(SCRATCH.name, "lower-voll.yaml")).write_text(LOWER_VOLL)
    specs = "--rules=in-force", f"--rules=+{draft}"

    def timed(rounds: int, *inputs: list[Path]) -> list[Measurement]:
        return best_of(rounds, *(partial(replay, files, *specs, one_core=True) for files in inputs))

    def years(write: Callable[[Path, int], None], first: int, last: int) -> list[Path]:
        (folder := Path(SCRATCH.name, f"{write.__name__} {first} {last}")).mkdir()
        for year in range(first, last + 1):
            write(folder, year)
            write_companions(folder, year)
        return [folder]

    def model_year(grid: Grid) -> float:
        """Leaves start-up out of the scaling. As in ERCOT's years, synthetic days have quiet hours."""
        folder = Path(SCRATCH.name, f"model {grid.name}")
        is_synthetic = isinstance(grid, SyntheticDays)
        write = (
            partial(write_days, folder, grid.day, recipe=Recipe())
            if is_synthetic
            else partial(grid.files, folder)
        )
        one, few = timed(2, write(1), write(MODEL_DAYS))
        seconds = one.seconds + 364 * (few.seconds - one.seconds) / (MODEL_DAYS - 1)
        report(f"model, {MODEL_DAYS} {grid.name} days", few, f"scaled, not run: {seconds:,.0f} s for 365")
        return seconds

    def report_year(what: str, measured: Measurement, model_seconds: float) -> None:
        report(
            f"published, {what}", measured, f"{model_seconds / measured.seconds:.0f}x as fast as the model"
        )

    model = model_year(RealRunDays(like) if like else ONE_BUS)
    for layout, write in (("CSV", write_csv), ("workbook", write_workbook)):
        one, ten = timed(2, years(write, 2025, 2025), years(write, 2016, 2025))
        report_year(f"2025 as {layout}", one, model)
        growth = f"{ten.seconds / one.seconds:.1f}x the time, {ten.peak_mib / one.peak_mib:.2f}x the memory"
        report(f"published, ten years as {layout}", ten, growth)
    report_year("2025 as a zip a run", *timed(1, years(write_zips, 2025, 2025)), model)
    model = model_year(CO_OPTIMISED)
    report_year("2026 as CSV, with MCPCs", *timed(2, years(write_csv, 2026, 2026)), model)


def rules_over_time(against: list[str]) -> None:
    """What `memory` and `settlement` cost a replay that trips no latch, and one that depends on its past."""
    print("\nrdpa replay on one core, best of five")
    days = Path(SCRATCH.name, "days over time")
    (year := Path(SCRATCH.name, "year over time")).mkdir()
    write_csv(year, 2025)
    write_companions(year, 2025)
    (draft := Path(SCRATCH.name, "lower-voll.yaml")).write_text(LOWER_VOLL)
    engines = [None, *(check_out(commit, Path(SCRATCH.name, commit)) for commit in against)]
    small = [
        write_days(days / str(count), ONE_BUS.day, count, ONE_BUS.recipe(FEW_RESOURCES)) for count in (4, 40)
    ]
    for what, files, options in (
        ("a full-size day", ONE_BUS.files(days / "full", 1), ()),
        (f"4 days of {FEW_RESOURCES} resources", small[0], ()),
        ("a published year, two SPECs", [year], ("--rules=in-force", f"--rules=+{draft}")),
    ):
        replays = (partial(replay, files, *options, one_core=True, engine=each) for each in engines)
        now, *earlier = best_of(5, *replays)
        ratios = (
            f"{now.seconds / then.seconds:.2f}x the time of {commit}"
            for commit, then in zip(against, earlier, strict=True)
        )
        report(what, now, ", ".join(ratios))
    (draft := Path(SCRATCH.name, "with-a-past.yaml")).write_text(WITH_A_PAST)
    for what, spec in (("in force", "in-force"), ("with a past", f"+{draft}")):
        few, many = (replay(files, f"--rules={spec}", one_core=True) for files in small)
        report(f"4 days, {what}", few, "")
        growth = f"{many.seconds / few.seconds:.1f}x the time, {many.peak_mib / few.peak_mib:.2f}x the memory"
        report(f"40 days, {what}", many, growth)


def amounts(against: list[str], like: Path | None) -> None:
    """What the disclosure's amounts by QSE cost, against rules without them and against earlier commits."""
    print("\nrdpa replay with amounts by QSE, on one core, best of five")
    (without := Path(SCRATCH.name, "without amounts")).mkdir()
    for name in AMOUNT_FILES:  # a user's file takes the place of the built-in one with its id
        (without / f"{name}.yaml").write_text(f"format: 1\nid: {name}\ntitle: None\nstatus: parameters\n")
    engines = [check_out(commit, Path(SCRATCH.name, commit)) for commit in against]
    for grid in (ONE_BUS, CO_OPTIMISED, *([RealRunDays(like)] if like else ())):
        day = partial(replay, grid.files(Path(SCRATCH.name, f"amounts {grid.name}"), 1), one_core=True)
        earlier = (partial(day, engine=engine) for engine in engines)
        now, *others = best_of(5, day, partial(day, "--rules-dir", without), *earlier)
        names = ("without them", *(f"of {commit}" for commit in against))
        ratios = (
            f"{now.seconds / then.seconds:.2f}x the time {name}"
            for name, then in zip(names, others, strict=True)
        )
        report(grid.name, now, ", ".join(ratios))
    three, ten = (
        replay(ONE_BUS.files(Path(SCRATCH.name, "amounts"), days), one_core=True) for days in (3, 10)
    )
    one = replay(ONE_BUS.files(Path(SCRATCH.name, "amounts"), 1), one_core=True)
    growth = (f"{ten.peak_mib / few.peak_mib:.2f}x" for few in (one, three))
    report("ten days, one bus", ten, "{} the memory of one day, {} that of three".format(*growth))


def fitting() -> None:
    """The cost of fitting shift factors, with energy alone, where its share of the time is largest."""
    print("\nrdpa replay of a congested day, on one core, best of three")
    files, factors = CONGESTED.files(Path(SCRATCH.name, CONGESTED.name), 1), Path(SCRATCH.name, "factors.csv")
    measure("-m", "rdpa", "network", *files, "--out", factors)
    pl.read_csv(factors).write_parquet(quickest := factors.with_suffix(".parquet"))
    # --one-bus keeps a run that NP6-86-CD lacks from starting a fit.
    with_factors = partial(replay, [*files, quickest], "--one-bus", one_core=True)
    given, fitted = best_of(3, with_factors, partial(replay, files, one_core=True))
    report("factors given", given, "")
    report("factors fitted", fitted, f"{fitted.seconds / given.seconds:.2f}x the time")


def ten_times_the_resources() -> None:
    print("\nTen times the resources")
    for grid in (ONE_BUS, CO_OPTIMISED):
        days = (day_cases(grid.day, grid.recipe(size, 24)) for size in (RESOURCES, 10 * RESOURCES))
        ways = [("replay", pickle_runs(f"size {number}", day)) for number, day in enumerate(days)]
        (small, *_), (large, _, peak) = best_ways(3, *ways)
        times = f"{small * 1000:.1f} to {large * 1000:.1f} ms a run"
        print(f"{grid.name}: {times}, {large / small:.1f}x, in {peak:.0f} MiB")


def start_up() -> None:
    commands = {
        "the five imports": ("-c", "import pulp, networkx, jsonschema, yaml, numpy"),
        "rdpa list": ("-m", "rdpa", "list"),
        "rdpa run example:two-units": ("-m", "rdpa", "run", "example:two-units"),
        "rdpa run example:load-shed": ("-m", "rdpa", "run", "example:load-shed"),
    }
    best = best_of(9, *(partial(measure, *command, one_core=False) for command in commands.values()))
    print("\nStart-up, best of nine")
    for name, measured in zip(commands, best, strict=True):
        report(name, measured, f"{measured.seconds / best[0].seconds:.2f}x")


DAYS = {"one-bus": ONE_BUS, "co-optimised": CO_OPTIMISED, "congested": CONGESTED}
PARTS = {
    "fitting": fitting,
    "days": ten_days,
    "year": one_day_of_a_year,
    "published": published_basis,
    "time": rules_over_time,
    "amounts": amounts,
    "size": ten_times_the_resources,
    "start-up": start_up,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"all, or any of {', '.join(DAYS | PARTS)}")
    parser.add_argument("--like", type=Path, metavar="FILE", help="time a day made from this one real run")
    parser.add_argument(
        "--against", action="append", default=[], metavar="COMMIT", help="time it on the same days"
    )
    arguments = parser.parse_args()
    everything = "all" in arguments.parts or not (arguments.parts or arguments.like)
    if unknown := set(arguments.parts) - {"all", *DAYS, *PARTS}:
        parser.error(f"there is no part {unknown.pop()}")
    with SCRATCH:
        if arguments.like and arguments.parts not in (["published"], ["amounts"]):
            whole_command(RealRunDays(arguments.like), arguments.against)
        for part in DAYS | PARTS if everything else arguments.parts:
            if part in DAYS:
                whole_command(DAYS[part], arguments.against)
            elif part == "published":
                published_basis(arguments.like)
            elif part == "amounts":
                amounts(arguments.against, arguments.like)
            elif part == "time":
                rules_over_time(arguments.against)
            else:
                PARTS[part]()
