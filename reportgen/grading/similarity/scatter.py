"""Readings that scatter far less than the instrument, or the rest of the class, allows."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.grading.similarity.series import Key, Series
from reportgen.notation.language import Language

_CHANCE = 1e-4  # for one series
_FAR_BELOW = 3
_FEWEST = 8  # students, for a class to say what is usual


@dataclass(frozen=True)
class LowScatter:
    """`ratio` is the scatter over what `against`, the instrument or the class, lets one expect."""

    index: int
    series: Series
    against: str
    ratio: float

    def described(self, words: Language) -> str:
        return words.say(f"class.below_{self.against}", name=self.series.name, percent=round(100 * self.ratio))


def low_scatter(submissions: Sequence[Sequence[Series]]) -> Iterator[LowScatter]:
    kinds: dict[Key, list[Series]] = defaultdict(list)
    for series in (series for own in submissions for series in own):
        kinds[_kind(series)].append(series)
    # The lower quartile, since some hands are steadier than others.
    usual = {
        key: (np.quantile([one.sd for one in same], [0.25, 0.5]), np.median([one.step for one in same]))
        for key, same in kinds.items()
        if len(same) >= _FEWEST
    }
    for index, own in enumerate(submissions):
        for series in own:
            (steady, median), step = usual.get(_kind(series), ((0.0, 0.0), 0.0))
            sd = math.hypot(series.sd, (series.step or step) / math.sqrt(12))  # what rounding may hide
            if sd and _is_too_low(sd, series.expected, series.dof):
                yield LowScatter(index, series, "instrument", series.sd / series.expected)
            elif sd and _is_too_low(sd, steady, series.dof):
                yield LowScatter(index, series, "class", series.sd / median)


def _kind(series: Series) -> Key:
    """Scatter can be compared however many readings there are."""
    return series.name, *series.key[:2]


def _is_too_low(sd: float, sigma: float, dof: int) -> bool:
    """By an upper bound on the lower tail of χ²."""
    if sd * _FAR_BELOW >= sigma:
        return False
    return dof / 2 * math.log(dof * (sd / sigma) ** 2 / 2) - math.lgamma(dof / 2 + 1) < math.log(_CHANCE)
