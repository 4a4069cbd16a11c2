"""Gathers the faults of a ruleset, so that all of them are raised as one error."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rdpa.common.errors import RdpaError


class RulesetError(RdpaError):
    """Holds every fault of a ruleset. Its message is that of the first."""

    def __init__(self, faults: Sequence[RdpaError]) -> None:
        first, more = faults[0], len(faults) - 1
        count = "is 1 more fault" if more == 1 else f"are {more} more faults"
        hint = f"{first.hint} There {count}: `rdpa check` lists all." if more else first.hint
        super().__init__(first.cause, hint, first.place, first.code)
        self.faults = tuple(faults)

    def __reduce__(self) -> tuple[Any, ...]:
        return RulesetError, (self.faults,)


class AlreadyReported(Exception):
    """Stops checking a formula or a node whose fault is already recorded."""


def faults_of(error: RdpaError) -> tuple[RdpaError, ...]:
    return error.faults if isinstance(error, RulesetError) else (error,)


@contextmanager
def recording(faults: list[RdpaError]) -> Iterator[None]:
    """Ends the block at a fault, and adds that to `faults` instead of raising it."""
    try:
        yield
    except AlreadyReported:
        pass
    except RdpaError as error:
        faults += faults_of(error)


def raise_any(faults: Iterable[RdpaError]) -> None:
    # A formula that one solve inherits from another would be reported twice.
    if distinct := list({str(fault): fault for fault in faults}.values()):
        raise RulesetError(distinct)
