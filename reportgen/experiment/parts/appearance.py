"""The keys that shape a figure, on a fit or a graph, and the caption of a table."""

from __future__ import annotations

import re
from contextlib import suppress

from reportgen import limits
from reportgen.errors import ExperimentError, Location, error_at, located
from reportgen.experiment.model.definitions import Expression, Reference
from reportgen.experiment.model.graphs import Appearance, DrawnLaw, Limits, ReferenceLine
from reportgen.experiment.model.text import Prose
from reportgen.experiment.parts.definitions import PAIR, expression, fields_or_shorthand, reference
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import BOOLEAN, QUANTITY, TEXT, Choice, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import limits_pair, number_items
from reportgen.experiment.syntax.typed_numbers import Typed, parse_number
from reportgen.formula.parse import parse_law
from reportgen.formula.tree import names

_MOST_LINES, _MOST_CURVES, _MOST_GROUPS = 40, 12, 24
_NARROWEST = 0.3
_WIDEST_BAND = 10
_HABITS = {
    "title": "write `caption:`; a fit's title is its law",
    "legend": "write `label:`",
    **dict.fromkeys(("xlabel", "ylabel"), "an axis shows its column's symbol and unit: give the column a `symbol`"),
}

_SCALE = Choice(("linear", "log"))
_LABEL = Key(QUANTITY, "Its name on the figure, with $maths$.")
AXES = Section("axes", {"x": Key(_SCALE, "The horizontal axis."), "y": Key(_SCALE, "The vertical axis.")})
LIMITS = Section("limits", {
    "x": Key(PAIR, "[low, high] of the horizontal axis. Either may be null."),
    "y": Key(PAIR, "[low, high] of the vertical axis. Either may be null."),
})  # fmt: skip
LINE = Section("a line", {"at": Key(QUANTITY, "A quantity, a name or a formula."), "label": _LABEL})
_PLACES = Either((QUANTITY, LINE, ListOf(Either((QUANTITY, LINE)))))
LINES = Section("lines", {"x": Key(_PLACES, "Where upright lines stand."), "y": Key(_PLACES, "Where level lines lie.")})
CURVE = Section("a curve", {
    "law": Key(TEXT, "y as a formula of x and single values, such as U0 * cos(phi)."),
    "formula": Key(TEXT, "Another word for law."),
    "label": _LABEL,
})  # fmt: skip

CAPTION = Key(TEXT, "Its caption, in Markdown.")
AXES_KEY = Key(Either((Choice(("polar",)), AXES)), "Linear or logarithmic paper, or polar.")
FIGURE_KEYS = {
    "caption": CAPTION,
    "label": Key(Either((QUANTITY, ListOf(QUANTITY))), "Its name in a legend; on a graph, one for each y."),
    "limits": Key(LIMITS, "The axes' ends, such as {x: [0, null]}."),
    "lines": Key(LINES, "Reference lines, such as {x: [f0], y: [0.707 V]}."),
    "curves": Key(Either((TEXT, CURVE, ListOf(Either((TEXT, CURVE))))), "Laws to draw, with nothing to fit."),
    "style": Key(Choice(("points", "line")), "line joins the points, as for a logger's trace."),
    "width": Key(QUANTITY, "The figure's share of the text's width, such as 60%."),
    "residuals": Key(BOOLEAN, "Whether the residuals stand in a panel below."),
    "band": Key(Either((QUANTITY, BOOLEAN)), "The band around a fitted curve, in standard uncertainties; 0 for none."),
    "groups": Key(Either((QUANTITY, ListOf(QUANTITY))), "Which groups of `by` to draw."),
}


def refuse_plotting_habits(node: Node) -> None:
    """Says what takes the place of the keys that plotting programs have."""
    for key, _ in node.pairs if isinstance(node, Pairs) else ():
        if fix := _HABITS.get(key.text.replace("_", "")):
            raise error_at(key.location, f"a figure has no `{key.text}`", fix)


def appearance(fields: Fields) -> Appearance:
    """What the FIGURE_KEYS and `axes` among `fields` say."""
    style, polar = fields.choice("style"), bool(fields.get("axes", _is_polar))
    return Appearance(
        caption=fields.get("caption", caption),
        labels=tuple(map(caption, fields.get("label", read.items) or ())),
        limits=fields.get("limits", _limits) or (None, None),
        lines=fields.get("lines", _lines) or (),
        curves=fields.get("curves", _curves) or (),
        joined=None if style is None else style == "line",
        polar=polar,
        width=fields.get("width", _width),
        residuals=fields.get("residuals", read.boolean),
        band=fields.get("band", _band),
        groups=fields.get("groups", _groups) or (),
    )


def caption(node: Node) -> Prose:
    """The author's words, with the line on which they begin."""
    text = read.text(node)
    if len(text) > limits.TEXT_CHARACTERS:
        raise error_at(node.location, f"the text is longer than {limits.TEXT_CHARACTERS:,} characters", "shorten it")
    is_block = isinstance(node, Scalar) and node.style in ("|", ">")
    return Prose(text, Location(node.location.file, node.location.line + 1) if is_block else node.location)


