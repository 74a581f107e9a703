"""`reportgen schema`."""

from __future__ import annotations

import click


@click.command()
@click.option("--rubric", is_flag=True, help="The schema of a rubric instead.")
def schema(rubric: bool) -> None:
    """Print a JSON Schema, with which editors complete and explain keys."""
    from reportgen.cli.terminal import print_json
    from reportgen.experiment.schema import EXPERIMENT
    from reportgen.experiment.syntax.keys import json_schema
    from reportgen.grading.rubric_keys import RUBRIC

    print_json(json_schema(RUBRIC, "reportgen rubric") if rubric else json_schema(EXPERIMENT, "reportgen experiment"))
