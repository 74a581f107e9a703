"""Submissions handled in separate processes, so that an endless or greedy one can be stopped alone.

The standard pools cannot kill one task, and break as a whole when a worker dies.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, Generic, TypeVar

from reportgen import limits
from reportgen.grading.check import check_submission, failed
from reportgen.grading.intake.submission import Submission
from reportgen.grading.outcome import Outcome
from reportgen.grading.rubric import Rubric

T = TypeVar("T")

# A fork inherits the imports, and so starts at once; it is safe only on Linux.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_MOST_ON_WINDOWS = 60  # pipes that it can wait for
_STARTING = 120.0  # seconds that a worker may take over its imports
_STOPS = {signal.SIGINT, signal.SIGTERM}


@dataclass(frozen=True)
class Failure:
    reason: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Worker(Generic[T]):
    """A process that does `task` for one submission at a time. `others` are pipes that a fork must not keep open."""

    def __init__(self, task: Callable[[Submission], T], method: str, others: Sequence[Connection] = ()) -> None:
        context: Any = multiprocessing.get_context(method)
        self.pipe, theirs = context.Pipe()
        inherited = [self.pipe, *others] if method == "fork" else []
        self.process = context.Process(target=_serve, args=(theirs, task, inherited), daemon=True)
        self.process.start()
        theirs.close()
        self.is_ready, self.timeout, self.deadline = False, 0.0, 0.0

    def give(self, submission: Submission, timeout: float) -> None:
        """The time limit runs from when the worker is ready."""
        self.timeout, self.deadline = timeout, time.monotonic() + (timeout if self.is_ready else _STARTING)
        with suppress(OSError):  # a dead worker shows when its answer is read
            self.pipe.send(submission)

    def answer(self, is_readable: bool) -> T | Failure | None:
        """None while it is still at work. After a Failure the worker must be stopped."""
        if not is_readable and time.monotonic() < self.deadline:
            return None
        try:
            if not is_readable and not self.pipe.poll():  # which on Windows raises for a dead worker
                return Failure(f"Checking took more than {self.timeout:g} s, and was stopped.")
            answer: T | Failure | None = self.pipe.recv()
        except (EOFError, OSError):
            return Failure("Checking ended abruptly, probably for lack of memory.")
        if not self.is_ready:
            self.is_ready, self.deadline = True, time.monotonic() + self.timeout
        return answer

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def readable(workers: Sequence[Worker[T]]) -> list[Any]:
    """The pipes that have news, once one has, or a deadline has come."""
    patience = max(0, min(worker.deadline for worker in workers) - time.monotonic())
    return wait([worker.pipe for worker in workers], patience)


def check_all(
    submissions: Sequence[Submission], rubric: Rubric, jobs: int, timeout: float
) -> Generator[tuple[int, Outcome], None, None]:
    """Each submission's index and outcome, as they finish."""
    waiting, task = list(enumerate(submissions))[::-1], partial(check_submission, rubric=rubric)
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    busy: dict[Worker[Outcome], int] = {}
    idle: list[Worker[Outcome]] = []
    finished: list[tuple[int, Outcome]] = []
    try:
        while True:
            while waiting and len(busy) < jobs:
                with _stops_held():
                    worker = idle.pop() if idle else Worker(task, START_METHOD, [other.pipe for other in busy])
                    busy[worker], submission = waiting.pop()
                worker.give(submission, timeout)
            yield from finished  # only now, so that no worker waits for the caller
            if not busy:
                return
            ready, finished = readable(list(busy)), []
            for worker, index in list(busy.items()):
                if (answer := worker.answer(worker.pipe in ready)) is None:
                    continue
                del busy[worker]
                if isinstance(answer, Failure):
                    worker.stop()
                    answer = failed(submissions[index], rubric, answer.reason)
                else:
                    idle.append(worker)
                finished.append((index, answer))
    finally:
        for worker in [*busy, *idle]:
            worker.stop()


@contextmanager
def _stops_held() -> Iterator[None]:
    """Python swallows an interrupt that arrives in a fork's hooks, and a new worker has no handlers of its own yet."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection, task: Callable[[Submission], object], inherited: list[Connection]) -> None:
    for other in inherited:  # else the pipes would outlive a killed parent, and the workers with them
        other.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    _cap_memory()
    gc.freeze()  # else every collection walks through all that was imported
    with suppress(EOFError, OSError):
        pipe.send(None)  # ready
        while True:
            submission = pipe.recv()
            try:
                answer = task(submission)
            except MemoryError:
                megabytes = limits.WORKER_BYTES // limits.MEGABYTE
                answer = Failure(f"Checking needs more than {megabytes} MB, and was stopped.")
            except Exception as error:  # a fault of ours must not cost the instructor the rest of the class
                answer = Failure(f"reportgen itself failed on this submission ({type(error).__name__}: {error}).")
            pipe.send(answer)


def _cap_memory() -> None:
    if sys.platform == "linux":
        import resource

        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > mapped + limits.WORKER_BYTES:
            resource.setrlimit(resource.RLIMIT_AS, (mapped + limits.WORKER_BYTES, hard))
