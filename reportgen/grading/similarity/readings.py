"""Pairs of submissions that share more readings than chance allows."""

from __future__ import annotations

import hashlib
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportgen.arrays import Floats
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.grading.similarity.series import Series

_LONG = 200  # readings; a longer series is known by a sample of its runs
_RUN = 5
_SHARE = 0.6  # of the smaller submission's marks that must match; and of a class, for a mark to be common
_FALSE_ALARM = 0.01  # for a whole class
_RARE = 10
_AGAIN = 1  # the bit of a mark that says that its value has come before
_BANDS, _BAND_SIZE, _CROWDED = 60, 5, 40


@dataclass(frozen=True)
class Fingerprint:
    """What a submission's readings are known by.

    `marks` stand for readings, whatever their order and unit. `whole` stands for all, if they are many.
    `sequence` stands for the repeated readings in their order; `orders` is the logarithm of how many orders there are.
    `floors` holds a mark's chance of turning up for someone who measures the same thing, as far as its noise tells.
    """

    marks: frozenset[int] = frozenset()
    whole: int = 0
    sequence: int = 0
    orders: float = 0.0
    floors: dict[int, float] = field(default_factory=dict)


def fingerprint(experiment: Experiment, noise: Sequence[Series] = ()) -> Fingerprint:
    data: list[Measurement | DataColumn] = [m for m in experiment.measurements if not m.constant]
    data += [column for table in experiment.tables for column in table.columns]
    # Two readings with a scatter s fall on the same step with a chance of step / (2√π s).
    coincidence = {one.name: one.step / (2 * math.sqrt(math.pi) * one.sd) for one in noise if one.sd}
    seen: Counter[float] = Counter()
    marks, floors, series = set(), {}, []
    for part in data:
        readings = part.readings.values
        values = _rounded(readings[~np.isnan(readings)] * part.unit.scale)
        if not len(values) or _is_evenly_spaced(values):
            continue
        series.append(values)
        # Where values repeat a lot, as counts do, any two students have the same ones: only their order tells.
        if len(values) > _LONG or (len(values) >= 20 and len(np.unique(values)) < len(values) / 2):
            marks |= _runs(values)
            continue
        for value in values.tolist():
            seen[value] += 1
            marks.add(mark := _hashed(repr((value, seen[value])).encode()) & ~_AGAIN | _AGAIN * (seen[value] > 1))
            floors[mark] = -math.expm1(-readings.shape[1] * coincidence.get(part.definition.name, 0.0))
    everything = np.sort(np.concatenate([[], *series]))
    whole = _hashed(everything.tobytes()) if len(everything) >= 20 else 0
    repeated = [m.kept for m in experiment.measurements if len(m.kept) > 2]
    sequence = _hashed(b"".join(values.tobytes() for values in repeated))
    return Fingerprint(frozenset(marks), whole, sequence, math.fsum(map(_orders, repeated)), floors)


def _orders(readings: Floats) -> float:
    if (np.diff(readings) >= 0).all() or (np.diff(readings) <= 0).all():  # they may have been sorted
        return 0.0
    repeats = np.unique(readings, return_counts=True)[1]
    return math.lgamma(len(readings) + 1) - math.fsum(math.lgamma(count + 1) for count in repeats[repeats > 1])


def _rounded(values: Floats) -> Floats:
    """To about nine digits, which clears what a conversion of units leaves behind."""
    fractions, exponents = np.frexp(values)
    return np.asarray(np.ldexp(np.round(fractions * 2**30), exponents - 30) + 0.0)


def _is_evenly_spaced(values: Floats) -> bool:
    """Whether values step evenly.

    Then they were set, not measured. A few readings on an instrument's grid may look so, but they repeat.
    """
    starts = np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])
    first = starts[: len(set(starts.tolist()))]  # each value once, if they come in order
    steps = first[1:] - first[:-1]
    return len(steps) >= 2 and bool((np.abs(steps - steps[0]) <= 1e-2 * abs(steps[0])).all())


def _runs(values: Floats) -> set[int]:
    windows = np.lib.stride_tricks.sliding_window_view(values.view(np.uint64), _RUN)
    mixed = _mixed(_mixed(windows + np.arange(_RUN, dtype=np.uint64)).sum(axis=1))
    return {mark & ~_AGAIN for mark in np.unique(mixed)[:_LONG].tolist()}


