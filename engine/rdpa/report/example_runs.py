"""What `rdpa test` found: expected against actual, and what no example reaches."""

import json
from collections.abc import Sequence
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from rdpa.common.figures import counted
from rdpa.pricing.trace import trace_of
from rdpa.report.terminal import labelled, plain, table
from rdpa.report.trace import print_trace
from rdpa.review.examples import ExampleResult, ExampleRun
from rdpa.rules.operations import OUTPUTS

_PASS, _FAIL = ("pass", "green"), ("FAIL", "bold red")
_INDENT = (0, 0, 0, 6)


def print_run(out: Console, run: ExampleRun, passes_too: bool, whole_trace: bool) -> None:
    passed = f"{sum(result.passed for result in run.results)}/{counted(len(run.results), 'example')} passed"
    out.print(Text.assemble(plain(run.revision, "bold"), f": {passed}; covers {run.coverage}"))
    for result in run.results:
        if passes_too or whole_trace or not result.passed:
            _print_result(out, result)
        if result.evaluation and result.error is None and (whole_trace or not result.passed):
            _print_steps(out, result, run.revision, whole_trace)
    for point in run.coverage.uncovered:
        what = f"{point.node}, {point.branch}" if point.branch else point.node
        out.print(
            Text.assemble(("  not covered: ", "yellow"), plain(f"{what} ({point.place})")), soft_wrap=True
        )
    if passes_too:
        out.print()


def print_total(out: Console, runs: Sequence[ExampleRun], faults: int) -> None:
    results = [result for run in runs for result in run.results]
    failed = sum(not result.passed for result in results)
    total = f"{counted(len(results), 'example')} ran: {f'{failed:,} failed' if failed else 'all passed'}."
    if faults:
        total = f"{counted(faults, 'fault')} kept examples from running. {total if results else ''}"
    elif not results:
        total = "No example ran, so nothing was tested. Add one under `examples:`; `rdpa new ID` shows how."
    out.print(plain(total.strip(), "bold"))


def comparison_rows(runs: Sequence[ExampleRun]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for revision, result in ((run.revision, result) for run in runs for result in run.results):
        cells = [(c.path, c.expected, c.actual, c.passed) for c in result.comparisons]
        for path, expected, actual, passed in cells or [("", "", str(result.error), False)]:
            values = {"path": path, "expected": expected, "actual": actual, "passed": passed}
            rows.append({"revision": revision, "example": result.name, **values})
    return rows


def _print_result(out: Console, result: ExampleResult) -> None:
    out.print(labelled([(Text(*(_PASS if result.passed else _FAIL)), result.name)]))
    if not result.passed:
        place = next((each.place for each in result.comparisons if not each.passed), result.place)
        out.print(plain(f"      at {place}"), soft_wrap=True)
    if result.error:
        out.print(Padding(plain(result.error), _INDENT, expand=False))
        return
    rows = (
        (c.path, _shown(c.expected), _shown(c.actual), Text("") if c.passed else Text("differs", _FAIL[1]))
        for c in result.comparisons
    )
    out.print(Padding(table(["", "Expected", "Actual", ""], rows), _INDENT, expand=False))


def _print_steps(out: Console, result: ExampleResult, revision: str, is_whole: bool) -> None:
    """A whole trace runs to pages, and the fault is most often in the revision's own steps."""
    steps = trace_of(result.evaluation) if result.evaluation else []
    asked = {each.path.split(".")[1] for each in result.comparisons if each.path.startswith("steps.")}
    brief = [step for step in steps if step.node.revision == revision or step.node.name in {*OUTPUTS, *asked}]
    print_trace(out, steps if is_whole else brief, idle_too=not is_whole)
    if not is_whole:
        out.print(
            plain(f"Those are {revision}'s own steps and the outputs; --trace shows every step.", "dim")
        )
    out.print()


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:.4f}".removesuffix("00")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
