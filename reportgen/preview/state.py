"""What the preview shows: the last good report, and what is wrong with the file now."""

from __future__ import annotations

import threading
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportgen.errors import ExperimentError, Location, Problem
from reportgen.preview.recalculation import Recalculation
from reportgen.report.build import Options, Report
from reportgen.report.drawing import Drawer


@dataclass(frozen=True)
class Snapshot:
    """What the preview shows now.

    `version` rises with every build; `page_version` is that of the last good one, or 0.
    """

    version: int = 0
    page_version: int = 0
    page: bytes = b""
    messages: tuple[dict[str, Any], ...] = ()


class Preview:
    def __init__(self, source: Path, options: Options) -> None:
        self.source = source
        self.options = options
        self.snapshot = Snapshot()
        self.inputs = {source.resolve()}
        self._drawer = Drawer()  # which redraws only the plots that an edit has changed
        self._recalculation = Recalculation()
        self._building = threading.Lock()  # Matplotlib's settings are global

    def rebuild(self) -> None:
        old, report = self.snapshot, Report(self.source, self.options, self._drawer, self._recalculation.analyse)
        try:
            page = self._rendered(report, "html")
        except ExperimentError as error:
            if self._recalculation.reused:  # a new analysis finds all the faults, each at its present line
                self._recalculation.forget()
                self.rebuild()
                return
            messages = tuple(_message("error", p.location, p.message, p.fix) for p in error.problems)
            self.inputs = self.inputs | report.inputs  # a failed build may not have got to all of them
            self.snapshot = Snapshot(old.version + 1, old.page_version, old.page, messages)
            return
        notices = [replace(n, location=self._recalculation.placed(n.location)) for n in report.analysis.notices]
        notices.sort(key=lambda notice: (notice.advice, notice.location.line))
        messages = tuple(_message("advice" if n.advice else "warning", n.location, n.message) for n in notices)
        self.inputs = report.inputs
        self.snapshot = Snapshot(old.version + 1, old.version + 1, page, messages)

    def pdf(self) -> bytes:
        return self._rendered(Report(self.source, self.options, self._drawer), "pdf")

    def _rendered(self, report: Report, kind: str) -> bytes:
        target = self.source.with_suffix(f".{kind}")
        with self._building:
            try:
                return report.render(target, kind)[target]
            except ExperimentError:
                raise
            except Exception as error:  # a fault of ours must not end the evening's preview
                message = f"reportgen itself failed ({type(error).__name__}: {error})"
                raise ExperimentError(Problem(Location(str(self.source)), message, "undo the last change")) from error


def _message(level: str, where: Location, text: str, fix: str = "") -> dict[str, Any]:
    place = Path(where.file).name + (f", line {where.line}" if where.line else "")
    excerpt = "\n".join(where.excerpt()) if level == "error" else ""
    return {"level": level, "place": place, "text": text, "excerpt": excerpt, "fix": fix}
