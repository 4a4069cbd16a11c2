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
    from rdpa.api import (
        check,
        compare,
        diff,
        explain,
        fetch,
        load_case,
        replay,
        review,
        ruleset,
        run,
        sweep,
        test,
    )
    from rdpa.authoring.results.check import CheckResult
    from rdpa.authoring.results.diff import Diff
    from rdpa.authoring.results.examples import TestResult
    from rdpa.authoring.results.review import Review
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

_CLASS_MODULES = {
    "Case": "case.model",
    "CheckResult": "authoring.results.check",
    "Comparison": "analysis.compare.comparison",
    "Diff": "authoring.results.diff",
    "Download": "ercot.download.result",
    "Explanation": "analysis.explain.explanation",
    "Result": "evaluate.result",
    "Review": "authoring.results.review",
    "Ruleset": "rules.ruleset",
    "Study": "study.result",
    "Sweep": "analysis.sweep.run",
    "TestResult": "authoring.results.examples",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a command loads only what it needs.
    if name not in __all__:
        raise AttributeError(f"module 'rdpa' has no attribute '{name}'")
    return getattr(import_module(f"rdpa.{_CLASS_MODULES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
