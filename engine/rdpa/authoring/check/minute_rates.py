"""Warns of an example that passes only as the first release read it, with a rate in dollars a minute."""

from collections.abc import Iterable, Iterator

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.examples.expectations import may_be_per_minute
from rdpa.authoring.examples.load import example_faults, examples_of
from rdpa.authoring.examples.run import ExampleResult, run_example
from rdpa.authoring.lineage import compile_lineage
from rdpa.dispatch.solver import Solver
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import Revision


def minute_rates(library: Library, revision: Revision) -> Iterator[Finding]:
    """Warns of such examples, pricing only the few that could be one. The revision must compile."""
    if not any(example_faults(revision)):
        compiled = compile_lineage(library, [revision.id]).compiled
        examples = (example for example in examples_of(revision) if may_be_per_minute(example, compiled))
        yield from minute_rate_warnings(
            run_example(library, revision, example, Solver()) for example in examples
        )


def minute_rate_warnings(results: Iterable[ExampleResult]) -> Iterator[Finding]:
    for value in (value for result in results for value in result.checked_values if value.is_per_minute):
        actual = f"{value.actual:.10g}"
        cause = (
            f"{value.path} is {value.actual:,.10g} $/h, and the example expects {value.expected:,.10g}. "
            "It passes only because that is read as dollars a minute, as in the first release."
        )
        hint = f"If {actual} is right, expect that. Give the step `unit: $/h`, and no other figure will pass."
        yield Finding("dollars-a-minute", "warning", cause, hint, value.place)
