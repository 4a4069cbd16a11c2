"""What each party is paid and charged in each interval, from the settlement steps that have `amount`.

A party is a QSE or a resource type. An amount goes by its word, such as "energy", and below 0 it is paid.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats, positions
from rdpa.evaluate.intervals.marks import ABSENT, FAILED, MISSING, OK, UNKNOWN
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.rules.compile.compiler import Step
from rdpa.rules.intervals.amounts import NET, amount_steps, word_of

NO_ROW = -1  # the mark of an interval in which a party has no amounts
_NO_CHANGE = 1e-6  # dollars


@dataclass(frozen=True)
class IntervalAmounts:
    """Each array is by interval and party. The first party stands for any that is not listed.

    `dollars` is by word first, with the net last, and is NaN where it is unknown or the party has no row.
    """

    parties: Sequence[str]
    dollars: Floats
    marks: Any
    labels: Mapping[str, Any]
    concerned: Mapping[str, Any]  # for each label, flags by interval and word

    def minus(self, other: "IntervalAmounts") -> "IntervalAmounts":
        """Compares like with like: a part that only one side knows is taken out of that side's net.

        A label stays only where an amount that it concerns has changed, or is not known.
        """
        parts = self.dollars[:-1] - other.dollars[:-1]
        own, others = (
            side.dollars[-1] - np.nansum(side.dollars[:-1], axis=0, where=np.isnan(parts))
            for side in (self, other)
        )
        marks = np.maximum(self.marks, other.marks)
        is_one_sided = (self.marks == NO_ROW) != (other.marks == NO_ROW)
        changes, labels = np.concatenate([parts, [own - others]]), dict[str, Any]()
        is_changed = ~(np.abs(changes) < _NO_CHANGE)
        for side in (other, self):
            for label, flags in side.labels.items():
                matters = (is_changed & side.concerned[label].T[..., None]).any(axis=0)
                labels[label] = labels.get(label, False) | (flags & matters)
        marks = np.where(is_one_sided, np.maximum(marks, MISSING), marks)
        return IntervalAmounts(self.parties, changes, marks, labels, {})


def interval_amounts(
    stretches: Iterable[IntervalValues], starts: Floats, by: str, words: Sequence[str], parties: Sequence[str]
) -> IntervalAmounts:
    """Joins one SPEC's stretches. In an interval that none of them has, no run had rules."""
    shape, labels, concerned = (len(starts), len(parties)), dict[str, Any](), dict[str, Any]()
    dollars, marks = np.full((len(words), *shape), np.nan), np.full(shape, FAILED, np.int8)
    for values in stretches:
        at = starts.searchsorted(values.starts)
        if not (steps := amount_steps(values.steps, by)):
            marks[at] = MISSING
            continue
        axes = steps[0].type.axes
        rows = np.maximum(positions(parties, values.rows(axes)), 0)
        own_dollars, own_marks = _of_stretch(values, steps, words)
        dollars[:, at], marks[at] = own_dollars[..., rows], own_marks[:, rows]
        for note, flags in values.labels(axes):
            label, about = note.node.settings["label"], note.node.settings.get("about", words)
            labels.setdefault(label, np.zeros(shape, bool))[at] |= (flags & (own_marks != NO_ROW))[:, rows]
            concerned.setdefault(label, np.zeros((len(starts), len(words)), bool))[at] |= np.isin(
                words, about
            )
    return IntervalAmounts(parties, dollars, marks, labels, concerned)


def _of_stretch(values: IntervalValues, steps: Sequence[Step], words: Sequence[str]) -> tuple[Floats, Any]:
    """Returns the dollars and the marks. An amount that these rules lack is 0 wherever their net is known."""
    tables = [values[step.node.name] for step in steps]
    dollars, worst = np.zeros((len(words), *tables[0].marks.shape)), np.array(OK, np.int8)
    has_row = np.array(False)
    for step, (figures, marks) in zip(steps, tables, strict=True):
        is_present, is_known = marks < ABSENT, (marks < UNKNOWN) & np.isfinite(figures)
        dollars[words.index(word_of(step))] += np.where(is_known, figures, np.where(is_present, np.nan, 0))
        status = np.maximum(marks % UNKNOWN, np.where(is_known, OK, MISSING))
        worst = np.maximum(worst, np.where(is_present, status, OK))
        has_row = has_row | is_present
    lacking = np.isin(words, list(map(word_of, steps)), invert=True)
    dollars[lacking] = np.where(np.isnan(dollars[words.index(NET)]), np.nan, 0)
    return np.where(has_row, dollars, np.nan), np.where(has_row, worst, NO_ROW)


def totals_differ(qses: IntervalAmounts, types: IntervalAmounts) -> bool:
    """Tells whether some amount adds up to another total by type, in an interval where all are known."""
    own, others = (np.where(side.marks == NO_ROW, 0, side.dollars).sum(axis=2) for side in (qses, types))
    return bool((np.abs(own - others) > 0.01).any())
