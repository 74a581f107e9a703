"""`{{ name }}` in the author's text."""

from __future__ import annotations

import re
from collections.abc import Iterator

from reportgen.errors import Location
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.text import Prose

PLACEHOLDER = re.compile(r"\{\{\s*([^{}\n]{0,200}?)\s*\}\}")
# In maths {{a}} is plain LaTeX, so a placeholder there needs its spaces.
IN_MATHS = re.compile(r"\{\{ +([^{}\n]{0,200}?) +\}\}")
_CODE_OR_MATHS = re.compile(r"(```.*?```|`[^`\n]*`)|(\$\$.*?\$\$|(?<!\\)\$[^$]*\$)", re.S)


def references_in(prose: Prose, pattern: re.Pattern[str] = PLACEHOLDER) -> Iterator[Reference]:
    def without_braces(match: re.Match[str]) -> str:
        kept = "".join(found[0] for found in IN_MATHS.finditer(match[2] or ""))
        return kept + "\n" * match[0].count("\n")

    text = _CODE_OR_MATHS.sub(without_braces, prose.text)
    for number, line in enumerate(text.split("\n")):
        for match in pattern.finditer(line):
            yield Reference(match[1], line_of(prose, number))


def line_of(prose: Prose, number: int) -> Location:
    """The place of a line of prose. `number` counts the text's own lines from 0."""
    lines = prose.text.split("\n")
    return Location(prose.location.file, prose.location.line + number, 0, lines[min(number, len(lines) - 1)])
