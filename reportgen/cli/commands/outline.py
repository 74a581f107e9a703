"""`reportgen outline`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from reportgen.cli.options import PATH, allow_outside, language


@click.command()
@click.argument("file", type=PATH)
@click.option(
    "-o", "--output", type=PATH, help="The file to write, or - to print it. By default report.md beside FILE."
)
@language
@allow_outside
def outline(file: Path, output: Path | None, language: str | None, allow_outside: bool) -> None:
    """Write the automatic report as Markdown, to start your own from. Nothing is overwritten."""
    from dataclasses import replace

    from reportgen.analysis.analyse import analyse
    from reportgen.errors import Location, error_at
    from reportgen.experiment.load import folder_of, load
    from reportgen.output import write_files
    from reportgen.report.compose.outline import outline_of

    draft = load(folder_of(file, allow_outside), file.name, with_report=False)
    named = draft.report_file
    experiment = replace(draft.experiment, language=language or draft.experiment.language)
    markdown = outline_of(analyse(experiment, draft.problems, draft.unreadable))
    if str(output) == "-":
        click.echo(markdown, nl=False)
        return
    target = output or file.parent / (named or "report.md")
    target = target / "report.md" if target.is_dir() else target
    if os.path.lexists(target):
        raise error_at(
            Location(str(target)), "this file exists already, and is left as it is", "choose another name with -o"
        )
    write_files({target: markdown.encode()})
    name = Path(os.path.relpath(target, file.parent)).as_posix()
    if name.startswith("../"):
        click.echo(f"Wrote {target}. To use it, move it beside {file}, and add there:\n\n    report: {target.name}")
    elif name == named:
        click.echo(f"Wrote {target}, which {file} names as its report.")
    else:
        click.echo(f"Wrote {target}. To use it, put this line in {file}:\n\n    report: {name}")
    if experiment.text and not any(f"section {key} }}}}" in markdown for key in experiment.text):
        click.echo("\nIt holds your texts too, so you can then delete `text:` there.")
