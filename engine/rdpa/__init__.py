"""A versioned rules engine for ERCOT's Real-Time Reliability Deployment Price Adder.

What `__all__` lists is the public API. Every submodule is private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rdpa.common.errors import RdpaError, SolverError

if TYPE_CHECKING:
    from rdpa.api import compare, load_case, replay, ruleset, run
    from rdpa.case.model import Case
    from rdpa.pricing.comparison import Comparison
    from rdpa.pricing.result import Result
    from rdpa.rules.ruleset import Ruleset
    from rdpa.study.result import Study

__version__ = "0.2.0"
__all__ = [
    "Case",
    "Comparison",
    "RdpaError",
    "Result",
    "Ruleset",
    "SolverError",
    "Study",
    "compare",
    "load_case",
    "replay",
    "ruleset",
    "run",
]

_CLASS_HOMES = {
    "Case": "case.model",
    "Comparison": "pricing.comparison",
    "Result": "pricing.result",
    "Ruleset": "rules.ruleset",
    "Study": "study.result",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that a command loads only what it needs.
    if name not in __all__:
        raise AttributeError(f"module 'rdpa' has no attribute '{name}'")
    return getattr(import_module(f"rdpa.{_CLASS_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
