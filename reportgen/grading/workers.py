"""Submissions checked in separate processes, so that an endless or greedy one can be stopped alone.

The standard pools cannot kill one task, and break as a whole when a worker dies.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from reportgen import limits
from reportgen.grading.check import check_submission, failed
from reportgen.grading.intake.submissions import Submission
from reportgen.grading.outcome import Outcome
from reportgen.grading.rubric import Rubric

# A fork inherits the imports, and so starts at once; it is safe only on Linux.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self, rubric: Rubric, others: list[Connection]) -> None:
        self.pipe, theirs = _CONTEXT.Pipe()
        inherited = [self.pipe, *others] if sys.platform == "linux" else []
        self.process = _CONTEXT.Process(target=_serve, args=(theirs, rubric, inherited), daemon=True)
        self.process.start()
        theirs.close()
        self.index, self.deadline = -1, 0.0

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def check_all(
    submissions: Sequence[Submission], rubric: Rubric, jobs: int, timeout: float
) -> Generator[tuple[int, Outcome], None, None]:
    """Each submission's index and outcome, as they finish."""
    waiting = list(enumerate(submissions))[::-1]
    busy: dict[Connection, _Worker] = {}
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                worker = idle.pop() if idle else _Worker(rubric, list(busy))
                busy[worker.pipe] = worker
                worker.index, submission = waiting.pop()
                worker.deadline = time.monotonic() + timeout
                with suppress(OSError):  # a dead worker shows when its answer is read
                    worker.pipe.send(submission)
            ready = wait(list(busy), max(0, min(worker.deadline for worker in busy.values()) - time.monotonic()))
            for pipe, worker in list(busy.items()):
                if pipe in ready or time.monotonic() >= worker.deadline:
                    answer = (
                        _answer(pipe) if pipe.poll() else f"Checking took more than {timeout:g} s, and was stopped."
                    )
                    del busy[pipe]
                    if isinstance(answer, str):
                        worker.stop()
                        answer = failed(submissions[worker.index], rubric, answer)
                    else:
                        idle.append(worker)
                    yield worker.index, answer
    finally:
        for worker in [*busy.values(), *idle]:
            worker.stop()


def _answer(pipe: Connection) -> Outcome | str:
    try:
        answer: Outcome | str = pipe.recv()
    except (EOFError, OSError):
        return "Checking ended abruptly, probably for lack of memory."
    return answer


def _serve(pipe: Connection, rubric: Rubric, inherited: list[Connection]) -> None:
    for other in inherited:  # else the pipes would outlive a killed parent, and the workers with them
        other.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _cap_memory()
    gc.freeze()  # else every collection walks through all that was imported
    with suppress(EOFError, OSError):
        while True:
            submission = pipe.recv()
            answer: Outcome | str
            try:
                answer = check_submission(submission, rubric)
            except MemoryError:
                answer = f"Checking needs more than {limits.WORKER_BYTES // limits.MEGABYTE} MB, and was stopped."
            except Exception as error:  # a fault of ours must not cost the instructor the rest of the class
                answer = f"reportgen itself failed on this submission ({type(error).__name__}: {error})."
            pipe.send(answer)


def _cap_memory() -> None:
    if sys.platform == "linux":
        import resource

        mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > mapped + limits.WORKER_BYTES:
            resource.setrlimit(resource.RLIMIT_AS, (mapped + limits.WORKER_BYTES, hard))
