"""The public functions, which the package `rdpa` exports."""

from rdpa.api.authoring import check, diff, review, test
from rdpa.api.pricing import compare, explain, fetch, load_case, replay, ruleset, run, sweep
from rdpa.common.notebook import ShownInNotebook

__all__ = [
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


def _notebook_html(shown: object) -> str:
    from rdpa.views.notebook import notebook_html

    return notebook_html(shown)


ShownInNotebook._to_html = _notebook_html
