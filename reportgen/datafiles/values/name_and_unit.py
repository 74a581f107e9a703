"""Take one header cell apart into a name and a unit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from reportgen.datafiles.values.remarks import holds_no_unit
from reportgen.datafiles.values.unit_spelling import is_clear_unit, recased, respelled, spells_unit

_LONGEST = 200
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_AFTER_IN = re.compile(r"(.*?)(?:^|\s)(?:in|en|IN|EN)\s+([^,]+)")
_LAST_WORD = re.compile(r"(.+)[\s_]([^\s_]+)")
_SETTING = re.compile(r'^[A-Z]+=(?=")')
# A speed or a count rate, whose slash is the unit's own.
_RATE = re.compile(r"[kcm]?m/(?:s|h)\^?[2²]?|(?:[Cc]ounts|[Ii]mp)/(?:s|sec|min)")
# Over a source's voltage, not in microseconds or volt-seconds.
_VOLTAGE_RATIO = re.compile(r"[UV]_?(?:o|out|[RLC])?/Us|V_?(?:o|out|[RLC])/Vs")
_COUNTED = re.compile(r"(?:^|[\s_])(?:counts|cts|ticks|events|pulses|impulse|decays|clicks|hits)$", re.IGNORECASE)
_PERIOD = re.compile(r"s|sec(?:ond)?|min(?:ute)?|h(?:our)?", re.IGNORECASE)
_POWER_OF_TEN = r"10 ?(?:\^[({]?[-+−]?\d+[)}]?|⁻?[¹²³⁴-⁹]+)"
_FACTOR = re.compile(rf"(?:[*×·⋅]|\bx) ?({_POWER_OF_TEN}|1[eE][-+]?\d+)")
_SCALED = re.compile(rf"(.+?)(?: in |/ ?)({_POWER_OF_TEN}[ *·]*(.+))")
_UNIT_LABEL = re.compile(r"^(?:units?|einheit|单位) ?[:=] ?", re.IGNORECASE)
_NO_UNIT = re.compile(r"#|arb(?:\.|itrary)?(?: ?u(?:\.|nits?)?)?|none|unitless|dimensionless", re.IGNORECASE)
# `Weg s` is a name and its symbol. A single letter hints at a unit only after a name of the right kind.
_LETTERS = {
    "s": re.compile(r"time|zeit|temp[os]|tiempo|period|dauer|durat|delay|elapsed"),
    "V": re.compile(r"volt|spannung|tensi|potential|potenzial"),
    "A": re.compile(r"current|strom|corri?ente|courant"),
    "m": re.compile(r"length|distan|height|position|länge|abstand|höhe|lunghezza"),
    "K": re.compile(r"temperat"),
    "N": re.compile(r"force|kraft|forza"),
}
_ALSO_NAMES = ("count", "imp", "turn", "knot", "line", "year", "week", "mole", "gray", "vrms")
_PLAINLY_UNITS = re.compile(
    r"[mµuμnk](?:s|V|A|m|g|Hz|N|T|Pa|Ω|W)|cm|[MG]?Hz|[kM]?eV|[kM]?[Oo]hm|h?Pa|°[CF]?|deg|rad|sec|%|Ω|m/s.{0,2}"
    r"|cm\^?-1|cm⁻¹"
)


@dataclass(frozen=True)
class Heading:
    """A column's name and unit.

    `name` is `text` without the unit. `aliases` are its parts and its group, `other_rows` its further names.
    A `hinted` unit is merely a word of the text, with nothing that marks it as a unit.
    """

    text: str = ""
    name: str = ""
    unit: str = ""
    aliases: tuple[str, ...] = ()
    hinted: bool = False
    other_rows: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def parse_heading(cell: str) -> Heading:
    text = _SETTING.sub("", " ".join(cell[:_LONGEST].translate(_WIDE_BRACKETS).split()))
    marked = _bracketed(text) or _after_in(text) or _after_slash(text) or _scaled(text)
    before, unit, after = marked or _as_word(text) or (text, "", "")
    name = " ".join(f"{before} {after}".split()) or text
    if marked and unit and (factor := _FACTOR.search(name)):  # it may have been applied, or be yet to apply
        unit = f"{factor[1]} {unit}"
    parts = [before, before.lstrip("#"), before.rpartition(":")[2], before.partition(",")[0], *before.split('"')]
    parts += re.findall(r"^(.+)(?: in |/)(?:[^\W\d]|\.){3,}$", before)  # before a unit that is not understood
    parts += _without_remarks(text, name)
    parts += [] if unit else _before_false_unit(text)
    words = before.split()
    if len(words) > 1 and (len(words[-1]) == 1 or "_" in words[-1]):  # `Time t`: a name and its symbol
        parts += [" ".join(words[:-1]), words[-1]]
    return Heading(text, name, unit.strip(), tuple(part.strip() for part in parts if part.strip()), not marked)


def _without_remarks(text: str, name: str) -> list[str]:
    """The header without its last brackets or its first, whatever they hold."""
    spans = [match.span() for match in _BRACKETED.finditer(text)]
    names = [f"{text[:start].rstrip(' /')} {text[end:]}" for start, end in spans[-1:] + spans[:1]]
    return [" ".join(each.split()) for each in (*names, _BRACKETED.sub("", name))]


def _before_false_unit(text: str) -> list[str]:
    """`q/m`, `T^2 / g` and `decays_in_5_sec` have no unit, but still answer to what stands before their last part."""
    name, _, last = text.partition(" / ") if " / " in text else text.rpartition("/" if "/" in text else "_")
    return [name] if " / " in text or (is_clear_unit(last) and ("/" in text or name[-1:].isdigit())) else []


def marked_unit(cell: str) -> str | None:
    """The unit in a cell that is written as nothing but a unit: `(s)`, `[s]`, `/ s` or `in s`."""
    cell = cell[:_LONGEST]
    if match := _BRACKETED.fullmatch(cell):
        return _stated(match[1] or match[2] or "")
    if cell.startswith(("in ", "IN ", "/")):
        unit = _without_in(cell).removeprefix("/").strip()
        return unit if spells_unit(unit) else _BRACKETED.sub("", unit).strip()
    return None


def folded(text: str) -> str:
    """Headers match without regard to case, spaces, LaTeX's markup or look-alike characters."""
    return re.sub(r'\\(?:mathrm|text(?:bf|it)?|[()])|[\s_"${}]', "", unicodedata.normalize("NFKC", text).casefold())


