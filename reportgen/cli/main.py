"""The commands and their options. Each imports what it needs when it runs, so that --help is instant."""

from __future__ import annotations

import io
import os
import signal
import sys
from pathlib import Path
from typing import Any

import click

from reportgen import __version__
from reportgen.errors import ExperimentError
from reportgen.notation.language import LANGUAGES
from reportgen.shipped import example_names

PATH = click.Path(path_type=Path)
INTERRUPTED = 130

strict = click.option("--strict", is_flag=True, help="Exit with status 1 if there is a warning.")
allow_outside = click.option("--allow-outside", is_flag=True, help="Read files outside the experiment's folder.")
language = click.option("--language", type=click.Choice(LANGUAGES), help="Overrides the file's language.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
template = click.option(
    "--template",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A course's folder with report.html, style.css or report.tex.",
)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="reportgen", message="%(prog)s %(version)s")
def commands() -> None:
    """Laboratory reports with GUM uncertainties, from one YAML file.

    Start with `reportgen new lab.yaml`, then `reportgen serve lab.yaml`.
    """


@commands.command()
@click.argument("files", nargs=-1, required=True, type=PATH)
@click.option("-o", "--output", type=click.Path(), help="The report's file; a folder for several experiments.")
@click.option(
    "--format", "kind", type=click.Choice(["pdf", "html", "tex", "latex"]), help="By default from -o, or pdf."
)
@language
@template
@click.option("--no-embed", is_flag=True, help="Leave the experiment and its data files out of the report.")
@allow_outside
@strict
def build(
    files: tuple[Path, ...], output: str | None, kind: str | None, strict: bool, no_embed: bool, **rest: Any
) -> int:
    """Write the report of each experiment file."""
    from reportgen.cli.build import build_all
    from reportgen.report.build import Options

    return build_all(files, output, kind, Options(embed=not no_embed, **rest), strict)


@commands.command()
@click.argument("file", type=PATH)
@as_json
@language
@allow_outside
@strict
def results(file: Path, as_json: bool, language: str | None, allow_outside: bool, strict: bool) -> int:
    """Print the results, without making a report."""
    from reportgen.analysis.run import analyse_file
    from reportgen.cli.terminal import print_json, print_notices, summary
    from reportgen.experiment.load import folder_of

    analysis = analyse_file(folder_of(file, allow_outside), file.name, language)
    if as_json:
        print_json(analysis.to_dict())
    else:
        click.echo(summary(analysis))
    print_notices(analysis.warnings if as_json else analysis.notices)
    return int(strict and bool(analysis.warnings))


@commands.command()
@click.argument("file", type=PATH)
@click.option("--example", metavar="NAME", help=f"Copy an example with its data: {', '.join(example_names())}.")
@click.option("--data", type=PATH, help="Start from the columns of this data file.")
def new(file: Path, example: str | None, data: Path | None) -> None:
    """Start an experiment file. Nothing is overwritten."""
    from reportgen.cli.starter import start

    if example and data:
        raise click.UsageError("give --example or --data, not both")
    click.echo(start(file, example, data))


@commands.command()
@click.argument("file", type=PATH)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@language
@template
@allow_outside
def serve(file: Path, port: int, no_browser: bool, **rest: Any) -> None:
    """Show the report in the browser, and rebuild it at every save."""
    from reportgen.preview.server import serve as run
    from reportgen.report.build import Options

    run(file, Options(**rest), port, open_browser=not no_browser)


@commands.command()
@click.argument("file", type=PATH)
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--cells", help="The cells that hold the table, such as B3:F42.")
@click.option("--transpose", is_flag=True, help="The file has a quantity in each row.")
@click.option("--delimiter", help="comma, semicolon, tab, space, or the character.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark.")
@click.option("--encoding", help="Such as cp1252.")
@click.option("--skip", type=click.IntRange(0), help="Lines to pass over at the top.")
def inspect(file: Path, **options: Any) -> None:
    """Show how a data file is read, and a `tables:` block for it."""
    from reportgen.cli.starter import inspected
    from reportgen.datafiles.request import FileOptions

    inspection = inspected(file, file.as_posix(), FileOptions(**options))
    click.echo(f"{inspection.describe()}\n\n{inspection.tables_block()}")


@commands.command()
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
    from reportgen.cli.check import check_class

    return check_class(**options)


@commands.command()
@click.argument("report", type=PATH)
@click.option("-o", "--output", type=PATH, help="The folder for them; by default named after the report.")
def extract(report: Path, output: Path | None) -> None:
    """Get the experiment and its data files back from a PDF or HTML report."""
    from reportgen.report.sources import extract_to

    for path in extract_to(report, output or report.with_name(f"{report.stem}_sources")):
        click.echo(path)


@commands.command()
@click.option("--rubric", is_flag=True, help="The schema of a rubric instead.")
def schema(rubric: bool) -> None:
    """Print a JSON Schema, with which editors complete and explain keys."""
    from reportgen.cli.terminal import print_json
    from reportgen.experiment.keys import EXPERIMENT
    from reportgen.experiment.shapes import json_schema
    from reportgen.grading.keys import RUBRIC

    print_json(json_schema(RUBRIC, "reportgen rubric") if rubric else json_schema(EXPERIMENT, "reportgen experiment"))


def main() -> None:
    # The matrices are narrow: BLAS threads only cost start-up time, and fight with a class's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows would otherwise choke on ρ
            stream.reconfigure(encoding="utf-8", errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts and workers are cleared away
    sys.exit(run(sys.argv[1:]))


def run(arguments: list[str]) -> int:
    try:
        return int(commands.main(arguments, "reportgen", standalone_mode=False) or 0)
    except ExperimentError as error:
        click.echo(error, err=True)
    except click.ClickException as error:
        error.show()
    except MemoryError:
        click.echo("reportgen: there is not enough memory for this input", err=True)
    except click.Abort:
        return INTERRUPTED
    return 2
