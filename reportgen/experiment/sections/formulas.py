"""The `formulas` section."""

from __future__ import annotations

from reportgen.errors import error_at
from reportgen.experiment.model.formulas import Formula
from reportgen.experiment.parts.definitions import (
    ANY_RESULT,
    PAIR,
    definition,
    expression,
    fields_or_shorthand,
    reference,
)
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Key, Section
from reportgen.experiment.syntax.nodes import Node, Scalar
from reportgen.experiment.syntax.number_lists import limits_pair
from reportgen.formula.tree import takes_x, walk

FORMULA = Section("a formula", {
    "formula": Key(QUANTITY, "Such as 4 * pi^2 * L / T^2."),
    "by": Key(TEXT, "A column; the formula is evaluated in each of its groups."),
    "range": Key(PAIR, "[low, high] of the x in integral(y, x) and the like. Either may be null."),
    **ANY_RESULT,
})  # fmt: skip


def read_formula(name: Scalar, node: Node) -> Formula:
    fields = fields_or_shorthand(node, FORMULA, "formula")
    formula = fields.need("formula", expression)
    if "range" in fields and not any(map(takes_x, walk(formula.tree))):
        fix = "remove it; for the largest y in a range of x, write interpolate(y, x, x_at_max(y, x))"
        raise error_at(
            fields.places["range"], "`range` has no meaning here: no function in this formula takes an x", fix
        )
    return Formula(definition(name, fields), formula, fields.get("by", reference), fields.get("range", limits_pair))
