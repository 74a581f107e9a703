"""Where a result's uncertainty comes from."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.metrology.source import Source
from reportgen.metrology.uncertain import Uncertain


@dataclass(frozen=True)
class Contribution:
    """One source's part of an uncertainty.

    `share` is of the variance, or of the worst case's sum.
    For a source with many rows, `sensitivity` is that of all together; it and `u` are None if the rows differ.
    """

    source: Source
    u: float | None
    sensitivity: float | None
    size: float
    share: float


def budget(value: Uncertain, worst_case: bool) -> list[Contribution]:
    """The sources' contributions.

    Largest first. Correlations between sources make the shares add up to more or less than 1.
    """
    total = value.uncertainty(worst_case)
    groups: dict[object, list[Source]] = {}
    for source in value.sensitivities:
        groups.setdefault((source.kind, source.owner) if source.standardised else source, []).append(source)
    found = []
    for sources in groups.values():
        if worst_case:
            size = math.fsum(map(value.worst_contribution, sources))
        else:
            size = math.hypot(*map(value.contribution, sources))
        if total and size > 1e-9 * total:
            share = size / total if worst_case else (size / total) ** 2
            found.append(Contribution(sources[0], *_parts(value, sources[0], worst_case), size, share))
    return sorted(found, key=lambda entry: -entry.size)


def _parts(value: Uncertain, source: Source, worst_case: bool) -> tuple[float | None, float | None]:
    if source.standardised:
        return None, None
    sensitivities = value.sensitivities[source]
    touched = sensitivities != 0
    sizes = (source.bound if worst_case and source.bound is not None else source.u)[touched]
    u = float(sizes[0]) if sizes.max() - sizes.min() <= 1e-9 * sizes.max() else None
    if len(sizes) == 1:
        return u, float(sensitivities[touched][0])
    linear = worst_case and source.bound is not None
    return u, None if u is None else float(np.linalg.norm(sensitivities, 1 if linear else 2))
