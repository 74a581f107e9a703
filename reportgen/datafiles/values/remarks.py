"""Brackets in a header that hold no unit: a remark, an argument, an index or a substance."""

from __future__ import annotations

import re

from reportgen.datafiles.values.unit_spelling import is_clear_unit, recased, spells_unit

_FUNCTION = re.compile(r"(?:^|[^a-z])(?:ln|log|lg|log10|sqrt|exp|a?sin|a?cos|a?tan|abs|√)\s*$", re.IGNORECASE)
# SPICE's nodes and parts, and the `in` of `V(in)`, which is no inch.
_ARGUMENT = re.compile(r"t|\d+|[Vv]?(?:in|out)(?:put)?|[A-Za-z]{1,2}\d+(?:[:.]\w+)?")
_REMARKS = """
    ac dc avg mean max error raw left right up down measured calculated corrected normalized normalised relative
    theory theoretical experimental
""".split()  # noqa: SIM905
_CONDITION = re.compile(r"^(?:with|without|no|before|after|mit|ohne|con|sin|senza|com|sem) \w\w| only$")
# In `Number of fringes (N)` and `Order (m)` the letter is the count's symbol.
_COUNTED = re.compile(r"\b(?:counts?|trial|order|fringes?|anzahl|ordnung|index)\s*$|^n(?:umber|o\.)", re.IGNORECASE)
_INDEXED = re.compile(r"(?:^|\W)\w\[[ijkn]\]$|cov(?:\[\w\])+$")
_NEVER_UNIT = re.compile(r"[=|]|^\d+(?:, ?\d+)+$")
_WITH_LABEL = re.compile(r":|[^\W\d_]{3}_\w")
# A plural may be a unit: `(frames)`.
_PLAIN_WORDS = re.compile(r"(?=.*[a-zà-ÿ]{5})[a-zà-ÿ .-]+(?<!s)", re.IGNORECASE)
# How the names of units and prefixes begin, in most languages and misspellings.
_UNIT_STEM = re.compile(
    r"\b(?:se[ckg]|m[eèé]t|m[iy][lckn]|[kqc]h?[iu]i?l|[cz]e[nl]|nan|pi[ckx]|meg|vol|amp|gr[aá]|deg|sto|stu|rad|oh?ms?\b"
    r"|her|kel|fa[hr]|ne?w|tes|ga[uü]|watt|jou|pas|bar|atm|tor|lit|mol|ang|ho?[ou]r|inc|po[ul]|di[vz]|k[aä]e?s"
    r"|sk[at]|uni|arc|per[cz]|god|tag)",
    re.IGNORECASE,
)
_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d?){2,}[-+]?|[A-Z][a-z]?\d?[-+]")
_LABEL = re.compile(r"[A-Z][A-Za-z]{0,7}[ _]?\d{1,3}")


def holds_no_unit(bracket: re.Match[str], inside: str) -> bool:
    """The first group of `bracket` is what square brackets hold, the second what round ones do."""
    text = bracket.string
    if bracket[2] and (_is_argument(text[: bracket.start()], inside) or _is_remark(inside)):
        return True
    is_label = _WITH_LABEL.search(inside) and not any(map(begins_like_unit, re.findall(r"[^\W\d_]+", inside)))
    is_index = _INDEXED.search(text[: bracket.end()])
    return bool(is_label or is_index or _NEVER_UNIT.search(inside)) or _is_concentration(bracket)


def begins_like_unit(word: str) -> bool:
    return is_clear_unit(word) or bool(_UNIT_STEM.search(word))


def _is_remark(inside: str) -> bool:
    """Whether round brackets hold a label such as `(CH1)`, a symbol or a phrase, with no unit among its words."""
    words = re.findall(r"[^\W\d]+", inside)
    if inside.casefold() in _REMARKS or (_CONDITION.search(inside) and not any(map(is_clear_unit, words))):
        return True
    if _LABEL.fullmatch(inside) or re.fullmatch(r"[A-Za-zα-λν-ω]", inside):
        return not spells_unit(inside) and not recased(inside)
    if not words or any(is_clear_unit(word) for word in words):
        return False
    is_phrase = len(inside.split()) > 2 and all(len(word) > 1 for word in words)
    return is_phrase or bool(_PLAIN_WORDS.fullmatch(inside) and not _UNIT_STEM.search(inside))


def _is_concentration(bracket: re.Match[str]) -> bool:
    """Whether square brackets hold a substance, as in `[HCl]` and `[S]/mM`."""
    if not bracket[1] or bracket.start():
        return False
    has_unit_after = bracket.string[bracket.end() :].lstrip("0₀ ").startswith(("/", "(", "in "))
    return has_unit_after or bool(
        _FORMULA.fullmatch(bracket[1]) and not spells_unit(bracket[1]) and not recased(bracket[1])
    )


def _is_argument(before: str, inside: str) -> bool:
    """Whether round brackets hold a function's argument, as in `sin(x)`, `U(t)` and `V(n002)`."""
    if _FUNCTION.search(before) or inside in ("t", "x") or inside.isdigit():
        return True
    if inside in ("N", "n", "m", "k") and _COUNTED.search(before):
        return True
    is_probe = re.search(r"(?:^|[^A-Za-z])(?:V|I[a-z]?|U)$", before) and _ARGUMENT.fullmatch(inside)
    return bool(is_probe) and inside not in ("m3", "cm3", "dm3", "mm3")
