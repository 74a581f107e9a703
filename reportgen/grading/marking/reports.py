"""A student's report for the marking page, built anew from its sources in a process of its own."""

from __future__ import annotations

import re
import threading
from contextlib import suppress
from dataclasses import dataclass, replace

from reportgen import limits
from reportgen.analysis.analyse import analyse
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import ExperimentError, InputError, Problems
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.text import Prose
from reportgen.grading.intake.slips import read_work
from reportgen.grading.intake.submission import Submission
from reportgen.grading.workers import Failure, Worker, readable

_KEPT = 40  # reports, for going back and forth


@dataclass(frozen=True)
class Shown:
    """The report as HTML, which is empty if it cannot be built; and the texts behind it, by name."""

    page: str = ""
    sources: tuple[tuple[str, str], ...] = ()


def shown(submission: Submission) -> Shown:
    try:
        folder, name = submission.open()
    except InputError:
        return Shown()
    page = ""
    with suppress(ExperimentError):
        work = read_work(folder, name, has_conventions=True)
        page = "" if work.faults else _page(work.experiment)
    texts = []
    for used, content in folder.used.items():
        if (used == name or used.lower().endswith((".md", ".markdown"))) and len(content) <= limits.EXPERIMENT_BYTES:
            texts.append((used, decode(content)[0]))
    return Shown(page, tuple(texts))


def _page(experiment: Experiment) -> str:
    """A slip must not hide the report: its line is shown as typed, and what else fails is left out."""
    from reportgen.report.build import html_page

    for _ in range(3):
        try:
            return html_page(analyse(experiment, Problems()))
        except ExperimentError as error:
            experiment = _mended(experiment, {(p.location.file, p.location.line) for p in error.problems})
    return html_page(analyse(replace(experiment, results=(), graphs=(), compare=()), Problems()))


def _mended(experiment: Experiment, faulty: set[tuple[str, int]]) -> Experiment:
    def as_typed(prose: Prose) -> Prose:
        lines = prose.text.split("\n")
        for number, line in enumerate(lines):
            if (prose.line(number).file, prose.line(number).line) in faulty:
                lines[number] = re.sub(r"\{(?=\{)|!(?=\[)", "\\g<0>\u200a", line)
        return replace(prose, text="\n".join(lines))

    text = {key: as_typed(prose) for key, prose in experiment.text.items()}
    return replace(experiment, text=text, report=experiment.report and as_typed(experiment.report))


class Reports:
    """Builds one report at a time. The process is spawned, since a server's threads make a fork unsafe."""

    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self._lock = threading.Lock()
        self._worker: Worker[Shown] | None = None
        self._built: dict[str, Shown] = {}

    def of(self, submission: Submission) -> Shown:
        if found := self._built.get(submission.file):
            return found
        with self._lock:
            if submission.file not in self._built:
                self._built = dict(list(self._built.items())[-_KEPT:]) | {submission.file: self._build(submission)}
            return self._built[submission.file]

    def _build(self, submission: Submission) -> Shown:
        worker = self._worker = self._worker or Worker(shown, "spawn")
        worker.give(submission, self.timeout)
        while (answer := worker.answer(bool(readable([worker])))) is None:
            pass
        if isinstance(answer, Failure):
            self.close()
            return Shown()
        return answer

    def close(self) -> None:
        if worker := self._worker:
            self._worker = None
            worker.stop()
