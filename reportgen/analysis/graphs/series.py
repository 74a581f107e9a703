"""The series of a figure: which columns, which of their groups, and which fitted laws go through them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.analysis.derived.abscissa import is_angle
from reportgen.analysis.graphs.model import FittedLaw, Plotted
from reportgen.analysis.graphs.transforms import along, converted, is_same, link
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import ColumnQuantity, columns_among, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Indices, Mask
from reportgen.errors import InputError, error_at, suggest
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.text import Prose
from reportgen.formula.tree import Call, walk

_MOST_SERIES, _FEW_SERIES, _FEW_TRACES = 8, 6, 4
_TRACE = 40  # rows; of groups this long, fewer can be told apart


@dataclass
class Pair:
    """Two columns to be plotted, with the fits that go through them and, with a `key`, the rows of each group."""

    x: ColumnQuantity
    y: ColumnQuantity
    label: Prose | None = None
    fits: list[FitResult] = field(default_factory=list)
    key: ColumnQuantity | None = None
    groups: dict[str, Indices | Mask] = field(default_factory=dict)

    def shows_as_fitted(self, fit: FitResult) -> bool:
        return is_same(fit.x, self.x) and is_same(fit.y, self.y)

    def can_carry(self, fit: FitResult) -> bool:
        """Whether the fit is one of these points in another form, such as ln(N) of N."""
        if not (base := link(fit.x, self.x)) or not link(fit.y, self.y, [base]):
            return False
        # V2: V1 - offset is a series of its own beside V1.
        alike = fit.y.unit.dimension == self.y.unit.dimension and _is_logarithm(fit.y) == _is_logarithm(self.y)
        return is_same(fit.y, self.y) or not (alike and fit.y.name)


def add_fit(pairs: list[Pair], fit: FitResult, axes: tuple[ColumnQuantity, ColumnQuantity]) -> None:
    """Puts a fit through the points that it belongs to, which are added if the figure lacks them."""
    found = [pair for pair in pairs if pair.shows_as_fitted(fit)] or [pair for pair in pairs if pair.can_carry(fit)]
    if not found:
        x = _suited(fit.x, axes[0], [])
        found = [Pair(x, _suited(fit.y, axes[1], [x]))]
        pairs += found
    found[0].fits.append(fit)
    if fit.key and fit.key.rows.key:
        found[0].key, found[0].groups = fit.key.rows.key[0], {group.label: group.rows for group in fit.groups}


def split_by_file(pair: Pair, scope: Scope) -> None:
    """Makes each file of a table a group, if each holds a trace. It goes by a field of its name that tells it apart."""
    rows = pair.y.rows
    files = rows.table.many_files if rows.table else None
    if not files or len(files.lengths) < 2 or min(files.lengths) < 2:
        return
    members = np.split(np.arange(len(rows.excluded)), np.cumsum(files.lengths)[:-1])
    if not np.ptp(pair.x.value.value[members[0]]):  # x is such a field
        return
    for column in columns_among(scope.quantities[f"{rows.name}.{name}"] for name in files.fields):
        labels = [(column.labels or column.typed_rows or [""] * len(rows.excluded))[own[0]] for own in members]
        if all(labels) and len(set(labels)) == len(labels):
            pair.key, pair.groups = column, dict(zip(labels, members, strict=True))
            return
    pair.key = replace(pair.y, labels=list(files.names))
    pair.groups = dict(zip(files.names, members, strict=True))


def plainest(columns: list[ColumnQuantity]) -> ColumnQuantity:
    """The column that an axis shows for all: the first, unless the others can be undone only to another, as to N."""
    for axis in columns:
        if not _is_logarithm(axis) and all(_suits(_suited(column, axis, []), axis) for column in columns):
            return axis
    return columns[0]


def _suited(column: ColumnQuantity, axis: ColumnQuantity, fixed: list[ColumnQuantity]) -> ColumnQuantity:
    """The column, or the one behind it that is of the axis's kind."""
    for part in reversed(columns_among(lineage(column))):
        is_free = part is column or not any(is_same(part, other) for other in fixed)
        if is_free and _suits(part, axis) and along(column, dict.fromkeys((part, *fixed), np.ones(1))) is not None:
            return part
    return column


