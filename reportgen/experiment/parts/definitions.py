"""What any name may say about itself, and the names and formulas that refer to it."""

from __future__ import annotations

import re
from dataclasses import replace

from reportgen import limits
from reportgen.errors import error_at, located
from reportgen.experiment.model.definitions import Definition, Expression, Question, Reference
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
PROBABILITY = Section("a probability", {
    "above": Key(QUANTITY, "A value or a name: the probability of lying above it."),
    "below": Key(QUANTITY, "A value or a name: the probability of lying below it."),
    "between": Key(PAIR, "[low, high]: the probability of lying in there."),
    "next_reading": Key(BOOLEAN, "true asks it of one more reading, not of the true value."),
})  # fmt: skip
ANY_RESULT = {
    **ANY_NAME,
    "monte_carlo": Key(Either((BOOLEAN, INTEGER)), "Propagate the distributions too: true, or a number of draws."),
    "bounds": Key(PAIR, "[low, high]: the physically possible range, for one-sided limits. Either may be null."),
    "hypotheses": Key(ListOf(QUANTITY), "Candidate values; each gets its probability."),
    "priors": Key(ListOf(QUANTITY), "The prior weight of each of the hypotheses; equal by default."),
    "probability": Key(PROBABILITY, "The probability of lying above, below or between given values."),
    "target": Key(QUANTITY, "An uncertainty, such as 0.5%: how many readings would reach it."),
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
    fields.only_with("hypotheses", "priors")
    hypotheses = tuple(map(read.exact, fields.get("hypotheses", number_items) or ()))
    return replace(
        plain,
        draws=fields.get("monte_carlo", _draws),
        bounds=fields.get("bounds", limits_pair),
        hypotheses=hypotheses,
        priors=fields.get("priors", lambda node: _priors(node, len(hypotheses))) or (),
        probability=fields.get("probability", _question),
        target=fields.get("target", _target),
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


def _priors(node: Node, count: int) -> tuple[float, ...]:
    items = number_items(node, count)
    if len(items) != count:
        raise error_at(node.location, f"there are {count} hypotheses, but {len(items)} priors", "give one for each")
    weights = [read.fraction(item) for item in items]
    if min(weights, default=0) < 0 or not any(weights):
        raise error_at(node.location, "priors are not negative, and not all zero", "give weights such as [3, 1]")
    return tuple(weight / sum(weights) for weight in weights)


def _question(node: Node) -> Question:
    if not isinstance(node, Pairs):
        fix = "write {above: 10 g}, {below: 10 g} or {between: [9 g, 11 g]}"
        raise error_at(node.location, "`probability` needs a range", fix)
    fields = Fields(node, PROBABILITY)
    if "above" in fields and "below" in fields:
        message = "`above` with `below` could mean inside a range, or outside it"
        raise error_at(fields.places["below"], message, "write between: [low, high]; outside it lies the rest")
    ends = [fields.nodes.get("above"), fields.nodes.get("below")]
    if fields.one_of("above", "below", "between") == "between":
        ends = [None if read.is_empty(end) else end for end in number_items(fields.nodes["between"], 2)]
        if len(ends) != 2 or ends == [None, None]:
            raise error_at(fields.nodes["between"].location, "two values are expected here", "write [low, high]")
    low, high = (value_or_name(end) if end else None for end in ends)
    return Question(low, high, bool(fields.get("next_reading", read.boolean)))


def _target(node: Node) -> Typed:
    if (target := read.exact(Scalar(node.location, read.text(node).removeprefix("±")))).value <= 0:
        raise error_at(node.location, "a target is an uncertainty above zero", "write it like 0.5% or 0.1 g")
    return target
