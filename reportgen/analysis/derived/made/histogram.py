"""How many values fall in each class, as columns."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.derived.columns.selection import Selection, ends_in, shown
from reportgen.analysis.derived.made.product import Product
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.experiment.model.recipes import MOST_BINS, Recipe
from reportgen.metrology.uncertain import Column
from reportgen.traces.noise import quantum
from reportgen.units.unit import ONE, Unit

_MOST_BY_DEFAULT = 60


def histogram(selection: Selection, recipe: Recipe, scope: Scope) -> Product:
    """A class holds its lower edge, and the last one its upper edge too. The counts have no sources yet."""
    y, values = selection.y, selection.ys[selection.present]
    step = _step(values)
    edges = _edges(values, recipe, y.unit, step)
    width = edges[1] - edges[0]
    groups = [rows for rows in selection.groups() if rows.size]
    # A value that is typed on an edge stays there, whatever the float arithmetic says.
    places = np.round((selection.ys - edges[0]) / width, 9)
    counts = np.concatenate([np.histogram(places[rows], np.arange(len(edges)))[0] for rows in groups])
    if not counts.any():
        fix = f"{y.label} runs from {shown(values.min())} to {shown(values.max(), y.unit)}"
        raise InputError(f"no value of {y.label} lies within `range`", fix)
    if step and width < 10 * step and abs(width / step - round(width / step)) > 0.01:
        message = (
            f"{y.label} comes in steps of {shown(step, y.unit, 3)}, so classes of {shown(width, y.unit, 3)} hold "
            "unequal numbers of possible values; make their `width` a multiple of that step"
        )
        scope.advise("uneven-classes", message, recipe.location)
    places_of = {"low": edges[:-1], "high": edges[1:], "centre": (edges[:-1] + edges[1:]) / 2}
    classes = np.clip(np.floor(np.nan_to_num(places)), -1, len(edges) - 1).astype(np.intp) + 1
    fields = {name: (_on_scale(at, y.value, groups, classes), y.unit) for name, at in places_of.items()}
    return Product(
        fields={**fields, "count": (Column(counts.astype(float)), ONE)},
        origin=np.repeat([rows[0] for rows in groups], len(edges) - 1),
        facts={"width": float(width), "counted": int(counts.sum()), "outside": int(len(values) - counts.sum())},
    )


def _on_scale(places: Floats, y: Column, groups: list[Indices], classes: Indices) -> Column:
    """These places in each group. An error that the values share, as of a zero or a scale, moves the classes too."""
    shared = {
        common: np.concatenate([_slope_at(places, y.value[rows], slope[rows], classes[rows]) for rows in groups])
        for common, slope in y.shared.items()
    }
    return Column(np.tile(places, len(groups)), shared=shared)


def _slope_at(places: Floats, values: Floats, slopes: Floats, classes: Indices) -> Floats:
    """The sensitivity of a value there: a line through all of them, bent to each class's mean."""
    offsets = values - values.mean()
    rise = float(offsets @ (slopes - slopes[0]) / (offsets @ offsets)) if np.ptp(values) else 0.0
    counts = np.bincount(classes)
    at, left = (
        np.bincount(classes, part)[counts > 0] / counts[counts > 0] for part in (offsets, slopes - rise * offsets)
    )
    return np.asarray(rise * (places - values.mean()) + np.interp(places - values.mean(), at, left))


def _step(values: Floats) -> float:
    return quantum(values) or float((values % 1 == 0).all() and np.ptp(values) < len(values))


def _edges(values: Floats, recipe: Recipe, unit: Unit, step: float) -> Floats:
    low, high = ends_in(recipe.range, unit)
    first, last = low if math.isfinite(low) else values.min(), high if math.isfinite(high) else values.max()
    if first > last or (first == last and not recipe.width):
        message = "all values are the same" if np.ptp(values) == 0 else "no value lies within `range`"
        raise InputError(f"there is nothing to divide into classes: {message}", "give both ends of `range`")
    wanted = min(math.ceil(math.sqrt(len(values))), _MOST_BY_DEFAULT)
    if recipe.bins or (not recipe.width and math.isfinite(low) and math.isfinite(high) and not step):
        return np.linspace(first, last, (recipe.bins or wanted) + 1)
    if recipe.width:
        width = recipe.width.span_in(unit)
    else:
        width = step * max(round((last - first) / wanted / step), 1) if step else _round_number((last - first) / wanted)
    if math.isinf(low):  # between two possible values, or on a round number
        first = first - step / 2 if step else math.floor(round(first / width, 9)) * width
    span = round((last - first) / width, 9)
    count = max(math.floor(span) if math.isfinite(high) else math.ceil(span), 1)
    if count > MOST_BINS:
        raise InputError(f"this `width` makes more than {MOST_BINS:,} classes", "check it and its unit")
    return np.asarray(first + width * np.arange(count + 1))


def _round_number(size: float) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(size))
    return min((digit * power for digit in (1, 2, 5, 10)), key=lambda option: abs(math.log(option / size)))
