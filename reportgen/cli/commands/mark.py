"""`reportgen mark`."""

from __future__ import annotations

from pathlib import Path

import click

from reportgen.cli.commands.check import jobs, timeout
from reportgen.cli.options import PATH


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--rubric", type=PATH, help="What the course requires, and the points for it.")
@click.option("-o", "--output", type=PATH, required=True, help="The folder for review.yaml, as for `check`.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@jobs
@timeout
def mark(
    paths: tuple[Path, ...],
    rubric: Path | None,
    output: Path,
    port: int,
    no_browser: bool,
    jobs: int | None,
    timeout: float,
) -> None:
    """Read each report beside its findings, and give points and comments.

    PATHS are those of `reportgen check`.
    """
    from reportgen.cli.class_summary import checked_class, submissions_in
    from reportgen.grading.marking.desk import Desk
    from reportgen.grading.marking.server import serve
    from reportgen.grading.rubric import Rubric, load_rubric

    rules = load_rubric(rubric) if rubric else Rubric()
    submissions = submissions_in(paths, rubric, output)
    desk = Desk(checked_class(submissions, rules, jobs, timeout), submissions, output)
    serve(desk, port, not no_browser, timeout)
    click.echo(f"Your marks are in {desk.path}. `reportgen check` with the same -o puts them into the results.")
