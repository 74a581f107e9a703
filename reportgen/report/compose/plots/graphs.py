"""The contents of a figure as a plot to be drawn: its styles, its legend and its residuals."""

from __future__ import annotations

import itertools
import math
from decimal import Decimal

import numpy as np

from reportgen.analysis.graphs.model import FittedLaw, GraphResult, PlacedLine, Plotted
from reportgen.analysis.graphs.transforms import converted, fitted_curve, is_same
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import ColumnQuantity
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.figures.plots import ChosenPoint, Curve, Label, LegendEntry, Plot, Points, Rule, Scale
from reportgen.metrology.graph_paper import Axis, symmetric_axis, within
from reportgen.report.compose.equations.law import coordinates, law_latex
from reportgen.report.compose.plots.lettering import is_printable, label_for, named_scale, place_of_symbol
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Maths, Text, plain

_LONGEST_TITLE = 110  # characters as printed; a longer law would be too small to read
_MOST_ON_AN_AXIS = 5
_LONGEST_GROUP_NAME = 60
_FEWEST_SAMPLES, _MOST_SAMPLES = 600, 4000


def is_as_fitted(law: FittedLaw) -> bool:
    return is_same(law.fit.x, law.x) and is_same(law.fit.y, law.y)


def graph_plot(writer: Writer, graph: GraphResult, of_a_fit: bool = False) -> Plot:
    """A fit's own figure also gets its law as the title, its residuals and its chosen points."""
    look = graph.graph.appearance
    points = [
        Points(one.xs, one.ys, one.x_bars, one.y_bars, one.used, style=index, joined=bool(look.joined))
        for index, one in enumerate(graph.points)
    ]
    legend = _Legend(writer, graph)
    curves, entries = legend.entries()
    with_residuals = (of_a_fit if look.residuals is None else look.residuals) and not look.polar
    residuals = _residuals(graph, legend.styles) if with_residuals else []
    if look.residuals and not residuals:
        message = "no residuals are drawn: they need a fit on its own axes, and these not polar"
        writer.scope.warn("needs-a-fit", message, graph.graph.location)
    if look.band and not graph.laws:
        message = "no band is drawn, since this graph has no `fits`; a fit with `parameters: []` gives a theory one"
        writer.scope.warn("needs-a-fit", message, graph.graph.location)
    only = graph.fits[0] if of_a_fit and len(graph.fits) == 1 else None
    return Plot(
        x=_scale(writer, graph.axes[0], [one.x for one in graph.points]),
        y=_scale(writer, graph.axes[1], [one.y for one in graph.points]),
        mark=writer.style.mark,
        points=points,
        curves=curves,
        title=_title(writer, only) if only else None,
        legend=entries,
        rules=[Rule(one.line.axis, one.place, _line_label(writer, graph, one)) for one in graph.lines],
        chosen=_chosen(writer, only, graph) if only and not look.polar else [],
        residual_scale=_residual_scale(writer, graph, residuals) if residuals else None,
        residuals=residuals,
        turn=2 * math.pi / graph.units[0].scale if look.polar else None,
        width=look.width,
    )


