"""How many decimals the numbers of a table's column get."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from decimal import ROUND_UP, Decimal

import numpy as np

from reportgen.arrays import Floats
from reportgen.notation.rounding import last_place, round_to, round_uncertainty, round_value, shared_power, significant

Numbers = list[Decimal | None]

_ALIKE = 12  # uncertainties within this factor of each other share their decimals
_NOISE = 1e-12  # of a column's largest number; below it, sin(180°) and its like are zero
_EXACT_DIGITS, _FEWEST_DIGITS = 6, 3


def common_power(numbers: Sequence[Decimal | None]) -> int:
    """The power of ten that stands in the column's head."""
    present = [number for number in numbers if number]
    return shared_power(max(map(abs, present)), min(map(last_place, present))) if present else 0


def rounded_values(values: Floats, u: Floats, rule: str, figures: int = _EXACT_DIGITS) -> Numbers:
    """Each value, ending where its uncertainty does under the `digits` rule. A missing one is None.

    `figures` is how many digits a column without uncertainties deserves.
    """
    places = _places(np.where(np.isnan(values), np.nan, u), rule)
    if not places:
        return _exact(values, figures)
    pairs = zip(values.tolist(), places, strict=True)
    return [round_value(value, place) if math.isfinite(value) else None for value, place in pairs]


def rounded_uncertainties(u: Floats, rule: str) -> Numbers:
    """The uncertainties, ending where `rounded_values` ends their values."""
    sizes = _without_noise(u)
    numbers: Numbers = []
    for size, place in zip(sizes.tolist(), _places(u, rule) or [0] * len(u), strict=True):
        if not math.isfinite(size):
            numbers.append(None)
        else:
            numbers.append(
                round_to(Decimal(f"{size:.10g}"), place, ROUND_UP) if rule == "din" else round_value(size, place)
            )
    return numbers


def typed_uncertainties(u: Floats, readings: Numbers) -> Numbers | None:
    """Uncertainties with the digits that the author gave them, or None if they were plainly computed."""
    numbers = [Decimal(f"{size:.10g}").normalize() if math.isfinite(size) else None for size in u.tolist()]
    present = [number for number in numbers if number]
    if not present or any(len(number.as_tuple().digits) > 2 for number in present):
        return None
    place = min(map(last_place, present))
    if max(present) > _ALIKE * min(present):
        return [None if number is None else round_to(number, min(0, last_place(number))) for number in numbers]
    finest = min((last_place(reading) for reading in readings if reading is not None), default=place)
    place = max(min(place, finest), min(place, min(present).adjusted() - 1))  # 0.30 beside 6.66
    return [None if number is None else round_to(number, place) for number in numbers]


def to_figures(values: Floats, count: int) -> Numbers:
    """Sizes such as s or χ², to about `count` digits, and with one number of decimals if they are alike."""
    places = _places(np.abs(values), str(count)) or [0] * len(values)
    pairs = zip(values.tolist(), places, strict=True)
    return [round_value(value, place) if math.isfinite(value) else None for value, place in pairs]


def _without_noise(values: Floats) -> Floats:
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return np.where(np.abs(values) < _NOISE * largest, 0.0, values)


def _places(u: Floats, rule: str) -> list[int]:
    """The decimal place at which each row ends. Empty if no row has an uncertainty."""
    sizes = _without_noise(u).tolist()
    own = {size: last_place(round_uncertainty(size, rule)) for size in sizes if 0 < size < math.inf}
    if not own:
        return []
    usual = statistics.median_low(own[size] for size in sizes if size in own)
    smallest = min(own)
    if max(own) > _ALIKE * smallest:
        return [own.get(size, usual) for size in sizes]
    # The usual place must not round the smallest uncertainty beyond recognition.
    return [usual if smallest >= 3 * 10.0**usual else min(usual, own[smallest])] * len(sizes)


def _exact(values: Floats, figures: int) -> Numbers:
    """One number of decimals, at which the largest has at most six digits, unless that starves the smallest.

    Values that do not end there are cut to about `figures` digits, of themselves and of their spread.
    """
    cleaned = _without_noise(values).tolist()
    own = {value: significant(value, _EXACT_DIGITS).normalize() for value in cleaned if value and math.isfinite(value)}
    finest = min(map(last_place, own.values()), default=0)
    first = max((number.adjusted() for number in own.values()), default=0)
    if not all(math.isclose(number, value, rel_tol=1e-12) for value, number in own.items()):
        spread = min(first, Decimal(max(own) - min(own) or math.fabs(max(own))).adjusted() + 1)
        smallest = min(number.adjusted() for number in own.values())
        finest = max(finest, min(spread - figures, smallest - _FEWEST_DIGITS) + 1)
    place = max(finest if first >= _EXACT_DIGITS else min(finest, 0), first - _EXACT_DIGITS + 1)

    def rounded(value: float) -> Decimal:
        needed = max(last_place(own[value]), own[value].adjusted() - _FEWEST_DIGITS + 1) if value else place
        return round_value(value, min(place, needed))

    return [rounded(value) if math.isfinite(value) else None for value in cleaned]
