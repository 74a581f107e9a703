"""The working of the functions of columns: the method in a sentence, the result, and a figure where one helps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity, columns_among
from reportgen.arrays import Indices
from reportgen.figures.plots import Curve, Marks, Plot, Rule
from reportgen.formula.tree import ROW
from reportgen.report.compose.blocks.working.parts import combination
from reportgen.report.compose.plots.traces import trace_plot
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Figure, Maths, Paragraph, Text

_DRAWN = ("integral", "crossing", "interpolate", "x_at_max", "x_at_min")
_WIDTH = 0.8  # of the text


def call_blocks(writer: Writer, quantity: Quantity, symbol: str, name: Text, label: str = "") -> Iterator[Block]:
    """`name` begins the sentence. `label` is the name of the formula that is nothing but this call."""
    if not (call := quantity.applied):
        return
    text = _method(writer, call, name)
    figure = None
    is_first = _drawn_together(writer, quantity)[0] is quantity
    if call.function in _DRAWN and _is_single(quantity, call) and is_first and not _is_placed(writer, quantity):
        figure = _figure(writer, quantity, call, symbol, label)
        text += [" ", *writer.say("call.see", figure=writer.refer(figure))]
    yield Paragraph(text, leads=not quantity.rows)
    if not quantity.rows:
        yield from combination(writer, quantity, symbol, traced=True)
    yield from filter(None, [figure])


def has_figure(quantity: Quantity) -> bool:
    return _drawn_call(quantity) is not None


def call_figure(writer: Writer, quantity: Quantity) -> Iterator[Block]:
    """The figure of a formula: that of the first call in it that has one."""
    if (inner := _drawn_call(quantity)) and inner.applied:
        symbol = writer.symbol(quantity if quantity.alias is inner else inner)
        yield _figure(writer, inner, inner.applied, symbol, quantity.name)


def _drawn_call(quantity: Quantity) -> Quantity | None:
    return next(iter(_drawn_calls(quantity)), None)


def _drawn_calls(quantity: Quantity) -> list[Quantity]:
    inputs = (entry.quantity for entry in quantity.step.inputs.values()) if quantity.step else ()
    return [q for q in inputs if not q.name and q.applied and q.applied.function in _DRAWN and _is_single(q, q.applied)]


def _drawn_together(writer: Writer, call: Quantity) -> list[Quantity]:
    """The calls that share its figure: a formula's crossings of one trace, as for a width."""
    if not call.applied or call.applied.function != "crossing":
        return [call]
    trace = call.applied.arguments[:2]
    calls = next((calls for calls in map(_drawn_calls, writer.scope.quantities.values()) if call in calls), [call])
    return [q for q in calls if q.applied and q.applied.function == "crossing" and q.applied.arguments[:2] == trace]


def _is_single(quantity: Quantity, call: Applied) -> bool:
    """Whether it has one value for a trace."""
    return not quantity.rows or bool(call.by and quantity.rows.key)


def _is_placed(writer: Writer, call: Quantity) -> bool:
    placed = (writer.scope.quantities.get(name) for kind, name in writer.placements if kind == "figure")
    return any(formula and _drawn_call(formula) is call for formula in placed)


def _method(writer: Writer, call: Applied, name: Text) -> Text:
    say, symbols = writer.say, [writer.named(argument) for argument in call.arguments]
    y, x, third = [*symbols, [], []][:3]
    key = {ROW: "row"}.get(call.function, call.function)
    key += "_later" * (call.function == "crossing" and call.detail != "1")
    text = say(f"call.{key}", name=name, y=y, x=x, at=third, number=call.detail)
    low, high = call.span
    if math.isfinite(low) or math.isfinite(high):
        unit, exact = call.arguments[1].unit, writer.style.exact
        ends = {end: exact(float(at), unit) for end, at in (("low", low), ("high", high)) if math.isfinite(at)}
        kind = "limits" if call.function == "integral" and len(ends) == 2 else "_".join(ends)
        text += [" ", *say(f"call.{kind}", x=x, **ends)]
    if call.by:
        text += [" ", *say("call.by", key=_key(writer, call.by))]
    elif call.function in ("sd", "median"):
        text += [" ", *say("call.rows", count=call.detail)]
    return text


