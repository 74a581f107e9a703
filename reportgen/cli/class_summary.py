"""Checking a class from the terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import click

from reportgen.cli.terminal import print_json
from reportgen.errors import Location, error_at, printable
from reportgen.grading.intake.submissions import find_submissions
from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.records import CheckedClass, as_dict, gradebook, junit
from reportgen.grading.rubric import Rubric, load_rubric
from reportgen.grading.workers import check_all, cores
from reportgen.output import write_files

_COLOURS = {"pass": "green", "fail": "yellow", "error": "red"}


def check_class(
    paths: Sequence[Path], rubric: Path | None, as_json: bool, output: Path | None, jobs: int | None, timeout: float
) -> int:
    rules = load_rubric(rubric) if rubric else Rubric()
    if output and any(path.resolve() == output.resolve() for path in paths):
        raise error_at(
            Location(str(output)), "this is the folder of the submissions", "give the results one of their own"
        )
    submissions = find_submissions(paths, [path for path in (rubric, output) if path])
    if not submissions:
        raise error_at(
            Location(str(paths[0])), "there is no submission here", "name .yaml files, reports, folders or a zip"
        )
    hidden = len(submissions) < 2 or not sys.stderr.isatty()
    with (
        closing(check_all(submissions, rules, jobs or cores(), timeout)) as finished,
        click.progressbar(finished, len(submissions), "Checking", hidden, show_pos=True, file=sys.stderr) as bar,
    ):
        checked = CheckedClass([outcome for _, outcome in sorted(bar, key=lambda pair: pair[0])], rules)
    if output:
        from reportgen.grading.publishing.pages import pages

        files = {"gradebook.csv": gradebook(checked), "junit.xml": junit(checked), **dict(pages(checked))}
        inputs = [submission.path for submission in submissions] + ([rubric] if rubric else [])
        write_files({output / name: content for name, content in files.items()}, inputs)
    if as_json:
        print_json(as_dict(checked))
    else:
        click.echo("\n".join(_summary(checked)))
    if output:
        click.echo(f"Wrote {output / 'index.html'}", err=as_json)
    return int(checked.statuses["pass"] < len(submissions))


def _summary(checked: CheckedClass) -> Iterator[str]:
    for outcome in checked.outcomes:
        yield from _lines(outcome)
    counts = checked.statuses
    if len(checked.outcomes) == 1:
        return
    yield f"\n{len(checked.outcomes)} submissions: " + ", ".join(f"{counts[status]} {status}" for status in _COLOURS)
    if checked.mistakes:
        yield "Commonest: " + ", ".join(f"{kind} ({count})" for kind, count in checked.mistakes[:5])
    if checked.similar:
        yield "Worth a look, as their readings are much alike:"
        yield from (printable(f"  {first.name} and {second.name}") for first, second in checked.similar)


def _lines(outcome: Outcome) -> Iterator[str]:
    points = (
        f"{outcome.points:g}/{outcome.max_points:g}"
        if outcome.max_points
        else ""
        if outcome.broken
        else "nothing under `claimed:`"
    )
    name = " ".join(printable(outcome.name).split())
    yield f"{click.style(outcome.status.ljust(5), fg=_COLOURS[outcome.status])}  {name}  {points}".rstrip()
    for finding in outcome.findings:
        line = f"line {finding.line}: " if finding.line else ""
        yield "       " + " ".join(printable(f"{line}{finding.message} [{finding.cause or finding.code}]").split())
