"""The `text` section."""

from __future__ import annotations

from reportgen import limits
from reportgen.errors import Location, error_at
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import TEXT, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Items, Node, Scalar

TEXT_SECTIONS = Section("text", {
    name: Key(Either((TEXT, ListOf(TEXT))), f"{what} Markdown, with $maths$, images and {{{{ name }}}}.")
    for name, what in {
        "abstract": "The report in a few lines.",
        "aim": "What was to be found out.",
        "theory": "The physics behind it.",
        "procedure": "What was done.",
        "observations": "What was noticed while measuring.",
        "discussion": "What the results mean, and what limits them.",
        "conclusions": "The answer.",
        "references": "Sources.",
        "appendix": "Anything else.",
    }.items()
})  # fmt: skip


def read_text(node: Node) -> dict[str, Prose]:
    found = {}
    for section, value in Fields(node, TEXT_SECTIONS).nodes.items():
        text = "\n".join(f"1. {read.text(i)}" for i in value.items) if isinstance(value, Items) else read.text(value)
        if len(text) > limits.TEXT_CHARACTERS:
            raise error_at(
                value.location, f"the text is longer than {limits.TEXT_CHARACTERS:,} characters", "shorten it"
            )
        is_block = isinstance(value, Scalar) and value.style in ("|", ">")
        where = Location(value.location.file, value.location.line + 1) if is_block else value.location
        found[section] = Prose(text, where)
    return found
