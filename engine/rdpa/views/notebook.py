"""A result in a notebook: the same document that its command shows."""

from collections.abc import Iterable

from rdpa.analysis.compare.comparison import Comparison
from rdpa.analysis.explain.explanation import Explanation
from rdpa.analysis.sweep.run import Sweep
from rdpa.authoring.results import CheckResult, Diff, Review, TestResult
from rdpa.ercot.download.result import Download
from rdpa.evaluate.result import Result
from rdpa.study.result import Study
from rdpa.views.comparison.comparison import comparison_document
from rdpa.views.comparison.sweep import sweep_document
from rdpa.views.kit.blocks import Block
from rdpa.views.kit.page import to_notebook
from rdpa.views.result.explanation import explanation_document
from rdpa.views.result.prices import result_output
from rdpa.views.review.diff import diff_output
from rdpa.views.review.examples import examples_output
from rdpa.views.review.findings import check_output
from rdpa.views.review.opening import input_facts, opening
from rdpa.views.study.fetch import download_output
from rdpa.views.study.replay import replay_document


def notebook_html(shown: object) -> str:
    return to_notebook(_blocks(shown))


def _blocks(shown: object) -> Iterable[Block]:
    match shown:
        case Result():
            return result_output(shown).blocks()
        case Explanation():
            return explanation_document(shown).blocks
        case Comparison():
            return comparison_document(shown).blocks
        case Sweep():
            return sweep_document(shown).blocks
        case Study():
            return replay_document(shown._summary, shown.folder).blocks
        case Download():
            return download_output(shown).blocks()
        case CheckResult():
            return check_output(shown).blocks()
        case TestResult():
            return examples_output(shown).blocks()
        case Diff():
            return diff_output(shown).blocks()
        case Review(_parts=parts):
            return [*opening(parts), input_facts(parts)]
    raise TypeError(f"{type(shown).__name__} has no view for a notebook.")
