"""`reportgen check`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from reportgen.cli.options import PATH, as_json


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--rubric", type=PATH, help="What the course requires, and the points for it.")
@as_json
@click.option("-o", "--output", type=PATH, help="A folder for the class page, feedback, gradebook and JUnit XML.")
@click.option("--jobs", type=click.IntRange(1), help="How many processes; by default one a core.")
@click.option("--timeout", type=click.FloatRange(0.1), default=30.0, help="Seconds for one submission; 30 by default.")
def check(**options: Any) -> int:
    """Recompute submissions, and name the mistakes in what they claim.

    PATHS are experiment files, reports, folders or zip archives.
    """
    from reportgen.cli.class_summary import check_class

    return check_class(**options)
