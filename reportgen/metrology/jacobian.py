"""How the rows of a column depend on the elements of one source, where a row is made from its neighbours.

Differences, moving means and local fits give a sparse matrix. A running sum would fill a triangle of it, so it is
kept as its steps instead. Both take O(n) space, and every operation here O(n) time.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from reportgen.arrays import Floats, Indices

Sparse: TypeAlias = Any  # a scipy.sparse.csr_array; SciPy is loaded only when one is made
# Terms that cancel to this fraction of their size cancel exactly; the rest is float noise.
CANCELLED = 1e-13


def sparse(weights: Floats, rows: Indices, columns: Indices, shape: tuple[int, int]) -> Sparse:
    """A matrix with these entries. Those in the same place add up."""
    from scipy.sparse import csr_array

    matrix = csr_array((np.asarray(weights, dtype=float), (rows, columns)), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def diagonal(entries: Floats) -> Sparse:
    index = np.arange(len(entries))
    return sparse(entries, index, index, (len(entries), len(entries)))


def _scaled(matrix: Sparse, rows: Floats) -> Sparse:
    return matrix if (rows == 1).all() else diagonal(rows) @ matrix


@dataclass(frozen=True, eq=False)
class Runs:
    """The stretches over which a running sum goes. Rows with the same label are one run, such as one file."""

    labels: Indices

    @cached_property
    def order(self) -> Indices:
        return np.argsort(self.labels, kind="stable")

    @cached_property
    def members(self) -> list[Indices]:
        return np.split(self.order, np.flatnonzero(np.diff(self.labels[self.order])) + 1)

    def cumsum(self, steps: Floats, backwards: bool = False) -> Floats:
        total = np.empty(steps.shape)
        for rows in self.members:
            rows = rows[::-1] if backwards else rows
            total[rows] = np.cumsum(steps[rows], axis=0)
        return total

    def matches(self, other: Runs) -> bool:
        return self is other or np.array_equal(self.labels, other.labels)


@dataclass(frozen=True, eq=False)
class _Running:
    """Row i is scale[i] × the sum of the rows of `steps`, from the start of its run up to i."""

    scale: Floats
    steps: Sparse
    runs: Runs


@dataclass(frozen=True, eq=False)
class Jacobian:
    """∂(row i)/∂(element j): the matrix `direct`, plus the `running` sums."""

    direct: Sparse
    running: tuple[_Running, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.running or self.direct.nnz)

    def __add__(self, other: Jacobian) -> Jacobian:
        total = self.direct + other.direct
        total = total.multiply(abs(total) > CANCELLED * abs(other.direct)).tocsr()
        total.eliminate_zeros()
        return Jacobian(total, _merged([*self.running, *other.running]))

    def scaled(self, slopes: Floats) -> Jacobian:
        """With each row multiplied by its slope."""
        running = [_Running(part.scale * slopes, part.steps, part.runs) for part in self.running]
        return Jacobian(_scaled(self.direct, slopes), _merged(running))

    def times(self, shifts: Floats) -> Floats:
        """J·v: how the rows move when the elements do."""
        total = np.asarray(self.direct @ shifts)
        for part in self.running:
            total = total + part.scale * part.runs.cumsum(part.steps @ shifts)
        return total

    def transposed_times(self, weights: Floats) -> Floats:
        """Jᵀ·w: the sensitivities of a weighted sum of the rows."""
        total = np.asarray(weights @ self.direct)
        for part in self.running:
            total = total + part.runs.cumsum(weights * part.scale, backwards=True) @ part.steps
        return total

    def mapped(self, matrix: Sparse) -> Jacobian:
        """W·J: that of new rows which are weighted sums of these."""
        direct, running = matrix @ self.direct, []
        for part in self.running:
            weights = (matrix @ diagonal(part.scale)).tocoo()
            labels = part.runs.labels
            stays = matrix.shape[0] == len(labels) and np.array_equal(labels[weights.row], labels[weights.col])
            direct = direct + _between(weights, part.runs, stays) @ part.steps
            if stays:
                scale = matrix @ part.scale
                scale[np.abs(scale) < CANCELLED * (abs(matrix) @ np.abs(part.scale))] = 0
                running.append(_Running(scale, part.steps, part.runs))
        return Jacobian(direct.tocsr(), _merged(running))

    def accumulated(self, runs: Runs) -> Jacobian:
        """That of the running sum of the rows. Sums of sums are taken by parts."""
        if not all(part.runs.matches(runs) for part in self.running):
            return Jacobian(self.matrix()).accumulated(runs)
        steps, running = self.direct, []
        for part in self.running:
            so_far = runs.cumsum(part.scale)
            running.append(_Running(so_far, part.steps, runs))
            steps = steps - _scaled(part.steps, so_far - part.scale)
        nothing = _scaled(self.direct, np.zeros(len(runs.labels)))
        return Jacobian(nothing, _merged([*running, _Running(np.ones(len(runs.labels)), steps, runs)]))

    def variance(self, u: Floats) -> Floats:
        """Each row's, when the elements are independent and have these uncertainties."""
        if not all(part.runs.matches(self.running[0].runs) for part in self.running):
            return Jacobian(self.matrix()).variance(u)
        total = np.asarray(self.direct.power(2) @ u**2)
        size = total.copy()
        for first in self.running:
            runs, steps = first.runs, (first.steps @ diagonal(u**2)).T
            rows, columns, products = _within(self.direct @ steps, runs)
            total += 2 * first.scale * np.bincount(rows, products * (columns <= rows), len(total))
            for second in self.running:
                rows, columns, products = _within(second.steps @ steps, runs)
                added = np.bincount(np.maximum(rows, columns), products, len(total))
                term = first.scale * second.scale * runs.cumsum(added.astype(float))
                total, size = total + term, size + np.abs(term)
        return np.where(total < CANCELLED * size, 0.0, total)

    def worst_case(self, bound: Floats) -> Floats:
        """Σ|∂/∂xⱼ|·Δxⱼ of each row. Steps of a running sum that cancel each other are counted in full."""
        total = np.asarray(abs(self.direct) @ bound)
        for part in self.running:
            total = total + np.abs(part.scale) * part.runs.cumsum(abs(part.steps) @ bound)
        return total

    def joins(self, rows: Indices) -> bool:
        """Whether any two of these rows depend on the same element."""
        if any(np.count_nonzero(part.scale[rows]) > 1 for part in self.running):
            return True
        chosen = self.direct[rows]
        return bool(np.bincount(chosen.indices[chosen.data != 0], minlength=1).max() > 1)

    def matrix(self) -> Sparse:
        """All of it as one matrix. This alone takes O(n²) where there are running sums."""
        total = self.direct
        for part in self.running:
            total = total + _between(diagonal(part.scale).tocoo(), part.runs, False) @ part.steps
        return total


