"""A unit as a product of named symbols, so that it prints as its author typed it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache

from reportgen import limits
from reportgen.errors import InputError

BASE_SYMBOLS = ("kg", "m", "s", "A", "K", "mol", "cd")
Dimension = tuple[Fraction, ...]
NO_DIMENSION: Dimension = (Fraction(0),) * len(BASE_SYMBOLS)
TEMPERATURE: Dimension = tuple(Fraction(symbol == "K") for symbol in BASE_SYMBOLS)
CELSIUS_ZERO = 273.15

_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


@dataclass(frozen=True)
class Symbol:
    """One named unit. `zero` is the kelvin temperature at which a scale such as °C reads 0."""

    text: str
    scale: float
    dimension: Dimension = field(compare=False)  # text and scale tell units apart, and fractions compare slowly
    zero: float = 0.0

    def __hash__(self) -> int:
        return hash(self.text)


_PICOHENRY = Symbol("pH", 1e-12, tuple(map(Fraction, (1, 2, -2, -2, 0, 0, 0))))


@dataclass(frozen=True)
class Unit:
    """A product of powers of named units.

    `difference` marks a temperature unit that measures a rise, and so has no zero point.
    """

    factors: tuple[tuple[Symbol, Fraction], ...] = ()
    difference: bool = False

    def __hash__(self) -> int:
        return hash(tuple((symbol.text, power.numerator) for symbol, power in self.factors))

    @staticmethod
    def of(factors: Iterable[tuple[Symbol, Fraction]]) -> Unit:
        powers: dict[Symbol, Fraction] = {}
        for symbol, power in factors:
            powers[symbol] = powers.get(symbol, Fraction(0)) + power
        if any(max(abs(float(p)), p.denominator) > limits.UNIT_POWER for p in powers.values()):
            raise InputError("this power of a unit makes no sense", "check the exponents")
        return Unit(tuple((symbol, power) for symbol, power in powers.items() if power))

    @cached_property
    def scale(self) -> float:
        """The size of this unit in SI."""
        try:
            scale = math.prod((math.pow(symbol.scale, power) for symbol, power in self.factors), start=1.0)
        except OverflowError:
            scale = math.inf
        if not 1e-200 < scale < 1e200:
            raise InputError(f"the unit {self} is too large or too small to compute with")
        return scale

    @cached_property
    def dimension(self) -> Dimension:
        total = list(NO_DIMENSION)
        for symbol, power in self.factors:
            for index, exponent in enumerate(symbol.dimension):
                if exponent:
                    total[index] += exponent * power
        return tuple(total)

    @cached_property
    def dimensionless(self) -> bool:
        return not any(self.dimension)

    @cached_property
    def is_temperature(self) -> bool:
        return self.dimension == TEMPERATURE

    @cached_property
    def zero(self) -> float:
        """Non-zero only for a temperature on the Celsius or Fahrenheit scale."""
        if self.difference or len(self.factors) != 1 or self.factors[0][1] != 1:
            return 0.0
        return self.factors[0][0].zero

    @property
    def symbols(self) -> set[str]:
        return {symbol.text for symbol, _ in self.factors}

    def as_difference(self) -> Unit:
        return replace(self, difference=True) if self.is_temperature else self

    def with_picohenry(self) -> Unit:
        """The same unit, with `pH` read as an inductance."""
        return replace(self, factors=tuple((_PICOHENRY if s.text == "pH" else s, p) for s, p in self.factors))

    def beside(self, other: Unit) -> Unit:
        """This unit where one of `other`'s kind is called for, which decides between the two meanings of `pH`."""
        if self.dimension != other.dimension and self.with_picohenry().dimension == other.dimension:
            return self.with_picohenry()
        return self

    def converts_to(self, other: Unit) -> bool:
        return self.beside(other).dimension == other.beside(self).dimension

    def __mul__(self, other: Unit) -> Unit:
        return _product(self, other)

    def __truediv__(self, other: Unit) -> Unit:
        return self * other ** Fraction(-1)

    def per(self, other: Unit) -> Unit:
        """The unit of a derivative. K per °C is a pure number."""
        quotient = self / other
        return ONE if self.is_temperature and quotient.dimensionless and quotient.scale == 1 else quotient

    def __pow__(self, power: Fraction) -> Unit:
        return _power(self, power)

    def __bool__(self) -> bool:
        return bool(self.factors)

    def __str__(self) -> str:
        above = [_power_text(symbol, power) for symbol, power in self.factors if power > 0]
        below = [_power_text(symbol, -power) for symbol, power in self.factors if power < 0]
        if not above:
            return "·".join(_power_text(symbol, power) for symbol, power in self.factors)
        if not below:
            return "·".join(above)
        return "·".join(above) + "/" + (below[0] if len(below) == 1 else f"({'·'.join(below)})")

    def describe(self) -> str:
        """For messages: 'in m/s', or 'a pure number'."""
        return f"in {self}" if self else "a pure number"

    def factor_to(self, other: Unit) -> float:
        """What a difference or an uncertainty is multiplied by, to go from this unit to `other`."""
        return _factor(self, other)

    def offset_to(self, other: Unit) -> float:
        """What is added after `factor_to`, to convert a reading."""
        if self.difference or other.difference:
            return 0.0
        return float(f"{(self.zero - other.zero) / other.scale:.14g}")

    def convert(self, value: float, other: Unit) -> float:
        return value * self.factor_to(other) + self.offset_to(other)


ONE = Unit()


# Arithmetic on fractions is slow, and a class multiplies the same few units thousands of times.
@lru_cache(maxsize=1024)
def _product(first: Unit, second: Unit) -> Unit:
    return Unit.of(first.factors + second.factors).as_difference()


@lru_cache(maxsize=1024)
def _power(unit: Unit, power: Fraction) -> Unit:
    return Unit.of((symbol, own * power) for symbol, own in unit.factors).as_difference()


def superscript(number: int) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def _power_text(symbol: Symbol, power: Fraction) -> str:
    if power == 1:
        return symbol.text
    if power.denominator == 1:
        return symbol.text + superscript(power.numerator)
    return f"{symbol.text}^({power})"


@lru_cache(maxsize=1024)
def _factor(unit: Unit, other: Unit) -> float:
    if not unit.converts_to(other):
        raise InputError(
            f"{unit or 'a pure number'} cannot be converted to {other or 'a pure number'}", "check both units"
        )
    # Fifteen digits keep decimal ratios such as mm/cm exact.
    return float(f"{unit.beside(other).scale / other.beside(unit).scale:.15g}")
