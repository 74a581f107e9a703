"""Single values as the rows of one column."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.metrology.jacobian import Jacobian, sparse
from reportgen.metrology.source import Estimate, Source
from reportgen.metrology.uncertain import Column, Uncertain


class Stack:
    """Takes the values one by one, and keeps only the sensitivities that are not zero."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self.entries: dict[Source, list[tuple[int, Indices, Floats]]] = defaultdict(list)

    def add(self, value: Uncertain | None) -> None:
        """None is a missing row."""
        for source, sensitivities in value.sensitivities.items() if value else ():
            elements = np.flatnonzero(sensitivities)
            self.entries[source].append((len(self.values), elements, sensitivities[elements]))
        self.values.append(value.value if value else np.nan)

    def column(self) -> Column:
        """An instrument's sources are shared. Those of one row alone become one source of each kind, for the budget."""
        count = len(self.values)
        shared, linked = {}, {}
        alike: dict[object, dict[int, tuple[Source, float]]] = defaultdict(dict)
        for source, entries in self.entries.items():
            rows = np.concatenate([np.full(len(elements), row) for row, elements, _ in entries])
            elements, slopes = (np.concatenate([entry[part] for entry in entries]) for part in (1, 2))
            kind = source.kind, source.owner, source.note, source.distribution, source.bound is None
            if source.shared:
                shared[Uncertain.from_source(source)] = np.bincount(rows, slopes, count).astype(float)
            elif len(source.u) == len(rows) == 1 and not source.correlations and rows[0] not in alike[kind]:
                alike[kind][int(rows[0])] = source, float(slopes[0])
            else:
                linked[source] = Jacobian(sparse(slopes, rows, elements, (count, len(source.u))))
        own = dict(_as_one(parts, count) for parts in alike.values() if parts)
        return Column(np.array(self.values), own, shared, linked)


def _as_one(parts: dict[int, tuple[Source, float]], count: int) -> tuple[Source, Floats]:
    u, bound, slopes, dof = np.zeros(count), np.zeros(count), np.zeros(count), np.full(count, np.inf)
    for row, (source, slope) in parts.items():
        u[row], slopes[row] = source.u[0], slope
        bound[row] = 0 if source.bound is None else source.bound[0]
        dof[row] = np.min(source.estimate.dof) if source.estimate else np.inf
    estimate = Estimate(dof) if np.isfinite(dof).any() else None
    return replace(
        source, u=u, bound=None if source.bound is None else bound, estimate=estimate, count=None, in_fits=None
    ), slopes
