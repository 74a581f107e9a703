"""The units a laboratory uses.

The list is closed on purpose: a general registry reads `Nm` as a yarn count and `gr` as a grain,
and a wrong unit that is accepted is worse than a rare one that is refused.
"""

from __future__ import annotations

import math
from fractions import Fraction

from reportgen.units.unit import BASE_SYMBOLS, CELSIUS_ZERO, Dimension, Symbol


def _dimension(**powers: int) -> Dimension:
    return tuple(Fraction(powers.get(symbol, 0)) for symbol in BASE_SYMBOLS)


_NUMBER = _dimension()
_MASS = _dimension(kg=1)
_LENGTH = _dimension(m=1)
_TIME = _dimension(s=1)
_RATE = _dimension(s=-1)
_TEMPERATURE = _dimension(K=1)
_VOLUME = _dimension(m=3)
_FORCE = _dimension(kg=1, m=1, s=-2)
_PRESSURE = _dimension(kg=1, m=-1, s=-2)
_ENERGY = _dimension(kg=1, m=2, s=-2)
_FLUX_DENSITY = _dimension(kg=1, s=-2, A=-1)
_DOSE = _dimension(m=2, s=-2)
_ATOMIC_MASS = 1.66053906892e-27  # CODATA 2022

_PARSEC = 149597870700 * 648000 / math.pi
_INCH_OF_WATER = 0.0254 * 9806.65  # the conventional density, 1 g/cm³

PERCENTS = ("%", "wt%", "vol%", "mol%", "at%", "%RH")
# These only label a logarithm that the author has taken, so nothing is converted.
LABELS = ("dB", "dBm", "dBW", "dBV", "dBu", "dBA", "dBi", "Np", "pH")

