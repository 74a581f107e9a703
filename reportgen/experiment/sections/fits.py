"""The `fits` section."""

from __future__ import annotations

from reportgen import limits
from reportgen.errors import Problems, error_at, located
from reportgen.experiment.model.definitions import Expression
from reportgen.experiment.model.fits import Fit, Parameter
from reportgen.experiment.parts.appearance import AXES_KEY, FIGURE_KEYS, appearance, log_axes
from reportgen.experiment.parts.definitions import (
    ANY_RESULT,
    PAIR,
    definition,
    expression,
    fields_or_shorthand,
    name_items,
    reference,
)
from reportgen.experiment.parts.exclusions import EXCLUDE, EXCLUDED_ROWS, exclusions
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Choice, Either, Key, ListOf, Named, Section
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import limits_pair, number_items
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.parse import parse_law
from reportgen.formula.tree import names

FIT_METHOD = Choice(("stated", "residuals", "scaled"))
PARAMETER = Section("a parameter", {
    "start": Key(QUANTITY, "A rough value from which a non-linear fit starts."),
    **ANY_RESULT,
})  # fmt: skip
FIT = Section("a fit", {
    "law": Key(TEXT, "The expected law, such as T^2 = p * L + q."),
    "parameters": Key(Either((TEXT, ListOf(TEXT), Named(Either((QUANTITY, PARAMETER))))), "What is to be fitted."),
    "x": Key(TEXT, "What goes on the horizontal axis."),
    "uncertainties": Key(FIT_METHOD, "Where the weights and the parameters' uncertainties come from."),
    "exclude": EXCLUDE,
    "range": Key(PAIR, "[low, high]: fit only the points with x in there. Either may be null."),
    "axes": AXES_KEY,
    "by": Key(TEXT, "A column; each of its groups is fitted separately."),
    "chosen_points": Key(PAIR, "[x1, x2], or [[x1, y1], [x2, y2]] from a graph drawn by hand."),
    "description": Key(TEXT, "The fit's heading."),
    **FIGURE_KEYS,
})  # fmt: skip


def read_fit(name: Scalar, node: Node) -> Fit:
    fields = Fields(node, FIT)
    law = fields.need("law", read.text)
    where = fields.nodes["law"].location
    with located(where):
        left, right = parse_law(law)
    parameters = fields.need("parameters", _parameters)
    for about in (parameter.definition for parameter in parameters):
        spellings = {about.name, f"{name.text}.{about.name}"}
        if spellings & set(names(left)):
            message = f"the parameter {about.name} stands on the left of the law"
            raise error_at(
                where, message, "the left side is y, the measured quantity: move the parameters to the right"
            )
        if not spellings & set(names(right)):
            raise error_at(
                about.location, f"the parameter {about.name} is not in the law", "remove it, or check its spelling"
            )
    fields.only_with("a single fit, not `by`", "chosen_points", present="by" not in fields)
    return Fit(
        read.identifier(name),
        name.location,
        Expression(left, where),
        Expression(right, where),
        parameters,
        x=fields.get("x", expression),
        method=fields.choice("uncertainties"),
        exclusions=fields.get("exclude", lambda node: exclusions(node, EXCLUDED_ROWS, None)) or (),
        range=fields.get("range", limits_pair),
        log=fields.get("axes", log_axes) or (False, False),
        by=fields.get("by", reference),
        chosen_points=fields.get("chosen_points", _chosen_points) or (),
        description=fields.text("description"),
        appearance=appearance(fields),
    )


def _parameters(node: Node) -> tuple[Parameter, ...]:
    if not isinstance(node, Pairs):
        node = Pairs(node.location, [pair for item in name_items(node) for pair in _as_pairs(item)])
    problems, parameters = Problems(), []
    for name, value in read.entries(node, "", problems):
        with problems.collect():
            fields = fields_or_shorthand(value, PARAMETER, "unit")
            parameters.append(Parameter(definition(name, fields), fields.get("start", read.exact)))
    problems.raise_any()
    if not 1 <= len(parameters) <= limits.FIT_PARAMETERS:
        raise error_at(
            node.location, f"a fit has from 1 to {limits.FIT_PARAMETERS} parameters", "list them like [p, q]"
        )
    return tuple(parameters)


def _as_pairs(item: Node) -> list[tuple[Scalar, Node]]:
    """A parameter's name and keys. In a list, a parameter is a name, or a name with its keys: `[p, q: {unit: m}]`."""
    return item.pairs if isinstance(item, Pairs) else [read.bare_entry(item)]


def _chosen_points(node: Node) -> tuple[tuple[Typed, Typed | None], ...]:
    points = [number_items(item, 2) if isinstance(item, Items) else [item] for item in number_items(node, 2)]
    if [len(point) for point in points] not in ([1, 1], [2, 2]):
        raise error_at(node.location, "two points are needed", "write [x1, x2], or [[x1, y1], [x2, y2]]")
    return tuple((read.exact(point[0]), read.exact(point[1]) if point[1:] else None) for point in points)
