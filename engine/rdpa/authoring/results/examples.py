"""What `rdpa.test` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.check.minute_rates import minute_rate_warnings
from rdpa.authoring.check.run import blocking_faults
from rdpa.authoring.check.selection import Selection
from rdpa.authoring.examples.run import ExampleRun, run_examples
from rdpa.authoring.results.json_data import json_data
from rdpa.common.documents.schema import FORMAT
from rdpa.common.notebook import ShownInNotebook
from rdpa.dispatch.solver import Solver


@dataclass(frozen=True, eq=False)
class TestResult(ShownInNotebook):
    """What came of running some rulesets' examples.

    `passed` is false if an example failed, a fault kept some from running, or none ran. The result itself is
    true or false likewise, so `assert rdpa.test(path)` is a test.
    """

    __test__ = False  # keeps pytest from collecting it

    passed: bool
    _selection: Selection = field(repr=False)
    _runs: Sequence[ExampleRun] = field(repr=False)
    _faults: Sequence[Finding] = field(repr=False)
    _warnings: Sequence[Finding] = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Each revision's examples and coverage, as `rdpa test --format json` prints them."""
        return {
            "format": FORMAT,
            "passed": self.passed,
            "revisions": json_data([run.to_dict() for run in self._runs]),
            "findings": [finding.to_dict() for finding in (*self._faults, *self._warnings)],
        }


def run_selected_examples(selection: Selection, solver: Solver) -> TestResult:
    library = selection.library
    faults_in = {revision: blocking_faults(library, revision) for revision in selection.revisions}
    faults = list(dict.fromkeys(chain(selection.unreadable, *faults_in.values())))
    runs = [run_examples(library, revision, solver) for revision in faults_in if not faults_in[revision]]
    runs = [run for run in runs if run.results or run.coverage.steps]
    results = [result for run in runs for result in run.results]
    passed = bool(results) and not faults and all(result.passed for result in results)
    return TestResult(passed, selection, runs, faults, list(minute_rate_warnings(results)))
