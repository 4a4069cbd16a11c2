"""A result in a notebook: what its command prints, as HTML tables."""

from collections.abc import Iterable
from pathlib import Path

from rdpa.analysis.compare.comparison import Comparison
from rdpa.analysis.explain.explanation import Explanation
from rdpa.analysis.sweep.run import Sweep
from rdpa.authoring.results.check import CheckResult
from rdpa.authoring.results.diff import Diff
from rdpa.authoring.results.examples import TestResult
from rdpa.authoring.results.review import Review
from rdpa.ercot.download.result import Download
from rdpa.evaluate.result import Result
from rdpa.study.result import Study
from rdpa.views.comparison.comparison import comparison_output
from rdpa.views.comparison.sweep import sweep_output
from rdpa.views.kit.blocks import Block, Facts
from rdpa.views.kit.page import render
from rdpa.views.result.explanation import explanation_output
from rdpa.views.result.prices import result_output
from rdpa.views.review.diff import diff_output
from rdpa.views.review.examples import examples_output
from rdpa.views.review.findings import check_output
from rdpa.views.review.opening import input_facts, opening
from rdpa.views.rules.sources import case_source_facts, source_facts
from rdpa.views.study.fetch import download_output
from rdpa.views.study.summary import study_output


def notebook_html(shown: object) -> str:
    facts, blocks = _facts_and_blocks(shown)
    return render(Path(__file__).with_suffix(".html"), blocks=[Facts(facts), *blocks])


def _facts_and_blocks(shown: object) -> tuple[list[tuple[str, str]], Iterable[Block]]:
    match shown:
        case Result():
            return [], result_output(shown).blocks()
        case Explanation():
            return case_source_facts(shown.case, []), explanation_output(shown, show_all=False).blocks()
        case Comparison():
            return case_source_facts(shown.case, []), comparison_output(shown).blocks()
        case Sweep():
            return case_source_facts(shown.case, []), sweep_output(shown).blocks()
        case Study(_summary=summary):
            return source_facts(summary.sources, summary.synthetic, []), study_output(shown).blocks()
        case Download():
            return [], download_output(shown).blocks()
        case CheckResult():
            return [], check_output(shown).blocks()
        case TestResult():
            return [], examples_output(shown).blocks()
        case Diff():
            return [], diff_output(shown).blocks()
        case Review(_parts=parts):
            return [], [*opening(parts), input_facts(parts)]
    raise TypeError(f"{type(shown).__name__} has no view for a notebook.")
