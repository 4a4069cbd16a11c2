"""Blocks as GitHub's Markdown. Users' text is never read as markup."""

import re
from collections.abc import Iterable

from rdpa.views.kit.blocks import (
    INSERTED,
    STRUCK,
    Alert,
    Block,
    Bullets,
    Card,
    Chart,
    Code,
    Facts,
    Redline,
    Section,
    TableBlock,
    version_of,
)
from rdpa.views.kit.escaping import printable

# An underscore inside a word is no emphasis, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-](?!\d)|(?<= )#+$")
_LIST_NUMBER = re.compile(r"^\d+(?=[.)]( |$))")


def escaped(text: str) -> str:
    text = _MARKUP.sub(r"\\\g<0>", printable(" ".join(text.split())))
    return _LIST_NUMBER.sub(r"\g<0>\\", text)


def _fenced(language: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{printable(text).rstrip()}\n{fence}"


def to_markdown(*blocks: Block, level: int = 2) -> str:
    """`level` is that of the outermost sections' headings."""
    return "\n\n".join(filter(None, (_block_text(block, level) for block in blocks)))


def _block_text(block: Block, level: int) -> str:
    match block:
        case Section(title, blocks):
            heading = f"{'#' * level} {escaped(title)}\n\n" if title and blocks else ""
            return heading + to_markdown(*blocks, level=level + bool(title))
        case Card():
            return _block_text(block.as_section(), level)
        case Redline(heading, tag=tag):
            names = dict.fromkeys(filter(None, (version_of(heading, sign) for sign in (INSERTED, STRUCK))))
            title = f"{', formerly '.join(names)} ({tag})"
            return _block_text(Section(title, [Code(str(block), "diff")]), level)
        case Alert(warning):
            return f"> **{escaped(warning)}**"
        case Code(code, language):
            return _fenced(language, code)
        case Chart(mermaid=mermaid) if mermaid:
            return _fenced("mermaid", mermaid)
        case Facts(pairs):
            return "\n".join(f"- **{escaped(label)}:** {escaped(text)}" for label, text in pairs)
        case Bullets(texts):
            return "\n".join(f"- {escaped(text)}" for text in texts)
        case TableBlock(headers, rows, text_columns):
            rule = "|" + "---|" * text_columns + "--:|" * (len(headers) - text_columns)
            return "\n".join([_row(headers), rule, *(_row(row) for row in rows if row)])
    return escaped(str(block))


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(escaped, cells))} |"
