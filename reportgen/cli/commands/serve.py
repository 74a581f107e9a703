"""`reportgen serve`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from reportgen.cli.options import PATH, allow_outside, language, pdf_engine, template


@click.command()
@click.argument("file", type=PATH)
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="By default a free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@language
@template
@pdf_engine
@allow_outside
def serve(file: Path, port: int, no_browser: bool, **rest: Any) -> None:
    """Show the report in the browser, and rebuild it at every save."""
    from reportgen.preview.server import serve as run
    from reportgen.report.build import Options

    run(file, Options(**rest), port, open_browser=not no_browser)
