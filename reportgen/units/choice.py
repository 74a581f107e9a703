"""The unit in which a result is given when its author names none."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from reportgen.units.names import ANGLES, LABELS, PERCENTS
from reportgen.units.parse import parse_unit
from reportgen.units.unit import BASE_SYMBOLS, ONE, Dimension, Unit

_NAMED = ("N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H")
_FAMILIAR = ("N/m", "V/m", "J/K", "J/(kg K)", "J/(mol K)", "J/kg", "Pa s", "J s", "Ω m", "Ω/K", "Pa/K",
             "V/K", "W/m^2", "W/K", "W/(m K)", "F/m", "H/m", "C/kg", "T/A")  # fmt: skip
_MOST_SYMBOLS = 3
PARTS_IN = {"%": 100, "‰": 1000, "ppm": 10**6, "ppb": 10**9}


@lru_cache(maxsize=256)
def si_unit(dimension: Dimension) -> Unit:
    base = Unit.of(
        (parse_unit(text).factors[0][0], Fraction(power)) for text, power in zip(BASE_SYMBOLS, dimension, strict=True)
    )
    if base.symbols <= {"m", "s"}:
        return base
    named = (parse_unit(text) for text in _NAMED + _FAMILIAR)
    return next((unit for unit in named if unit.dimension == dimension), base)


@lru_cache(maxsize=256)
def natural_unit(unit: Unit) -> Unit:
    """Keep the inputs' units where they combine simply (cm·cm is cm²), else go to SI."""
    if len(unit.factors) == 1 and unit.factors[0][1] == 1:
        return unit
    # An angle survives in °/s, but an arc of °·cm is a length.
    alone_above = sum(power > 0 for _, power in unit.factors) == 1
    kept = Unit.of(
        (symbol, power)
        for symbol, power in unit.factors
        if any(symbol.dimension) or (symbol.text in ANGLES and power == 1 and alone_above)
    )
    if kept.dimensionless:
        return ONE
    if labels := [(symbol, power) for symbol, power in unit.factors if is_label(Unit(((symbol, Fraction(1)),)))]:
        return Unit.of(labels) * natural_unit(kept)  # dB/m, mV/pH
    si = si_unit(kept.dimension)
    has_angle = bool(kept.symbols & ANGLES)
    if kept.scale == 1 and len(si.factors) == 1 and not has_angle and kept.symbols != {"N", "m"}:
        return si
    if si.symbols == {"m", "s"} and any(symbol.endswith("Hz") for symbol in kept.symbols):
        return si  # a wavelength times a frequency is a speed
    if len(kept.factors) > _MOST_SYMBOLS or _repeats_a_kind(kept) or _hides_a_base_unit(kept, si):
        return si
    return kept


def is_label(unit: Unit) -> bool:
    """Whether it only labels a logarithm, as dB and pH do."""
    return bool(unit) and unit.dimensionless and unit.symbols <= set(LABELS)


def ratio_sign(unit: Unit | None) -> str:
    """%, ‰, ppm or ppb, if the unit is such a fraction. wt% and its like give %."""
    text = str(unit)
    return "%" if text in PERCENTS else text if text in PARTS_IN else ""


def counts_turns(unit: Unit) -> bool:
    return len(unit.factors) == 1 and unit.factors[0][1] == 1 and str(unit).endswith(("Hz", "rpm", "rps"))


def is_angular_rate(unit: Unit) -> bool:
    return bool(unit.symbols & ANGLES) and unit.dimension == parse_unit("Hz").dimension


def skipped_two_pi(source: Unit | None, target: Unit) -> str:
    """What to tell the author if a conversion takes turns for radians or the reverse, as from rev/min to rpm."""
    if source is None:
        return ""
    for turning, angular in ((source, target), (target, source)):
        if counts_turns(turning) and is_angular_rate(angular):
            return (
                f"{source} is converted to {target} without 2π, although {turning} counts turns and {angular} is an "
                "angle over a time; keep to one of them, or write the 2 * pi in a formula"
            )
    return ""


def _repeats_a_kind(unit: Unit) -> bool:
    """cm·mm, or L/cm: two symbols that measure powers of the same thing."""
    kinds = []
    for symbol, _ in unit.factors:
        if leading := next((power for power in symbol.dimension if power), None):
            kinds.append(tuple(power / leading for power in symbol.dimension))
    return len(set(kinds)) < len(kinds)


def _hides_a_base_unit(unit: Unit, si: Unit) -> bool:
    """kΩ·µF is a time, and nobody would leave it so."""
    return (
        len(unit.factors) > 1
        and si.symbols <= set(BASE_SYMBOLS)
        and len(si.factors) == 1
        and (not unit.symbols & ANGLES)
    )
