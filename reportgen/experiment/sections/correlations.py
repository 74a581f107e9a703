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
    "coefficient": Key(QUANTITY, "Between their total uncertainties, from -1 to 1."),
})  # fmt: skip


def read_correlations(node: Node) -> tuple[Correlation, ...]:
    found = []
    for item in read.items(node):
        fields = Fields(item, CORRELATION)
        between, coefficient = (fields.need("between", references), float(fields.need("coefficient", read.decimal)))
        if len({name.name for name in between}) < max(2, len(between)):
            raise error_at(item.location, "a correlation joins two different measurements", "write between: [a, b]")
        if abs(coefficient) > 1:
            raise error_at(fields.nodes["coefficient"].location, "a coefficient lies between -1 and 1", "check it")
        found += [Correlation(first, second, coefficient) for first, second in itertools.combinations(between, 2)]
    return tuple(found)
