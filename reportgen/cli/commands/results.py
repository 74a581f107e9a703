"""`reportgen results`."""

from __future__ import annotations

from pathlib import Path

import click

from reportgen.cli.options import PATH, allow_outside, as_json, language, strict


@click.command()
@click.argument("file", type=PATH)
@as_json
@language
@allow_outside
@strict
def results(file: Path, as_json: bool, language: str | None, allow_outside: bool, strict: bool) -> int:
    """Print the results, without making a report."""
    from reportgen.analysis.analyse import analyse_file
    from reportgen.cli.terminal import print_json, print_notices, summary
    from reportgen.experiment.load import folder_of

    analysis = analyse_file(folder_of(file, allow_outside), file.name, language)
    if as_json:
        print_json(analysis.to_dict())
    else:
        click.echo(summary(analysis))
    print_notices(analysis.warnings if as_json else analysis.notices)
    return int(strict and bool(analysis.warnings))
