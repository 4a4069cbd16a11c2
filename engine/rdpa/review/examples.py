"""Runs the examples inside a revision."""

from dataclasses import dataclass, field
from typing import Any

from rdpa.common.errors import Place, RdpaError, SolverError
from rdpa.dispatch.solver import Solver
from rdpa.pricing.evaluation import CaseWork, Evaluation
from rdpa.pricing.result import result_of
from rdpa.review.coverage import Coverage, Tracker
from rdpa.review.example_file import Example, examples_of
from rdpa.review.expectations import Comparison, comparisons
from rdpa.review.stacking import stacked
from rdpa.rules.library import Library
from rdpa.rules.revision import Revision
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True, eq=False)
class ExampleResult:
    name: str
    place: Place
    comparisons: tuple[Comparison, ...] = ()  # each has a path, expected, actual and passed
    error: RdpaError | None = None  # why it could not be priced or compared
    evaluation: Evaluation | None = field(default=None, repr=False)

    @property
    def passed(self) -> bool:
        return self.error is None and all(each.passed for each in self.comparisons)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.place.file,
            "line": self.place.line,
            "passed": self.passed,
            "error": self.error and str(self.error),
            "comparisons": [
                {"path": c.path, "expected": c.expected, "actual": c.actual, "passed": c.passed}
                for c in self.comparisons
            ],
        }


@dataclass(frozen=True, eq=False)
class ExampleRun:
    revision: str
    results: tuple[ExampleResult, ...]
    coverage: Coverage

    @property
    def passed(self) -> bool:
        return all(result.passed for result in self.results)

    def to_dict(self) -> dict[str, Any]:
        examples = [result.to_dict() for result in self.results]
        return {"id": self.revision, "examples": examples, "coverage": self.coverage.to_dict()}


def run_examples(library: Library, revision: Revision, solver: Solver | None = None) -> ExampleRun:
    """Raises an RdpaError only where the list of examples itself cannot be read."""
    tracker, solver = Tracker(revision), solver or Solver()
    results = tuple(run_example(library, revision, each, solver, tracker) for each in examples_of(revision))
    return ExampleRun(revision.id, results, tracker.coverage())


def run_example(
    library: Library, revision: Revision, example: Example, solver: Solver, tracker: Tracker | None = None
) -> ExampleResult:
    evaluation, found, error = None, tuple[Comparison, ...](), None
    try:
        work = CaseWork(example.case, solver, tracker.on_branch if tracker else None)
        evaluation = Evaluation(work, _rules(library, revision, example))
        if "refused" in example.entry:
            found = (_refusal(example, evaluation),)
        else:
            found = tuple(comparisons(example, evaluation, result_of(evaluation)))
    except RdpaError as fault:
        error = fault
    if tracker and evaluation:
        tracker.record(evaluation, work)
    return ExampleResult(example.name, example.place(), found, error, evaluation)


def _rules(library: Library, revision: Revision, example: Example) -> Ruleset:
    written = example.entry.get("with", [])
    names = written if isinstance(written, list) else [written]
    others = [library.find(str(name), example.place("with")).id for name in names]
    return stacked(library, [revision.id, *others], example.case.time, example.entry.get("set"))


def _refusal(example: Example, evaluation: Evaluation) -> Comparison:
    expected, place = example.entry["refused"], example.place("refused")
    try:
        result_of(evaluation)
    except SolverError:
        raise
    except RdpaError as refusal:
        return Comparison("refused", expected, refusal.cause, expected in refusal.cause, place)
    return Comparison("refused", expected, False, False, place)
