"""Each party's amounts over days, months and the whole replay."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats, positions
from rdpa.evaluate.intervals.marks import FAILED, GAP, STATUSES
from rdpa.rules.intervals.amounts import NET
from rdpa.study.figures.party_amounts import NO_ROW, IntervalAmounts

# What is added up. Each goes with a word, a mark or a label.
_DOLLARS, _UNKNOWN, _MARKED, _LEFT_OUT, _LABELLED = "dollars", "unknown", "marked", "left out", "labelled"
_Key = tuple[str, Any]


@dataclass(frozen=True)
class AmountTotal:
    """One party's `dollars`, by the word of each amount. Below 0 is paid to it, and None is not known.

    The net is over `intervals`, and `left_out` counts the others by status. `unknown` counts, for each part,
    the further intervals in which it alone is not known, and so is not in the net.
    """

    dollars: dict[str, float | None]
    intervals: int
    left_out: dict[str, int]
    unknown: dict[str, int]
    labels: list[str]

    @property
    def net(self) -> float | None:
        return self.dollars[NET]


@dataclass(frozen=True)
class AmountSums:
    """Dollars and counts of intervals, by period and party. The first party stands for any other."""

    words: Sequence[str]
    parties: Sequence[str]
    sums: Mapping[_Key, Any]

    @classmethod
    def of(cls, amounts: IntervalAmounts, words: Sequence[str], firsts: Sequence[int]) -> "AmountSums":
        """Adds up periods that begin at those intervals."""
        has_row, is_blank = amounts.marks != NO_ROW, np.isnan(amounts.dollars)
        terms: dict[_Key, Any] = {(_LABELLED, label): flags for label, flags in amounts.labels.items()}
        for word, dollars, blanks in zip(words, amounts.dollars, is_blank, strict=True):
            terms |= {(_DOLLARS, word): np.where(blanks, 0, dollars), (_UNKNOWN, word): blanks & has_row}
        for mark in np.flatnonzero(np.bincount(amounts.marks[has_row])).tolist():
            is_marked = amounts.marks == mark
            terms |= {(_MARKED, mark): is_marked, (_LEFT_OUT, mark): is_marked & is_blank[-1]}
        sums = {key: np.add.reduceat(term, firsts, dtype=float) for key, term in terms.items()}
        return cls(words, amounts.parties, sums)

    def added_to(self, earlier: "AmountSums | None") -> "AmountSums":
        """Adds all its periods to the one period of `earlier`, whose parties must be among its own."""
        sums = {key: table.sum(axis=0, keepdims=True) for key, table in self.sums.items()}
        if earlier:
            rows = np.maximum(positions(self.parties, earlier.parties), 0)
            sums |= {key: table[:, rows] + sums.get(key, 0) for key, table in earlier.sums.items()}
        return AmountSums(self.words, self.parties, sums)

    def _of_kind(self, kind: str) -> dict[Any, Any]:
        return {name: table for (own, name), table in self.sums.items() if own == kind}

    @cached_property
    def all_intervals(self) -> Any:
        return sum(self._of_kind(_MARKED).values(), np.zeros_like(self.left_out))

    @property
    def left_out(self) -> Any:
        return self.sums[_UNKNOWN, NET]

    @property
    def worst_marks(self) -> Any:
        marks = ((counts > 0) * mark for mark, counts in self._of_kind(_MARKED).items())
        return np.max([np.zeros(self.left_out.shape, int), *marks], axis=0)

    @property
    def labels(self) -> dict[str, Any]:
        return {label: counts > 0 for label, counts in self._of_kind(_LABELLED).items()}

    def dollars(self, word: str) -> Floats:
        """Gives the sums to the cent. A 0 is blank if the unknown intervals may be those with an adder."""
        sums, unknown = self.sums[_DOLLARS, word], self.sums[_UNKNOWN, word]
        cents = np.round(sums + np.sign(sums) * 5e-7, 2) + 0.0  # a half rounds up, as in the views
        without_runs = sum(self.sums.get((_LEFT_OUT, mark), 0) for mark in (GAP, FAILED))
        is_blank = (unknown == self.all_intervals) | ((cents == 0) & (unknown > without_runs))
        return np.where(is_blank, np.nan, cents)

    def totals(self) -> Iterator[AmountTotal]:
        """Yields each party's first period."""
        dollars = {word: self.dollars(word)[0].tolist() for word in self.words}
        labels, left_out = self.labels, sorted(self._of_kind(_LEFT_OUT).items())
        unknown = {word: counts - self.left_out for word, counts in self._of_kind(_UNKNOWN).items()}
        for at in range(len(self.parties)):
            yield AmountTotal(
                {word: None if np.isnan(own[at]) else own[at] for word, own in dollars.items()},
                int(self.all_intervals[0, at] - self.left_out[0, at]),
                {STATUSES[mark]: int(counts[0, at]) for mark, counts in left_out if counts[0, at]},
                {word: int(counts[0, at]) for word, counts in unknown.items() if counts[0, at] > 0},
                [label for label, flags in labels.items() if flags[0, at]],
            )
