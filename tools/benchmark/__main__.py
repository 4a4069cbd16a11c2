"""Speed, price error and memory against plain PuLP, as ratios from one run: python tools/benchmark [PART...]

Needs the test extra. PyPSA and nempy are included where they are installed.
"""

import argparse
import json
import pickle
import shutil
import sys
import tempfile
from datetime import date
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

from timing import Measured, measure
from ways import FIVE_RULESETS, SOLVES, capped

from rdpa.dispatch.solver import Solver
from rdpa.ercot.synthetic import Recipe, day_cases, write_days
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.sced_inputs import ScedInputs
from rdpa.rules.ruleset import choose

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[1] / "tests"))
DAYS = {"one bus": date(2025, 7, 14), "co-optimised": date(2026, 8, 12)}
RESOURCES, RUNS_A_DAY, SAMPLED_RUNS = 1300, 288, 12
SCRATCH = tempfile.TemporaryDirectory(prefix="rdpa-benchmark-")


def recipe(era: str, resources: int = RESOURCES, runs: int = RUNS_A_DAY) -> Recipe:
    return Recipe(resources, runs, constraints=0 if era == "one bus" else 30, always_active=True)


def store(name: str, runs: list) -> Path:
    path = Path(SCRATCH.name, f"{name}.pickle")
    path.write_bytes(b"".join(map(pickle.dumps, runs)))
    return path


def timed(way: str, path: Path) -> tuple[float, list, float]:
    """Seconds a run, each run's prices, and peak MiB."""
    measured = measure(HERE / "ways.py", way, path)
    told = json.loads(next(line for line in measured.output.splitlines() if line.startswith('{"seconds"')))
    return told["seconds"], told["prices"], measured.peak_mib


def four_sceds(case) -> list:
    evaluation = Evaluation(CaseWork(case, Solver(fast=True)), choose().at(case.time))
    return [ScedInputs(evaluation.formulas, evaluation.program.steps[name]).sced() for name in SOLVES]


@cache
def per_run(era: str) -> dict[str, float]:
    """Replay prices the whole day. The slower ways, and the exact QP, price runs spread evenly over it."""
    from support.exact_qp import exact

    day, stride = day_cases(DAYS[era], recipe(era)), RUNS_A_DAY // SAMPLED_RUNS
    sceds = [four_sceds(case) for case in day[::stride]]
    truth = [capped(exact(four[1]).system_lambda, exact(four[3]).system_lambda) for four in sceds]
    peers = [name for name in ("pypsa", "nempy") if era == "one bus" and find_spec(name)]
    inputs = dict.fromkeys(["baseline", *peers], store("sceds", sceds))
    inputs["through PuLP"] = store("sample", day[::stride])
    inputs |= dict.fromkeys(["replay", "replay, five rulesets"], store("day", day))
    print(f"\n{era}, {RESOURCES:,} resources, on one core")
    print(f"{'way':24}{'ms a run':>10}{'speed':>9}{'lambda error':>20}{'adder error':>20}{'peak MiB':>10}")
    seconds = {}
    for way, path in inputs.items():
        seconds[way], prices, peak = timed(way, path)
        sampled = prices[:: len(prices) // SAMPLED_RUNS]
        errors = ([abs(ours[i] - true[i]) for ours, true in zip(sampled, truth, strict=True)] for i in (0, 1))
        shown = "".join(f"{f'{mean(each):.4f} / {max(each):.4f}':>20}" for each in errors)
        print(
            f"{way:24}{seconds[way] * 1000:10.1f}{seconds['baseline'] / seconds[way]:8.1f}x{shown}{peak:10.0f}"
        )
    print(
        f"Errors are mean / worst, in $/MWh. Five rulesets cost {seconds['replay, five rulesets'] / seconds['replay']:.2f}x one."
    )
    return seconds


def replay(files: list[Path], *options: object, one_core: bool = False) -> Measured:
    out = Path(SCRATCH.name, "study")
    shutil.rmtree(out, ignore_errors=True)
    return measure("-m", "rdpa", "replay", *files, "--out", out, *options, one_core=one_core)


def report(what: str, measured: Measured, comparison: str) -> None:
    print(f"{what:40}{measured.seconds:7.2f} s{measured.peak_mib:6.0f} MiB  {comparison}")


def synthetic_files(era: str, days: int) -> list[Path]:
    return write_days(Path(SCRATCH.name, era), DAYS[era], days, recipe(era))


def whole_command() -> None:
    for era in DAYS:
        baseline, files = per_run(era)["baseline"] * RUNS_A_DAY, synthetic_files(era, 1)
        print(f"\nrdpa replay on a day of ERCOT's CSV, {era}, on one core")
        one = replay(files, one_core=True)
        report("one ruleset", one, f"{baseline / one.seconds:.1f}x as fast as the baseline's solves alone")
        five = replay(files, *(f"--rules={spec}" for spec in FIVE_RULESETS), one_core=True)
        report("five rulesets", five, f"{five.seconds / one.seconds:.2f}x the time of one")


def ten_days() -> None:
    print("\nrdpa replay, one bus")
    one = replay(synthetic_files("one bus", 1))
    report("one day", one, "")
    files = synthetic_files("one bus", 10)
    ten = replay(files)
    report(
        "ten days",
        ten,
        f"{ten.seconds / one.seconds:.1f}x the time, {ten.peak_mib / one.peak_mib:.2f}x the memory",
    )
    alone = replay(files, "--workers", 1, one_core=True)
    report("ten days, one worker on one core", alone, "")
    pair = replay(files, "--workers", 2)
    report("ten days, two workers", pair, f"{alone.seconds / pair.seconds:.2f}x as fast as that")


def ten_times_the_resources() -> None:
    print()
    for era, day in DAYS.items():
        sizes = (RESOURCES, 10 * RESOURCES)
        small, large = (
            timed("replay", store("size", day_cases(day, recipe(era, size, 24))))[0] for size in sizes
        )
        print(
            f"Ten times the resources, {era}: {small * 1000:.1f} to {large * 1000:.1f} ms a run, {large / small:.1f}x"
        )


def start_up() -> None:
    commands = {
        "the five imports": ("-c", "import pulp, networkx, jsonschema, yaml, numpy"),
        "rdpa list": ("-m", "rdpa", "list"),
        "rdpa run example:two-units": ("-m", "rdpa", "run", "example:two-units"),
        "rdpa run example:load-shed": ("-m", "rdpa", "run", "example:load-shed"),
    }
    rounds = [[measure(*command, one_core=False) for command in commands.values()] for _ in range(9)]
    best = [min(tries, key=lambda each: each.seconds) for tries in zip(*rounds, strict=True)]
    print("\nStart-up, best of nine")
    for name, measured in zip(commands, best, strict=True):
        report(name, measured, f"{measured.seconds / best[0].seconds:.2f}x")


PARTS = {
    "one-bus": lambda: per_run("one bus"),
    "co-optimised": lambda: per_run("co-optimised"),
    "command": whole_command,
    "days": ten_days,
    "size": ten_times_the_resources,
    "start-up": start_up,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default, all"
    )
    chosen = parser.parse_args().parts or PARTS
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    with SCRATCH:
        for part in chosen:
            PARTS[part]()