def _merged(parts: list[_Running]) -> tuple[_Running, ...]:
    """Sums of the same steps as one, and without those that vanish."""
    kept: list[_Running] = []
    for part in parts:
        twin = next((other for other in kept if other.steps is part.steps and other.runs.matches(part.runs)), None)
        if twin:
            kept.remove(twin)
            scale = twin.scale + part.scale
            part = _Running(np.where(np.abs(scale) < CANCELLED * np.abs(part.scale), 0.0, scale), part.steps, part.runs)
        kept.append(part)
    return tuple(part for part in kept if part.scale.any() and part.steps.nnz)


def _within(matrix: Sparse, runs: Runs) -> tuple[Indices, Indices, Floats]:
    """The entries whose row and column are in the same run."""
    entries = matrix.tocoo()
    same = runs.labels[entries.row] == runs.labels[entries.col]
    return entries.row[same], entries.col[same], entries.data[same]


def _between(weights: Sparse, runs: Runs, from_own_row: bool) -> Sparse:
    """The weight of each step in weighted sums of running sums.

    Entry (i, k) of `weights` takes the steps from the start of k's run up to k, or only those between i and k.
    """
    count = weights.shape[0]
    place = np.argsort(runs.order)
    rows, end = weights.row, place[weights.col] + 1
    start = place[rows] + 1 if from_own_row else np.searchsorted(runs.labels[runs.order], runs.labels[weights.col])
    low, high = np.full(count, len(place)), np.zeros(count, dtype=int)
    np.minimum.at(low, rows, np.minimum(start, end))
    np.maximum.at(high, rows, np.maximum(start, end))
    lengths = np.maximum(high - low + 1, 0)
    offsets = np.cumsum(lengths) - lengths - low
    size = int(lengths.sum())
    changes = np.bincount(offsets[rows] + start, weights.data, size).astype(float)
    changes -= np.bincount(offsets[rows] + end, weights.data, size)
    owner = np.repeat(np.arange(count), lengths)
    places = np.arange(size) - offsets[owner]
    inside = places < high[owner]
    return sparse(np.cumsum(changes)[inside], owner[inside], runs.order[places[inside]], weights.shape)
