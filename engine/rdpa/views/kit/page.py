"""Blocks as HTML: a page that works offline, or a notebook's cell. Users' text is always escaped."""

import os
from collections.abc import Iterable
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from rdpa.common.package import DISCLAIMER, VERSION
from rdpa.common.seals import XML_COMMENT, write_sealed_text
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Document, Tiles, blocks_to_write
from rdpa.views.kit.escaping import printable
from rdpa.views.kit.tables import Plot


def to_page(document: Document) -> str:
    context = {"document": document, "version": VERSION, "disclaimer": Markup(DISCLAIMER)}
    return _render("page.html", blocks_to_write(document.blocks), **context)


def to_notebook(blocks: Iterable[Block]) -> str:
    return _render("notebook.html", blocks_to_write(blocks, without=(Tiles,)))


def write_page(path: str | os.PathLike[str], html: str) -> None:
    write_sealed_text(path, html, XML_COMMENT)


def _render(template: str, blocks: Iterable[Block], **context: Any) -> str:
    numbers = count(1)

    def plot_svg(plot: Plot) -> str:
        from rdpa.views.kit import plots  # Matplotlib is slow to import

        return plots.plot_svg(f"plot{next(numbers)}", plot)

    return _environment().get_template(template).render(context, blocks=blocks, plot_svg=plot_svg)


def _data_attributes(about: About | None) -> Markup:
    """A file goes by its name alone, since a page is sent to others."""
    node, location, run, rules, *_ = about or About()
    file, line = (os.path.basename(location.file), location.line) if location else (None, None)
    values = {"node": node, "file": file, "line": line, "run": run and run.isoformat(), "rules": rules}
    attribute = Markup(' data-{}="{}"')
    return Markup().join(attribute.format(key, printable(str(text))) for key, text in values.items() if text)


def _printable_value(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable_value,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(kind=lambda block: type(block).__name__, data_attributes=_data_attributes)
    return environment
