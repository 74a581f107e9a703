"""The best parameters of a law: solved directly where it is linear in them, else searched for."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.fitting.minimise import converged, descend, refine
from reportgen.fitting.model import Model
from reportgen.fitting.starts import phases, project, search
from reportgen.formula.linearity import linear_parameters

_SAMPLE_ROWS = 400
_CLEARLY_BETTER = 0.999  # a second minimum must beat the cost of the first by this factor


def find_optimum(model: Model, starts: Mapping[str, float]) -> Floats:
    """Raises InputError unless it ends at a minimum at which every parameter is determined."""
    fixed = model.with_fixed_weights()
    if len(linear_parameters(model.law, model.parameters)) == len(model.parameters):
        theta = refine(fixed, np.zeros(len(model.parameters)))
    else:
        theta = _non_linear(fixed, starts)
    if any(error.columns for error in model.errors) and np.isfinite(model.cost(theta)):
        theta = refine(model, theta)
        if not converged(model, theta):
            theta = descend(model, theta)
    _require_minimum(model if np.isfinite(model.cost(theta)) else fixed, theta)
    return theta


def _non_linear(model: Model, starts: Mapping[str, float]) -> Floats:
    # Rows drawn at random, since every k-th row would alias an oscillation.
    rows = np.sort(np.random.default_rng(0).permutation(len(model.y))[:_SAMPLE_ROWS])
    sample = model.on_rows(rows)
    found = [descend(sample, start, evaluations=300) for start in search(model, sample)]
    found = sorted(found, key=sample.cost) or [np.ones(len(model.parameters))]
    best = descend(model, found[0])
    if not starts:
        return _conventional(model, best)
    start = np.array([starts.get(name, value) for name, value in zip(model.parameters, best, strict=True)])
    linear = linear_parameters(model.law, model.parameters)
    given = [index for index, name in enumerate(model.parameters) if name not in linear]
    projected = project(sample, [model.parameters[index] for index in given], start[None, given])[0][0]
    # Of equally good minima (two terms swapped, say) the author means the one that the start leads to.
    for first, method in itertools.product((start, projected), ("lm", "trf")):
        theta = descend(model, first, method)
        if converged(model, theta) and not _beats(model, best, theta):
            return theta
        best = min(best, theta, key=model.cost)
    return _conventional(model, best)


def _beats(model: Model, theta: Floats, other: Floats) -> bool:
    noise = 1e-20 * float(np.sum((model.y / model.at(theta).sigma) ** 2))
    return model.cost(theta) + noise < _CLEARLY_BETTER * model.cost(other)


def _conventional(model: Model, theta: Floats) -> Floats:
    """Of the parameters that give the same curve: positive widths and amplitudes, phases within ±π."""
    curve = model.at(theta).value(model.law)
    angles = [model.parameters.index(name) for name in phases(model)]

    def same(trial: Floats) -> bool:
        return bool(np.allclose(model.at(trial).value(model.law), curve, rtol=0, atol=1e-10 * np.abs(curve).max()))

    for count in (1, 2):
        for flipped in itertools.combinations(set(range(len(theta))) - set(angles), count):
            for angle, sign, turn in [(0, 1, 0.0), *itertools.product(angles, (1, -1), (0.0, math.pi))]:
                trial = theta.copy()
                trial[list(flipped)] *= -1
                trial[angle] = sign * trial[angle] + turn
                if (theta[list(flipped)] < 0).all() and same(trial):
                    theta = trial
    for angle in angles:
        trial = theta.copy()
        trial[angle] = math.remainder(theta[angle], 2 * math.pi) if np.isfinite(theta[angle]) else 0
        theta = trial if same(trial) else theta
    return theta


def _require_minimum(model: Model, theta: Floats) -> None:
    if not np.isfinite(model.cost(theta)):
        raise InputError(
            "the law has no value at some of the points",
            "look for a division by zero, or a root or logarithm of a negative number; "
            "exclude those rows, or give each parameter a `start`",
        )
    if flat := [model.parameters[index].rpartition(".")[2] for index in model.at(theta).decomposed.flat]:
        if len(flat) == 1:
            raise InputError(f"the data say nothing about {flat[0]}", "remove it from the law, or give it a `start`")
        raise InputError(
            f"the data cannot tell {' and '.join(flat)} apart",
            "check that x takes enough different values; else merge them into one parameter, "
            "or move one to `constants`",
        )
    if not converged(model, theta):
        raise InputError(
            "the fit did not converge",
            "check that the law can describe these points, and give each parameter a `start` near its expected value",
        )
