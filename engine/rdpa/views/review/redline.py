"""A redline: old and new text, compared by line and by word."""

import re
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby

from rdpa.authoring.clauses import clauses, prose, role
from rdpa.authoring.consolidated import paragraph_rank
from rdpa.authoring.diff.changes import NodeChange, RulesDiff
from rdpa.rules.node import Node
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import INSERTED, KEPT, STRUCK, MarkedText, Redline, version_of

_WORD = re.compile(r"\s+|[\w$/']+(?:(?:\.|,(?=\d))\w+)*|.")
_LEAST_SIMILARITY = 0.5


def redline_changes(diff: RulesDiff) -> list[NodeChange]:
    """The changes in meaning and those in wording alone, in paragraph order."""
    return sorted((*diff.changes, *diff.reworded), key=lambda change: paragraph_rank(change.node))


def redline_of(change: NodeChange) -> Redline:
    heading = marked_lines(change, _heading_parts)
    sentences, formulas = (mark_changed_words(marked_lines(change, of)) for of in (prose, _named_clauses))
    return Redline(heading, sentences, formulas, change.verb, About(change.node.name, change.node.place))


def _heading_parts(node: Node) -> list[str]:
    title = f": {node.settings['title']}" if "title" in node.settings else ""
    doubt = ", unconfirmed" if node.mark == "unconfirmed" else ""
    return list(filter(None, (node.cite, f", {role(node)}", title, doubt)))


def _named_clauses(node: Node) -> list[str]:
    """The name stays with the formulas, since other formulas read the node by it."""
    return [node.name, *clauses(node)]


def marked_lines(change: NodeChange, lines_of: Callable[[Node], list[str]]) -> list[MarkedText]:
    """Compares the lines that `lines_of` gives for the old node and the new one."""
    old, new = (lines_of(node) if node else [] for node in (change.before, change.after))
    return [MarkedText(sign, line) for sign, lines in _marked_spans(old, new) for line in lines]


def mark_changed_words(lines: Sequence[MarkedText]) -> list[list[MarkedText]]:
    """Merges a single struck line with a similar inserted line, marking only the words that differ."""
    result: list[list[MarkedText]] = []
    for index, line in enumerate(lines):
        signs = "".join(part.sign for part in lines[: index + 1])
        if signs.endswith(STRUCK + INSERTED) and not signs.endswith(2 * STRUCK + INSERTED):
            old = lines[index - 1].text
            marked = _marked_phrases(old, line.text)
            kept = sum(len(part.text) for part in marked if part.sign == KEPT)
            if kept >= _LEAST_SIMILARITY * min(len(old), len(line.text)):
                result[-1] = marked
                continue
        result.append([line])
    return result


def _marked_phrases(old: str, new: str) -> list[MarkedText]:
    """Changed words with only a space between them make one change, which is easier to read."""
    words = _marked_spans(_WORD.findall(old), _WORD.findall(new))
    spans = [MarkedText(sign, "".join(span)) for sign, span in words]
    between = {at for at in range(1, len(spans) - 1) if spans[at].text.isspace()}
    phrases: list[MarkedText] = []
    for is_kept, group in groupby(
        enumerate(spans), lambda pair: pair[1].sign == KEPT and pair[0] not in between
    ):
        line = [span for _, span in group]
        signs = (KEPT,) if is_kept else (STRUCK, INSERTED)
        phrases += [MarkedText(sign, text) for sign in signs if (text := version_of(line, sign))]
    return phrases


def _marked_spans(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[str, Sequence[str]]]:
    for tag, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if start < end:
            yield KEPT if tag == "equal" else STRUCK, old[start:end]
        if tag != "equal" and new_start < new_end:
            yield INSERTED, new[new_start:new_end]
