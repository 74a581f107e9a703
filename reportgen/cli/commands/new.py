"""`reportgen new`."""

from __future__ import annotations

from pathlib import Path

import click

from reportgen.cli.options import PATH
from reportgen.shipped import example_names


@click.command()
@click.argument("file", type=PATH)
@click.option("--example", metavar="NAME", help=f"Copy an example with its data: {', '.join(example_names())}.")
@click.option("--data", type=PATH, help="Start from the columns of this data file.")
@click.option("--rubric", type=PATH, help="Write the students' starting file for this rubric, without its answers.")
def new(file: Path, example: str | None, data: Path | None, rubric: Path | None) -> None:
    """Start an experiment file. Nothing is overwritten."""
    from reportgen.cli.starter import start

    if sum(map(bool, (example, data, rubric))) > 1:
        raise click.UsageError("give only one of --example, --data and --rubric")
    click.echo(start(file, example, data, rubric))
