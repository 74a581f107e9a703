"""Advice on what a starter file, or a mistyped placeholder, has left in the text."""

from __future__ import annotations

import re

from reportgen.analysis.model.scope import Scope
from reportgen.errors import Location
from reportgen.experiment.syntax.spans import scan

_SINGLE_BRACES = re.compile(r"(?<!\{)\{ *(\w+) *\}(?!\})")
_STAND_INS = ("Your name", "My experiment", "Say here what you set out to measure.")  # of `reportgen new`


def advise_on_text(scope: Scope) -> None:
    experiment = scope.experiment
    for text in (experiment.title, *experiment.authors, *(prose.text for prose in experiment.text.values())):
        if text in _STAND_INS:
            scope.advise(
                "stand-in",
                f"'{text}' is still in the report",
                Location(experiment.folder.label(experiment.file)),
            )
    for prose in experiment.prose:
        scanned = scan(prose.text)
        for number, line in zip(scanned.lines, scanned.masked.split("\n"), strict=True):
            for name in _SINGLE_BRACES.findall(line):
                if name in scope.names.short:
                    scope.advise("stand-in", f"to insert the result, write {{{{ {name} }}}}", prose.line(number))
