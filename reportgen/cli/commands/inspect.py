"""`reportgen inspect`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from reportgen.cli.options import PATH


@click.command()
@click.argument("file", type=PATH)
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--cells", help="The cells that hold the table, such as B3:F42.")
@click.option("--transpose", is_flag=True, help="The file has a quantity in each row.")
@click.option("--delimiter", help="comma, semicolon, tab, tabs, space, or the character.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark.")
@click.option("--encoding", help="Such as cp1252.")
@click.option("--skip", type=click.IntRange(0), help="Lines to pass over at the top.")
def inspect(file: Path, **options: Any) -> None:
    """Show how a data file is read, and a `tables:` block for it."""
    from reportgen.cli.starter import inspected
    from reportgen.datafiles.request import FileOptions

    # An experiment reads only below its own folder, so the block suits one that lies beside a file from elsewhere.
    name = file.name if file.is_absolute() or ".." in file.parts else file.as_posix()
    inspection = inspected(file, name, FileOptions(**options))
    click.echo(inspection.describe() + "\n")
    click.echo(inspection.tables_block())
