"""A stated uncertainty: standard, a half-width, or expanded."""

from __future__ import annotations

import math
import re

from reportgen.errors import error_at, located
from reportgen.experiment.model.definitions import Component
from reportgen.experiment.parts.definitions import fields_or_shorthand
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Choice, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import number_items
from reportgen.experiment.syntax.typed_numbers import Typed, parse_quantity

DISTRIBUTION = Choice(("uniform", "triangular", "arcsine"))

COMPONENT = Section("an uncertainty", {
    "standard": Key(QUANTITY, "A standard uncertainty, or a percentage of the value."),
    "half_width": Key(QUANTITY, "Half the width of the range in which the error lies."),
    "distribution": Key(DISTRIBUTION, "How the error is spread over that range; uniform by default."),
    "expanded": Key(QUANTITY, "An expanded uncertainty, as on a certificate; needs k or level."),
    "k": Key(QUANTITY, "The coverage factor of the expanded uncertainty."),
    "level": Key(QUANTITY, "The confidence level of the expanded uncertainty, such as 95%."),
    "dof": Key(QUANTITY, "Its degrees of freedom; infinite by default."),
    "description": Key(TEXT, "What causes it; shown in the budget."),
    "from": Key(QUANTITY, "For a column read from a file: the column that holds each row's uncertainty."),
    "file_unit": Key(QUANTITY, "With from: the unit that this column's numbers are in, whatever its header says."),
})  # fmt: skip
COMPONENTS = Either((QUANTITY, COMPONENT, ListOf(Either((QUANTITY, COMPONENT)))))

_TO_PERCENT = {"%": 0, "‰": -1, "ppm": -4, "ppb": -7}  # powers of ten


def components(node: Node) -> tuple[Component, ...]:
    return tuple(map(component, [node] if isinstance(node, Scalar | Pairs) else number_items(node)))


def component(node: Node, divisions: bool = False) -> Component:
    """One stated uncertainty. `divisions` allows `0.25 div`, which only an instrument's `reading` can mean."""
    fields = fields_or_shorthand(node, COMPONENT, "standard")
    fields.only_with("file", "from")
    fields.only_with("from", "file_unit")
    form = fields.one_of("standard", "half_width", "expanded")
    fields.only_with("half_width", "distribution")
    fields.only_with("expanded", "k", "level")
    if form == "expanded" and ("k" in fields) == ("level" in fields):
        raise error_at(node.location, "an expanded uncertainty needs either k or level", "add `k: 2`, or `level: 95%`")
    typed, per = _amount(fields.nodes[form], divisions)
    amount = Typed(typed.value.scaleb(_TO_PERCENT[str(typed.unit)])) if per == "%" else typed
    return Component(
        amount,
        node.location,
        per,
        form,
        (fields.choice("distribution") or "uniform") if form == "half_width" else "normal",
        k=fields.get("k", read.positive),
        level=fields.get("level", read.level),
        dof=fields.get("dof", dof) or math.inf,
        description=fields.text("description"),
        ratio=typed if per == "%" else None,
    )


def dof(node: Node) -> float:
    if read.text(node).casefold() in ("inf", ".inf", "∞"):
        return math.inf
    if (number := read.positive(node)) < 1:
        raise error_at(node.location, "there is at least one degree of freedom", "check the number")
    return number


def _amount(node: Node, divisions: bool) -> tuple[Typed, str]:
    text = read.text(node).removeprefix("±")
    counted = re.fullmatch(r"(.*?)\s*(div|divisions?|digits?)", text) if divisions else None
    with located(node.location):
        amount = parse_quantity(counted[1] if counted else text)
    if amount.value < 0 or amount.uncertainty is not None:
        raise error_at(
            node.location, "an uncertainty is one number, and not a negative one", "write it like 0.3 mm or 2%"
        )
    return amount, "%" if str(amount.unit) in _TO_PERCENT else "div" if counted else ""
