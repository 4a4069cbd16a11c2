"""Self-contained HTML pages. Everything put in a template is escaped, unless it is `Markup`."""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from rdpa.common.package import DISCLAIMER, VERSION
from rdpa.common.seals import XML_COMMENT, write_sealed_text
from rdpa.views.kit.blocks import Block
from rdpa.views.kit.escaping import printable

_TEMPLATES = Path(__file__).parent / "templates"

Tile = tuple[str, str, str]  # a label, a large figure, and a line under the figure


def render(template: Path, **context: Any) -> str:
    """Fills a template, which extends base.html and may import blocks.html."""
    compiled = _environment().from_string(template.read_text(encoding="utf-8"))
    return compiled.render(context, version=VERSION, disclaimer=Markup(DISCLAIMER))


def blocks_page(
    command: str, title: str, blocks: Sequence[Block], lead: str = "", tiles: Sequence[Tile] = ()
) -> str:
    template = _TEMPLATES / "page.html"
    return render(template, command=command, title=title, blocks=blocks, lead=lead, tiles=tiles)


def write_page(path: str | os.PathLike[str], html: str) -> None:
    write_sealed_text(path, html, XML_COMMENT)


def _printable_value(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable_value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
