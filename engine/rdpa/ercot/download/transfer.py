"""Downloads the files of a plan, so that one which keeps failing does not hold up the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from rdpa.common.grouping import grouped
from rdpa.ercot.download.connection import RequestFailure, UntrustedServer
from rdpa.ercot.download.folder import Folder
from rdpa.ercot.download.pacing import LONGEST_WAIT, Pace, backoff
from rdpa.ercot.download.posting import ReportFile, Route
from rdpa.ercot.download.servers import Server

Progress = Callable[[str, int, int], None]
"""A callback that is given the task, the count done, and the total or 0."""

_ROUNDS = 5  # a file may be listed a little before it can be downloaded
_FIRST_TRIES = 3  # tries of a request in the first round; a later round is itself a retry
_MOST_FAILURES_IN_A_ROW = 25  # well over the 10 halvings that find one bad file among 1,000


@dataclass(repr=False)
class Transfer:
    files: Sequence[ReportFile]
    servers: Sequence[Server]
    folder: Folder
    pace: Pace
    progress: Progress
    _done: int = 0
    _untrusted: set[Route] = field(default_factory=set)

    def run(self) -> None:
        """Downloads in rounds, until each file is either saved or has its `failure` set."""
        pending = list(self.files)
        for number in range(1, _ROUNDS + 1):
            self.progress("Downloading", self._done, len(self.files))
            is_up = self._round(pending, _FIRST_TRIES if number == 1 else 1)
            pending = [file for file in _pending(pending) if file.ids.keys() - self._untrusted]
            if not pending or number == _ROUNDS:
                return
            if not is_up:
                # Make one more pass, in reverse, in case a run of bad files only looked like an outage.
                self.pace.wait(LONGEST_WAIT, "many requests in a row have failed")
                self._round(pending[::-1], 1)
                return
            self.pace.wait(backoff(number), "some files failed")

    def _round(self, files: Sequence[ReportFile], tries: int) -> bool:
        """Tries each pending file on each server that lists it. Returns False if a server seems down."""
        outcomes = [
            self._get_all(server, listed, tries)
            for of_product in grouped((file.product, file) for file in files).values()
            for server in self.servers
            if (listed := [file for file in _pending(of_product) if server.route in file.ids])
        ]
        return all(outcomes)

    def _get_all(self, server: Server, files: list[ReportFile], tries: int) -> bool:
        """Downloads in batches. A failed batch is halved, since one bad file or its size may be the cause."""
        size = server.batch_size(files[0].product) if len(files) > 1 else 1
        stack = [(files[at : at + size], tries) for at in reversed(range(0, len(files), size))]
        failures = 0
        while stack:
            batch, own_tries = stack.pop()
            try:
                self._get(server, batch, 1 if failures else own_tries)
            except UntrustedServer as failure:
                self._untrusted.add(server.route)
                for file in _pending(files):
                    file.failure = str(failure)
                break
            except RequestFailure as failure:
                failures += 1
                is_down = failures == _MOST_FAILURES_IN_A_ROW
                for file in _pending(files) if is_down else batch:
                    file.failure = str(failure)
                if is_down:
                    return False
                if half := len(batch) // 2:
                    stack += [(batch[half:], 1), (batch[:half], 1)]
            else:
                failures = 0
                self.progress("Downloading", self._done, len(self.files))
                if left_out := _pending(batch):
                    stack.append((left_out, 1))
        return True

    def _get(self, server: Server, batch: Sequence[ReportFile], tries: int) -> None:
        by_id = {file.ids[server.route]: file for file in batch}
        try:
            staged = server.get(batch[0].product, list(by_id), self.folder.staging, tries)
            self.folder.place({by_id[number]: path for number, path in staged.items()})
        finally:
            self.folder.empty_staging()
        self._done += len(staged)


def _pending(files: Sequence[ReportFile]) -> list[ReportFile]:
    return [file for file in files if not (file.is_saved or file.is_blocked)]