# Symbol: size in SI, dimension, and other spellings. Those of three letters or more ignore case.
_WITH_PREFIXES: dict[str, tuple[float, Dimension, str]] = {
    "m": (1, _LENGTH, "meter metre metern metro metri mètre"),
    "g": (1e-3, _MASS, "gram gramm gramme grammo grammi"),
    "s": (1, _TIME, "sec sek second sekunde sekunden secondo secondi seconde segundo"),
    "A": (1, _dimension(A=1), "amp ampere ampère"),
    "K": (1, _TEMPERATURE, "kelvin °K degK"),
    "mol": (1, _dimension(mol=1), "mole moli"),
    "cd": (1, _dimension(cd=1), "candela"),
    "rad": (1, _NUMBER, "radian radiant radianti"),
    "sr": (1, _NUMBER, "steradian"),
    "Hz": (1, _RATE, "hertz hz"),
    "N": (1, _FORCE, "newton"),
    "Pa": (1, _PRESSURE, "pascal"),
    "J": (1, _ENERGY, "joule"),
    "W": (1, _dimension(kg=1, m=2, s=-3), "watt"),
    "C": (1, _dimension(s=1, A=1), "coulomb"),
    "V": (1, _dimension(kg=1, m=2, s=-3, A=-1), "volt"),
    "F": (1, _dimension(kg=-1, m=-2, s=4, A=2), "farad"),
    "Ω": (1, _dimension(kg=1, m=2, s=-3, A=-2), "ohm"),
    "S": (1, _dimension(kg=-1, m=-2, s=3, A=2), "siemens"),
    "Wb": (1, _dimension(kg=1, m=2, s=-2, A=-1), "weber"),
    "T": (1, _FLUX_DENSITY, "tesla"),
    "H": (1, _dimension(kg=1, m=2, s=-2, A=-2), "henry"),
    "lm": (1, _dimension(cd=1), "lumen"),
    "lx": (1, _dimension(cd=1, m=-2), "lux"),
    "Bq": (1, _RATE, "becquerel"),
    "Gy": (1, _DOSE, "gray"),
    "Sv": (1, _DOSE, "sievert"),
    "L": (1e-3, _VOLUME, "liter litre litro litri"),
    "l": (1e-3, _VOLUME, ""),
    "M": (1e3, _dimension(mol=1, m=-3), "molar"),
    "eV": (1.602176634e-19, _ENERGY, "electronvolt"),
    "cal": (4.184, _ENERGY, "calorie"),
    "bar": (1e5, _PRESSURE, ""),
    "Torr": (101325 / 760, _PRESSURE, "torr"),
    "Wh": (3600, _ENERGY, ""),
    "Ah": (3600, _dimension(s=1, A=1), ""),
    "G": (1e-4, _FLUX_DENSITY, "gauss"),
    "P": (0.1, _dimension(kg=1, m=-1, s=-1), "poise"),
    "St": (1e-4, _dimension(m=2, s=-1), "stokes"),
    "Ci": (3.7e10, _RATE, "curie"),
    "Da": (_ATOMIC_MASS, _MASS, "dalton"),
    "kat": (1, _dimension(mol=1, s=-1), "katal"),
}
_WITHOUT_PREFIXES: dict[str, tuple[float, Dimension, str]] = {
    "min": (60, _TIME, "min minute minuten minuto minuti"),
    "h": (3600, _TIME, "hr hrs hour stunde stunden ora ore"),
    "d": (86400, _TIME, "day tag tage giorno giorni"),
    "wk": (604800, _TIME, ""),
    "yr": (31557600, _TIME, "year jahr jahre anno anni"),
    "°": (math.pi / 180, _NUMBER, "deg degree grad grado gradi degré"),
    "′": (math.pi / 10800, _NUMBER, "arcmin"),
    "″": (math.pi / 648000, _NUMBER, "arcsec"),
    "gon": (math.pi / 200, _NUMBER, ""),
    "turn": (2 * math.pi, _NUMBER, ""),  # no plural: `turns` are as often a coil's windings
    "rev": (2 * math.pi, _NUMBER, ""),
    "%": (0.01, _NUMBER, "percent prozent percento"),
    "‰": (1e-3, _NUMBER, "permille"),
    "ppm": (1e-6, _NUMBER, ""),
    "ppb": (1e-9, _NUMBER, ""),
    **dict.fromkeys(PERCENTS[1:], (0.01, _NUMBER, "")),
    **dict.fromkeys(LABELS, (1, _NUMBER, "")),
    "px": (1, _NUMBER, ""),
    "counts": (1, _NUMBER, "count cts imp impulse conteggi"),
    "lines": (1, _NUMBER, "line lines linee linien striche"),
    "rpm": (1 / 60, _RATE, "rpm"),
    "rps": (1, _RATE, ""),
    "cps": (1, _RATE, "cps"),
    "cpm": (1 / 60, _RATE, "cpm"),
    "dpm": (1 / 60, _RATE, ""),
    "bpm": (1 / 60, _RATE, ""),
    "Å": (1e-10, _LENGTH, "angstrom ångström"),
    "µm": (1e-6, _LENGTH, "micron"),
    "in": (0.0254, _LENGTH, "inch inches"),
    "ft": (0.3048, _LENGTH, "foot feet"),
    "yd": (0.9144, _LENGTH, "yard"),
    "mi": (1609.344, _LENGTH, "mile"),
    "au": (149597870700, _LENGTH, "AU"),
    "ly": (9460730472580800, _LENGTH, ""),
    "pc": (_PARSEC, _LENGTH, "parsec"),
    "kpc": (1e3 * _PARSEC, _LENGTH, ""),
    "Mpc": (1e6 * _PARSEC, _LENGTH, ""),
    "nmi": (1852, _LENGTH, ""),
    "dpt": (1, _dimension(m=-1), "dioptre diopter"),
    "barn": (1e-28, _dimension(m=2), ""),
    "ha": (1e4, _dimension(m=2), "hectare"),
    "cc": (1e-6, _VOLUME, "ccm"),
    "t": (1e3, _MASS, "tonne"),
    "lb": (0.45359237, _MASS, "lbs pound"),
    "oz": (0.45359237 / 16, _MASS, "ounce"),
    "u": (_ATOMIC_MASS, _MASS, "amu"),
    "mph": (0.44704, _dimension(m=1, s=-1), ""),
    "knot": (1852 / 3600, _dimension(m=1, s=-1), "knot knoten"),
    "c": (299792458, _dimension(m=1, s=-1), ""),
    "gn": (9.80665, _dimension(m=1, s=-2), ""),  # standard gravity
    "mGal": (1e-5, _dimension(m=1, s=-2), ""),
    "dyn": (1e-5, _FORCE, "dyne"),
    "kgf": (9.80665, _FORCE, ""),
    "gf": (9.80665e-3, _FORCE, ""),
    "lbf": (4.4482216152605, _FORCE, ""),
    "erg": (1e-7, _ENERGY, ""),
    "Cal": (4184, _ENERGY, ""),  # the food calorie
    "Btu": (1055.05585262, _ENERGY, "btu"),  # of the International Table
    "hp": (550 * 0.3048 * 4.4482216152605, _dimension(kg=1, m=2, s=-3), "horsepower"),  # mechanical
    "Mx": (1e-8, _dimension(kg=1, m=2, s=-2, A=-1), ""),
    "Oe": (250 / math.pi, _dimension(A=1, m=-1), "oersted"),
    "rem": (1e-2, _DOSE, ""),
    "mrem": (1e-5, _DOSE, ""),
    "atm": (101325, _PRESSURE, "atmosphere"),
    "mmHg": (133.322387415, _PRESSURE, "mmhg"),
    "cmHg": (1333.22387415, _PRESSURE, ""),
    "inHg": (25.4 * 133.322387415, _PRESSURE, ""),
    "mmH₂O": (9.80665, _PRESSURE, ""),
    "cmH₂O": (98.0665, _PRESSURE, ""),
    "inH₂O": (_INCH_OF_WATER, _PRESSURE, ""),
    "ksi": (4448.2216152605 / 0.0254**2, _PRESSURE, ""),
    "psi": (4.4482216152605 / 0.0254**2, _PRESSURE, "psi"),
    "ΔK": (1, _TEMPERATURE, "delta_K"),
    "Δ°C": (1, _TEMPERATURE, "delta_degC delta_°C ΔdegC"),
    "Δ°F": (5 / 9, _TEMPERATURE, "delta_degF delta_°F ΔdegF"),
}
_SCALES = {"°C": (1.0, CELSIUS_ZERO, "degC celsius °c oC"), "°F": (5 / 9, CELSIUS_ZERO - 32 * 5 / 9, "degF fahrenheit")}
_PREFIXES = {
    "a": -18, "f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "c": -2, "d": -1,
    "da": 1, "h": 2, "k": 3, "M": 6, "G": 9, "T": 12, "P": 15,
}  # fmt: skip
_PREFIX_WORDS = {
    "femto": "f", "pico": "p", "nano": "n", "micro": "µ", "mikro": "µ", "milli": "m", "centi": "c",
    "zenti": "c", "deci": "d", "dezi": "d", "hecto": "h", "hekto": "h", "kilo": "k", "chilo": "k",
    "mega": "M", "giga": "G",
}  # fmt: skip

