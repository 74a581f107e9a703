"""The `correlations` section."""

from __future__ import annotations

import itertools

from reportgen.errors import error_at
from reportgen.experiment.model.measurements import Correlation
from reportgen.experiment.parts.definitions import references
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Node

CORRELATION = Section("a correlation", {
    "between": Key(ListOf(TEXT), "The two measurements."),
    "coefficient": Key(QUANTITY, "Between their total uncertainties, from -1 to 1, or in percent."),
    "covariance": Key(QUANTITY, "In place of the coefficient: their covariance, in the product of their units."),
})  # fmt: skip


def read_correlations(node: Node) -> tuple[Correlation, ...]:
    found = []
    for item in read.items(node):
        fields = Fields(item, CORRELATION)
        between, key = fields.need("between", references), fields.one_of("coefficient", "covariance")
        if len({name.name for name in between}) < max(2, len(between)):
            raise error_at(item.location, "a correlation joins two different measurements", "write between: [a, b]")
        coefficient, covariance = fields.get("coefficient", read.fraction) or 0.0, fields.get("covariance", read.exact)
        if abs(coefficient) > 1:
            fix = "check it; a percentage needs its % sign"
            raise error_at(fields.nodes[key].location, "a coefficient lies between -1 and 1", fix)
        pairs = itertools.combinations(between, 2)
        found += [Correlation(first, second, coefficient, covariance) for first, second in pairs]
    return tuple(found)