class _Legend:
    """The curves in their styles, and a name for each thing that could be taken for another."""

    def __init__(self, writer: Writer, graph: GraphResult) -> None:
        self.writer, self.graph = writer, graph
        self.styles: dict[int, int] = {}  # of each law that has a curve, by its id
        self.columns = list({(one.y.rows, one.y.label): one.y for one in graph.points}.values())
        self.several_fits = len({fit.name for fit in graph.fits}) > 1

    def entries(self) -> tuple[list[Curve], list[LegendEntry]]:
        graph = self.graph
        laws = [(law, line) for law in graph.laws if (line := self._line(law))]
        # A law that is alone on its points shares their style and their entry.
        alone = {law.series[0]: index for index, (law, _) in enumerate(laws) if self._is_alone(law)}
        free = itertools.count(len(graph.points) if alone or len(graph.points) > 1 else 0)
        curves, names = [], []
        for index, (law, line) in enumerate(laws):
            curves.append(Curve(line.x, line.y, line.band, law.series[0] if index in alone.values() else next(free)))
            self.styles[id(law)] = curves[-1].style
            if index not in alone.values():
                names.append(LegendEntry(self._law_label(law), curve=index))
        for traced in graph.curves:
            text = self.writer.caption(traced.law.label) or self.writer.named(traced.quantity)
            names.append(LegendEntry(label_for(self.writer, text, traced.law.right.location), curve=len(curves)))
            curves.append(Curve(traced.xs, traced.ys, style=next(free)))
        series = []
        for index, one in enumerate(graph.points):
            own = laws[alone[index]][0] if index in alone else None
            if len(graph.points) > 1 or one.label or one.key or (own and self._own_label(own.fit)):
                series.append(LegendEntry(self._series_label(one, own), index, alone.get(index)))
            elif own and names:
                series.append(LegendEntry(self._law_label(own), curve=alone[index]))
        return curves, series + names

    def _is_alone(self, law: FittedLaw) -> bool:
        return len(law.series) == 1 and sum(law.series[0] in other.series for other in self.graph.laws) == 1

    def _line(self, law: FittedLaw) -> Curve | None:
        graph, straight = self.graph, law.fit.law.line and is_as_fitted(law) and not any(self.graph.graph.log)
        sigmas = band_of(graph, law.fit)
        count = 120 if straight else int(np.clip(len(graph.points[law.series[0]].xs), _FEWEST_SAMPLES, _MOST_SAMPLES))
        if not (found := fitted_curve(law, graph.axes[0], graph.units, sigmas, count)):
            return None
        xs, ys, band = found
        return Curve(xs, ys, band if (np.abs(band[1] - band[0]) > 0).any() else None)

    def _series_label(self, points: Plotted, law: FittedLaw | None) -> Label:
        writer = self.writer
        own = points.label or (self._own_label(law.fit) if law else None)
        text = self.writer.caption(own) or (self._symbol(points) if len(self.columns) > 1 else [])
        if not text and not all(is_same(one.x, points.x) for one in self.graph.points):
            text = writer.named(points.x)
        if law and not own and self.several_fits:
            name = law.fit.name.replace("_", " ")
            symbols = {writer.symbol(column) for column in self.columns}
            text = [*text, f" ({name})"] if len(symbols) == len(self.columns) > 1 else [name]
        if points.key:
            text = [*text, ", " * bool(text), *self._group(points)]
        where = own.location if own else place_of_symbol(writer, points.key or points.y)
        return label_for(writer, text or writer.say("legend.data"), where)

    def _law_label(self, law: FittedLaw) -> Label:
        own, fit = self._own_label(law.fit), law.fit
        kind = self.writer.say("legend.fit" if fit.parameters else "legend.theory")
        text = self.writer.caption(own) or ([fit.name.replace("_", " ")] if self.several_fits else kind)
        if fit.key:
            text = [*text, ", ", *self._group(self.graph.points[law.series[0]])]
        return label_for(self.writer, text, own.location if own else fit.location)

    def _own_label(self, fit: FitResult) -> Prose | None:
        """Of a joint fit, the one for this law."""
        parts, labels = self.writer.scope.fits[fit.name].parts, fit.spec.appearance.labels
        return next((label for part, label in zip(parts, labels, strict=False) if part is fit), None)

    def _symbol(self, points: Plotted) -> Text:
        """Two columns of one symbol are told apart by their tables' names."""
        symbols = [self.writer.symbol(column) for column in self.columns]
        symbol = self.writer.symbol(points.y)
        if symbols.count(symbol) == 1:
            return [Maths(symbol)]
        table = points.y.rows.name if len({column.rows for column in self.columns}) > 1 else points.y.label
        table = table.replace("_", " ")
        return [table] if len(set(symbols)) == 1 else [Maths(symbol), f" ({table})"]

    def _group(self, points: Plotted) -> Text:
        if not points.key or points.key.labels:
            long = len(points.group) > _LONGEST_GROUP_NAME
            return [points.group[:25] + "…" + points.group[-25:] if long else points.group]
        value = self.writer.style.typed(Decimal(points.group), points.key.unit)
        return [Maths(f"{self.writer.symbol(points.key)} = {value.latex()}")]


