"""Answers runs in order, where each depends on the one before it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.evaluate.published.answers import Answers
from rdpa.evaluate.published.memory import HandedValues, RunsMemory, memory_texts, read_memories, rounded
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.intervals.lowering import interval_rules


class InOrder(NamedTuple):
    """Each run was handed `from_runs` by the one before it, and gives `handed_on` to the next."""

    answers: Answers
    from_runs: list[str | None]
    handed_on: list[str | None]
    lacks_offers: Flags  # what it was handed is not known, and the model could tell
    last_lacks_offers: bool = False  # the same for what the last run hands on


def answer_in_order(
    answer: Callable[[RunsMemory], Answers],
    compiled: CompiledRules,
    from_intervals: Sequence[str | None],
    follows: Flags,
    known: Sequence[str | None],
) -> InOrder:
    """Answers all the runs, hands each one's values to the next, and repeats until nothing changes.

    `follows` flags the runs that come straight after the one before. `known` has what any run is handed from
    elsewhere. Each pass is right for at least one more run, so a rule that never forgets takes one for each.
    """
    plan, size = interval_rules(compiled), len(follows)
    fixed, steps = read_memories(compiled, from_intervals), plan.previous_of_runs
    given = read_memories(compiled, known) if steps else {}
    is_known, before = (
        np.array([text is not None for text in known] if steps else [], bool),
        np.arange(size) - 1,
    )
    memory, ends = dict(given), dict[str, HandedValues]()
    while True:
        answers, is_priced = answer({**fixed, **memory}), np.ones(size, bool)
        if not steps:
            return InOrder(answers, [None] * size, [None] * size, ~is_priced)
        for _, failed in answers.failures:
            is_priced &= ~failed
        for name, step in steps.items():
            ends[name] = rounded(*answers.ends(step.delayed["previous"])).only(is_priced)
        shifted = {name: values.take(before).only(follows & ~is_known) for name, values in ends.items()}
        shifted |= {name: given[name].where(is_known, shifted[name]) for name in given.keys() & steps}
        if shifted.keys() == memory.keys() and all(
            values.equals(memory[name]) for name, values in shifted.items()
        ):
            break
        memory = shifted

    def is_unknown(values_by_name: RunsMemory) -> Flags:
        found = np.zeros(size, bool)
        for name, values in values_by_name.items():
            if plan.needs_offers(steps[name].delayed["previous"]):
                found |= (values.is_given & (values.low < values.high)).any(axis=1)
        return found

    from_runs = [own or text for own, text in zip(known, memory_texts(compiled, memory, size), strict=True)]
    handed_on = memory_texts(compiled, ends, size)
    return InOrder(answers, from_runs, handed_on, is_unknown(memory) & follows, is_unknown(ends)[-1])
