"""Units as headers spell them: in LaTeX, in Cyrillic, or without their case, as in `CURRENT (MA)`."""

from __future__ import annotations

import re

from reportgen.units.parse import is_unit

# What a laboratory measures in. Of those that differ only in case, the commoner stands first.
_USUAL = """
    m km dm cm mm µm um nm s ms µs us ns h min g kg mg A kA mA µA uA nA V kV mV µV uV Ω kΩ MΩ mΩ Ohm kOhm MOhm mOhm
    N kN mN Nm Pa hPa kPa MPa mPa bar mbar J kJ mJ W kW mW MW Hz kHz MHz GHz K C °C °F mC µC nC F µF uF nF pF
    T mT µT uT H mH µH S mS µS G L mL mol eV keV MeV rad lx Bq
"""
_SPELLINGS: dict[str, list[str]] = {}
for _symbol in _USUAL.split():
    _SPELLINGS.setdefault(_symbol.casefold(), []).append(_symbol)
_WORD = re.compile(r"°?[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Not every such stem counts: `acciaio` is steel, and an `attempt` has no temperature.
_ACCELERATION = re.compile(r"accel|acc[xyz]?(?![a-z])|beschleunigung")
_TEMPERATURE = re.compile(r"(?<!at)temp|thermo|темп|^\W*[dδ∆]?[tθϑ](?:_\w+|\d+)?\W*[cfk]\W*$")
_CHARGE = re.compile(r"charg|ladung|carga|carica|lading|заряд|(?<![a-z])[dsuδσ]?[qe](?![a-z])")
_WAVELENGTH = re.compile(r"^\W*(?:wavel|wellenl|lambda|λ)")
_SIGNAL = re.compile(r"abs|intens|signal|ampl|count|fluor")
_TIME = re.compile(r"(?:[tτт]|время)\b")
_MICRO = re.compile(r"(?:\\|^/)(?:mu|micro)\s*|(?:\bmu ?|\bmk|Âµ|Î¼|\ufffd(?!F))(?=(?:[msAVFHTW]|Sv)\b)")
# LaTeX's, and what is left of the sign after a program has used the wrong encoding.
_DEGREE = re.compile(r"\^\{?\\circ\}?|\\degree\b|Â°|(?:\ufffd|ï¿½)(?=[CF]\b)")
# In `Wg^-1` and `ms^-2` the power belongs to the last symbol.
_BEFORE_INVERSE = re.compile(r"\b([kmµ]?[JWVAN]|[kcm]?m(?=s))(k?g|s|K|mol|c?m)(?=\^?[({]?[-−]\d|⁻)")
_LATEX = re.compile(r"\\(?:si|unit|text|mathrm|rm)\b\s*|\\,|[${}\\]")
_FRACTION = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}")
# What stands beside a unit and leaves it as it is: a tolerance, a full stop, the `rms` of `Vrms`, an electrode.
_BESIDE = re.compile(
    r"^(?:±|\+/?-) ?[\d.,]+ ?|[,;]? ?(?:±|\+/?-) ?[\d.,]+$|(?<=[^\W\d]{2})\.$"
    r"|(?<=V)(?:[ _]?(?:pp|eff|DC|AC|dc|ac)|p|_SS)$|(?<=[VA])[ _]?(?:rms|RMS)$"
    r"|(?<=A)[ _](?:DC|AC|dc|ac)$|(?<=^[smg])\.$|(?<=V) vs\.? .+"
)
_MERCURY = re.compile(r"mm Hg|мм\.? ?рт\.? ?ст\.?")
_PREFIX_APART = re.compile(r"\b(mi[ck]ro|milli|kilo|nano|[kK](?= (?:[Oo]hms?|Ω|Hz)$))[ _](?=[^\W\d])")
# Symbols that differ from their Latin ones, with their prefixes.
_CYRILLIC = {
    "м": "m", "с": "s", "сек": "s", "мин": "min", "ч": "h", "г": "g", "А": "A", "В": "V", "Ом": "Ω", "Гц": "Hz",
    "Н": "N", "Па": "Pa", "Дж": "J", "Вт": "W", "Тл": "T", "Ф": "F", "Гн": "H", "К": "K", "эВ": "eV", "л": "L",
    "°С": "°C", "град": "°", "рад": "rad", "моль": "mol",
}  # fmt: skip
_CYRILLIC_PREFIXES = {"п": "p", "н": "n", "мк": "µ", "м": "m", "с": "c", "к": "k", "М": "M", "": ""}
_WORDS = {
    "°": "degr grados graus graden grader stopnie stopinje stopinja stupně градус градусы 度",
    "px": "pixel pixels", "s": "seg sekunder sekundy 秒", "Ω": "Omega om", "Hz": "гц 赫兹", "kHz": "кгц",
    "min": "分钟", "V": "voltio voltios 伏", "A": "amperio amperios 安",
    "mV": "毫伏", "mA": "毫安", "m": "米", "cm": "厘米", "mm": "毫米", "g": "克", "°C": "摄氏度",
    "rad": "rads", "counts": "cuentas contagens",
}  # fmt: skip
_OTHER_NAMES = {word: symbol for symbol, words in _WORDS.items() for word in words.split()} | {
    prefix + symbol: latin_prefix + latin
    for prefix, latin_prefix in _CYRILLIC_PREFIXES.items()
    for symbol, latin in _CYRILLIC.items()
}
# As likely to be a quantity's symbol as a unit.
_ALSO_SYMBOLS = {*"tdhculLMPGSTFHC", "count", "Count", "in", "dt", "1", "-"}
# `m/s2` and `cm3` have a power, but `V0`, `d2` and `n002` are names with a number.
_NUMBERED = re.compile(r"[^\W\d]\d")
_BARE_POWER = re.compile(r"(?:[cdkmµμn]?m[234]|[mµμ]?s2|[m]?[AV]2|K4|H2(?=O))(?!\d)")