def band_of(graph: GraphResult, fit: FitResult) -> float:
    """The band's half-width in standard uncertainties: as the graph says, or else the fit."""
    return next((band for band in (graph.graph.appearance.band, fit.spec.appearance.band) if band is not None), 1.0)


def _scale(writer: Writer, axis: Axis, shown: list[ColumnQuantity]) -> Scale:
    """An axis that names all its columns, in the unit of the first."""
    columns = {writer.symbol(column): column for column in shown}
    symbols = [*columns] if len(columns) <= _MOST_ON_AN_AXIS else [*[*columns][:2], r"\dots", [*columns][-1]]
    blamed = next((column for symbol, column in columns.items() if not is_printable([Maths(symbol)])), shown[0])
    return named_scale(writer, axis, [Maths(r",\ ".join(symbols))], shown[0].unit, place_of_symbol(writer, blamed))


def _title(writer: Writer, fit: FitResult) -> Label | None:
    """None for a law that a figure cannot print: the text has it too."""
    left, right = law_latex(writer, fit)
    text: Text = [Maths(f"{left} = {' '.join(right)}".replace(r"\frac", r"\dfrac"))]
    return label_for(writer, text, fit.location) if len(plain(text)) <= _LONGEST_TITLE and is_printable(text) else None


def _line_label(writer: Writer, graph: GraphResult, placed: PlacedLine) -> Label | None:
    line, where = placed.line, placed.line.location
    if line.label:
        return label_for(writer, writer.caption(line.label), line.label.location) if line.label.text.strip() else None
    if isinstance(line.place, Typed):
        return label_for(writer, [writer.typed(line.place, graph.units[line.axis])], where) if placed.place else None
    return label_for(writer, writer.named(placed.quantity), where) if placed.quantity else None


def _chosen(writer: Writer, fit: FitResult, graph: GraphResult) -> list[ChosenPoint]:
    """The two points of the graphical estimate, if the report has it."""
    drawn = fit.groups[0].graphical
    if fit.key or not drawn or not writer.shows("graphical", fit.name):
        return []
    separator, chosen = "; " if writer.style.mark == "," else ", ", []
    for number, ((x, y), written) in enumerate(zip(drawn.points, coordinates(writer, fit, drawn), strict=True), 1):
        text: Text = [Maths(f"P_{number}"), " (", written[0], separator, written[1], ")"]
        if all(axis.low <= value <= axis.high for axis, value in zip(graph.axes, (x, y), strict=True)):
            chosen.append(ChosenPoint(x, y, label_for(writer, text, fit.location)))
    return chosen


def _residuals(graph: GraphResult, styles: dict[int, int]) -> list[Points]:
    found = []
    for law in filter(is_as_fitted, graph.laws):
        solution, style = law.group.solution, styles.get(id(law), law.series[0])
        xs = converted(law.fit.x.value.value[solution.rows], law.fit.x.unit, graph.units[0])
        shown = within(xs, (graph.axes[0].low, graph.axes[0].high))
        factor = law.fit.y.unit.factor_to(graph.units[1])
        ys, bars = solution.residuals[shown] * factor, np.nan_to_num(solution.sigma[shown], posinf=0) * factor
        if shown.any():
            found.append(Points(xs[shown], ys, 0 * ys, bars, shown[shown], style, bool(graph.graph.appearance.joined)))
    return found


def _residual_scale(writer: Writer, graph: GraphResult, residuals: list[Points]) -> Scale:
    reach = max(float(np.max(np.abs(one.y) + one.y_bars * (not (one.is_dense or one.joined)))) for one in residuals)
    return named_scale(writer, symmetric_axis(reach), writer.say("axis.residual"), graph.units[1], graph.graph.location)
