"""`reportgen build`."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from reportgen.cli.options import PATH, allow_outside, language, pdf_engine, strict, template
from reportgen.report.output_formats import KINDS


@click.command()
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option("-o", "--output", type=click.Path(), help="The report's file; a folder for several experiments.")
@click.option("--format", "kind", type=click.Choice(list(KINDS)), help="By default from -o, or pdf.")
@language
@template
@pdf_engine
@click.option("--no-embed", is_flag=True, help="Leave the experiment and its data files out of the report.")
@allow_outside
@strict
def build(
    files: tuple[Path, ...], output: str | None, kind: str | None, strict: bool, no_embed: bool, **rest: Any
) -> int:
    """Write the report of each experiment file."""
    from reportgen.report.drawing import Drawer

    with closing(Drawer(in_background=True)) as drawer:
        from reportgen.cli.batch import build_all
        from reportgen.report.build import Options

        return build_all(files, output, kind, Options(embed=not no_embed, **rest), strict, drawer)
