"""The `graphs` section, and the keys by which a fit shapes its figure."""

from __future__ import annotations

from reportgen.experiment.model.graphs import Graph
from reportgen.experiment.parts.definitions import NAMES, expression, references
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import TEXT, Choice, Key, Section
from reportgen.experiment.syntax.nodes import Node, Scalar

_SCALE = Choice(("linear", "log"))
AXES = Section("axes", {"x": Key(_SCALE, "The horizontal axis."), "y": Key(_SCALE, "The vertical axis.")})
AXES_KEY = Key(AXES, "Linear or logarithmic paper.")
GRAPH = Section("a graph", {
    "x": Key(TEXT, "A column, or a formula of columns."),
    "y": Key(NAMES, "One or several columns or formulas."),
    "fits": Key(NAMES, "Fits whose curves are drawn."),
    "axes": AXES_KEY,
    "description": Key(TEXT, "The figure's caption."),
})  # fmt: skip


def read_graph(name: Scalar, node: Node) -> Graph:
    fields = Fields(node, GRAPH)
    if "fits" not in fields or "y" in fields or "x" in fields:
        fields.need("x", expression)
    if "fits" not in fields:
        fields.need("y", read.items)
    return Graph(
        name=name.text,
        location=name.location,
        x=fields.get("x", expression),
        y=tuple(map(expression, fields.get("y", read.items) or ())),
        fits=fields.get("fits", references) or (),
        log=fields.get("axes", log_axes) or (False, False),
        description=fields.text("description"),
    )


def log_axes(node: Node) -> tuple[bool, bool]:
    fields = Fields(node, AXES)
    return fields.choice("x") == "log", fields.choice("y") == "log"
