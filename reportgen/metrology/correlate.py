"""Stated correlations between measurements."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.errors import InputError
from reportgen.metrology.source import Source
from reportgen.metrology.uncertain import Uncertain, covariance


def correlate(pairs: Sequence[tuple[Uncertain, Uncertain, float]]) -> None:
    """Give each pair that coefficient between its total uncertainties.

    What a common instrument does not already explain is spread over the pair's own sources, in proportion
    to their size. The sources keep their identity, so a budget still names them.
    """
    values = list(dict.fromkeys(value for first, second, _ in pairs for value in (first, second)))
    private = {value: _private_part(value) for value in values}
    matrix = np.eye(len(values))
    for first, second, coefficient in pairs:
        missing = coefficient * first.u * second.u - covariance(first, second)
        size = private[first].u * private[second].u
        i, j = values.index(first), values.index(second)
        matrix[i, j] = matrix[j, i] = missing / size if size else np.inf
    if not np.isfinite(matrix).all() or np.linalg.eigvalsh(matrix).min() < -1e-9:
        raise InputError(
            "these coefficients contradict each other, or what the common instruments already imply",
            "check their signs and sizes, and give one for every pair that is correlated",
        )
    directions = [_direction(private[value]) for value in values]
    for i, j in zip(*np.nonzero(matrix - np.eye(len(values))), strict=True):
        for source, weight in directions[i].items():
            source.correlations |= {other: matrix[i, j] * weight * w for other, w in directions[j].items()}


def _private_part(value: Uncertain) -> Uncertain:
    """A correlation on an instrument's source would reach that instrument's other readings too."""
    own = {source: s for source, s in value.sensitivities.items() if not source.shared}
    return Uncertain(value.value, own)


def _direction(value: Uncertain) -> dict[Source, float]:
    return {source: float(s @ source.u) / value.u for source, s in value.sensitivities.items()}
