"""The `graphs` section."""

from __future__ import annotations

from reportgen.errors import error_at
from reportgen.experiment.model.graphs import Graph
from reportgen.experiment.parts.appearance import AXES_KEY, FIGURE_KEYS, appearance, log_axes, refuse_plotting_habits
from reportgen.experiment.parts.definitions import NAMES, expression, reference, references
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import TEXT, Key, Section
from reportgen.experiment.syntax.nodes import Node, Scalar

GRAPH = Section("a graph", {
    "x": Key(TEXT, "A column, or a formula of columns."),
    "y": Key(NAMES, "One or several columns or formulas."),
    "fits": Key(NAMES, "Fits whose curves are drawn."),
    "by": Key(TEXT, "A column; each of its groups is a series."),
    "axes": AXES_KEY,
    "description": Key(TEXT, "The figure's caption, as plain text."),
    **FIGURE_KEYS,
})  # fmt: skip


def read_graph(name: Scalar, node: Node) -> Graph:
    refuse_plotting_habits(node)
    fields = Fields(node, GRAPH)
    if "fits" not in fields or "y" in fields or "x" in fields:
        fields.need("x", expression)
    if "fits" not in fields:
        fields.need("y", read.items)
    if not (fields.get("y", read.items) or fields.get("fits", references)):
        raise error_at(
            node.location, "this graph has nothing to show", "name a column under `y`, or a fit under `fits`"
        )
    return Graph(
        name=name.text,
        location=name.location,
        x=fields.get("x", expression),
        y=tuple(map(expression, fields.get("y", read.items) or ())),
        fits=fields.get("fits", references) or (),
        log=fields.get("axes", log_axes) or (False, False),
        description=fields.text("description"),
        by=fields.get("by", reference),
        appearance=appearance(fields),
    )
