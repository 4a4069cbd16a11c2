"""Blocks as GitHub's Markdown. Users' text is never read as markup."""

import re
from collections.abc import Iterable

from rdpa.views.kit import blocks as b
from rdpa.views.kit.escaping import printable
from rdpa.views.kit.tables import Plot, Table

# An underscore inside a word is no emphasis, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-](?!\d)|(?<= )#+$")
_LIST_NUMBER = re.compile(r"^\d+(?=[.)]( |$))")


def escaped(text: str) -> str:
    text = _MARKUP.sub(r"\\\g<0>", printable(" ".join(text.split())))
    return _LIST_NUMBER.sub(r"\g<0>\\", text)


def _fenced(language: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{printable(text).rstrip()}\n{fence}"


def to_markdown(document: b.Document) -> str:
    blocks = b.blocks_to_write(document.blocks, without=(b.Tiles, Plot))
    return f"# {escaped(document.title)}\n\n{_blocks_text(blocks, level=2)}\n"


def _blocks_text(blocks: Iterable[b.Block], level: int) -> str:
    """`level` is that of the outermost sections' headings."""
    return "\n\n".join(filter(None, (_block_text(block, level) for block in blocks)))


def _block_text(block: b.Block, level: int) -> str:
    match block:
        case b.Section(title, blocks):
            heading = f"{'#' * level} {escaped(title)}\n\n" if title else ""
            return heading + _blocks_text(blocks, level + bool(title))
        case b.Card():
            return _block_text(block.as_section(), level)
        case b.Redline(heading, tag=tag):
            names = (b.version_of(heading, sign) for sign in (b.INSERTED, b.STRUCK))
            title = f"{', formerly '.join(dict.fromkeys(filter(None, names)))} ({tag})"
            return _block_text(b.Section(title, [b.Code(str(block), "diff")]), level)
        case b.Alert(text):
            return f"> **{escaped(text)}**"
        case b.Code(code, language):
            return _fenced(language, code)
        case b.Drawing(mermaid=mermaid):
            return mermaid and _fenced("mermaid", mermaid)
        case b.Facts(pairs):
            return "\n".join(f"- **{escaped(label)}:** {escaped(text)}" for label, text in pairs)
        case b.Bullets(texts):
            return "\n".join(f"- {escaped(text)}" for text in texts)
        case Table():
            block = block.with_text_bars()
            rule = "|" + "".join("--:|" if column.is_numeric else "---|" for column in block.columns)
            caption = ["", escaped(block.caption)] if block.caption else []
            return "\n".join([_row(block.headers), rule, *map(_row, block.texts), *caption])
    return escaped(str(block))


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(escaped, cells))} |"
