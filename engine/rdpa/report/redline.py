"""Old and new text, line against line and word against word."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from rdpa.review.clauses import clauses, prose
from rdpa.review.diff import NodeChange, RulesDiff
from rdpa.rules.node import paragraph_order

KEPT, STRUCK, INSERTED = " ", "-", "+"
_WORD = re.compile(r"\s+|[\w.$/']+|.")
_LEAST_LIKENESS = 0.5


class Piece(NamedTuple):
    sign: str
    text: str


def redlined(diff: RulesDiff) -> list[NodeChange]:
    """A redline shows new wording too."""
    return sorted((*diff.changes, *diff.reworded), key=lambda each: paragraph_order(each.node.cite))


def clause_lines(change: NodeChange) -> list[Piece]:
    old, new = (clauses(node) if node else [] for node in (change.before, change.after))
    return [Piece(sign, line) for sign, lines in _runs(old, new) for line in lines]


def prose_lines(change: NodeChange) -> list[Piece]:
    old, new = (prose(node) if node else [] for node in (change.before, change.after))
    return [Piece(sign, line) for sign, lines in _runs(old, new) for line in lines]


def merged(lines: Sequence[Piece]) -> list[list[Piece]]:
    """A lone struck line and a like one after it become one with its words marked, as in a filing."""
    result: list[list[Piece]] = []
    for index, line in enumerate(lines):
        signs = "".join(each.sign for each in lines[: index + 1])
        if signs.endswith(STRUCK + INSERTED) and not signs.endswith(2 * STRUCK + INSERTED):
            words = _runs(_WORD.findall(lines[index - 1].text), _WORD.findall(line.text))
            pieces = [Piece(sign, "".join(run)) for sign, run in words]
            if sum(len(piece.text) for piece in pieces if piece.sign == KEPT) >= _LEAST_LIKENESS * len(
                line.text
            ):
                result[-1] = pieces
                continue
        result.append([line])
    return result


def _runs(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[str, Sequence[str]]]:
    for tag, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if start < end:
            yield KEPT if tag == "equal" else STRUCK, old[start:end]
        if tag != "equal" and new_start < new_end:
            yield INSERTED, new[new_start:new_end]
