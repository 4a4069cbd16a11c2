"""`rdpa test`: each example's expected and actual values, and what no example covers."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from rdpa.analysis.trace import TracedStep, trace_of
from rdpa.authoring.clauses import is_result
from rdpa.authoring.examples.expectations import CheckedValue
from rdpa.authoring.examples.run import ExampleResult, ExampleRun
from rdpa.authoring.results import TestResult
from rdpa.common.small_figures import amount_text, is_small
from rdpa.common.wording import counted, to_the_minute
from rdpa.views.kit.about import Span
from rdpa.views.kit.blocks import Block, Section, TextLine
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import Table, number_columns
from rdpa.views.result.trace import trace_sections
from rdpa.views.review.findings import finding_section

_PASS, _FAIL = Span("pass", "bold green"), Span("FAIL", "bold red")
_DIFFERS = Span("differs", "bold red")
_PER_MINUTE = Span("read as $ a minute", "bold yellow")
_INDENT = len("pass  ")


def examples_output(result: TestResult, trace: bool = False) -> CommandOutput:
    runs, faults, warnings = result._runs, result._faults, result._warnings
    show_passes = len(result._selection.revisions) == 1

    def blocks() -> Iterator[Block]:
        yield from map(finding_section, faults)
        for run in runs:
            yield from _run_blocks(run, show_passes, trace)
        yield from map(finding_section, warnings)
        yield Span(_total_text(runs, len(faults), len(warnings)), "bold")

    def notes() -> list[str]:
        return [f"{finding.place}: {finding.cause}" for finding in (*faults, *warnings)]

    return CommandOutput(blocks, result.to_dict, lambda: _rows(runs), notes)


def _run_blocks(run: ExampleRun, show_passes: bool, trace: bool) -> Iterator[Block]:
    passed = f"{sum(result.passed for result in run.results)}/{counted(len(run.results), 'example')} passed"
    yield TextLine([Span(run.revision, "bold"), f": {passed}; covers {run.coverage}"])
    for result in run.results:
        if show_passes or trace or not result.passed:
            yield from _result_blocks(result)
        if result.evaluation and result.error is None and (trace or not result.passed):
            steps = trace_of(result.evaluation)
            yield from trace_sections(steps, with_idle=False) if trace else [_short_trace(steps, result, run)]
    for point in run.coverage.uncovered:
        what = f"{point.node}, {point.branch}" if point.branch else point.node
        yield TextLine([Span("not covered: ", "yellow"), f"{what} ({point.place})"], indent=2, wraps=False)


def _result_blocks(result: ExampleResult) -> Iterator[Block]:
    yield TextLine([_PASS if result.passed else _FAIL, f"  {result.name}"], hang=_INDENT)
    if not result.passed:
        place = next((value.place for value in result.checked_values if not value.passed), result.place)
        yield TextLine([f"at {place}"], _INDENT, wraps=False)
    if result.error:
        yield TextLine([str(result.error)], _INDENT)
        return
    rows = [
        [c.path, _value_text(c.expected), _value_text(c.actual), _verdict(c)] for c in result.checked_values
    ]
    if result.moments:
        times = [to_the_minute(value.time) for value in result.checked_values if value.time]
        rows = [[time * (time not in times[:at]), *rows[at]] for at, time in enumerate(times)]
    lead = ["Time", ""] if result.moments else [""]
    yield Table([*lead, *number_columns("Expected", "Actual"), ""], rows, indent=_INDENT)


def _verdict(value: CheckedValue) -> str | Span:
    return _PER_MINUTE if value.is_per_minute else "" if value.passed else _DIFFERS


def _short_trace(steps: Sequence[TracedStep], result: ExampleResult, run: ExampleRun) -> Section:
    """A whole trace is pages long, and the fault is most often in the revision's own steps."""
    checked = {value.path.split(".")[1] for value in result.checked_values if value.path.startswith("steps.")}
    own = {*checked, *(step.node.name for step in steps if step.node.revision == run.revision)}
    kept = [step for step in steps if step.node.name in own or is_result(step.node)]
    hint = f"Those are {run.revision}'s own steps and the outputs; --trace shows every step."
    if result.moments and result.evaluation:
        hint = f"That is the run at {to_the_minute(result.evaluation.case.time)}. {hint}"
    return Section("", [*trace_sections(kept, with_idle=True), Span(hint, "dim")])


def _total_text(runs: Sequence[ExampleRun], faults: int, warnings: int) -> str:
    results = [result for run in runs for result in run.results]
    failed = sum(not result.passed for result in results)
    ran = f"{counted(len(results), 'example')} ran: {f'{failed:,} failed' if failed else 'all passed'}"
    ran += f", with {counted(warnings, 'warning')}." if warnings else "."
    if faults:
        return f"{counted(faults, 'fault')} kept examples from running. {ran if results else ''}".strip()
    if results:
        return ran
    return "No example ran, so nothing was tested. Add one under `examples:`; `rdpa new ID` shows how."


def _rows(runs: Sequence[ExampleRun]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    has_series = any(result.moments for run in runs for result in run.results)
    for revision, result in ((run.revision, result) for run in runs for result in run.results):
        cells = [(c.path, c.expected, c.actual, c.passed, c.time) for c in result.checked_values]
        for path, expected, actual, passed, time in cells or [("", "", str(result.error), False, None)]:
            values = {"path": path, "expected": expected, "actual": actual, "passed": passed}
            values |= {"time": time and time.isoformat()} if has_series else {}
            rows.append({"revision": revision, "example": result.name, **values})
    return rows


def _value_text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_value_text, value))}]"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return amount_text(value, "") if is_small(value, "$/MWh") else f"{value:.4f}".removesuffix("00")
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
