"""Who pays and who is paid over a whole replay, as its summary has it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rdpa.study.figures.amount_sums import AmountTotal


@dataclass(frozen=True)
class PartyAmounts:
    """One QSE or resource type, as `by` says, under one SPEC. The `change` is from the first SPEC."""

    rules: str
    by: str
    party: str
    in_portfolio: bool
    total: AmountTotal
    change: AmountTotal | None


@dataclass(frozen=True)
class AmountRules:
    """How one SPEC settles the adder: the `revisions` that say so, and the text of each of its `labels`.

    If `types_differ`, its amounts by resource type do not add up to those by QSE. `intervals` counts the
    replay's, of which a portfolio may cover only some.
    """

    rules: str
    revisions: list[str]
    labels: dict[str, str]
    types_differ: bool
    intervals: int


def amounts_of_pair(
    amounts: Sequence[PartyAmounts], first: str, base: str, revised: str
) -> list[PartyAmounts]:
    """Keeps two SPECs, with each change now from `base`. The replay stored them from its `first`."""
    found = {(own.rules, own.by, own.party): own for own in amounts}

    def rebased() -> Iterator[PartyAmounts]:
        for new in (own for own in amounts if own.rules == revised):
            old, origin = (found[rules, new.by, new.party] for rules in (base, first))
            yield replace(new, change=new.change if old is origin else _change_between(old, new, origin))

    return [*(replace(own, change=None) for own in amounts if own.rules == base), *rebased()]


def _change_between(old: PartyAmounts, new: PartyAmounts, first: PartyAmounts) -> AmountTotal | None:
    """Between two later SPECs, the change is known only if their totals leave out the same intervals."""

    def omitted(total: AmountTotal | None) -> object:
        return total and (total.intervals, total.left_out, total.unknown)

    if new is first:
        return old.change and replace(
            old.change, dollars={word: own and -own for word, own in old.change.dollars.items()}
        )
    is_whole = not any(own.total.left_out or own.total.unknown for own in (old, new))
    alike = (old.total, new.total, old.change, new.change)
    if not is_whole and any(omitted(total) != omitted(first.total) for total in alike):
        return None
    pairs = ((word, old.total.dollars[word], after) for word, after in new.total.dollars.items())
    return replace(
        new.total,
        dollars={
            word: None if before is None or after is None else round(after - before, 2)
            for word, before, after in pairs
        },
        labels=list(dict.fromkeys([*old.total.labels, *new.total.labels])),
    )
