"""The `conventions` section, which may name a course's file."""

from __future__ import annotations

from typing import Any

from reportgen.errors import error_at, suggest
from reportgen.experiment.folder import Folder
from reportgen.experiment.parts.definitions import LEVEL, name_items
from reportgen.experiment.parts.yaml_file import read_yaml
from reportgen.experiment.sections.fits import FIT_METHOD
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Choice, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Node, Pairs, Scalar
from reportgen.notation.numbers import NOTATIONS
from reportgen.notation.rounding import DIGIT_RULES

_DECIMAL = Choice(("point", "comma"))
_PARTS = Choice(("working", "budget", "graphical", "histogram", "points", "results"))
OMIT = Key(Either((TEXT, ListOf(_PARTS))), "What to leave out of the report's automatic content.")

CONVENTIONS = Section("conventions", {
    "digits": Key(Choice(DIGIT_RULES), "Significant digits of an uncertainty."),
    "notation": Key(Choice(NOTATIONS), "How a result is written."),
    "decimal": Key(_DECIMAL, "The decimal mark; by default the language's."),
    "resolution": Key(Choice(("add", "per-reading", "larger", "scatter")), "How it joins the readings' scatter."),
    "propagation": Key(Choice(("quadrature", "maximum")), "Standard uncertainties, or the worst case."),
    "fit": Key(FIT_METHOD, "The method of every fit that names none."),
    "level": LEVEL,
    "compatible_within": Key(QUANTITY, "Two values are compatible when |t| is below this; 3 by default."),
    "omit": OMIT,
})  # fmt: skip


def convention_settings(node: Node, folder: Folder) -> dict[str, Any]:
    """The settings by name. Only the conventions that are set, so that a rubric can lay its own over a student's."""
    if isinstance(node, Scalar):
        node = read_yaml(folder, node.text, node.location)
        if isinstance(node, Pairs) and [key.text for key, _ in node.pairs] == ["conventions"]:
            node = node.pairs[0][1]
    fields = Fields(node, CONVENTIONS)
    readers = {"level": read.level, "compatible_within": read.positive, "omit": read_omit}
    return {key: fields.need(key, readers[key]) if key in readers else fields.choice(key) for key in fields.nodes}


def read_omit(node: Node) -> tuple[str, ...]:
    parts = []
    for item in name_items(node):
        word = read.text(item).casefold()
        parts += [part for part in _PARTS.options if word in (part, f"{part}s")]
        if word not in _PARTS.options and word[:-1] not in parts:
            raise error_at(item.location, f"`omit` cannot leave out '{read.text(item)}'", suggest(word, _PARTS.options))
    return tuple(parts)