def respelled(unit: str) -> str:
    """The unit as an experiment file would have it; nothing for a name with a number."""
    unit = _FRACTION.sub(r"\1/(\2)", unit.replace("\\per\\", "/").replace("\\squared", "^2"))
    unit = _LATEX.sub("", _MICRO.sub("µ", _DEGREE.sub("°", unit.replace("\\Omega", "Ω"))))
    unit = unit.replace("¡æ", "°C")  # GBK's one sign for it, in a file with no Chinese word to show the encoding
    unit = re.sub(r"^([CFK]) ?[°º]$", r"°\1", unit)
    unit = unit if is_unit(unit) else _BEFORE_INVERSE.sub(r"\1 \2", unit)
    unit = _BESIDE.sub(
        "", _PREFIX_APART.sub(r"\1", _MERCURY.sub("mmHg", unit)).replace("# /", "#/").replace("#/", "1/")
    )
    unit = _WORD.sub(lambda word: _OTHER_NAMES.get(word[0]) or _by_word(word[0]), unit).strip()
    is_name = _NUMBERED.search(_BARE_POWER.sub("", unit.lower() if "/" in unit else unit))
    return "" if is_name else unit


def _by_word(word: str) -> str:
    """A name that is spelled out may have a capital."""
    return _OTHER_NAMES.get(word.casefold(), word) if len(word) > 3 else word


def spells_unit(text: str) -> bool:
    """Whether the text is a unit as it stands, case included."""
    return bool(unit := respelled(text)) and is_unit(unit)


def is_clear_unit(text: str) -> bool:
    return text not in _ALSO_SYMBOLS and (spells_unit(text) or (len(text) > 1 and bool(recased(text))))


def is_one_case(text: str) -> bool:
    return text in (text.upper(), text.lower(), text.upper().replace("\u039c", "µ"))


def recased(unit: str) -> list[str]:
    """The usual units that `unit` spells in any case, the commonest first."""
    unit = respelled(unit)
    if not unit or (is_unit(unit) and not is_one_case(unit)):
        return []

    def choice(rank: int) -> str:
        def spelled(word: re.Match[str]) -> str:
            options = _SPELLINGS.get(word[0].casefold(), [word[0]])
            return options[min(rank, len(options) - 1)]

        return _WORD.sub(spelled, unit)

    # In m/s or mm/s only the commonest reading is worth a thought.
    ranks = (0, 1) if _WORD.fullmatch(unit) else (0,)
    return [text for text in dict.fromkeys(map(choice, ranks)) if is_unit(text)]


def readings_of(unit: str, header: str) -> list[str]:
    """What a column's unit may mean, the likeliest first. One that is usual as it stands is left alone."""
    if not (unit := respelled(unit)):
        return []
    if unit in ("C", "F"):  # many loggers cannot write the degree sign
        if _TEMPERATURE.search(header.casefold()):
            return [f"°{unit}"]
        return [unit, f"°{unit}"] if unit == "F" or _CHARGE.search(header.casefold()) else ["°C", "C"]
    if unit.casefold() in ("grad", "deg", "degrees", "°") and re.match(r"temperat|temp\b", header.casefold()):
        return ["°C", "°"]
    if unit == "n" and not is_one_case(header) and not re.search(r"force|kraft|load|^f\b", header.casefold()):
        return []
    if unit == "k":  # in `R (k)` it is a prefix that has lost its unit
        return ["K"] if _TEMPERATURE.search(header.casefold()) else []
    if unit == "c" and _TIME.match(header.casefold()):  # it looks like the Cyrillic symbol of the second
        return ["s", "°C"]
    if unit == "A" and _WAVELENGTH.search(header.casefold()):
        return ["Å", "A"]
    if unit in ("AU", "au") and _SIGNAL.search(header.casefold()):  # absorbance or arbitrary units
        return []
    if unit == "W/mK":  # a thermal conductivity, hardly watts per millikelvin
        return ["W/(m K)", unit]
    if unit == "%T":  # transmittance
        return ["%"]
    if unit == "g":  # as accelerometers write it
        return ["gn", "g"] if _ACCELERATION.search(header.casefold()) else ["g", "gn"]
    literal, usual = [unit] * is_unit(unit), recased(unit)
    if literal and not is_one_case(header):
        return literal
    shouted = unit.isupper() and re.search(r"[A-Z]{3}", header.replace(unit, "")) is not None
    return list(dict.fromkeys([*(literal if unit in usual and not shouted else []), *usual, *literal]))
