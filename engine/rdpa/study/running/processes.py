"""Reads files and prices days in local processes: plain interpreters, fed over pipes.

multiprocessing's workers would run the caller's script again, and outlive a parent that is killed. loky's
warn on standard error when their memory grows or the parent is killed, and leave helper processes behind.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import Any

from rdpa.common.errors import RdpaError

_ATTEMPTS = 2
_THREAD_LIMITS = ("POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# Ctrl-C reaches every process of a terminal; only the parent should answer it.
_WORKER_SCRIPT = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    f"from {__name__} import serve; serve()"
)

_Worker = subprocess.Popen[bytes]


class ProcessPool:
    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count)
        self._started: list[_Worker] = []
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self._closed = False
        self._starting = threading.Lock()
        for _ in range(min(count, os.cpu_count() or 1)):
            self._idle.put(self._start())

    def close(self) -> None:
        with self._starting:
            self._closed = True
        for worker in self._started:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._started:
            with suppress(OSError), worker:  # closes its pipes and waits for it
                pass

    def map_unordered(self, work: Callable[[Any], Any], jobs: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Yields each job's number and result as it finishes. A lost worker's job goes to a new worker."""
        numbers = {self._threads.submit(self._run, work, job): number for number, job in enumerate(jobs)}
        for future in as_completed(numbers):
            yield numbers.pop(future), future.result()

    def _start(self) -> _Worker:
        with self._starting:
            if self._closed:
                raise RdpaError("The replay was stopped.")
            command = [sys.executable, "-P", "-c", _WORKER_SCRIPT, *map(str, sys.path)]
            env = os.environ | dict.fromkeys(_THREAD_LIMITS, "1")
            try:
                worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env)
            except OSError as error:
                raise RdpaError(f"A worker cannot start: {error.strerror}.", "Try fewer workers.") from None
            self._started.append(worker)
            return worker

    def _run(self, work: Callable[[Any], Any], job: Any) -> Any:
        for attempt in range(_ATTEMPTS):
            worker = self._start() if attempt else self._any_worker()
            assert worker.stdin and worker.stdout
            try:
                pickle.dump((work, job), worker.stdin)
                worker.stdin.flush()
                answer = pickle.load(worker.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                continue
            self._idle.put(worker)
            if isinstance(answer, Exception):
                raise answer
            return answer
        raise workers_died_error(job)

    def _any_worker(self) -> _Worker:
        try:
            return self._idle.get_nowait()
        except queue.Empty:
            return self._start()


def workers_died_error(job: object) -> RdpaError:
    cause = f"Workers keep dying on {job}, perhaps for lack of memory."
    return RdpaError(cause, "Run the same command with fewer workers; the finished days are kept.")


def serve() -> None:
    """Runs a worker. Jobs run in a thread, so that this one sees at once when the parent is gone."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # keeps what a solver prints out of the answers

    def answer(work: Callable[[Any], Any], job: Any) -> None:
        try:
            outcome = work(job)
        except Exception as error:
            outcome = error
        try:
            pickle.dump(outcome, answers)
            answers.flush()
        except Exception:
            os._exit(1)

    thread = ThreadPoolExecutor(1)
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            thread.submit(answer, *pickle.load(sys.stdin.buffer))
    os._exit(0)
