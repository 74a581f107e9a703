"""A table that is made from another: `peaks`, `spectrum` or `histogram`."""

from __future__ import annotations

from dataclasses import replace

from reportgen.errors import Problems, error_at, suggest
from reportgen.experiment.model.recipes import MOST_BINS, MadeColumn, Recipe
from reportgen.experiment.parts.appearance import AXES_KEY, FIGURE_KEYS, appearance, log_axes
from reportgen.experiment.parts.definitions import ANY_NAME, PAIR, definition, expression, reference
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import INTEGER, QUANTITY, TEXT, Choice, Key, Section
from reportgen.experiment.syntax.nodes import Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import limits_pair
from reportgen.experiment.syntax.typed_numbers import Typed

_FIGURE = {**{key: FIGURE_KEYS[key] for key in ("caption", "limits")}, "axes": AXES_KEY}
_BY = Key(TEXT, "A column; each of its groups is taken by itself.")
_TRACE = {
    "of": Key(TEXT, "The trace: a column, or a formula of columns."),
    "x": Key(TEXT, "The column along which it runs, such as the time."),
    "range": Key(PAIR, "[low, high]: only this part of x. Either may be null."),
    "by": _BY,
}
RECIPES = {
    "peaks": Section("`peaks`", {
        **_TRACE,
        "kind": Key(Choice(("maxima", "minima", "both")), "Which extremes to find; maxima by default."),
        "prominence": Key(QUANTITY, "How far a peak must rise above its surroundings: a quantity, or a % of the span."),
        "spacing": Key(QUANTITY, "The least distance in x between two peaks."),
        **_FIGURE,
    }),
    "spectrum": Section("`spectrum`", {
        **_TRACE,
        "window": Key(Choice(("flattop", "hann", "hamming", "blackman", "none")), "flattop keeps amplitudes right."),
        **_FIGURE,
    }),
    "histogram": Section("`histogram`", {
        "of": Key(TEXT, "What is counted: a column, a formula of columns, or a measurement's readings."),
        "bins": Key(INTEGER, "The number of classes."),
        "width": Key(QUANTITY, "The width of a class, in place of their number."),
        "range": Key(PAIR, "[low, high]: where the classes begin and end. Either may be null."),
        "by": _BY,
        **_FIGURE,
    }),
}  # fmt: skip
RECIPE_KEYS = {
    "peaks": Key(RECIPES["peaks"], "Makes this the table of a trace's peaks."),
    "spectrum": Key(RECIPES["spectrum"], "Makes this the amplitude spectrum of a trace."),
    "histogram": Key(RECIPES["histogram"], "Makes this the table of how many values fall in each class."),
}

_FIELDS = {
    "peaks": ("number", "position", "height", "width"),
    "spectrum": ("frequency", "amplitude"),
    "histogram": ("centre", "count", "low", "high"),
}
_OTHER_WORDS = {"center": "centre", "counts": "count", "hanning": "hann", "rectangular": "none", "boxcar": "none",
                "flat top": "flattop", "flat-top": "flattop", "flat_top": "flattop", "false": "none"}  # fmt: skip
_MADE_COLUMN = Section("a column of a made table", {"from": Key(TEXT, "What it holds."), **ANY_NAME})


def read_recipe(method: str, node: Node, columns: list[tuple[Scalar, Node]]) -> Recipe:
    fields = Fields(node, RECIPES[method])
    problems, made = Problems(), []
    for name, entry in columns:
        with problems.collect():
            made.append(_column(name, entry, method))
    problems.raise_any()
    recipe = Recipe(
        method=method,
        location=node.location,
        columns=tuple(made),
        of=fields.need("of", expression),
        x=None if method == "histogram" else fields.need("x", expression),
        by=fields.get("by", reference),
        range=fields.get("range", limits_pair),
        appearance=appearance(_figure_keys(fields)),
        log=fields.get("axes", log_axes) or (False, False),
    )
    if method == "peaks":
        sizes = fields.get("prominence", _size), fields.get("spacing", _size)
        return replace(recipe, kind=fields.choice("kind") or recipe.kind, prominence=sizes[0], spacing=sizes[1])
    if method == "spectrum":
        return replace(recipe, window=_OTHER_WORDS.get(fields.text("window").casefold()) or _window(fields))
    if "bins" in fields and "width" in fields:
        fields.one_of("bins", "width")
    return replace(recipe, bins=fields.get("bins", _bins), width=fields.get("width", _size))


def _window(fields: Fields) -> str:
    return fields.choice("window") or Recipe.window


def _figure_keys(fields: Fields) -> Fields:
    pairs = [(Scalar(fields.places[key], key), fields.nodes[key]) for key in _FIGURE if key in fields]
    return Fields(Pairs(fields.location, pairs), Section(fields.section.noun, {**FIGURE_KEYS, **_FIGURE}))


def _column(name: Scalar, node: Node, method: str) -> MadeColumn:
    if isinstance(node, Scalar):  # `A: height`, or a name alone
        is_field = _field(node.text) in _FIELDS[method] or _field(name.text) not in _FIELDS[method]
        node = Pairs(node.location, [(Scalar(node.location, "from" if is_field else "unit"), node)])
    fields = Fields(node, _MADE_COLUMN)
    source = fields.nodes.get("from", name)
    if (field := _field(read.text(source))) not in _FIELDS[method]:
        fix = suggest(field, _FIELDS[method], "write `from:` with one of")
        raise error_at(source.location, f"`{method}` gives no '{read.text(source)}'", fix)
    return MadeColumn(definition(name, fields), field)


def _field(word: str) -> str:
    return _OTHER_WORDS.get(word.casefold(), word.casefold())


def _size(node: Node) -> Typed:
    if (size := read.exact(node)).value <= 0:
        raise error_at(node.location, f"{read.text(node)} must be above zero", "check the number")
    return size


def _bins(node: Node) -> int:
    if not 1 <= (bins := read.whole(node)) <= MOST_BINS:
        raise error_at(node.location, f"there may be from 1 to {MOST_BINS:,} classes", "check the number")
    return bins
