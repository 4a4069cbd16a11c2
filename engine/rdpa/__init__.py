"""A versioned rules engine for ERCOT's Real-Time Reliability Deployment Price Adder.

What `__all__` lists is the public API. Every submodule is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rdpa.common.errors import RdpaError, SolverError
from rdpa.common.package import VERSION

if TYPE_CHECKING:
    from rdpa.analysis.compare.comparison import Comparison
    from rdpa.analysis.explain.explanation import Explanation
    from rdpa.analysis.sweep.run import Sweep
    from rdpa.api.authoring import check, diff, review, test
    from rdpa.api.pricing import compare, explain, fetch, load_case, replay, ruleset, run, sweep
    from rdpa.authoring.results import CheckResult, Diff, Review, TestResult
    from rdpa.case.model import Case
    from rdpa.ercot.download.result import Download
    from rdpa.evaluate.result import Result
    from rdpa.rules.ruleset import Ruleset
    from rdpa.study.result import Study

__version__ = VERSION
__all__ = [
    "Case",
    "CheckResult",
    "Comparison",
    "Diff",
    "Download",
    "Explanation",
    "RdpaError",
    "Result",
    "Review",
    "Ruleset",
    "SolverError",
    "Study",
    "Sweep",
    "TestResult",
    "check",
    "compare",
    "diff",
    "explain",
    "fetch",
    "load_case",
    "replay",
    "review",
    "ruleset",
    "run",
    "sweep",
    "test",
]

_NAMES_BY_MODULE = {
    "analysis.compare.comparison": ["Comparison"],
    "analysis.explain.explanation": ["Explanation"],
    "analysis.sweep.run": ["Sweep"],
    "api.authoring": ["check", "diff", "review", "test"],
    "api.pricing": ["compare", "explain", "fetch", "load_case", "replay", "ruleset", "run", "sweep"],
    "authoring.results": ["CheckResult", "Diff", "Review", "TestResult"],
    "case.model": ["Case"],
    "ercot.download.result": ["Download"],
    "evaluate.result": ["Result"],
    "rules.ruleset": ["Ruleset"],
    "study.result": ["Study"],
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a command loads only what it needs.
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"rdpa.{module}"), name)
    raise AttributeError(f"module 'rdpa' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
