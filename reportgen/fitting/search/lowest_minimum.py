"""The search for the lowest minimum of a non-linear law.

Each round draws many starts, and follows the best few downhill. Later rounds also draw anew just some parameters of
the best set so far, from its residuals, which finds what a first fit leaves out: a narrow peak, or fringes.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.law.model import Model
from reportgen.fitting.search.screen import SAMPLE_ROWS, Screen, sample_of
from reportgen.fitting.search.starts import Guesser
from reportgen.fitting.solvers.minimise import refine

_MOST_ROUNDS = 12
_PATIENCE = 4  # rounds without a gain, while the residuals show that something is missed
_MANY_ROWS = 200  # from here on, residuals that look like noise are proof enough
_GAIN = 1 - 1e-4


@dataclass
class Experience:
    """What the groups of one fit learn from each other.

    `found` are the last one's parameters. `roughness` is the worst that further rounds have failed to improve on.
    """

    found: dict[str, float] = field(default_factory=dict)
    roughness: list[float] = field(default_factory=list)


def search(model: Model, starts: Mapping[str, float], experience: Experience) -> list[Floats]:
    """Sets of parameters at or near minima, the lowest first. The model's weights must be fixed."""
    generator, count = np.random.default_rng(0), len(model.form.searched)
    found: list[tuple[float, Floats]] = []
    idle = 0
    for number in range(_MOST_ROUNDS):
        best = found[0] if found else (math.inf, None)
        new = _round(model, best[1], [starts, experience.found], generator, thorough=number > 0)
        found = sorted(found + new, key=lambda pair: pair[0])
        if not found:
            continue
        idle = 0 if found[0][0] < _GAIN * best[0] else idle + 1
        now = model.at(found[0][1])
        ratio = misfit(now.normalised[model.order])
        is_usual = len(experience.roughness) > 1 and ratio < 1.5 * max(experience.roughness)
        if count == 1 and not model.form.angles and now.is_minimum:
            break
        if (is_usual or _is_noise(now.normalised[model.order])) and _is_sharp(model, found[0][1]):
            if idle or len(model.y) >= _MANY_ROWS:
                break
        elif idle >= (1 if is_usual else _PATIENCE) or now.cost <= now.rounding**2:
            experience.roughness.append(ratio)
            break
    if found:
        experience.found = dict(zip(model.parameters, map(float, found[0][1]), strict=True))
    return [theta for _, theta in found]


def misfit(residuals: Floats) -> float:
    """Their size over their own row-to-row noise, which is about 1 if they are nothing else."""
    noise = float(np.mean(np.diff(residuals) ** 2)) / 2 if len(residuals) > 1 else 0.0
    return math.sqrt(float(np.mean(residuals**2)) / noise) if noise else 1.0


def _round(
    model: Model, best: Floats | None, hints: list[Mapping[str, float]], generator: np.random.Generator, thorough: bool
) -> list[tuple[float, Floats]]:
    """The few best minima that one round finds, each after its cost."""
    searched, ones = model.form.searched, np.ones(len(model.parameters))
    left = None if best is None else model.at(best)
    sample = sample_of(model, None if left is None else np.abs(left.normalised), generator)
    screen, guesser = Screen(sample), Guesser(model, sample, model.y, generator)
    count = min(60 * len(searched) ** 2, 600) if thorough or len(model.y) < SAMPLE_ROWS else 50 * len(searched)
    pools = [(guesser.drawn(np.tile(ones, (count, 1)), searched), 16 if thorough else 3 * len(searched) + 1)]
    for hint in hints if not thorough else hints[:1]:
        rest = [index for index in searched if model.parameters[index] not in hint]
        if len(rest) < len(searched):
            given = np.array([hint.get(name, 1.0) for name in model.parameters])
            pools.append((guesser.drawn(np.tile(given, (60 if rest else 1, 1)), rest), 3))
    if left is not None and len(searched) > 1:
        from_residuals = Guesser(model, sample, left.residuals, generator)
        subsets = [subset for size in (1, 2, 3) for subset in itertools.combinations(searched, size)]
        for place in generator.permutation(len(subsets))[:10]:
            again = np.tile(left.theta, (30, 1))
            drawn = [source.drawn(again, subsets[place]) for source in (guesser, from_residuals)]
            pools.append((np.vstack(drawn), 2))
    chosen = []
    for thetas, kept in pools:
        thetas, costs = screen.projected(thetas)
        chosen.append(thetas[np.argsort(costs, kind="stable")[:kept]])
    thetas, costs = screen.descended(np.vstack(chosen), steps=30 if thorough else 12)
    costs = costs * _alias_penalty(model, thetas)
    order = [index for index in np.argsort(costs, kind="stable") if np.isfinite(costs[index])]
    distinct = [b for a, b in itertools.pairwise([None, *order]) if a is None or costs[a] < _GAIN * costs[b]]
    found = []
    for index in distinct[:3]:
        if costs[index] <= 1.2 * costs[distinct[0]]:
            theta = refine(model, thetas[index], steps=8)
            found.append((model.cost(theta) * float(_alias_penalty(model, theta[None])[0]), theta))
    return [pair for pair in found if math.isfinite(pair[0])]


def _alias_penalty(model: Model, thetas: Floats) -> Floats:
    """A factor on each cost, so that of frequencies that fit evenly spaced rows alike, the lowest wins."""
    penalty = np.ones(len(thetas))
    if model.form.angles and len(model.y) > 2:
        middle = model.order[max(0, len(model.y) // 2 - 16) :][:33]
        evaluator = model.on_rows(middle).evaluator(thetas)
        for angle in filter(model.form.varies, model.form.angles):
            steps = np.nan_to_num(np.abs(np.diff(evaluator(angle), axis=-1)))
            penalty += 0.05 * np.log1p(np.floor(np.median(steps, axis=-1) / (math.pi / 2)))
    return penalty


def _is_noise(residuals: Floats) -> bool:
    """Whether neighbours are unrelated, and none stands out."""
    size = float(np.sqrt(np.mean(residuals**2)))
    resemblance = 1 - misfit(residuals) ** -2
    return abs(resemblance) < 3 / math.sqrt(len(residuals)) and float(np.abs(residuals).max()) <= 5 * size


def _is_sharp(model: Model, theta: Floats) -> bool:
    """Whether the minimum is a parabola for five standard deviations, as one that was fitted to noise is not."""
    now = model.at(theta)
    dof = len(model.y) - len(theta)
    if dof < 1 or not now.is_minimum or not now.free.all():
        return False
    inverse = np.linalg.inv(now.decomposed.r) / now.decomposed.lengths[:, None]
    covariance = inverse @ inverse.T * now.cost / dof
    searched = model.form.searched
    steps = 5 * covariance[searched] / np.sqrt(np.diag(covariance))[searched, None]
    screen = Screen(model)
    rises = [screen.projected(theta + step[None])[1][0] - now.cost for step in steps]
    return bool(np.allclose(rises, 25 * now.cost / dof, rtol=0.5, atol=0))
