"""One group's rows as points of their own, so that fitting it costs nothing for the other groups' rows."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np

from reportgen.arrays import Indices
from reportgen.fitting.points import Points
from reportgen.metrology.jacobian import Jacobian, Runs, sparse
from reportgen.metrology.source import Source
from reportgen.metrology.uncertain import Column, Uncertain


def excerpt(points: Points, rows: Indices) -> Points:
    """The points of these rows. Their own errors rest on shortened copies of the sources."""
    columns = [points.y, *points.columns.values()]
    jacobians = [(source, jacobian) for column in columns for source, jacobian in column.linked.items()]
    kept = rows
    for part in (part for _, jacobian in jacobians for part in jacobian.running):  # a sum needs all its run
        kept = np.union1d(kept, np.flatnonzero(np.isin(part.runs.labels, np.unique(part.runs.labels[rows]))))
    cut = {jacobian: _on_rows(jacobian, kept) for _, jacobian in jacobians}
    linked, everywhere = {source for source, _ in jacobians}, np.arange(len(kept))

    @cache
    def elements(source: Source) -> Indices:
        if source not in linked:
            return kept
        own = [cut[jacobian] for other, jacobian in jacobians if other is source]
        matrices = [matrix for one in own for matrix in (one.direct, *(part.steps for part in one.running))]
        return np.unique(np.concatenate([kept[kept < len(source.u)], *(matrix.indices for matrix in matrices)]))

    @cache
    def shortened(source: Source) -> Source:
        return source.of_elements(elements(source))

    @cache
    def one_reading(source: Source) -> Uncertain | None:
        """The error of the one reading that lies behind all these rows, such as a value in their file's name."""
        own = [cut[jacobian] for other, jacobian in jacobians if other is source]
        read = np.unique(np.concatenate([one.direct.indices for one in own]))
        alone = any(source in column.sources and source not in column.linked for column in columns)
        if len(read) != 1 or alone or any(one.running for one in own) or not any(one.joins(everywhere) for one in own):
            return None
        return Uncertain(0, {source: 1.0 * (np.arange(len(source.u)) == read[0])})

    def short(column: Column) -> Column:
        own, links, shared = {}, {}, {value: slope[kept] for value, slope in column.shared.items()}
        for source, jacobian in column.linked.items():
            if reading := one_reading(source):
                shared[reading] = cut[jacobian].times(reading.sensitivities[source])
            else:
                links[shortened(source)] = _on(cut[jacobian], elements(source))
        for source, slopes in column.own_part(lambda source: source not in column.linked).own.items():
            if source in linked:
                places, shape = np.searchsorted(elements(source), kept), (len(kept), len(elements(source)))
                links[shortened(source)] = Jacobian(sparse(slopes[kept], everywhere, places, shape))
            else:
                own[shortened(source)] = slopes[kept]
        return Column(column.value[kept], own, shared, links)

    return Points(
        y=short(points.y),
        inputs={key: short(given) if isinstance(given, Column) else given for key, given in points.inputs.items()},
        rows=np.searchsorted(kept, rows),
        counts=points.counts and points.counts.on_rows(kept),
        rises={key: np.asarray(rise)[kept] if np.ndim(rise) else rise for key, rise in points.rises.items()},
        numbers=kept,
    )


def _on_rows(jacobian: Jacobian, rows: Indices) -> Jacobian:
    running = (
        replace(part, scale=part.scale[rows], steps=part.steps[rows], runs=Runs(part.runs.labels[rows]))
        for part in jacobian.running
    )
    return Jacobian(jacobian.direct[rows], tuple(running))


def _on(jacobian: Jacobian, elements: Indices) -> Jacobian:
    running = (replace(part, steps=part.steps[:, elements]) for part in jacobian.running)
    return Jacobian(jacobian.direct[:, elements], tuple(running))
