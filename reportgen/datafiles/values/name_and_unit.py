"""Take one header cell apart into a name and a unit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from reportgen.datafiles.values.letter_case import recased
from reportgen.units.parse import is_unit

_LONGEST = 200
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETED = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_FUNCTION = re.compile(r"(?:^|[^a-z])(?:ln|log|lg|log10|sqrt|exp|a?sin|a?cos|a?tan|abs|√)\s*$", re.IGNORECASE)
_AFTER_WORD = re.compile(r"(.*?)(?:(?:^|\s)(?:in|en|IN|EN)\s|,)\s*([^,]+)")
_LAST_WORD = re.compile(r"(.+)[\s_]([^\s_]+)")
_SETTING = re.compile(r'^[A-Z]+=(?=")')
_SPEED = re.compile(r"[kcm]?m/(?:s|h)\^?[2²]?")
# As likely to be a quantity's symbol as a unit.
_ALSO_SYMBOLS = {*"tdhculLMPGSTFHC", "count", "Count", "in", "dt", "1", "-"}
_PLAINLY_UNITS = re.compile(r"[mµuμnk](?:s|V|A|m|g|Hz|N|T|Pa|Ω|W)|cm|Hz|h?Pa|°[CF]?|deg|rad|sec|%|Ω|m/s.{0,2}")


@dataclass(frozen=True)
class Heading:
    """A column's name and unit.

    `name` is `text` without the unit. `aliases` are its parts, and what other header rows call it.
    """

    text: str = ""
    name: str = ""
    unit: str = ""
    aliases: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def parse_heading(cell: str) -> Heading:
    text = _SETTING.sub("", " ".join(cell[:_LONGEST].translate(_WIDE_BRACKETS).split()))
    before, unit, after = _bracketed(text) or _after_slash(text) or _in_words(text) or (text, "", "")
    name = " ".join(f"{before} {after}".split()) or text
    parts = [before, before.rpartition(":")[2], before.partition(",")[0], *before.split('"')]
    words = before.split()
    if len(words) > 1 and (len(words[-1]) == 1 or "_" in words[-1]):  # `Time t`: a name and its symbol
        parts += [" ".join(words[:-1]), words[-1]]
    return Heading(text, name, unit.strip(), tuple(part.strip() for part in parts if part.strip()))


def marked_unit(cell: str) -> str | None:
    """The unit in a cell that is written as nothing but a unit: `(s)`, `[s]`, `/ s` or `in s`."""
    cell = cell[:_LONGEST]
    if match := _BRACKETED.fullmatch(cell):
        return (match[1] or match[2] or "").strip()
    if cell.startswith(("in ", "IN ", "/")):
        unit = _without_in(cell).removeprefix("/").strip()
        return unit if is_unit(unit) else _BRACKETED.sub("", unit).strip()
    return None


def is_clear_unit(text: str) -> bool:
    return bool(text) and text not in _ALSO_SYMBOLS and (is_unit(text) or (len(text) > 1 and bool(recased(text))))


def folded(text: str) -> str:
    """Headers match without regard to case, spaces or look-alike characters."""
    return re.sub(r'[\s_"]', "", unicodedata.normalize("NFKC", text).casefold())


def _without_in(text: str) -> str:
    return text.removeprefix("in ").removeprefix("IN ")


def _bracketed(text: str) -> tuple[str, str, str] | None:
    found = []
    for match in _BRACKETED.finditer(text):
        before, inside, after = text[: match.start()], match[1] or match[2] or "", text[match.end() :]
        inside = _without_in(inside.strip())
        is_argument = match[2] and (_FUNCTION.search(before) or inside == "t" or inside.isdigit())
        if not is_argument and not before.endswith("/") and not after.startswith(("^", "²")):
            found.append((before.rstrip(" /"), inside, after))
    understood = [each for each in found if is_unit(each[1])]
    if understood:
        return understood[-1]
    # In `x / cm (left)` the brackets hold a remark.
    if found and (other := _after_slash(found[-1][0]) or _in_words(found[-1][0])):
        return other[0], other[1], text[len(found[-1][0]) :]
    return found[-1] if found else None


def _after_slash(text: str) -> tuple[str, str, str] | None:
    if _SPEED.fullmatch(text):
        return "", text, ""
    before, slash, unit = text.partition(" / " if " / " in text else "/")
    unit = unit.strip()
    if not slash or before.strip() in ("", "1") or before.count("(") > before.count(")"):
        return None
    lost_case = unit in ("S", "M", "v", "a") and (len(before) > 2 or text in ("T/S", "u/v"))
    if slash == " / " or is_clear_unit(unit) or unit in ("h", "T", "C", "F", "H") or marked_unit(unit) or lost_case:
        return before, marked_unit(unit) or unit, ""
    return None


def _in_words(text: str) -> tuple[str, str, str] | None:
    match = _AFTER_WORD.fullmatch(text)
    if match and (is_clear_unit(match[2]) or (" in " in text.lower() and (is_unit(match[2]) or recased(match[2])))):
        return match[1], match[2], ""
    if _is_plainly_unit(text):
        return "", text, ""
    match = _LAST_WORD.fullmatch(text)
    if not match:
        return None
    # After a short name, as in x_CM, the word is more likely an index.
    spellings = [match[2], *recased(match[2])] if len(match[1]) > 3 else []
    is_marked = any(word in ("s", "V") or _is_plainly_unit(word) for word in spellings)
    return (match[1], match[2], "") if is_marked or _is_plainly_unit(match[2]) else None


def _is_plainly_unit(word: str) -> bool:
    spelled_out = word.isalpha() and len(word) > 3 and not word.casefold().startswith(("count", "imp"))
    return bool(spelled_out or _PLAINLY_UNITS.fullmatch(word)) and is_unit(word)
