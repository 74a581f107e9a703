"""The best parameters of a law: solved directly where it is linear in them, else searched for."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.fitting.law.model import Model
from reportgen.fitting.search.equivalent import conventional
from reportgen.fitting.search.lowest_minimum import Experience, search
from reportgen.fitting.search.screen import Screen, sample_of
from reportgen.fitting.search.starts import Guesser
from reportgen.fitting.solvers.decompose import Decomposed
from reportgen.fitting.solvers.minimise import Position, descend, refine, settle

_CLEARLY_BETTER = 0.999  # a second minimum must beat the cost of the first by this factor
_AS_GOOD = 4  # of χ², over its value for each degree of freedom


def lowest(model: Model, starts: Mapping[str, float], experience: Experience) -> Floats:
    """The parameters of the lowest cost that can be found. They may be no minimum: see `require_minimum`."""
    fixed = model.with_fixed_weights()
    if model.form.searched:
        theta = _non_linear(fixed, starts, experience)
    else:
        theta = refine(fixed, np.zeros(len(model.parameters)))
        theta = settle(fixed, theta) if model.within else theta
    return settle(model, theta) if fixed is not model and np.isfinite(model.cost(theta)) else theta


def _non_linear(model: Model, starts: Mapping[str, float], experience: Experience) -> Floats:
    starts = {name: value for name, value in starts.items() if name in model.parameters}
    best = _searched(model, starts, experience)
    if model.within:
        # A range hides some ways down, so the free minimum is tried too: it, or an equivalent, may lie inside.
        free = _searched(replace(model, within={}), starts, Experience())
        best = min(best, settle(model, conventional(model, free, starts)), key=model.cost)
    best = conventional(model, best, starts)
    if not starts:
        return best
    start = np.array([starts.get(name, value) for name, value in zip(model.parameters, best, strict=True)])
    projected = Screen(model).projected(start[None])[0][0]
    # Of equally good minima (two terms swapped, say) the author means the one that the start leads to.
    for first, method in itertools.product((start, projected), ("lm", "trf")):
        theta = descend(model, first, method)
        if model.at(theta).is_minimum and not _beats(model, best, theta):
            return conventional(model, theta, starts, reorder=False)
        best = min(best, theta, key=model.cost)
    return conventional(model, best, starts)


def _searched(model: Model, starts: Mapping[str, float], experience: Experience) -> Floats:
    """The lowest of what the search finds, or a true minimum that is as good as a slope without end."""
    found = search(model, starts, experience) or [np.ones(len(model.parameters))]
    best = settle(model, found[0])
    if model.at(best).is_minimum:
        return best
    limit = model.cost(best) * (1 + _AS_GOOD / max(len(model.y) - len(best), 1))
    others = (refine(model, theta) for theta in found[1:] if model.cost(theta) <= limit)
    return next((theta for theta in others if model.at(theta).is_minimum), best)


def _beats(model: Model, theta: Floats, other: Floats) -> bool:
    noise = 1e-20 * float(np.sum((model.y / model.at(theta).sigma) ** 2))
    return model.cost(theta) + noise < _CLEARLY_BETTER * model.cost(other)


def elsewhere(model: Model, theta: Floats) -> Floats:
    """Rows of other, plausible parameters, at which to see whether the law itself leaves some undetermined."""
    generator = np.random.default_rng(0)
    fixed = model.with_fixed_weights()
    sample = sample_of(fixed, None, generator)
    drawn = Guesser(fixed, sample, model.y, generator).drawn(np.tile(theta, (12, 1)), model.form.searched)
    thetas = Screen(sample).projected(drawn)[0]
    return np.where(np.isfinite(thetas) & (thetas != 0), thetas, 1.0) * generator.uniform(0.99, 1.01, thetas.shape)


def require_minimum(now: Position, names: Sequence[str], others: Iterable[Position]) -> None:
    """Raises InputError unless `now` is a minimum that fixes every parameter. `others` are positions `elsewhere`."""
    if math.isinf(now.cost):
        raise InputError(
            "the law has no value at some of the points",
            "look for a division by zero, or a root or logarithm of a negative number; "
            "exclude those rows, or give each parameter a `start`",
        )
    flat = set(now.decomposed.flat if now.free.all() else Decomposed(now.jacobian).flat)
    if not flat and now.is_minimum:
        return
    if not np.isfinite(now.jacobian).all():
        raise InputError("the law is infinitely steep at one of the points", "exclude that row (often the one at 0)")
    usable = (other.jacobian for other in others if np.isfinite(other.jacobian).all())
    always = min((set(Decomposed(jacobian).flat) for jacobian in usable), key=len, default=flat)
    listed = [names[index] for index in sorted(always or flat)]
    if len(listed) == 1 and always:
        raise InputError(f"the data say nothing about {listed[0]}", "remove it from the law, or move it to `constants`")
    if always:
        raise InputError(
            f"the data cannot tell {_listed(listed)} apart",
            "merge them into one parameter, or move one to `constants`; check that x takes enough different values, "
            "and count it from near the first if they are all far from zero",
        )
    held = list(itertools.compress(names, (now.theta <= now.bounds[0]) | (now.theta >= now.bounds[1])))
    if flat and held:
        raise InputError(
            f"with {_listed(held)} at the end of the range allowed by `within`, nothing fixes {_listed(listed)}",
            "check that the law can describe these points, and the range",
        )
    raise InputError(
        "the fit did not converge" + (f": it finds no best value of {_listed(listed)}" if flat else ""),
        "check that the law can describe these points, and give each parameter a `start` near its expected value; "
        "if x is far from zero, as a date is, count it from near the first point",
    )


def _listed(names: Sequence[str]) -> str:
    shown = list(dict.fromkeys(names))
    shown = shown if len(shown) <= 6 else [*shown[:5], "others"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if shown[1:] else shown[0]
