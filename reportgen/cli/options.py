"""The options that several commands share."""

from pathlib import Path

import click

from reportgen.notation.language import LANGUAGES

PATH = click.Path(path_type=Path)

strict = click.option("--strict", is_flag=True, help="Exit with status 1 if there is a warning.")
allow_outside = click.option("--allow-outside", is_flag=True, help="Read files outside the experiment's folder.")
language = click.option("--language", type=click.Choice(LANGUAGES), help="Overrides the file's language.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, for programs.")
pdf_engine = click.option(
    "--pdf-engine",
    type=click.Choice(["auto", "weasyprint", "browser"]),
    default="auto",
    help="What prints a PDF. By default WeasyPrint where it loads, and else Edge, Chrome or Chromium.",
)
template = click.option(
    "--template",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A course's folder with report.html, style.css, report.tex or reference.docx.",
)
