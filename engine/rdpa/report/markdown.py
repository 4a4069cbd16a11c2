"""The blocks of `report.outline` as GitHub's Markdown. Users' text is never read as markup."""

import re
from collections.abc import Iterable

from rdpa.report.outline import Block, Bullets, Card, Facts, Grid, Section
from rdpa.report.terminal import printable

# An underscore inside a word is no emphasis, and names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-](?!\d)")


def escaped(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(" ".join(text.split())))


def fenced(language: str, text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{printable(text).rstrip()}\n{fence}"


def section_blocks(section: Section) -> list[str]:
    return [f"## {escaped(section.title)}", *map(block_text, section.blocks)] if section.blocks else []


def block_text(block: Block) -> str:
    match block:
        case Facts(pairs):
            return "\n".join(f"- **{escaped(label)}:** {escaped(text)}" for label, text in pairs)
        case Bullets(texts):
            return "\n".join(f"- {escaped(text)}" for text in texts)
        case Grid(headers, rows, left):
            rule = "|" + "---|" * left + "--:|" * (len(headers) - left)
            return "\n".join([_row(headers), rule, *(_row(row) for row in rows if row)])
        case Card(name, tags, says, pairs):
            heading = f"### {escaped(name)} ({escaped(', '.join(tags))})"
            return "\n\n".join((heading, escaped(says), block_text(Facts(pairs))))
    return escaped(block)


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(escaped, cells))} |"
