"""Read a unit as students and instruments type it: `kg/m^3`, `J/(kg K)`, `m s-2`, `kOhm`, `Sekunden`."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from reportgen.errors import InputError, nearest
from reportgen.units.names import DIFFERENCES, RUN_TOGETHER, common_names, find_symbol
from reportgen.units.unit import BASE_SYMBOLS, ONE, Unit

_LONGEST = 100
_PER_LENGTH = tuple(-Fraction(symbol == "m") for symbol in BASE_SYMBOLS)
_LOOKALIKES = str.maketrans(
    {"\u03bc": "µ", "\u2126": "Ω", "\u212b": "Å", "\u212a": "K", "\u2206": "Δ", "º": "°", "˚": "°",
     "℃": "°C", "℉": "°F", "−": "-", "–": "-", "·": "*", "⋅": "*", "∙": "*", "×": "*", "'": "′", "’": "′"}
)  # fmt: skip
_FROM_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_WORD = re.compile(r"(?:wt|vol|mol|at)%|%RH|[%‰′″]|(?:Δ|delta_)?°[CFKc](?![^\W\d])|°|[^\W\d]+")
_POWER = re.compile(
    r"\s*(?:\^|\*\*)\s*(?:[({]\s*([-+]?\d+(?:\.\d+|/[1-9]\d*)?)\s*[)}]|([-+]?\d+(?:\.\d+)?))|(-?\d+)", re.ASCII
)
_HINTS = {"gr": "g", "v": "V", "mv": "mV", "k": "K", "db": "dB", "div": "", "pixel": "px", "pixels": "px"}
_RESPELLINGS = (
    (r"\b(wt|vol|at)\.? ?%|\b(mol)\. ?%", r"\1\2%"),
    (r"% ?\(?w/w\)?", "wt%"),
    (r"% ?\(?v/v\)?", "vol%"),
    (r"(?i)% ?(?:RH|r\.?F\.?)(?!\w)", "%RH"),
    (r"\b(mm|cm|in) ?H[2₂]O\b", r"\1H₂O"),
    (r"\bdB ?\(A\)", "dBA"),
    (r"\brevs\b", "rev"),
)
_COUNTED = "leave out what is merely counted, such as a coil's turns: turns/m is 1/m"


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """Raises InputError, with a suggestion, for anything that is not plainly a unit."""
    if len(text) > _LONGEST:
        raise InputError(f"'{text[:30]}…' is not a unit")
    cleaned = plain_powers(" ".join(text.translate(_LOOKALIKES).split()))
    cleaned = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?|\bgrad[io]?) (C|F|celsius|fahrenheit)\b", _degree, cleaned)
    for pattern, spelling in _RESPELLINGS:
        cleaned = re.sub(pattern, spelling, cleaned)
    if cleaned in ("", "1", "-"):
        return ONE
    reader = _Reader(cleaned, text)
    unit = reader.quotient()
    if reader.rest:
        raise reader.fault()
    _ = unit.scale  # refuses absurd sizes here, where the text is known
    if unit.dimension == _PER_LENGTH and "turn" in unit.symbols:
        raise InputError(f"'{text}' could count windings, or 2π radians for each turn", _COUNTED)
    if unit.dimension == _PER_LENGTH and "pH" in unit.symbols:
        unit = unit.with_picohenry()
    # Only a temperature unit typed alone has a zero point.
    return Unit(unit.factors, difference=unit.is_temperature and _is_difference(unit))


def is_unit(text: str) -> bool:
    try:
        parse_unit(text)
    except InputError:
        return False
    return True


def plain_powers(text: str) -> str:
    """s⁻² becomes s^-2."""
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda m: "^" + m[0].translate(_FROM_SUPERSCRIPTS), text)


def _degree(match: re.Match[str]) -> str:
    return "°" + match[1][0].upper()


def _is_difference(unit: Unit) -> bool:
    return len(unit.factors) > 1 or bool(unit.symbols & DIFFERENCES)


class _Reader:
    def __init__(self, rest: str, typed: str) -> None:
        self.rest = rest
        self.typed = typed

    def fault(self) -> InputError:
        return InputError(f"'{self.typed}' is not a unit", "write units like kg/m^3, J/(kg K) or m s^-2")

    def take(self, pattern: str | re.Pattern[str]) -> re.Match[str] | None:
        match = re.match(pattern, self.rest)
        if match:
            self.rest = self.rest[match.end() :]
        return match

    def quotient(self) -> Unit:
        unit = ONE if self.rest.startswith("/") else self.product()[0]
        while self.take(r"\s*/\s*"):
            below, count = self.product()
            if count > 1:
                raise InputError(
                    f"'{self.typed}' can be read in two ways",
                    "put everything below the line in brackets, as in J/(kg K)",
                )
            unit = unit / below
        return unit

    def product(self) -> tuple[Unit, int]:
        unit, count = self.factor(), 1
        while self.take(r"\s*[*.]\s*|\s+(?=[^\s/)])|(?=[°(])|(?=[^\W\d])"):
            unit, count = unit * self.factor(), count + 1
        return unit, count

    def factor(self) -> Unit:
        lead = ONE
        if self.take(r"\(\s*"):
            unit = self.quotient()
            if not self.take(r"\s*\)"):
                raise self.fault()
        elif self.take(r"1(?=\s*/)"):
            return ONE
        elif word := self.take(_WORD):
            lead, unit = _named(word[0])
        else:
            raise self.fault()
        if power := self.take(_POWER):
            exponent = Fraction(power[1] or power[2] or power[3])
            if _is_ambiguous(unit, exponent):
                raise InputError(
                    f"'{self.typed}' could mean milliseconds or metres per second",
                    "write m/s or m/s^2 for metres, or 1/ms for milliseconds",
                )
            unit = unit**exponent
        return lead * unit


def _is_ambiguous(unit: Unit, exponent: Fraction) -> bool:
    """Whether a unit has two readings. `ms^-2` is how many schools write m/s²."""
    return unit.symbols == {"ms"} and exponent < 0


def _named(word: str) -> tuple[Unit, Unit]:
    """The leading part and the last symbol of a word: a power on `kgm^2` belongs to the metre alone."""
    if symbol := find_symbol(word):
        return ONE, Unit(((symbol, Fraction(1)),))
    for joined, spelled in RUN_TOGETHER.items():
        prefix = word.removesuffix(joined)
        if word.endswith(joined) and prefix in ("", "m", "k", "µ", "u", "c") and is_unit(prefix + spelled):
            first, _, last = (prefix + spelled).rpartition(" ")
            return parse_unit(first), parse_unit(last)
    if word.casefold() == "turns":
        raise InputError(
            f"'{word}' could count windings, or be an angle", f"for an angle write turn or rev; {_COUNTED}"
        )
    guess = _HINTS.get(word, nearest(word, common_names()))
    fix = f"did you mean '{guess}'?" if guess else _COUNTED
    raise InputError(f"'{word}' is not a known unit", fix)


PERCENT, DEGREE, RADIAN = map(parse_unit, ("%", "°", "rad"))
