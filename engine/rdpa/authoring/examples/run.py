"""Runs the examples inside a revision."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rdpa.authoring.examples.coverage import Coverage, CoverageRecorder
from rdpa.authoring.examples.expectations import CheckedValue, check_expectations, check_series
from rdpa.authoring.examples.load import Example, examples_of
from rdpa.authoring.examples.moment import Moment
from rdpa.authoring.examples.schedule import BAD_EXAMPLE, Schedule
from rdpa.authoring.lineage import compile_lineage, lineage
from rdpa.common.errors import RdpaError, SolverError, SourceLocation, suggest
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import Revision
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True, eq=False)
class ExampleResult:
    name: str
    place: SourceLocation
    checked_values: tuple[CheckedValue, ...]
    error: RdpaError | None  # why it could not be priced or compared
    evaluation: Evaluation | None = field(
        repr=False
    )  # in a series, of the first run to fail, or else the last
    moments: Mapping[float, Moment] = field(default_factory=dict, repr=False)  # a series' expected times

    @property
    def passed(self) -> bool:
        return self.error is None and all(value.passed for value in self.checked_values)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.place.file,
            "line": self.place.line,
            "passed": self.passed,
            "error": self.error and str(self.error),
            "comparisons": [
                {
                    **({"time": value.time.isoformat()} if value.time else {}),
                    "path": value.path,
                    "expected": value.expected,
                    "actual": value.actual,
                    "passed": value.passed,
                }
                for value in self.checked_values
            ],
        }


@dataclass(frozen=True, eq=False)
class ExampleRun:
    revision: str
    results: tuple[ExampleResult, ...]
    coverage: Coverage

    def to_dict(self) -> dict[str, Any]:
        examples = [result.to_dict() for result in self.results]
        return {"id": self.revision, "examples": examples, "coverage": self.coverage.to_dict()}


def run_examples(library: Library, revision: Revision, solver: Solver | None = None) -> ExampleRun:
    """Runs every example. It raises an error only if the list of examples itself cannot be read."""
    recorder, solver = CoverageRecorder(revision), solver or Solver()
    results = tuple(
        run_example(library, revision, example, solver, recorder) for example in examples_of(revision)
    )
    return ExampleRun(revision.id, results, recorder.coverage())


def run_example(
    library: Library,
    revision: Revision,
    example: Example,
    solver: Solver,
    recorder: CoverageRecorder | None = None,
) -> ExampleResult:
    if "series" in example.entry:
        return _run_series(library, revision, example, solver, recorder)
    evaluation, found, error = None, tuple[CheckedValue, ...](), None
    try:
        step_cache = StepCache(example.case, solver, recorder.on_branch if recorder else None)
        evaluation = Evaluation(step_cache, ruleset_for(library, revision, example))
        _refuse_misspelt_inputs(library, example)
        if "refused" in example.entry:
            found = (_check_refusal(example, evaluation),)
        else:
            # A draft that has `rules_release` never relied on a rate being read as dollars a minute.
            moment, is_old = Moment(evaluation, result_of(evaluation)), not revision.rules_release
            found = tuple(check_expectations(example, moment, reads_per_minute=is_old))
    except RdpaError as fault:
        error = fault
    if recorder and evaluation:
        recorder.record(evaluation)
    return ExampleResult(example.name, example.place(), found, error, evaluation)


def _run_series(
    library: Library, revision: Revision, example: Example, solver: Solver, recorder: CoverageRecorder | None
) -> ExampleResult:
    try:
        _refuse_misspelt_inputs(library, example)
        moments = moments_of(example.schedule, ruleset_for(library, revision, example), solver, recorder)
        found = tuple(check_series(example, moments))
    except RdpaError as fault:
        return ExampleResult(example.name, example.place(), (), fault, None)
    failed = (value.time.timestamp() for value in found if value.time and not value.passed)
    shown = moments[next(failed, max(moments))]
    return ExampleResult(example.name, example.place(), found, None, shown.evaluation, moments)


def moments_of(
    schedule: Schedule | None, ruleset: Ruleset, solver: Solver, recorder: CoverageRecorder | None = None
) -> dict[float, Moment]:
    """Prices a series. An example that is one run has no moments."""
    if not schedule:
        return {}
    from rdpa.authoring.examples.series import price_series  # Polars is slow to import

    return price_series(schedule, ruleset, solver, recorder)


def _refuse_misspelt_inputs(library: Library, example: Example) -> None:
    """Refuses an input that no revision declares. A run would only note it, and `test` shows no notes."""
    if "refused" in example.entry or any("notes" in expected for expected in example.expectations):
        return
    declared = {**library.inputs, **library.remembered}
    cases = [(example.case, example.place("case"))]
    if schedule := example.schedule:
        changes = schedule.changes.items()
        cases += ((schedule.cases[time], example.place("series", "changes", key)) for time, key in changes)
    for case, place in cases:
        for name in (given for given in case.input_names if given not in declared):
            hint = suggest(name, declared) or "Declare it under `inputs`, or remove it."
            raise RdpaError(f"No revision declares the input `{name}`.", hint, place, BAD_EXAMPLE)


def ruleset_for(library: Library, revision: Revision, example: Example, without_it: bool = False) -> Ruleset:
    """Compiles the example's rules. `without_it` leaves out the revision and any that build on it."""
    written = example.entry.get("with", [])
    names = written if isinstance(written, list) else [written]
    others = [library.find(str(name), example.place("with")).id for name in names]
    ids = [applied.id for applied in lineage(library, [revision.id, *others])]
    if without_it:
        ids = [name for name in ids if revision.id not in (name, *library.ancestors(name))]
    return compile_lineage(library, ids, example.case.time, example.entry.get("set"))


def _check_refusal(example: Example, evaluation: Evaluation) -> CheckedValue:
    expected, place = example.entry["refused"], example.place("refused")
    try:
        result_of(evaluation)
    except SolverError:
        raise
    except RdpaError as refusal:
        return CheckedValue("refused", expected, refusal.cause, expected in refusal.cause, place)
    return CheckedValue("refused", expected, False, False, place)
