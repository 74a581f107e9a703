"""Pairs of submissions whose noise has the same pattern, as when readings were copied and then shifted or scaled.

Independent noise points in a random direction, so the angle between two students' noise has a known distribution.
The chances of a pair's series are combined by Fisher's method.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.grading.similarity.series import Key, Series

_FALSE_ALARM = 0.005  # for a whole class
_FEWEST_FOR_A_TREND = 5  # students; among fewer, a law that misfits for all would look like a copy
_SAMPLED = 300
_CELLS = 2_000_000  # pairs compared at once
_CROWD = 0.1  # of a class; a pattern that so many have was handed out


@dataclass(frozen=True)
class _Directions:
    """One kind of series across a class. `rounding` is the share of each one's noise that rounding alone explains."""

    students: Indices
    units: Floats
    rounding: Floats
    dof: float


def alike_in_noise(submissions: Sequence[Sequence[Series]]) -> list[tuple[int, int]]:
    """The pairs, by index."""
    kinds: dict[Key, list[tuple[int, Series]]] = defaultdict(list)
    for index, own in enumerate(submissions):
        for series in own:
            if series.has_pattern:
                kinds[series.key].append((index, series))
    compared = [found for members in kinds.values() if (found := _directions(members))]
    count = len(submissions)
    needed = math.log(max(1, math.comb(sum(map(bool, submissions)), 2)) / _FALSE_ALARM)
    pairs = []
    for start in range(0, count if compared else 0, block := max(1, _CELLS // max(count, 1))):
        evidence, tests = np.zeros((block, count), np.float32), np.zeros((block, count), np.int8)
        for kind in compared:
            rows = np.flatnonzero((kind.students >= start) & (kind.students < start + block))
            cells = np.ix_(kind.students[rows] - start, kind.students)
            evidence[cells] += _evidence(kind, rows)
            tests[cells] += 1
        for row, other in zip(*np.nonzero(evidence > needed), strict=True):
            if start + row < other and _combined(float(evidence[row, other]), int(tests[row, other])) > needed:
                pairs.append((int(start + row), int(other)))
    partners = np.bincount(np.array(pairs, dtype=int).ravel(), minlength=count)
    return [(a, b) for a, b in pairs if max(partners[a], partners[b]) <= max(4, _CROWD * count)]


def _directions(members: list[tuple[int, Series]]) -> _Directions | None:
    """What a class has in common, such as a misfit or a drift, leaves fewer independent directions than `dof`."""
    first = members[0][1]
    if len(members) < (_FEWEST_FOR_A_TREND if first.is_trend else 2):
        return None
    noise = np.array([series.noise for _, series in members])
    units = noise / np.linalg.norm(noise, axis=1, keepdims=True)
    dof = float(first.dof)
    if len(members) >= _FEWEST_FOR_A_TREND:
        sample = units[:: 1 + len(units) // _SAMPLED]
        squares = np.sort(((sample @ sample.T) ** 2)[np.triu_indices(len(sample), 1)])
        dof = min(dof, 1 / max(float(squares[: -max(1, len(sample) // 10)].mean()), 1e-9))  # copies aside
    rounding = np.array([(series.step / series.sd) ** 2 / 12 for _, series in members])
    students = np.array([index for index, _ in members])
    return _Directions(students, units.astype(np.float32), rounding.astype(np.float32), dof) if dof > 2 else None


def _evidence(kind: _Directions, rows: Indices) -> Floats:
    """Minus the logarithm of an upper bound on the chance of so small an angle, for `rows` against everyone."""
    cosine = kind.units[rows] @ kind.units.T
    # Readings on a coarse grid coincide more often than the angle alone would say.
    sine2 = np.maximum(1 - cosine**2, np.maximum((kind.rounding[rows, None] + kind.rounding) / 2, 1e-6))
    cosine2 = np.where(cosine > 0, 1 - sine2, 0)
    bound = np.log(2 * math.pi * (kind.dof - 1) * np.maximum(cosine2, 1e-9)) - (kind.dof - 1) * np.log(sine2)
    return np.asarray(np.maximum(bound / 2, 0))


def _combined(evidence: float, tests: int) -> float:
    return evidence - math.log(math.fsum(evidence**power / math.factorial(power) for power in range(tests)))
