"""The entry point: the list of commands, and the exit status."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys

import click

from reportgen import __version__
from reportgen.cli.commands.build import build
from reportgen.cli.commands.check import check
from reportgen.cli.commands.extract import extract
from reportgen.cli.commands.inspect import inspect
from reportgen.cli.commands.mark import mark
from reportgen.cli.commands.new import new
from reportgen.cli.commands.outline import outline
from reportgen.cli.commands.results import results
from reportgen.cli.commands.schema import schema
from reportgen.cli.commands.serve import serve
from reportgen.errors import ExperimentError

INTERRUPTED = 130


@click.group(
    commands=[build, results, new, outline, serve, inspect, check, mark, extract, schema],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="reportgen", message="%(prog)s %(version)s")
def commands() -> None:
    """Laboratory reports with GUM uncertainties, from one YAML file.

    Start with `reportgen new lab.yaml`, then `reportgen serve lab.yaml`.
    """


def main() -> None:
    # The matrices are narrow: BLAS threads only cost start-up time, and fight with a class's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects come from imports and live to the end, so frequent searches for garbage cost a tenth of a build.
    gc.set_threshold(100_000, 20, 50)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows would otherwise choke on ρ
            stream.reconfigure(encoding="utf-8", errors="replace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts and workers are cleared away
    status = run()
    gc.freeze()  # or the interpreter would search them all once more as it ends
    sys.exit(status)


def run(arguments: list[str] | None = None) -> int:
    """The exit status. Click expands `*.yaml` on Windows, but only where it reads the arguments itself."""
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
