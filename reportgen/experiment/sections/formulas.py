"""The `formulas` section."""

from __future__ import annotations

from reportgen.experiment.model.formulas import Formula
from reportgen.experiment.parts.definitions import ANY_RESULT, definition, expression, fields_or_shorthand
from reportgen.experiment.syntax.keys import QUANTITY, Key, Section
from reportgen.experiment.syntax.nodes import Node, Scalar

FORMULA = Section("a formula", {"formula": Key(QUANTITY, "Such as 4 * pi^2 * L / T^2."), **ANY_RESULT})


def read_formula(name: Scalar, node: Node) -> Formula:
    fields = fields_or_shorthand(node, FORMULA, "formula")
    return Formula(definition(name, fields), fields.need("formula", expression))
