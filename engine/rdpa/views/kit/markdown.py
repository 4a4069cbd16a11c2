"""Blocks as GitHub's Markdown. Users' text is never read as markup."""

import re
from collections.abc import Iterable

from rdpa.views.kit.blocks import Block, Bullets, Card, Facts, Section, TableBlock
from rdpa.views.kit.escaping import printable

# An underscore inside a word is no emphasis, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-](?!\d)")


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(" ".join(text.split())))


def fenced(language: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{printable(text).rstrip()}\n{fence}"


def to_markdown(*blocks: Block) -> str:
    return "\n\n".join(filter(None, map(_block_text, blocks)))


def _block_text(block: Block) -> str:
    match block:
        case Section(title, blocks):
            return (f"## {escaped(title)}\n\n" if title and blocks else "") + to_markdown(*blocks)
        case Facts(pairs):
            return "\n".join(f"- **{escaped(label)}:** {escaped(text)}" for label, text in pairs)
        case Bullets(texts):
            return "\n".join(f"- {escaped(text)}" for text in texts)
        case TableBlock(headers, rows, text_columns):
            rule = "|" + "---|" * text_columns + "--:|" * (len(headers) - text_columns)
            return "\n".join([_row(headers), rule, *(_row(row) for row in rows if row)])
        case Card(name, tags, says, pairs):
            return f"### {escaped(name)} ({escaped(', '.join(tags))})\n\n{to_markdown(says, Facts(pairs))}"
    return escaped(str(block))


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(escaped, cells))} |"