def _suits(column: ColumnQuantity, axis: ColumnQuantity) -> bool:
    same_kind = column.unit.dimension == axis.unit.dimension and is_angle(column.unit) >= is_angle(axis.unit)
    return same_kind and _is_logarithm(column) <= _is_logarithm(axis)


def _is_logarithm(column: ColumnQuantity) -> bool:
    trees = [part.step.tree for part in columns_among(lineage(column)) if part.step]
    return any(isinstance(node, Call) and node.function in ("ln", "log10") for tree in trees for node in walk(tree))


def chosen_groups(pairs: list[Pair], asked: tuple[Reference, ...]) -> tuple[list[str], int]:
    """The labels of the groups to draw, and how many there are. Of many, a few are taken evenly."""
    grouped = [pair for pair in pairs if pair.key]
    labels = list(dict.fromkeys(label for pair in grouped for label in pair.groups))
    if asked and not labels:
        raise error_at(asked[0].location, "this figure has no groups to choose from", "add `by`, or remove `groups`")
    if asked:
        return list(dict.fromkeys(_group_named(reference, labels) for reference in asked)), len(labels)
    if not labels:
        return [], 0
    long = max(len(pair.y.value) / len(pair.groups) for pair in grouped) > _TRACE
    if len(labels) <= max(2, (_FEW_TRACES + 1 if long else _MOST_SERIES) // len(grouped)):
        return labels, len(labels)
    few = max(2, (_FEW_TRACES if long else _FEW_SERIES) // len(grouped))
    return [labels[index] for index in np.rint(np.linspace(0, len(labels) - 1, few)).astype(int)], len(labels)


def _group_named(reference: Reference, labels: list[str]) -> str:
    """1.5, 1.50 and 1,5 name the same group."""

    def number(text: str) -> float:
        try:
            return float(text.replace(",", "."))
        except ValueError:
            return np.nan

    found = [label for label in labels if label == reference.name]
    if not (found := found or [label for label in labels if number(label) == number(reference.name)]):
        fix = suggest(reference.name, labels, "the groups are")
        raise error_at(reference.location, f"there is no group '{reference.name}'", fix)
    return found[0]


def series_of(pairs: list[Pair], labels: list[str], scope: Scope) -> tuple[list[Plotted], list[FittedLaw]]:
    """The pairs in the units of the first, each cut into those of its groups that have these labels."""
    points: list[Plotted] = []
    laws: list[FittedLaw] = []
    for pair in pairs:
        groups = {label: pair.groups[label] for label in labels if label in pair.groups}
        places = {label: len(points) + index for index, label in enumerate(groups if pair.key else [""])}
        points += [_plotted(pair, label, groups.get(label, slice(None)), pairs[0], scope) for label in places]
        for fit in pair.fits:
            for group in fit.groups:
                series = [place for label, place in places.items() if not fit.key or label == group.label]
                laws += [FittedLaw(fit, group, pair.x, pair.y, tuple(series))] if series else []
    return points, laws


def _plotted(pair: Pair, group: str, rows: Indices | Mask | slice, first: Pair, scope: Scope) -> Plotted:
    fit = pair.fits[0] if len(pair.fits) == 1 and pair.shows_as_fitted(pair.fits[0]) else None
    axes = []
    for axis, (quantity, unit) in enumerate(((pair.x, first.x.unit), (pair.y, first.y.unit))):
        if quantity.unit.dimension != unit.dimension:
            message = f"{quantity.label} is {quantity.unit.describe()}, but its axis is {unit.describe()}"
            raise InputError(message, "draw it in a graph of its own")
        worst_case = scope.experiment.conventions.worst_case
        bars = (fit.x_bars, fit.y_bars)[axis] if fit else quantity.value.uncertainty(worst_case)
        values = converted(quantity.value.value[rows], quantity.unit, unit)
        axes.append((values, np.nan_to_num(bars[rows], posinf=0) * quantity.unit.factor_to(unit)))
    (xs, x_bars), (ys, y_bars) = axes
    used = np.any([one.used for one in pair.fits], axis=0) if pair.fits else ~pair.y.rows.excluded
    return Plotted(
        x=pair.x,
        y=pair.y,
        xs=xs,
        ys=ys,
        x_bars=x_bars,
        y_bars=y_bars,
        used=used[rows],
        label=pair.label,
        weighted_by=fit,
        key=pair.key,
        group=group,
    )
