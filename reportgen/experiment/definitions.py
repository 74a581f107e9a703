"""The parts that several sections share: what any name may say, uncertainties, exclusions."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from reportgen import limits
from reportgen.errors import error_at, located
from reportgen.experiment import fields as read
from reportgen.experiment import keys
from reportgen.experiment.fields import Fields
from reportgen.experiment.lists import limits_pair, number_items
from reportgen.experiment.model import Component, Definition, Exclusion, Expression, Reference
from reportgen.experiment.nodes import Node, Pairs, Scalar
from reportgen.experiment.quantities import Typed, parse_quantity
from reportgen.experiment.shapes import Section
from reportgen.formula.parse import IDENTIFIER, parse_formula

_FEWEST_DRAWS = 10_000


def fields_or_shorthand(node: Node, section: Section, key: str) -> Fields:
    """`g: 9.81` is short for `g: {value: 9.81}`."""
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
    """`[p, q]`, or `p, q` without the brackets."""
    if isinstance(node, Scalar):
        return [Scalar(node.location, name) for name in re.split(r"[,\s]+", node.text.strip())]
    return read.items(node)


def value_or_name(node: Node) -> Typed | Reference:
    is_name = re.fullmatch(rf"{IDENTIFIER}(\.{IDENTIFIER})?", read.text(node))
    return reference(node) if is_name else read.quantity(node)


def expression(node: Node) -> Expression:
    with located(node.location):
        return Expression(parse_formula(read.text(node)), node.location)


def components(node: Node) -> tuple[Component, ...]:
    return tuple(map(component, [node] if isinstance(node, Scalar | Pairs) else number_items(node)))


def component(node: Node, divisions: bool = False) -> Component:
    """`divisions` allows `0.25 div`, which only an instrument's `reading` can mean."""
    fields = fields_or_shorthand(node, keys.COMPONENT, "standard")
    fields.only_with("file", "from")
    form = fields.one_of("standard", "half_width", "expanded")
    fields.only_with("half_width", "distribution")
    fields.only_with("expanded", "k", "level")
    if form == "expanded" and ("k" in fields) == ("level" in fields):
        raise error_at(node.location, "an expanded uncertainty needs either k or level", "add `k: 2`, or `level: 95%`")
    amount, per = _amount(fields.nodes[form], divisions)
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
    )


def dof(node: Node) -> float:
    if read.text(node).casefold() in ("inf", ".inf", "∞"):
        return math.inf
    if (number := read.positive(node)) < 1:
        raise error_at(node.location, "there is at least one degree of freedom", "check the number")
    return number


def exclusions(node: Node, section: Section, count: int | None) -> tuple[Exclusion, ...]:
    """`count` is the number of rows, where it is known already."""
    key = next(iter(section.keys))
    found = []
    for item in read.items(node):
        if not isinstance(item, Pairs):
            raise error_at(item.location, "an exclusion needs its reason", f"write [{{{key}: [1, 2], reason: …}}]")
        fields = Fields(item, section)
        rows = [row for part in fields.need(key, read.items) for row in _row_numbers(part)]
        found.append(Exclusion(tuple(sorted(set(rows))), fields.need("reason", read.text), item.location))
    if count is not None:
        check_exclusions(tuple(found), count, key)
    return tuple(found)


def check_exclusions(found: tuple[Exclusion, ...], count: int, noun: str = "rows") -> None:
    for exclusion in found:
        if wrong := [row for row in exclusion.rows if not 1 <= row <= count]:
            message = f"number {wrong[0]} cannot be excluded: there are {count} {noun}"
            raise error_at(exclusion.location, message, f"count the {noun} from 1, without the header")


def _row_numbers(node: Node) -> range:
    run = re.fullmatch(r"(\d{1,7}) ?(?:-|–|\.\.) ?(\d{1,7})", read.text(node), re.ASCII)
    first, last = (int(run[1]), int(run[2])) if run else (read.whole(node),) * 2
    if not first <= last <= limits.ROWS:
        raise error_at(
            node.location, f"'{read.text(node)}' names no rows", "write a row such as 4, or a run such as 3-7"
        )
    return range(first, last + 1)


def _amount(node: Node, divisions: bool) -> tuple[Typed, str]:
    text = read.text(node).removeprefix("±")
    counted = re.fullmatch(r"(.*?)\s*(div|divisions?|digits?)", text) if divisions else None
    with located(node.location):
        amount = parse_quantity(counted[1] if counted else text)
    if amount.value < 0 or amount.uncertainty is not None:
        raise error_at(
            node.location, "an uncertainty is one number, and not a negative one", "write it like 0.3 mm or 2%"
        )
    if str(amount.unit) in ("%", "‰", "ppm"):
        return Typed(amount.value.scaleb({"%": 0, "‰": -1, "ppm": -4}[str(amount.unit)])), "%"
    return amount, "div" if counted else ""


def _draws(node: Node) -> int | None:
    if read.is_boolean(node):
        return 0 if read.boolean(node) else None
    if not _FEWEST_DRAWS <= (draws := read.whole(node)) <= limits.MONTE_CARLO_DRAWS:
        message = f"the number of draws must lie between {_FEWEST_DRAWS:,} and {limits.MONTE_CARLO_DRAWS:,}"
        raise error_at(node.location, message, "write `monte_carlo: true`")
    return draws
