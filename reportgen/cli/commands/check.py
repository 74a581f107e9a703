"""`reportgen check`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from reportgen.cli.options import PATH, as_json

jobs = click.option("--jobs", type=click.IntRange(1), help="How many processes; by default one a core.")
timeout = click.option(
    "--timeout", type=click.FloatRange(0.1), default=30.0, help="Seconds for one submission; 30 by default."
)


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--rubric", type=PATH, help="What the course requires, and the points for it.")
@as_json
@click.option("-o", "--output", type=PATH, help="A folder for the class page, feedback, gradebook and JUnit XML.")
@click.option("--gradebook", "worksheet", type=PATH, help="The platform's exported worksheet, to be filled in.")
@click.option("--column", metavar="NAME", help="The worksheet's grade column, where that is in doubt.")
@click.option("--gradescope", type=PATH, help="Write an autograder's results.json for one submission.")
@jobs
@timeout
def check(**options: Any) -> int:
    """Recompute submissions, and name the mistakes in what they claim.

    PATHS are experiment files, reports, folders, zip archives or a learning platform's download.
    """
    if options["worksheet"] and not options["output"]:
        raise click.UsageError("--gradebook needs -o, the folder for the upload")
    if options["column"] and not options["worksheet"]:
        raise click.UsageError("--column has a meaning only with --gradebook")
    from reportgen.cli.class_summary import check_class

    return check_class(**options)
