"""The `fits` section."""

from __future__ import annotations

from reportgen import limits
from reportgen.errors import Problems, error_at, located, suggest
from reportgen.experiment.model.definitions import Definition, Expression
from reportgen.experiment.model.fits import Fit, Parameter
from reportgen.experiment.parts.appearance import AXES_KEY, FIGURE_KEYS, appearance, log_axes, refuse_plotting_habits
from reportgen.experiment.parts.definitions import (
    ANY_RESULT,
    NAMES,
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

MOST_LAWS = 20
FIT_METHOD = Choice(("stated", "residuals", "scaled", "poisson"))
PARAMETER = Section("a parameter", {
    "start": Key(QUANTITY, "A rough value from which a non-linear fit starts."),
    "within": Key(PAIR, "[low, high]: the fit stays in this range. Either may be null."),
    **ANY_RESULT,
})  # fmt: skip
FIT = Section("a fit", {
    "law": Key(TEXT, "The expected law, such as T^2 = p * L + q."),
    "laws": Key(ListOf(TEXT), "Several laws, fitted together with common parameters."),
    "parameters": Key(
        Either((TEXT, ListOf(TEXT), Named(Either((QUANTITY, PARAMETER))))), "What is to be fitted; [] for a theory."
    ),
    "x": Key(TEXT, "What goes on the horizontal axis."),
    "uncertainties": Key(FIT_METHOD, "Where the weights and the parameters' uncertainties come from."),
    "exclude": EXCLUDE,
    "range": Key(PAIR, "[low, high]: fit only the points with x in there. Either may be null."),
    "axes": AXES_KEY,
    "by": Key(TEXT, "A column; each of its groups is fitted separately."),
    "common": Key(NAMES, "With `by`: the parameters that are the same in all groups."),
    "chosen_points": Key(PAIR, "[x1, x2], or [[x1, y1], [x2, y2]] from a graph drawn by hand."),
    "description": Key(TEXT, "The fit's heading."),
    **FIGURE_KEYS,
})  # fmt: skip


def read_fit(name: Scalar, node: Node) -> Fit:
    refuse_plotting_habits(node)
    fields = Fields(node, FIT)
    if "laws" in fields:
        fields.one_of("law", "laws")
    laws = fields.get("laws", _laws) or [fields.need("law", _law)]
    parameters = fields.need("parameters", _parameters)
    for about in (parameter.definition for parameter in parameters):
        _require_on_the_right(about, name.text, laws)
    fields.only_with("a single fit, not `by`", "chosen_points", present="by" not in fields)
    fields.only_with("law", "chosen_points", present=len(laws) == 1)
    fields.only_with("by", "common")
    return Fit(
        name=read.identifier(name),
        location=name.location,
        left=laws[0][0],
        right=laws[0][1],
        further=tuple(laws[1:]),
        parameters=parameters,
        common=fields.get("common", lambda node: _common(node, parameters)) or (),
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


def _law(node: Node) -> tuple[Expression, Expression]:
    with located(node.location):
        left, right = parse_law(read.text(node))
    return Expression(left, node.location), Expression(right, node.location)


def _laws(node: Node) -> list[tuple[Expression, Expression]]:
    items = read.items(node)
    if not 1 <= len(items) <= MOST_LAWS:
        raise error_at(node.location, f"a fit has from 1 to {MOST_LAWS} laws", "write each on a line, after a dash")
    laws = list(map(_law, items))
    for index, (left, right) in enumerate(laws):
        if any((left.tree, right.tree) == (first.tree, second.tree) for first, second in laws[:index]):
            raise error_at(left.location, "this law is given twice, so its points would count twice", "remove it")
    return laws


def _require_on_the_right(about: Definition, fit: str, laws: list[tuple[Expression, Expression]]) -> None:
    spellings = {about.name, f"{fit}.{about.name}"}
    for left, _ in laws:
        if spellings & set(names(left.tree)):
            fix = "the left side is y, the measured quantity: move the parameters to the right"
            raise error_at(left.location, f"the parameter {about.name} stands on the left of the law", fix)
    if not any(spellings & set(names(right.tree)) for _, right in laws):
        message = f"the parameter {about.name} is {'in none of the laws' if laws[1:] else 'not in the law'}"
        raise error_at(about.location, message, "remove it, or check its spelling")


def _common(node: Node, parameters: tuple[Parameter, ...]) -> tuple[str, ...]:
    known = [parameter.definition.name for parameter in parameters]
    for item in name_items(node):
        if (name := read.text(item)) not in known:
            message = f"'{name}' is not a parameter of this fit"
            raise error_at(item.location, message, suggest(name, known, "the parameters are"))
    return tuple(name for name in known if name in map(read.text, name_items(node)))


def _parameters(node: Node) -> tuple[Parameter, ...]:
    if not isinstance(node, Pairs):
        node = Pairs(node.location, [pair for item in name_items(node) for pair in _as_pairs(item)])
    problems, parameters = Problems(), []
    for name, value in read.entries(node, "", problems):
        with problems.collect():
            fields = fields_or_shorthand(value, PARAMETER, "unit")
            within = fields.get("within", limits_pair) or (None, None)
            parameters.append(Parameter(definition(name, fields), fields.get("start", read.exact), within))
    problems.raise_any()
    if len(parameters) > limits.FIT_PARAMETERS:
        raise error_at(node.location, f"a fit has at most {limits.FIT_PARAMETERS} parameters", "simplify the law")
    return tuple(parameters)


def _as_pairs(item: Node) -> list[tuple[Scalar, Node]]:
    """A parameter's name and keys. In a list, a parameter is a name, or a name with its keys: `[p, q: {unit: m}]`."""
    return item.pairs if isinstance(item, Pairs) else [read.bare_entry(item)]


def _chosen_points(node: Node) -> tuple[tuple[Typed, Typed | None], ...]:
    points = [number_items(item, 2) if isinstance(item, Items) else [item] for item in number_items(node, 2)]
    if [len(point) for point in points] not in ([1, 1], [2, 2]):
        raise error_at(node.location, "two points are needed", "write [x1, x2], or [[x1, y1], [x2, y2]]")
    return tuple((read.exact(point[0]), read.exact(point[1]) if point[1:] else None) for point in points)