def log_axes(node: Node) -> tuple[bool, bool]:
    """Whether x and y are logarithmic."""
    if _is_polar(node):
        return False, False
    fields = Fields(node, AXES)
    return fields.choice("x") == "log", fields.choice("y") == "log"


def _is_polar(node: Node) -> bool:
    if isinstance(node, Scalar) and read.text(node).casefold() != "polar":
        fix = "write polar, or name the logarithmic axes: {y: log}, or {x: log, y: log}"
        raise error_at(node.location, f"`axes` cannot be '{read.text(node)}'", fix)
    return isinstance(node, Scalar)


def _by_axis(node: Node, section: Section, example: str) -> Fields:
    if not isinstance(node, Pairs):
        raise error_at(node.location, f"`{section.noun}` must say which axis is meant", f"write it like {example}")
    return Fields(node, section)


def _limits(node: Node) -> tuple[Limits | None, Limits | None]:
    def ends(pair: Node) -> Limits | None:
        both_open = isinstance(pair, Items) and [read.is_empty(end) for end in pair.items] == [True, True]
        for end in read.items(pair):
            if isinstance(end, Scalar) and not end.empty and end.text[:1].isalpha():
                fix = "write a number or a quantity, or null for an end that follows the data"
                raise error_at(end.location, f"a limit cannot be '{end.text}'", fix)
        return None if both_open else Limits(*limits_pair(pair), pair.location)

    fields = _by_axis(node, LIMITS, "{x: [0, 10]}, or {y: [0, null]}")
    return fields.get("x", ends), fields.get("y", ends)


def _lines(node: Node) -> tuple[ReferenceLine, ...]:
    fields, lines = _by_axis(node, LINES, "{x: [f0]} for upright lines, or {y: [0.7 V]} for level ones"), []
    for axis, key in enumerate("xy"):
        for item in fields.get(key, lambda one: number_items(one) if isinstance(one, Items) else [one]) or ():
            line = fields_or_shorthand(item, LINE, "at")
            lines.append(ReferenceLine(axis, line.need("at", _place), item.location, line.get("label", caption)))
    if len(lines) > _MOST_LINES:
        raise error_at(node.location, f"a figure has at most {_MOST_LINES} reference lines", "remove some")
    return tuple(lines)


def _place(node: Node) -> Typed | Expression:
    """`0.707 V` is a quantity; `f0` and `2 * f0` are formulas."""
    if not re.match(r"[-+−(\s]*[\d.,]", read.text(node)):
        return expression(node)
    with suppress(ExperimentError):
        formula = expression(node)
        if names(formula.tree) or "(" in read.text(node):
            return formula
    try:
        return read.quantity(node)
    except ExperimentError:
        with suppress(ExperimentError):
            return expression(node)  # 1 / 2
        raise


def _curves(node: Node) -> tuple[DrawnLaw, ...]:
    curves = []
    for item in read.items(node):
        if isinstance(item, Pairs) and not any(key.text in ("law", "formula") for key, _ in item.pairs):
            raise error_at(item.location, "this curve needs its `law`", "write it like {law: a * x, label: theory}")
        fields = fields_or_shorthand(item, CURVE, "law")
        left, right = fields.need(fields.one_of("law", "formula"), _sides)
        curves.append(DrawnLaw(right, left, fields.get("label", caption)))
    if len(curves) > _MOST_CURVES:
        raise error_at(node.location, f"a figure has at most {_MOST_CURVES} curves", "draw the others in a new graph")
    return tuple(curves)


def _sides(node: Node) -> tuple[Expression | None, Expression]:
    if "=" not in read.text(node):
        return None, expression(node)
    with located(node.location):
        left, right = parse_law(read.text(node))
    return Expression(left, node.location), Expression(right, node.location)


def _groups(node: Node) -> tuple[Reference, ...]:
    if len(groups := read.items(node)) > _MOST_GROUPS:
        raise error_at(node.location, f"a figure tells at most {_MOST_GROUPS} groups apart", "name fewer")
    return tuple(map(reference, groups))


def _width(node: Node) -> float:
    """60%, 60 and 0.6, also of \\textwidth, all mean the same."""
    typed = re.sub(r" ?\\(text|line)width$", "", read.text(node))
    found = re.fullmatch(r"(\d{1,3}(?:[.,]\d*)?|[.,]\d+) ?(%?)", typed, re.ASCII)
    number = float(parse_number(found[1])) if found else 0.0
    share = number / 100 if (found and found[2]) or number > 1 else number
    if not _NARROWEST <= share <= 1:
        fix = f"give a share of the text's width from {_NARROWEST:.0%} to 100%"
        raise error_at(node.location, f"a figure cannot be {typed} wide", fix)
    return share


def _band(node: Node) -> float:
    if read.is_boolean(node):
        return float(read.boolean(node))
    found = re.fullmatch(r"(\d{1,2}(?:[.,]\d+)?) ?(?:σ|sigma)?", read.text(node), re.ASCII)
    if not found or (band := float(parse_number(found[1]))) > _WIDEST_BAND:
        fix = f"give the number of standard uncertainties, up to {_WIDEST_BAND}: 2 for ±2σ, or 0 for no band"
        raise error_at(node.location, f"`band` cannot be '{read.text(node)}'", fix)
    return band
