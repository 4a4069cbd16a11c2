"""A redline: old and new text, compared by line and by word."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rdpa.review.diff.changes import NodeChange, RulesDiff
from rdpa.rules.node import Node, paragraph_order

KEPT, STRUCK, INSERTED = " ", "-", "+"
_WORD = re.compile(r"\s+|[\w.$/']+|.")
_LEAST_SIMILARITY = 0.5


class MarkedText(NamedTuple):
    sign: str  # KEPT, STRUCK or INSERTED
    text: str


def redline_changes(diff: RulesDiff) -> list[NodeChange]:
    """The changes in meaning and those in wording alone, in paragraph order."""
    return sorted((*diff.changes, *diff.reworded), key=lambda each: paragraph_order(each.node.cite))


def marked_lines(change: NodeChange, lines_of: Callable[[Node], list[str]]) -> list[MarkedText]:
    """Compares the lines that `lines_of` gives for the old node and the new one."""
    old, new = (lines_of(node) if node else [] for node in (change.before, change.after))
    return [MarkedText(sign, line) for sign, lines in _marked_spans(old, new) for line in lines]


def mark_changed_words(lines: Sequence[MarkedText]) -> list[list[MarkedText]]:
    """Merges a single struck line with a similar inserted line, marking only the words that differ."""
    result: list[list[MarkedText]] = []
    for index, line in enumerate(lines):
        signs = "".join(each.sign for each in lines[: index + 1])
        if signs.endswith(STRUCK + INSERTED) and not signs.endswith(2 * STRUCK + INSERTED):
            words = _marked_spans(_WORD.findall(lines[index - 1].text), _WORD.findall(line.text))
            marked = [MarkedText(sign, "".join(span)) for sign, span in words]
            kept = sum(len(each.text) for each in marked if each.sign == KEPT)
            if kept >= _LEAST_SIMILARITY * len(line.text):
                result[-1] = marked
                continue
        result.append([line])
    return result


def _marked_spans(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[str, Sequence[str]]]:
    for tag, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if start < end:
            yield KEPT if tag == "equal" else STRUCK, old[start:end]
        if tag != "equal" and new_start < new_end:
            yield INSERTED, new[new_start:new_end]