def _without_in(text: str) -> str:
    return text.removeprefix("in ").removeprefix("IN ")


def _stated(inside: str) -> str:
    """The unit in brackets. `[#]` and `(arb. units)` say that there is none."""
    unit = _UNIT_LABEL.sub("", _without_in(inside.strip()))
    return "" if _NO_UNIT.fullmatch(unit) else unit


def _bracketed(text: str) -> tuple[str, str, str] | None:
    found: list[tuple[str, str, str]] = []
    for match in _BRACKETED.finditer(text):
        before, inside, after = text[: match.start()], match[1] or match[2] or "", text[match.end() :]
        inside = _stated(inside)
        is_remark = holds_no_unit(match, inside) or (inside == "1" and found)
        if not is_remark and not before.endswith("/") and not after.startswith(("^", "²")):
            found.append((before.rstrip(" /"), inside, after))
    if understood := [each for each in found if spells_unit(each[1])] or [each for each in found if recased(each[1])]:
        return understood[-1]
    if not found:
        return _before_remark(text)
    before, _, after = found[-1]
    if (before[-1:].isalpha() and after[:1].isalpha()) or (after and not before):  # within a word, or before the name
        return None
    # In `x / cm (left)` and `R(35kV)/s` the brackets hold a remark.
    if other := _after_in(before) or _after_slash(before):
        return (other[0], other[1], text[len(before) :]) if is_clear_unit(other[1]) else found[-1]
    if " in " in after and (other := _after_in(text)):
        return other
    if after.lstrip().startswith("/") and is_clear_unit(unit := after.lstrip()[1:].strip()):
        return text.removesuffix(after), unit, ""
    return (other[0], other[1], text[len(before) :]) if (other := _as_word(before)) and other[0] else found[-1]


