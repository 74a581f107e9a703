"""Checking a class from the terminal."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from reportgen.cli.terminal import print_json
from reportgen.errors import Location, error_at, printable
from reportgen.grading.intake.submission import Submission
from reportgen.grading.intake.submissions import find_submissions
from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.checked import CheckedClass
from reportgen.grading.publishing.folder import GRADEBOOK, ResultsFolder
from reportgen.grading.publishing.records import as_dict, gradebook, junit
from reportgen.grading.review.applying import apply_review
from reportgen.grading.review.reading import REVIEW_FILE, Review, read_review
from reportgen.grading.rubric import Rubric, load_rubric
from reportgen.grading.upload.gradescope import autograder_results
from reportgen.grading.workers import check_all, cores
from reportgen.notation.language import language
from reportgen.output import write_files

if TYPE_CHECKING:
    from reportgen.grading.upload.worksheet import Worksheet

_COLOURS = {"pass": "green", "fail": "yellow", "error": "red"}


def check_class(
    paths: Sequence[Path],
    rubric: Path | None,
    as_json: bool,
    output: Path | None,
    jobs: int | None,
    timeout: float,
    worksheet: Path | None = None,
    column: str | None = None,
    gradescope: Path | None = None,
) -> int:
    rules, sheet = load_rubric(rubric) if rubric else Rubric(), None
    submissions = submissions_in(paths, rubric, output, for_one=bool(gradescope))
    review = read_review(output / REVIEW_FILE) if output else Review()
    if worksheet:
        from reportgen.grading.upload.worksheet import read_worksheet

        sheet = read_worksheet(worksheet, column, {one.student.assignment for one in submissions if one.student})
    checked = checked_class(submissions, rules, jobs, timeout)
    inputs = [*{submission.path for submission in submissions}, *(path for path in (rubric, worksheet) if path)]
    told = list(_publish(checked, ResultsFolder(output), review, sheet, inputs)) if output else []
    if gradescope:
        write_files({gradescope: autograder_results(checked.outcomes[0])}, inputs)
        told.append(f"Wrote {gradescope}")
    if as_json:
        print_json(as_dict(checked))
    else:
        click.echo("\n".join(_summary(checked)))
    for line in told:
        click.echo(printable(line), err=as_json)
    return int(checked.statuses["pass"] < len(submissions))


def submissions_in(
    paths: Sequence[Path], rubric: Path | None, output: Path | None, for_one: bool = False
) -> list[Submission]:
    """At least one. `for_one` says that the paths hold one student's work, who gets a row even if that is nothing."""
    if output and any(path.resolve() == output.resolve() for path in paths):
        raise error_at(
            Location(str(output)), "this is the folder of the submissions", "give the results one of their own"
        )
    found, where = (
        find_submissions(paths, [path for path in (rubric, output) if path], for_one),
        Location(str(paths[0])),
    )
    if for_one and len(found) > 1:
        names = ", ".join(submission.name for submission in found[:5])
        raise error_at(where, f"--gradescope is for one submission, and here are {len(found)}: {names}", "name one")
    if for_one and not found:
        return [Submission(paths[0], name=paths[0].name, fault="no experiment file was handed in")]
    if not found:
        raise error_at(where, "there is no submission here", "name .yaml files, reports, folders or a zip")
    return found


def checked_class(submissions: Sequence[Submission], rubric: Rubric, jobs: int | None, timeout: float) -> CheckedClass:
    hidden = len(submissions) < 2 or not sys.stderr.isatty()
    with (
        closing(check_all(submissions, rubric, jobs or cores(), timeout)) as finished,
        click.progressbar(finished, len(submissions), "Checking", hidden, show_pos=True, file=sys.stderr) as bar,
    ):
        return CheckedClass([outcome for _, outcome in sorted(bar, key=lambda pair: pair[0])], rubric)


def _publish(
    checked: CheckedClass, folder: ResultsFolder, review: Review, sheet: Worksheet | None, inputs: list[Path]
) -> Iterator[str]:
    """Writes the folder, and gives what to tell the instructor."""
    from reportgen.grading.publishing.pages import feedback_path, pages
    from reportgen.grading.upload.filling import FEEDBACK, fill

    applied = apply_review(checked.outcomes, checked.rubric, review, folder.history)
    for notice in applied.notices:
        click.echo(notice, err=True)
    files = {GRADEBOOK: gradebook(checked), "junit.xml": junit(checked), **dict(pages(checked))}
    upload = sheet and fill(sheet, checked.outcomes, {one.file: files[feedback_path(one)] for one in checked.outcomes})
    if upload:
        files |= {f"upload/{name}": content for name, content in upload.files.items()}
    if kept := folder.write(files, applied.history, inputs):
        yield f"{GRADEBOOK} had been edited, and is kept as {kept}. Points that are to last belong in {REVIEW_FILE}."
    yield f"Wrote {folder.path / 'index.html'}"
    if sheet and upload:
        scale = f"out of {sheet.maximum:g}" if sheet.maximum else "in the rubric's points, as the sheet has no maximum"
        yield f"Wrote {folder.path / 'upload' / sheet.path.name} and {FEEDBACK}: {upload.graded} graded, {scale}"
        for reason, names in upload.left.items():
            yield from (f"No grade for those who {reason}:", *(f"  {name}" for name in names))
    elif (folder.path / "upload" / FEEDBACK).exists():
        yield f"{folder.path / 'upload'} is from an earlier run. Renew it with --gradebook."


def _summary(checked: CheckedClass) -> Iterator[str]:
    for outcome in checked.outcomes:
        yield from _lines(outcome)
    counts, words = checked.statuses, language("en")
    if len(checked.outcomes) == 1:
        return
    yield f"\n{len(checked.outcomes)} submissions: " + ", ".join(f"{counts[status]} {status}" for status in _COLOURS)
    if checked.mistakes:
        yield "Commonest: " + ", ".join(f"{kind} ({count})" for kind, count in checked.mistakes[:5])
    if checked.similar:
        yield "Worth a look, as their readings are much alike:"
        yield from (printable(f"  {first.label} and {second.label}") for first, second in checked.similar)
    if checked.low_scatter:
        yield "Worth a look, as their readings scatter very little:"
        yield from (printable(f"  {outcome.label}: {low.described(words)}") for outcome, low in checked.low_scatter)
    if waiting := sum(outcome.needs_review for outcome in checked.outcomes):
        yield f"Still to review: {waiting}. See `reportgen mark`."


def _lines(outcome: Outcome) -> Iterator[str]:
    facts = [
        click.style(outcome.status.ljust(5), fg=_COLOURS[outcome.status]),
        " ".join(printable(outcome.label).split()),
    ]
    if outcome.max_points:
        facts.append(f"{round(outcome.points, 2):g}/{outcome.max_points:g}")
    elif not outcome.broken:
        facts.append("nothing under `claimed:`")
    flags = ["late"] * outcome.late + [
        language("en")[f"doubt.{doubt}"] for doubt in outcome.doubts if doubt != "unreadable"
    ]
    yield "  ".join(facts) + (f"  ({'; '.join(flags)})" if flags else "")
    for finding in outcome.findings:
        line = f"line {finding.line}: " if finding.line else ""
        yield "       " + " ".join(printable(f"{line}{finding.message} [{finding.cause or finding.code}]").split())
