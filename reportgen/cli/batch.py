"""Building one report or several."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from reportgen.cli.terminal import print_notices
from reportgen.errors import ExperimentError
from reportgen.output import write_files
from reportgen.report.build import Options, Report, destination
from reportgen.report.drawing import Drawer
from reportgen.report.output_formats import KINDS


def build_all(
    files: Sequence[Path], output: str | None, kind: str | None, options: Options, strict: bool, drawer: Drawer
) -> int:
    """Builds each report, and gives the exit status. One bad file does not stop the others."""
    sources = list({source.resolve(): source for source in files}.values())
    folder = None if output is None else Path(output)
    several = len(sources) > 1
    if several and folder and folder.suffix.lower()[1:] in KINDS and not folder.is_dir():
        raise click.UsageError("with several files, -o names a folder; choose the format with --format")
    is_folder = several or (output or "").endswith(("/", os.sep))
    names = _distinct_names(sources) if several and folder else sources
    built: dict[Path, Report] = {}
    inputs, status = set(sources), 0
    for source, name in zip(sources, names, strict=True):
        try:
            target, chosen = destination(name, folder, kind, is_folder)
            report = Report(source, options, drawer)
            content = report.render(target, chosen)
            inputs |= report.inputs
            write_files(content, inputs)
        except ExperimentError as error:
            click.echo(error, err=True)
            status = 2
            continue
        built[target] = report
        print_notices(report.analysis.notices)
        click.echo(f"Wrote {target}")
        status = max(status, int(strict and bool(report.analysis.warnings)))
    if several and folder and built:
        from reportgen.report.render.index_page import index_page

        page = index_page({target.name: report.document for target, report in built.items()})
        write_files({folder / "index.html": page.encode()}, inputs)
        click.echo(f"Wrote {folder / 'index.html'}")
    return status


def _distinct_names(sources: list[Path]) -> list[Path]:
    """A name for each report.

    In one folder, a/lab.yaml and b/lab.yaml become a-lab and b-lab; and nothing takes the index's name.
    """
    counts = Counter(["index", *(source.stem.casefold() for source in sources)])
    names: list[Path] = []
    for source in sources:
        stem = source.stem if counts[source.stem.casefold()] == 1 else f"{source.resolve().parent.name}-{source.stem}"
        while any(name.stem.casefold() == stem.casefold() for name in names):
            stem += "-2"
        names.append(Path(f"{stem}.yaml"))
    return names
