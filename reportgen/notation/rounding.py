"""Significant-figure rules. Rounding happens once, in decimal, with halves away from zero."""

from __future__ import annotations

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

DIGIT_RULES = ("2", "1", "pdg", "din")
EXACT = Context(prec=800)  # enough for any two floats, so that nothing rounds by accident

_TRUSTED_DIGITS = 10  # of an uncertainty; past them a float holds the noise of subtractions


def round_to(number: Decimal, place: int, rounding: str = ROUND_HALF_UP) -> Decimal:
    """To a multiple of 10^place; never -0."""
    rounded = number.quantize(Decimal(1).scaleb(place), rounding, EXACT)
    return rounded if rounded else rounded.copy_abs()


def last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def round_value(value: float, place: int) -> Decimal:
    """Float noise is cleared first, so that 2.675 is a tie although its float lies below."""
    return round_to(round_to(Decimal(f"{value:.15g}"), place - 8), place)


def significant(value: float, digits: int) -> Decimal:
    """Trailing zeros are kept."""
    if not value:
        return Decimal(0)
    rounded = round_value(value, Decimal(f"{value:.15g}").adjusted() - digits + 1)
    return round_to(rounded, rounded.adjusted() - digits + 1)  # 9.96 becomes 10, not 10.0


def round_uncertainty(uncertainty: float, rule: str) -> Decimal:
    """The exponent of the result is the place at which the value must end."""
    clean = Decimal(f"{uncertainty:.{_TRUSTED_DIGITS}g}")
    first = clean.adjusted()
    leading = int(clean.scaleb(2 - first))
    if rule == "din":
        return round_to(clean, first - 1 if leading < 300 else first, ROUND_UP)
    if rule == "pdg":
        if leading >= 950:
            return round_to(Decimal(1).scaleb(first + 1), first)
        return round_to(clean, first - 1 if leading < 355 else first)
    return significant(float(clean), int(rule))


def shared_power(largest: Decimal, place: int) -> int:
    """The power of ten that a value and its uncertainty share; 0 for none."""
    first = largest.adjusted()
    if not largest or not (first < -3 or first >= 6 or (first >= 3 and place > 0)):
        return 0
    if abs(first) > 9:
        return first
    power = first - first % 3
    return power + 3 if place > power else power