def _key(writer: Writer, key: ColumnQuantity) -> Text:
    return [key.label] if key.labels else writer.named(key)


def group_name(writer: Writer, key: ColumnQuantity, row: int) -> Text:
    """'f = 0.95 Hz', or a label."""
    if key.labels:
        return [key.labels[row]]
    style, typed = writer.style, key.typed_rows
    value = style.typed(Decimal(typed[row]), key.unit) if typed else style.exact(float(key.value.value[row]), key.unit)
    return [*writer.named(key), "\u00a0=\u00a0", value]


def _figure(writer: Writer, quantity: Quantity, call: Applied, symbol: str, name: str) -> Figure:
    """With `by`, of the first group that has a value."""
    y, x = columns_among(call.arguments[:2])
    present = ~y.rows.excluded & ~np.isnan(y.value.value + x.value.value)
    values = np.atleast_1d(quantity.value.value)
    group = int(np.argmax(~np.isnan(values)))
    if call.by:
        present &= writer.scope.groups_by(call.by).index_in(y.rows) == group
    rows = np.flatnonzero(present)
    plot = _marked(writer, call, (y, x), rows, float(values[group]), group)
    kind = call.function.removesuffix("_max").removesuffix("_min")
    for other in _drawn_together(writer, quantity):
        if other is not quantity and not math.isnan(value := float(np.atleast_1d(other.value.value)[group])):
            more, kind = _marked(writer, call, (y, x), rows, value, group), "crossings"
            rules = [rule for rule in more.rules if not any(_is_same(rule, drawn) for drawn in plot.rules)]
            plot = replace(plot, rules=[*plot.rules, *rules], marks=[*plot.marks, *more.marks])
    caption = writer.say(f"call.figure_{kind}", y=writer.named(y), x=writer.named(x), symbol=Maths(symbol))
    if call.by:
        groups = writer.scope.groups_by(call.by)
        named = group_name(writer, groups.measured, int(np.argmax(groups.index == group)))
        caption += [" ", *writer.say("call.one_of", which=named, count=len(values))]
    return writer.figure(caption, replace(plot, width=_WIDTH), name=name, width=_WIDTH)


def _is_same(first: Rule, second: Rule) -> bool:
    return first.axis == second.axis and math.isclose(first.place, second.place, rel_tol=1e-6, abs_tol=1e-12)


def _marked(
    writer: Writer, call: Applied, axes: tuple[ColumnQuantity, ColumnQuantity], rows: Indices, value: float, group: int
) -> Plot:
    y, x = axes
    rows = rows[np.argsort(x.value.value[rows], kind="stable")]
    xs, ys = x.value.value[rows], y.value.value[rows]
    low, high = max(min(call.span), xs[0]), min(max(call.span), xs[-1])
    if call.function == "integral":
        along = np.concatenate([[low], xs[(xs > low) & (xs < high)], [high]])
        plot = trace_plot(writer, y, x, rows, ((), [0.0]))
        return replace(plot, areas=[Curve(along, np.interp(along, xs, ys))])
    if call.function == "interpolate":
        given = call.arguments[2]
        places = np.atleast_1d(given.value.value)
        at = float(places[min(group, len(places) - 1)])
        place = given.unit.convert(at, x.unit) if given.name or at else at, value
    elif call.function == "crossing":
        place = value, float(np.interp(value, xs, ys))
    else:
        place = value, float((np.max if call.function == "x_at_max" else np.min)(ys[xs == value]))
    plot = trace_plot(writer, y, x, rows)
    rules = [Rule(0, place[0]), *[Rule(1, place[1])] * (not call.function.startswith("x_at"))]
    return replace(plot, rules=rules, marks=[Marks(np.array(place[:1]), np.array(place[1:]))])