def _before_remark(text: str) -> tuple[str, str, str] | None:
    """The unit in `R / 1/s (dt = 8 s)`."""
    before, bracket, remark = text.rpartition(" (")
    marked = (_after_in(before) or _after_slash(before)) if remark.endswith(")") else None
    return (marked[0], marked[1], bracket + remark) if marked and spells_unit(marked[1]) else None


def _after_in(text: str) -> tuple[str, str, str] | None:
    match = _AFTER_IN.fullmatch(text)
    if match and (is_clear_unit(match[2]) or (match[1] and (spells_unit(match[2]) or recased(match[2])))):
        return match[1], match[2], ""
    return None


def _after_slash(text: str) -> tuple[str, str, str] | None:
    before, slash, unit = text.partition(" / " if " / " in text and "/#" not in text else "/")
    unit = unit.strip()
    if before and unit.startswith("#"):  # a count, or a count in some time
        return before, _stated(unit), ""
    if not slash or before.strip() in ("", "1") or before.count("(") > before.count(")"):
        return None
    # In `v m/s` and `rho, g/cm^3` the slash is the unit's own.
    if _RATE.fullmatch(text) or (slash == "/" and _ends_in_quotient(text)):
        return None
    if _COUNTED.search(before) and _PERIOD.fullmatch(unit):
        return before, f"1/{unit.lower()}", ""
    if re.search(r"[*^]", before) and not spells_unit(unit) and not marked_unit(unit):  # a formula
        return None
    lost_case = unit in ("S", "M", "v", "a") and (len(before) > 2 or text in ("T/S", "t/S", "u/v"))
    if slash == "/" and (unit == "kT" or text in ("q/m", "e/m") or _VOLTAGE_RATIO.fullmatch(text)):
        return None
    if slash == " / " or is_clear_unit(unit) or unit in ("h", "T", "C", "F", "H") or marked_unit(unit) or lost_case:
        return before, marked_unit(unit) or unit, ""
    return None


def _scaled(text: str) -> tuple[str, str, str] | None:
    """`t in 10^-3 s` marks a unit, though one that is not understood."""
    match = _SCALED.fullmatch(text)
    return (match[1], match[2], "") if match and spells_unit(match[3]) else None


def _ends_in_quotient(text: str) -> bool:
    match = _LAST_WORD.fullmatch(text)
    if not match or "/" in match[1] or "/" not in match[2] or not spells_unit(match[2]):
        return False
    above = "" if "_min/" in text else match[2].partition("/")[0]  # `U_min/V` has an index
    # In `Weg s/m` and `Volumen V/ml` a symbol stands above the line.
    return bool(_RATE.fullmatch(match[2])) or match[1].endswith(",") or (len(above) > 1 and is_clear_unit(above))


def _as_word(text: str) -> tuple[str, str, str] | None:
    """The hint in `Volt`, `time_ms` or `U, V`."""
    if _is_plainly_unit(text) or _RATE.fullmatch(text):
        return "", text, ""
    name, comma, word = (part.strip() for part in text.rpartition(","))
    if comma and is_clear_unit(word):
        return name, word, ""
    match = _LAST_WORD.fullmatch(text)
    # `I = 350 mA` is a setting, whatever was measured at it. And `counts per second` are no seconds.
    if (
        not match
        or "=" in text
        or re.search(r"(?:^|\s|_(?:in|per|pro|at|bei)_)[-+]?[\d.,]+$|[\s_](?:per|pro|por)$", match[1])
    ):
        return None
    name, word = match.groups()
    # After a short name, as in x_CM, the word is more likely an index.
    for spelling in [word, *(recased(word) if len(name) > 3 else [])]:
        kind = _LETTERS.get(spelling)
        if _is_plainly_unit(spelling) or (kind and kind.search(name.casefold())) or _ends_in_quotient(text):
            return name, word, ""
    return None


def _is_plainly_unit(word: str) -> bool:
    spelled_out = word.isalpha() and len(word) > 3 and not word.casefold().startswith(_ALSO_NAMES)
    if word.casefold() in ("omega", "om"):
        return False
    return bool(spelled_out or _PLAINLY_UNITS.fullmatch(respelled(word))) and spells_unit(word)
