"""Of the sets of parameters that give the same curve, the one that a physicist would write down."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.law.form import Form
from reportgen.fitting.law.model import Model
from reportgen.fitting.search.roles import Role, plan
from reportgen.fitting.search.screen import Screen, sample_of
from reportgen.fitting.solvers.minimise import refine
from reportgen.formula.tree import Call, Name, Node, Sum, children, names, walk

_ROWS = 90
_QUARTER = math.pi / 2


def conventional(model: Model, theta: Floats, starts: Mapping[str, float], reorder: bool = True) -> Floats:
    """The equivalent of `theta` that lies in the allowed ranges and has the signs and phases of the `starts`.

    Beyond that: positive widths, frequencies, amplitudes and rates, and phases nearest zero. With `reorder`, terms
    of the same form also come in the order of their starts, or else of their positions or scales.
    """
    now = model.at(theta)
    if math.isinf(now.cost) or not model.form.searched:
        return theta
    cost, curve = now.cost, model.y - now.residuals
    leverage = np.nan_to_num(np.abs(now.design) / np.abs(now.design).sum(axis=0)).max(axis=1)
    exact = replace(model, y=curve, errors=[], counts=None, within={}, scale=1.0)
    screen = Screen(sample_of(exact, leverage, np.random.default_rng(0), _ROWS))
    tolerance = 1e-12 * float(np.sum((curve - curve.mean()) ** 2)) + 1e-22 * float(curve @ curve)
    best = theta
    for _ in range(2 * len(theta)):
        moves = [*_reflections(screen.model, best, starts), *(_swaps(model.form, best) if reorder else ())]
        thetas, costs = screen.projected(np.array(moves))
        same = [best, *thetas[costs <= tolerance]]
        ranks = [_rank(screen.model, model.bounds, one, starts, reorder) for one in same]
        if not (index := ranks.index(min(ranks))):
            break
        best = same[index]
    if best is theta:
        return theta
    best = refine(model, best)
    return best if model.cost(best) <= cost * (1 + 1e-6) + model.at(best).rounding ** 2 else theta


def _reflections(model: Model, theta: Floats, starts: Mapping[str, float]) -> Iterator[Floats]:
    """With up to two signs changed, and a phase moved by quarter turns."""
    phases = _phases(model, theta)
    angles = [index for index, _ in phases]
    others = [index for index in model.form.searched if index not in angles]
    for flipped in (subset for size in (0, 1, 2) for subset in itertools.combinations(others, size)):
        for mirrored in ([], *([angles] if angles else []), *([[one] for one in angles] if angles[1:] else [])):
            trial = theta.copy()
            trial[[*flipped, *mirrored]] *= -1
            yield trial
            for index, rate in phases:
                low, high = model.within.get(model.parameters[index], (0.0, 0.0))
                centre = starts.get(model.parameters[index], min(max(0.0, low), high))
                nearest = centre + math.remainder(trial[index] - centre, _QUARTER / rate)
                for quarters in range(-4, 5):
                    moved = trial.copy()
                    moved[index] = nearest + quarters * _QUARTER / rate
                    yield moved


def _swaps(form: Form, theta: Floats) -> Iterator[Floats]:
    for first, second in _like_terms(form):
        trial = theta.copy()
        trial[[*first, *second]] = theta[[*second, *first]]
        yield trial


def _phases(model: Model, theta: Floats) -> list[tuple[int, float]]:
    """Each phase, and the radians by which one unit of it turns its angle."""
    evaluator = model.evaluator(theta)
    rates = ((index, abs(float(evaluator(rate)))) for index, rate in model.form.phases)
    return [(index, rate) for index, rate in rates if 0 < rate < math.inf]


def _rank(
    model: Model, bounds: tuple[Floats, Floats], theta: Floats, starts: Mapping[str, float], reorder: bool
) -> tuple[float, ...]:
    """Lower is better."""
    given = np.array([starts.get(name, math.nan) for name in model.parameters])
    phases = _phases(model, theta)
    signed = _sign_weights(model.form)
    turned = [(abs(theta[index] - np.nan_to_num(given[index])) * rate, given[index]) for index, rate in phases]
    pairs = [(first[0], second[0]) for first, second in _like_terms(model.form)] if reorder else []
    return (
        float(np.sum((theta < bounds[0]) | (theta > bounds[1]))),
        float(np.sum((theta * given < 0) & (signed > 0))),
        round(sum(angle for angle, start in turned if not math.isnan(start)), 6),
        float(signed @ (theta < 0)),
        round(sum(angle for angle, _ in turned), 6),
        sum(_is_misplaced(theta[[*pair]], given[[*pair]]) for pair in pairs),
    )


def _is_misplaced(values: Floats, starts: Floats) -> bool:
    if np.isnan(starts).all():
        return bool(values[0] > values[1])
    if np.isnan(starts).any():
        return bool(np.nansum(np.abs(values - starts)) > np.nansum(np.abs(values[::-1] - starts)))
    return bool((values[0] - values[1]) * (starts[0] - starts[1]) < 0)


@lru_cache(maxsize=256)
def _sign_weights(form: Form) -> Floats:
    """How much a negative value of each parameter counts against a solution.

    A falling step is a positive amplitude at a negative rate, but a dip is a negative amplitude of positive width.
    """

    def outside_exponentials(node: Node) -> Iterator[str]:
        if isinstance(node, Name):
            yield node.name
        elif not (isinstance(node, Call) and node.function in ("exp", "tanh", "erf", "atan")):
            for child in children(node):
                yield from outside_exponentials(child)

    outside = set(outside_exponentials(form.law))
    weights = np.array([2.0 if name in outside else 0.5 for name in form.parameters])
    weights[form.linear] = [form.varies(form.slope(form.parameters[index])) for index in form.linear]
    weights[[index for index, _ in form.phases]] = 0
    return weights


@lru_cache(maxsize=256)
def _like_terms(form: Form) -> list[tuple[list[int], list[int]]]:
    """The searched parameters of each two terms that have as many of their own, a position or a frequency first."""
    roles = {index: min((c.role for c in clues), default=Role.SCALE) for index, clues in plan(form, (*form.searched,))}
    sums = [part for part in walk(form.law) if isinstance(part, Sum)]
    pairs = []
    for first, second in (pair for total in sums for pair in itertools.combinations(map(names, children(total)), 2)):
        own = [
            [form.parameters.index(name) for name in one if name in form.parameters and name not in other]
            for one, other in ((first, second), (second, first))
        ]
        left, right = (sorted((index for index in one if index in roles), key=roles.__getitem__) for one in own)
        if left and len(left) == len(right):
            pairs.append((left, right))
    return pairs
