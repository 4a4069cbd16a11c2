"""Waits for ERCOT's rate limit, and before a retry."""

import time
from collections import deque
from collections.abc import Callable

LONGEST_WAIT = 60.0
# ERCOT allows 30 in a minute. The margins are for a server that counts a little differently.
_REQUESTS, _WINDOW_SECONDS = 29, 61.0
_NOTICEABLE_SECONDS = 10


class Pace:
    """Paces requests. `tell` is given a sentence about a long wait, once for each cause."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._told: set[str] = set()
        self._recent: deque[float] = deque(maxlen=_REQUESTS)

    def now(self) -> float:
        return time.monotonic()

    def wait(self, seconds: float, cause: str) -> None:
        if seconds >= _NOTICEABLE_SECONDS and cause not in self._told:
            self._told.add(cause)
            self._tell(f"Waiting {seconds:.0f} s: {cause}.")
        if seconds > 0:
            time.sleep(seconds)

    def wait_for_turn(self) -> None:
        if len(self._recent) == _REQUESTS:
            cause = "ERCOT allows 30 requests a minute, so there may be more such waits"
            self.wait(self._recent[0] + _WINDOW_SECONDS - self.now(), cause)

    def count_request(self) -> None:
        """Counts a request when its reply starts, the latest time at which the server can have counted it."""
        self._recent.append(self.now())


def backoff(failures: int) -> float:
    return min(2.0 ** (failures - 1), LONGEST_WAIT)
