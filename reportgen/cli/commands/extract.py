"""`reportgen extract`."""

from __future__ import annotations

from pathlib import Path

import click

from reportgen.cli.options import PATH


@click.command()
@click.argument("report", type=PATH)
@click.option("-o", "--output", type=PATH, help="The folder for them; by default named after the report.")
def extract(report: Path, output: Path | None) -> None:
    """Get the experiment and its data files back from a PDF, HTML or Word report."""
    from reportgen.report.embedded_sources import extract_to

    for path in extract_to(report, output or report.with_name(f"{report.stem}_sources")):
        click.echo(path)
