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
    return {section: read_prose(value) for section, value in Fields(node, TEXT_SECTIONS).nodes.items()}


def read_prose(node: Node) -> Prose:
    """Markdown with the place of its first line. A list of texts becomes a numbered list."""
    text = "\n".join(f"1. {read.text(item)}" for item in node.items) if isinstance(node, Items) else read.text(node)
    if len(text) > limits.TEXT_CHARACTERS:
        raise error_at(node.location, f"the text is longer than {limits.TEXT_CHARACTERS:,} characters", "shorten it")
    is_block = isinstance(node, Scalar) and node.style in ("|", ">")
    return Prose(text, Location(node.location.file, node.location.line + 1) if is_block else node.location)
