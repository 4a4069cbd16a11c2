"""A replay's warnings from the 15-minute clock: the rules' own notes, and what their values rest on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from rdpa.common.grouping import grouped
from rdpa.common.notes import Note
from rdpa.common.times import day_of, from_seconds
from rdpa.common.wording import counted, dollars, listed, to_the_minute
from rdpa.evaluate.intervals.marks import FAILED, GAP, MISSING, NEEDS_OFFERS
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import QUARTER
from rdpa.rules.compile.compiler import Step
from rdpa.rules.operations.settlement import INTERVAL_NOTE
from rdpa.study.running.plan import Plan

_MINUTES_AN_HOUR = 60
_IN_DOUBT = "past-in-doubt"
_DOUBTS = {
    MISSING: "a value that is missing",
    NEEDS_OFFERS: "runs that need offers",
    GAP: "a gap in the runs",
    FAILED: "runs that failed",
}


@dataclass
class _Occasions:
    """The intervals in which one thing held under one SPEC. Times are their starts."""

    first: float
    last: float = -np.inf
    intervals: int = 0
    periods: int = 0
    lead: str = ""  # of a `replay_warning`, which words its own figures

    def add(self, starts: np.ndarray, apart: float) -> None:
        self.periods += int((np.diff(starts, prepend=self.last) >= apart).sum())
        self.intervals, self.last = self.intervals + len(starts), float(starts[-1])


class IntervalNotes:
    """It must be given each SPEC's intervals in time order."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str, str, str], _Occasions] = {}  # by code, node, text and SPEC
        self._varying: dict[str, None] = {}
        self._unread: dict[str, dict[str, float]] = {}  # by SPEC and a portfolio's column, from when

    def add(self, rules: str, values: IntervalValues) -> None:
        self._varying |= dict.fromkeys(values.varying)
        for column in values.unread_columns:
            self._unread.setdefault(rules, {}).setdefault(column, float(values.starts[0]))
        for name, step in values.steps.items():
            is_warning = step.node.operation == INTERVAL_NOTE.name and "label" not in step.node.settings
            if is_warning and (holds := values[name].value[:, 0]).any():
                self._add_note(rules, values, step, np.flatnonzero(holds))
            elif name in values.plan.feedback:
                self._add_doubts(rules, values, name)

    def _add_doubts(self, rules: str, values: IntervalValues, name: str) -> None:
        """Notes where runs are handed a value that is marked. One with no value at all has its own note."""
        table, marks = values[name]
        # Nothing is said of a quiet latch that is off, which most replays have.
        is_noted = (table != 0) | (not values.plan.compiled.steps[name].node.settings.get("quiet"))
        for mark, doubt in _DOUBTS.items():
            if (at := ((marks == mark) & is_noted).any(axis=1)).any():
                text = f"`{name}` rests on {doubt}, so the prices that read it may be wrong"
                self._occasions((_IN_DOUBT, name, text, rules), values.starts[at])

    def _occasions(self, key: tuple[str, str, str, str], starts: np.ndarray, apart: float = 0) -> _Occasions:
        occasions = self._found.setdefault(key, _Occasions(float(starts[0])))
        occasions.add(starts, apart)
        return occasions

    def _add_note(self, rules: str, values: IntervalValues, step: Step, at: np.ndarray) -> None:
        settings = step.node.settings
        name = settings.get("of", step.node.name)
        key = name, name, " ".join(settings["text"].split()), rules
        if "price" not in settings:
            self._occasions(key, values.starts[at])
            return
        at_least, needed, within = (
            float(values.of_formula(step.formulas[slot]).value[at[0], 0])
            for slot in ("at_least", "needed", "within")
        )
        occasions = self._occasions(key, values.starts[at], within * 60)
        span = f"of the {within / _MINUTES_AN_HOUR:g} hours" if np.isfinite(within) else "hours in all, up"
        occasions.lead = occasions.lead or (
            f"`{settings['price']}` was {dollars(at_least)} or more for "
            f"{needed / _MINUTES_AN_HOUR:g} {span} to "
            f"{to_the_minute(from_seconds(occasions.first + QUARTER))}"
        )

    def warnings(self) -> Iterator[Note]:
        """Says what a note means only once, after the last of the SPECs that differ in when it held."""
        by_note = grouped((key[:3], (key[3], occasions)) for key, occasions in self._found.items())
        for (code, name, text), found in by_note.items():
            alike = grouped((_sentence(code, text, occasions), rules) for rules, occasions in found)
            notes = [
                Note(code, sentence, nodes=(name,), rules=tuple(rules)) for sentence, rules in alike.items()
            ]
            yield from notes[:-1]
            yield (
                replace(notes[-1], template=f"{notes[-1].template} {text}") if found[0][1].lead else notes[-1]
            )
        for text, specs in grouped((_unread_text(own), rules) for rules, own in self._unread.items()).items():
            yield Note("portfolio-columns-unread", text, rules=tuple(specs))
        for formula in self._varying:
            text = (
                f"`{formula}` is read by interval, but changes within some, and there its mean is used. "
                "Give it for whole intervals, or read it through a `mean`."
            )
            yield Note("input-varies", text)


def _unread_text(columns: Mapping[str, float]) -> str:
    names, day = listed([f"`{name}`" for name in columns]), day_of(min(columns.values()))
    return (
        f"The portfolio's figures in {names} go unused under {{rules}}, "
        f"whose rules on {day} have no amount on them."
    )


def _sentence(code: str, text: str, occasions: _Occasions) -> str:
    if occasions.lead:
        again = (
            f", and again in {counted(occasions.periods - 1, 'later period')}"
            if occasions.periods > 1
            else ""
        )
        return f"Under {{rules}}, {occasions.lead}{again}."
    when = f"{counted(occasions.intervals, 'interval')} from {to_the_minute(from_seconds(occasions.first))}"
    if code == _IN_DOUBT:
        return f"Under {{rules}}, {text} in {when}."
    return f"{text} This applies to {when}, under {{rules}}."


def serial_warnings(plan: Plan) -> Iterator[Note]:
    """Names each `previous` that depends on itself, since it may keep days from being priced side by side."""
    found: dict[str, None] = {}
    for period in (period for periods in plan.periods.values() for period in periods):
        compiled = period.ruleset.compiled
        for node in (step.node for step in compiled.of_operation("previous")):
            later = nx.descendants(compiled.graph_over_time, node.name) | {node.name}
            if not node.settings.get("quiet") and not later.isdisjoint(
                compiled.graph_over_time.pred[node.name]
            ):
                found[node.name] = None
    for name in found if len(plan.catalog.days) > 1 else ():
        text = (
            f"`{name}` depends on its own earlier values. For as long as it never forgets them, "
            "the replay is serial: each day waits for the one before, whatever the number of workers."
        )
        yield Note("serial-rule", text, nodes=(name,))