# Products and quotients that are commonly typed as one word; a prefix may lead.
RUN_TOGETHER = {"Nm": "N m", "Ns": "N s", "Js": "J s", "Vs": "V s", "As": "A s", "Ws": "W s", "VA": "V A",
                "Pas": "Pa s", "Ωm": "Ω m", "Ωcm": "Ω cm", "Ohmm": "Ω m", "Ncm": "N cm", "kgm": "kg m",
                "gcm": "g cm", "kgK": "kg K", "gK": "g K", "molK": "mol K", "kph": "km/h"}  # fmt: skip
TURNS = {"turn", "rev"}
ANGLES = {"rad", "mrad", "µrad", "°", "′", "″", "gon", *TURNS}
DIFFERENCES = {"ΔK", "Δ°C", "Δ°F"}
# Unusual prefixed forms that are far more often a slip for something else.
_TRAPS = {"PS", "Pm", "PA", "TV", "am", "as", "cC", "dC", "cK", "hm", "Ts", "Ms", "Gs", "MM", "cM",
          "dT", "dV", "dP", "dF", "dA", "ds", "dN", "Tm", "Gm", "Mm", "Mg", "ML", "Ml"}  # fmt: skip

_SYMBOLS = {
    text: Symbol(text, scale, dimension) for text, (scale, dimension, _) in (_WITH_PREFIXES | _WITHOUT_PREFIXES).items()
} | {text: Symbol(text, scale, _TEMPERATURE, zero) for text, (scale, zero, _) in _SCALES.items()}
_SPELLINGS = {
    spelling.casefold() if len(spelling) > 2 else spelling: text
    for table in (_WITH_PREFIXES, _WITHOUT_PREFIXES, _SCALES)
    for text, (_, _, spellings) in table.items()
    for spelling in spellings.split()
}


def common_names() -> list[str]:
    """Candidates for 'did you mean'."""
    prefixed = [p + s for s in ("m", "g", "s", "A", "V", "Hz", "Ω", "Pa", "J", "N", "L") for p in "mkµ"]
    return [*_SYMBOLS, *prefixed, "cm", "nm", "hPa", "ohm", "deg", "degC"]


def find_symbol(word: str) -> Symbol | None:
    """The unit that `word` names, with or without a prefix."""
    if text := _plain(word):
        return _SYMBOLS[text]
    if word in _TRAPS:
        return None
    splits = [(prefix, word[len(prefix) :]) for prefix in _PREFIXES if word.startswith(prefix)]
    splits += [("µ", word[1:])] if word.startswith("u") else []
    splits += [("k", word[1:])] if word.casefold() in ("kω", "kohm", "khz") or word in ("Kg", "KPa") else []
    splits += [(p, word[len(w) :]) for w, p in _PREFIX_WORDS.items() if word.casefold().startswith(w)]
    for prefix, rest in splits:
        if (text := _plain(rest)) in _WITH_PREFIXES:
            base = _SYMBOLS[text]
            scale = float(f"{base.scale * 10.0 ** _PREFIXES[prefix]:.15g}")
            return Symbol(prefix + text, scale, base.dimension)
    return None


def _plain(word: str) -> str:
    if word in _SYMBOLS:
        return word
    if len(word) <= 2:
        return _SPELLINGS.get(word, "")
    folded = word.casefold()
    return _SPELLINGS.get(folded) or (len(word) > 3 and _SPELLINGS.get(folded.removesuffix("s"))) or ""
