"""Several faults of a ruleset, raised as one error."""

from collections.abc import Iterable, Sequence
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


def raise_any(faults: Iterable[RdpaError]) -> None:
    # A formula that one solve inherits from another would be reported twice.
    if distinct := list({str(fault): fault for fault in faults}.values()):
        raise RulesetError(distinct)
