"""The public functions, which the package `rdpa` exports."""

from rdpa.common.notebook import ShownInNotebook


def _notebook_html(shown: object) -> str:
    from rdpa.views.notebook import notebook_html

    return notebook_html(shown)


ShownInNotebook._to_html = _notebook_html
