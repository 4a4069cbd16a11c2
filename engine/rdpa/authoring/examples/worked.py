"""Each of a revision's examples, priced without the revision too."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from rdpa.authoring.examples.expectations import step_at, values_under
from rdpa.authoring.examples.load import Example, examples_of
from rdpa.authoring.examples.moment import Moment
from rdpa.authoring.examples.run import ExampleResult, ExampleRun, moments_of, ruleset_for
from rdpa.common.errors import RdpaError
from rdpa.common.sources import source_names
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.outputs import output_unit
from rdpa.evaluate.result import Result, result_of
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import Revision


@dataclass(frozen=True)
class WorkedExample:
    """An example priced `before` and `after` the revision. Each is a result, or the error in its way."""

    revision: str
    example: Example
    tested: ExampleResult
    before: Result | RdpaError | None  # None if the example could not be started
    after: Result | RdpaError | None
    values_before: Mapping[str, Any]  # those that the example checks, by path
    moments_before: Mapping[float, Moment] = field(default_factory=dict)  # if it is a series

    @property
    def real_case_file(self) -> str:
        """The name of the case's own file, if it has one that is not marked synthetic."""
        case = self.tested.evaluation and self.tested.evaluation.case
        has_file = isinstance(self.example.entry["case"], str)
        return source_names([case.source])[0] if case and has_file and not case.is_synthetic else ""


def _has_same_unit(path: str, *sides: Evaluation) -> bool:
    """Whether the revision keeps the step's unit. If not, the old value cannot be shown beside the new."""
    steps = filter(None, (step_at(path, side.compiled) for side in sides))
    units = (output_unit(step) if path.startswith("outputs") else step.type.unit for step in steps)
    return len(set(units) - {None}) < 2


def _worked_series(
    library: Library, revision: Revision, example: Example, tested: ExampleResult
) -> WorkedExample:
    try:
        rules = ruleset_for(library, revision, example, without_it=True)
        before = moments_of(example.schedule, rules, Solver())
    except RdpaError as error:
        return WorkedExample(revision.id, example, tested, error, None, {})
    return WorkedExample(revision.id, example, tested, None, None, {}, before)


def worked_examples(library: Library, revision: Revision, run: ExampleRun) -> Iterator[WorkedExample]:
    for example, tested in zip(examples_of(revision), run.results, strict=True):
        if not (new := tested.evaluation):
            yield WorkedExample(revision.id, example, tested, None, None, {})
            continue
        if tested.moments:
            yield _worked_series(library, revision, example, tested)
            continue
        before: Result | RdpaError
        after: Result | RdpaError
        try:
            old = Evaluation(new.step_cache, ruleset_for(library, revision, example, without_it=True))
            before = result_of(old)
            comparable = [value for value in tested.checked_values if _has_same_unit(value.path, old, new)]
            values = values_under(Moment(old, before), comparable)
        except RdpaError as error:
            before, values = error, {}
        try:
            after = result_of(new)
        except RdpaError as error:
            after = error
        yield WorkedExample(revision.id, example, tested, before, after, values)
