"""Reads files and prices days on a Dask cluster. Results come back to the client, and only it writes."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from rdpa.common.errors import RdpaError
from rdpa.common.text import command_line
from rdpa.study.running.processes import workers_died_error

_CONNECT_SECONDS = 10
_FIRST_WORKER_SECONDS = 120
_JOBS_IN_FLIGHT = 1024


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            hint = 'Install rdpa[cluster] (in a clone: `pip install ".[cluster]"`), or use --workers N.'
            raise RdpaError("--scheduler needs Dask, which is not installed.", hint) from None
        self._address = address
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            hint = "Give the address that `dask scheduler` prints, as in tcp://HOST:8786."
            raise RdpaError(f"No Dask scheduler answers at '{address}' ({error}).", hint) from None

    def close(self) -> None:
        self._client.close()

    def map_unordered(self, work: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Yields each job's number and result as it finishes. Dask gives a lost worker's jobs to another."""
        try:
            if jobs:
                self._wait_for_a_worker()
            yield from self._results(work, jobs)
        except (OSError, CancelledError):
            cause = f"The scheduler at {self._address} was lost, or it cancelled the work."
            raise RdpaError(cause, "Run the same command again; the finished days are kept.") from None
        except ImportError as error:
            raise RdpaError(f"A worker lacks a module: {error}.", "Install rdpa on every worker.") from None

    def _wait_for_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            hint = f"Start some with `{command_line('dask', 'worker', self._address, '--nthreads', '1')}`."
            raise RdpaError(f"The scheduler at {self._address} has no workers.", hint) from None

    def _results(self, work: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        waiting, numbers, running = enumerate(jobs), {}, self._dask.as_completed(loop=self._client.loop)

        def submit(count: int) -> None:
            for number, job in islice(waiting, count):
                packed = pickle.dumps((work, job))  # so that the scheduler does not unpack it
                future = self._client.submit(_run_packed_job, packed, pure=False, priority=-number)
                numbers[future.key] = number
                running.add(future)

        submit(_JOBS_IN_FLIGHT)
        for future in running:
            number = numbers.pop(future.key)
            try:
                result = pickle.loads(future.result())
            except self._dask.KilledWorker:
                raise workers_died_error(jobs[number]) from None
            future.release()
            submit(1)
            yield number, result


def _run_packed_job(packed: bytes) -> bytes:
    work, job = pickle.loads(packed)
    return pickle.dumps(work(job))
