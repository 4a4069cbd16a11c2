"""Self-contained HTML pages. Everything put in a template is escaped, unless it is `Markup`."""

import os
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

import rdpa
from rdpa.common.errors import Place, RdpaError
from rdpa.common.figures import cents, clock, megawatts
from rdpa.common.files import write_atomically, write_fault
from rdpa.report.terminal import printable

_SIGNATURE = b'<meta name="generator" content="rdpa '
_SIGNED_WITHIN = 1024


def render(template: str, **context: Any) -> str:
    """Fills a file of `templates/`. A page extends base.html, and may import parts.html."""
    return _environment().get_template(template).render(context)


def write_page(path: str | os.PathLike[str], html: str) -> None:
    """Replaces an earlier page of ours, and no other file."""
    try:
        head = b""
        if os.path.isfile(path):
            with open(path, "rb") as stream:
                head = stream.read(_SIGNED_WITHIN)
    except OSError as error:
        raise write_fault(path, error) from None
    if head and _SIGNATURE not in head:
        cause = "This file exists, and is not a page that rdpa wrote."
        raise RdpaError(cause, "Choose another name, or delete it first.", Place(str(path)))
    write_atomically(path, html)


def _shown(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["version"] = rdpa.__version__
    environment.filters.update(cents=cents, clock=clock, megawatts=megawatts)
    return environment
