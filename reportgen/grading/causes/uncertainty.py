"""A result's uncertainty, worked out again with each of the usual mistakes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from reportgen.analysis.model.propagation import slopes
from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.arrays import Floats
from reportgen.formula.algebra import exponents
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Uncertain
from reportgen.units.parse import DEGREE
from reportgen.units.unit import Unit

_MOST_SOURCES = 20  # to try one at a time


def mistaken_uncertainties(quantity: Quantity, written: Unit) -> Iterator[tuple[str, float]]:
    """Each cause with an uncertainty that it leads to, in the quantity's unit; a cause may come several times."""
    value = quantity.scalar
    scatter = [source for source in value.sensitivities if source.kind is Kind.SCATTER and source.count is not None]
    resolution = [source for source in value.sensitivities if source.kind is Kind.RESOLUTION]
    for u in _rescaled(value, scatter, lambda source: np.sqrt(_count(source))):
        yield "sd-not-sdom", u
    for u in _rescaled(value, scatter, lambda source: np.sqrt(1 - 1 / _count(source))):
        yield "n-not-n-minus-1", u
    for factor in (math.sqrt(12), math.sqrt(3)) if resolution else ():  # a whole division, or half of one
        alone = Uncertain(0, {source: value.sensitivities[source] * factor for source in resolution})
        for u in [*_rescaled(value, resolution, lambda _, by=factor: by), *([] if quantity.step else [alone.u])]:  # type: ignore[misc]
            yield "resolution-as-uncertainty", u
    angles = [source for source in value.sensitivities if source.unit == DEGREE]
    if written == DEGREE:  # the value was converted, and its uncertainty was not
        yield "degrees-as-radians", value.u * DEGREE.scale
    elif angles and quantity.step:
        yield "degrees-as-radians", next(_rescaled(value, angles, lambda _: 1 / DEGREE.scale))
    yield "linear-sum", math.fsum(map(value.contribution, value.sensitivities))
    for gradient in _gradients(quantity):
        terms = [abs(slope) * given.scalar.u for given, slope in gradient.items()]
        yield "linear-sum", math.fsum(terms)
        yield "ignored-correlation", math.hypot(*terms)
        for u in _without_exponents(quantity, gradient):
            yield "missing-exponent", u


def _count(source: Source) -> Floats:
    assert source.count is not None
    return source.count


def _rescaled(value: Uncertain, sources: list[Source], factor: Callable[[Source], Floats | float]) -> Iterator[float]:
    """The uncertainty with some sources misjudged. With the mistake made in all of those sources, and in each alone."""
    choices = [sources, *([source] for source in sources[:_MOST_SOURCES])] if sources else []
    for chosen in choices:
        yield Uncertain(0, value.sensitivities | {s: value.sensitivities[s] * factor(s) for s in chosen}).u


def _gradients(quantity: Quantity) -> Iterator[dict[Quantity, float]]:
    """Its derivatives by the formula's own inputs, then by theirs, down to what no formula gives."""
    gradient = {quantity: 1.0}
    for current in reversed(lineage(quantity)):
        if current.step and current in gradient:
            outer = gradient.pop(current)
            for key, slope in slopes(current.step).items():
                given = current.step.inputs[key].quantity
                gradient[given] = gradient.get(given, 0.0) + outer * float(slope)
            yield dict(gradient)


def _without_exponents(quantity: Quantity, gradient: dict[Quantity, float]) -> Iterator[float]:
    """In a product of powers, relative uncertainties added with all their exponents forgotten, or with one."""
    value = quantity.scalar.value
    inner = {part for given in gradient for part in lineage(given)}
    if not value or not all(_is_product(part) for part in lineage(quantity) if part not in inner):
        return
    terms = {
        given: (abs(slope) * given.scalar.u, abs(value / given.scalar.value) * given.scalar.u)
        for given, slope in gradient.items()
        if slope and given.scalar.value
    }
    for forgotten in [set(terms), *({given} for given in list(terms)[:_MOST_SOURCES])]:
        yield math.hypot(*(pair[given in forgotten] for given, pair in terms.items()))


def _is_product(quantity: Quantity) -> bool:
    if not (step := quantity.step):
        return True
    return exponents(step.tree, [key for key, entry in step.inputs.items() if entry.quantity.is_uncertain]) is not None
