"""A result's uncertainty, worked out again with each of the usual mistakes, and with two of them together.

A mistake either misjudges sources (see `sources.py`) or combines them wrongly. Every way of combining is computed for
all misjudgements at once, as an array.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.analysis.model.propagation import slopes
from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.formula.algebra import exponents
from reportgen.grading.causes.sources import Misjudgements
from reportgen.grading.claims import Claimed
from reportgen.grading.outcome import Explanation
from reportgen.units.parse import DEGREE
from reportgen.units.unit import Unit

_MOST_TERMS = 20  # to try one at a time
_BY_HAND = 0.005  # what rounding of the steps does to an uncertainty
_MATTERS = 0.02  # of two mistakes, each must change the result this much
# These match by chance most easily, so they are named after the others.
_LESS_TELLING = {"s-over-n", "half-range", "instrument-ignored", "relative-as-absolute", "term-omitted",
                 "residual-sd-as-uncertainty"}  # fmt: skip

Gradient = dict[Quantity, float]


def explain_uncertainty(key: str, claimed: Claimed, scopes: Sequence[Scope]) -> list[Explanation]:
    """The mistakes that reproduce a claim's uncertainty in any of `scopes`, the likeliest first.

    Two together are offered after the single ones, and only if they give two or more digits exactly.
    """
    wanted, digit = claimed.u or 0.0, claimed.last_digit_of_u
    matches: list[tuple[int, bool, bool, float, int, Explanation]] = []
    for scope in scopes:
        if not wanted or key not in scope.quantities:
            continue
        for causes, u in _near(scope.quantities[key], scope, claimed.unit, wanted, max(digit, 0.06 * wanted)):
            is_exact = abs(u - wanted) <= digit / 2 + _BY_HAND * wanted
            if claimed.uncertainty_agrees(u) and (len(causes) == 1 or (is_exact and digit <= wanted / 9.9)):
                is_weak, distance = not _LESS_TELLING.isdisjoint(causes), round(abs(u / wanted - 1), 9)
                matches.append((len(causes), not is_exact, is_weak, distance, len(matches), causes))
    return list(dict.fromkeys(match[-1] for match in sorted(matches)))


def _near(
    quantity: Quantity, scope: Scope, unit: Unit, wanted: float, reach: float
) -> Iterator[tuple[Explanation, float]]:
    """One or two mistakes with the uncertainty that they give, in `unit`, where that is within reach of `wanted`."""
    gradients = list(_gradients(quantity))
    misjudged = Misjudgements(quantity, [given for gradient in gradients for given in gradient], scope, unit)
    ways, rows = zip(*_combinations(quantity, gradients, misjudged, unit), strict=True)
    sizes = np.array(rows) * quantity.unit.factor_to(unit)
    for way, row in zip(*np.nonzero(np.abs(sizes - wanted) <= reach * (1 + 1e-9)), strict=True):
        causes, u = (*misjudged.causes[row], *ways[way]), float(sizes[way, row])
        if len(causes) == 1 and abs(u - sizes[0, 0]) > 1e-6 * u:
            yield causes, u
        elif len(set(causes)) == len(causes) == 2 and misjudged.is_general[row]:
            parts = [*misjudged.parts[row]] if not way else [row] if row else []
            alone = [sizes[0, 0], *sizes[0, parts], *([sizes[way, 0]] if way and row else [])]
            if all(abs(u - other) > _MATTERS * u for other in alone):
                yield causes, u


def _combinations(
    quantity: Quantity, gradients: list[Gradient], misjudged: Misjudgements, unit: Unit
) -> Iterator[tuple[Explanation, Floats]]:
    """Each way to combine the sources, the right one first, with the uncertainty for every misjudgement."""
    right = misjudged.u(quantity)
    yield (), right
    if unit == DEGREE:  # the value was converted, and its uncertainty was not
        yield ("degrees-as-radians",), right * DEGREE.scale
    yield ("linear-sum",), misjudged.linear_sum(quantity)
    for gradient in gradients:
        givens = [given for given, slope in gradient.items() if slope]
        if not givens:
            continue
        sizes = np.array([misjudged.u(given) for given in givens])
        terms = np.abs([gradient[given] for given in givens])[:, None] * sizes
        squares = (terms**2).sum(axis=0)
        yield ("linear-sum",), terms.sum(axis=0)
        if abs(np.sqrt(squares[0]) - right[0]) > 1e-6 * right[0]:
            yield ("ignored-correlation",), np.sqrt(squares)
        if _is_product_of(quantity, givens):
            bare = np.abs([quantity.scalar.value / given.scalar.value for given in givens])[:, None] * sizes
            yield from _without_exponents(terms, bare)
        for term in terms[:_MOST_TERMS] if len(terms) > 1 else ():
            yield ("term-omitted",), np.sqrt(np.maximum(squares - term**2, 0))
    if size := abs(quantity.unit.convert(quantity.scalar.value, unit)):
        yield from ((("relative-as-absolute",), right / size * scale) for scale in (1, 100))


def _without_exponents(terms: Floats, bare: Floats) -> Iterator[tuple[Explanation, Floats]]:
    """In a product of powers, relative uncertainties added with all their exponents forgotten, or with one."""
    changed = np.flatnonzero(np.abs(terms[:, 0] - bare[:, 0]) > 1e-6 * terms[:, 0])
    if not changed.size:
        return
    yield ("missing-exponent",), np.sqrt((bare**2).sum(axis=0))
    for index in changed[:_MOST_TERMS] if len(changed) > 1 else ():
        yield ("missing-exponent",), np.sqrt((terms**2).sum(axis=0) - terms[index] ** 2 + bare[index] ** 2)
    if len(terms) > 1:
        yield ("missing-exponent", "linear-sum"), bare.sum(axis=0)


def _gradients(quantity: Quantity) -> Iterator[Gradient]:
    """Its derivatives by the formula's own inputs, then by theirs, down to what no formula gives."""
    gradient = {quantity: 1.0}
    for current in reversed(lineage(quantity)):
        if current.step and current in gradient:
            outer = gradient.pop(current)
            for key, slope in slopes(current.step).items():
                given = current.step.inputs[key].quantity
                gradient[given] = gradient.get(given, 0.0) + outer * float(slope)
            yield dict(gradient)


def _is_product_of(quantity: Quantity, givens: list[Quantity]) -> bool:
    inner = {part for given in givens for part in lineage(given)}
    nonzero = all(part.scalar.value for part in (quantity, *givens))
    return nonzero and all(is_product(part) for part in lineage(quantity) if part not in inner)


def is_product(quantity: Quantity) -> bool:
    """Whether its own formula, if it has one, is a product of powers of its uncertain inputs."""
    if not (step := quantity.step):
        return True
    return exponents(step.tree, [key for key, entry in step.inputs.items() if entry.quantity.is_uncertain]) is not None
