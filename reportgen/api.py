"""The Python interface. Its imports wait for the call, so that `import reportgen` is instant."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reportgen.analysis.outcome import Analysis


def analyse(path: str | PathLike[str], *, allow_outside: bool = False) -> Analysis:
    """Compute everything in an experiment file. Raises ExperimentError for bad input."""
    from reportgen.analysis.analyse import analyse_file
    from reportgen.experiment.load import folder_of

    return analyse_file(folder_of(Path(path), allow_outside), Path(path).name)


def build(
    path: str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    format: str | None = None,
    language: str | None = None,
    template: str | PathLike[str] | None = None,
    embed: bool = True,
    allow_outside: bool = False,
    pdf_engine: str = "auto",
) -> Path:
    """Write an experiment's report, and return its path. The arguments are those of `reportgen build`."""
    from reportgen.report.build import Options, build_report, destination

    target, kind = destination(Path(path), None if output is None else Path(output), format)
    options = Options(language, None if template is None else Path(template), embed, allow_outside, pdf_engine)
    build_report(Path(path), target, kind, options)
    return target