def _hashed(content: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest())


def _mixed(numbers: np.typing.NDArray[Any]) -> np.typing.NDArray[np.uint64]:
    for _ in range(2):
        numbers = (numbers ^ (numbers >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return numbers


def similar_pairs(prints: Sequence[Fingerprint]) -> list[tuple[int, int]]:
    """The pairs with alike readings.

    By index. Candidates come from rare marks and from MinHash bands, so the pairs are never all compared.
    """
    count = sum(bool(one.marks) for one in prints)

    def is_common(holders: int) -> bool:
        return holders >= 3 and holders > _SHARE * count

    holders = Counter(mark for one in prints for mark in one.marks)
    copies: dict[frozenset[int], list[int]] = defaultdict(list)
    wholes: dict[int, list[int]] = defaultdict(list)
    for index, one in enumerate(prints):
        copies[frozenset(mark for mark in one.marks if not is_common(holders[mark]))].append(index)
        wholes[one.whole].append(index)
    pairs = {pair for whole, same in wholes.items() if whole and not is_common(len(same)) for pair in _among(same)}
    sets = [marks for marks in copies if marks]
    spread = Counter(mark for marks in sets for mark in marks)  # a ring of copies counts once
    needed = math.log(max(1, math.comb(count, 2)) / _FALSE_ALARM)
    for a, b in {*((index, index) for index in range(len(sets))), *_candidates(sets, spread)}:
        first, second = copies[sets[a]], copies[sets[b]]
        evidence = _evidence(sets[a], sets[b], spread, len(sets), [prints[first[0]].floors, prints[second[0]].floors])
        if a != b and evidence <= needed:
            continue
        for i, j in _among(first) if a == b else itertools.product(first, second):
            same_order = evidence and prints[i].sequence == prints[j].sequence
            if evidence + (prints[i].orders if same_order else 0) > needed:
                pairs.add((min(i, j), max(i, j)))
    return sorted(pairs)


def _among(indices: list[int]) -> Iterator[tuple[int, int]]:
    """Every pair of a small group; in a large one, each with the first."""
    return itertools.combinations(indices, 2) if len(indices) <= _CROWDED else ((indices[0], i) for i in indices[1:])


def _candidates(sets: list[frozenset[int]], spread: Counter[int]) -> set[tuple[int, int]]:
    salts = np.random.default_rng(0).integers(0, 2**63, _BANDS * _BAND_SIZE, dtype=np.uint64)
    buckets: dict[int, list[int]] = defaultdict(list)
    for index, marks in enumerate(sets):
        least = _mixed(np.array(list(marks), dtype=np.uint64)[:, None] ^ salts).min(axis=0)
        bands = least.reshape(_BANDS, _BAND_SIZE).sum(axis=1).tolist()
        for key in [*bands, *(mark for mark in marks if 1 < spread[mark] <= _RARE)]:
            buckets[key].append(index)
    return {
        pair for bucket in buckets.values() if len(bucket) <= _CROWDED for pair in itertools.combinations(bucket, 2)
    }


def _evidence(
    first: frozenset[int],
    second: frozenset[int],
    spread: Counter[int],
    count: int,
    floors: Sequence[Mapping[int, float]],
) -> float:
    """Minus the logarithm of the chance of such a match, judged by how often the others have each mark."""
    shared, size, own = first & second, min(len(first), len(second)), 1 if first is second else 2
    if len(shared) < max(3, _SHARE * size):
        return 0.0
    # A value that has come twice makes a third likely, however few others have three.
    (rarest, _), *others = sorted(
        (max((spread[mark] - own + 0.3) / (count - own + 3), 0.5 * (mark & _AGAIN)), mark) for mark in shared
    )
    # Once one reading matches, the two measured alike things, and only their noise keeps the other readings apart.
    chances = [rarest, *(max(chance, *(known.get(mark, 0.0) for known in floors)) for chance, mark in others)]
    return -math.fsum(map(math.log, chances)) - math.log(math.comb(size, len(shared)))
