"""The limit of a law where it is 0/0, as sin(kx)/(kx) is at x = 0."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reportgen.arrays import Floats
from reportgen.formula.evaluate import Values, evaluate
from reportgen.formula.tree import Node

_NUDGE = 1e-4  # of the usual distance between two rows
_SETTLED = 0.02  # of the law's largest value; towards a pole, it changes by far more


def nudge_for(x: Floats) -> float:
    """A step that is small for the law, and large for rounding."""
    distinct = np.unique(x[np.isfinite(x)])
    spacing = float(np.median(np.diff(distinct))) if len(distinct) > 1 else 0.0
    return max(_NUDGE * spacing, 1e-11 * float(np.abs(distinct).max(initial=0)))


def with_limits(found: Floats, node: Node, values: Values, nudges: Mapping[str, float]) -> Floats:
    """`found`, the values of `node` with rows along the last axis, with its limit for each NaN that has one.

    The limit is taken as the columns named in `nudges` approach the row, from both sides where both have values.
    """
    missing = np.isnan(found)
    missing &= missing.mean(axis=-1, keepdims=True) <= 0.5
    if not missing.any():
        return found
    there = {name: np.broadcast_to(value, found.shape)[missing] for name, value in values.items()}
    steps = np.array([[1.0], [-1.0], [2.0], [-2.0]])
    near = evaluate(node, there | {name: there[name] + steps * nudge for name, nudge in nudges.items()})
    near = np.broadcast_to(near, (len(steps), int(missing.sum())))
    size = np.max(np.abs(found), axis=-1, keepdims=True, where=np.isfinite(found), initial=0)
    settled = np.fmax.reduce(near) - np.fmin.reduce(near) <= _SETTLED * np.broadcast_to(size, found.shape)[missing]
    sides = 2 * near[:2] - near[2:]
    filled = found.copy()
    filled[missing] = np.where(settled, (np.fmax.reduce(sides) + np.fmin.reduce(sides)) / 2, np.nan)
    return filled
