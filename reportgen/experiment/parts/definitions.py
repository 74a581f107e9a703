"""What any name may say about itself, and the names and formulas that refer to it."""

from __future__ import annotations

import re
from dataclasses import replace

from reportgen import limits
from reportgen.errors import error_at, located
from reportgen.experiment.model.definitions import Definition, Expression, Reference
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import BOOLEAN, INTEGER, QUANTITY, TEXT, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import limits_pair, number_items
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.parse import IDENTIFIER, parse_formula

PAIR = ListOf(Either((QUANTITY, ListOf(QUANTITY))))
LEVEL = Key(QUANTITY, "Confidence level of an expanded interval or a limit, such as 95%.")

ANY_NAME = {
    "description": Key(TEXT, "What it is, in words."),
    "symbol": Key(TEXT, "How it is printed, in LaTeX."),
    "unit": Key(QUANTITY, "Its unit, such as m/s^2."),
    "expected": Key(QUANTITY, "A value or a name to compare it with."),
    "level": LEVEL,
}
ANY_RESULT = {
    **ANY_NAME,
    "monte_carlo": Key(Either((BOOLEAN, INTEGER)), "Propagate the distributions too: true, or a number of draws."),
    "bounds": Key(PAIR, "[low, high]: the physically possible range, for one-sided limits. Either may be null."),
    "hypotheses": Key(ListOf(QUANTITY), "Candidate values; each gets its probability."),
}
NAMES = Either((TEXT, ListOf(TEXT)))

_FEWEST_DRAWS = 10_000


def fields_or_shorthand(node: Node, section: Section, key: str) -> Fields:
    """A mapping's fields. `g: 9.81` is short for `g: {value: 9.81}`."""
    if not isinstance(node, Pairs):
        node = Pairs(node.location, [(Scalar(node.location, key), node)])
    return Fields(node, section)


def definition(name: Node, fields: Fields) -> Definition:
    plain = Definition(
        read.identifier(name),
        name.location,
        unit=fields.get("unit", read.unit),
        description=fields.text("description"),
        symbol=fields.text("symbol").strip("$"),
        expected=fields.get("expected", value_or_name),
        level=fields.get("level", read.level),
    )
    if "bounds" not in fields.section.keys:
        return plain
    return replace(
        plain,
        draws=fields.get("monte_carlo", _draws),
        bounds=fields.get("bounds", limits_pair),
        hypotheses=tuple(map(read.exact, fields.get("hypotheses", number_items) or ())),
    )


def reference(node: Node) -> Reference:
    return Reference(read.text(node), node.location)


def references(node: Node) -> tuple[Reference, ...]:
    return tuple(map(reference, name_items(node)))


def name_items(node: Node) -> list[Node]:
    """The items of a list of names: `[p, q]`, or `p, q` without the brackets."""
    if isinstance(node, Scalar):
        return [Scalar(node.location, name) for name in re.split(r"[,\s]+", node.text.strip())]
    return read.items(node)


def value_or_name(node: Node) -> Typed | Reference:
    is_name = re.fullmatch(rf"{IDENTIFIER}(\.{IDENTIFIER})?", read.text(node))
    return reference(node) if is_name else read.quantity(node)


def expression(node: Node) -> Expression:
    with located(node.location):
        return Expression(parse_formula(read.text(node)), node.location)


def _draws(node: Node) -> int | None:
    if read.is_boolean(node):
        return 0 if read.boolean(node) else None
    if not _FEWEST_DRAWS <= (draws := read.whole(node)) <= limits.MONTE_CARLO_DRAWS:
        message = f"the number of draws must lie between {_FEWEST_DRAWS:,} and {limits.MONTE_CARLO_DRAWS:,}"
        raise error_at(node.location, message, "write `monte_carlo: true`")
    return draws
