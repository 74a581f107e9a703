"""A header is written in one style, so its plain cells settle the doubtful ones."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from reportgen.datafiles.values.kinds import QUANTITY, kind_of
from reportgen.datafiles.values.name_and_unit import Heading
from reportgen.datafiles.values.remarks import begins_like_unit
from reportgen.datafiles.values.unit_spelling import readings_of, spells_unit
from reportgen.units.parse import parse_unit

Headings = dict[int, Heading]

# Unlike m, N and A, these are seldom the symbol of a quantity of another kind.
_LETTER_UNITS = ("V", "s", "K", "W", "J")
_OVER_LETTER = re.compile(r"([^/]+)/([^\W\d])")
_USUAL_PAIRS = {("V", "L"), ("V", "l"), ("c", "M"), ("C", "M"), ("B", "G"), ("t", "d"), ("m", "u")}
_STATISTIC = re.compile(r"(?:u|d|σ|Δ|\?|sigma|delta|err(?:or)?|unc|std|mean)\(([\w/]+)\)")
_POWER_OF_TEN = re.compile(r"10\^|1[eE]|0[.,]0*1(?!\d)")
_PROBE = re.compile(r"(?<![A-Za-z])[VvIi]\(([\w.:#]+)\)")
_SIMULATED = re.compile(
    r"spice|(?<![a-z])(?:v\((?:v?in|v?out|n\d+)\)|i\((?:[rlcv]\d+|v(?!olt)[a-z]{2,})\))", re.IGNORECASE
)


def in_one_style(headings: Headings) -> Headings:
    for rule in (
        _with_bare_units,
        _with_arc_minutes,
        _without_indexed_names,
        _with_slashes,
        _without_quotients,
        _with_unknown_units,
        _with_arguments,
    ):
        headings = rule(headings)
    return headings


def has_bracketed_unit(heading: Heading) -> bool:
    return spells_unit(heading.unit) and any(
        each in heading.text for each in (f"({heading.unit})", f"[{heading.unit}]")
    )


def _with_bare_units(headings: Headings) -> Headings:
    """Beside `Hz`, a `V` hints at volts."""
    letters = {column: each for column, each in headings.items() if each.text in _LETTER_UNITS and not each.unit}
    others = [each for column, each in headings.items() if column not in letters]
    if not others or not all(each.unit == each.text != "" for each in others):
        return headings
    return headings | {column: replace(each, unit=each.text, hinted=True) for column, each in letters.items()}


def _with_arc_minutes(headings: Headings) -> Headings:
    """After `Degrees`, `Minutes` and `Seconds` hint at no times."""
    units = {column: readings_of(each.unit, "")[:1] for column, each in headings.items() if each.unit == each.text}
    symbols = {column: str(parse_unit(unit[0])) for column, unit in units.items() if unit}
    minutes = [column for column in symbols if symbols[column] == "min" and symbols.get(column - 1) in ("°", "deg")]
    arcs = dict.fromkeys(minutes, "arcmin") | {each + 1: "arcsec" for each in minutes if symbols.get(each + 1) == "s"}
    return headings | {column: replace(headings[column], unit=unit) for column, unit in arcs.items()}


def _without_indexed_names(headings: Headings) -> Headings:
    """Beside `V` and `eI`, `eV` is the error of V; beside `P` and `Ua`, `Pa` is a power."""
    names = {each.text for each in headings.values() if not each.unit}

    def is_name(text: str) -> bool:
        alike = [any(len(name) == 2 and name[place] == text[place] for name in names) for place in (0, 1)]
        return text[0] != "m" and ((alike[0] and text[1:] in names) or (alike[1] and text[:1] in names))

    named = {column: each for column, each in headings.items() if each.unit == each.text and len(each.text) == 2}
    return headings | {column: replace(each, unit="") for column, each in named.items() if is_name(each.text)}


def _with_slashes(headings: Headings) -> Headings:
    """Beside `t/min`, `V/L` hints at litres, unless another column is named L and it is a quotient."""
    if not any(each.unit and not each.hinted and each.text.endswith(f"/{each.unit}") for each in headings.values()):
        return headings
    names = {name for each in headings.values() for name in (each.name, *each.aliases)}
    found = dict(headings)
    for column, each in headings.items():
        match = None if each.unit else _OVER_LETTER.fullmatch(each.text)
        if match and (match[1][-1], match[2]) in _USUAL_PAIRS and match[2] not in names:
            found[column] = replace(each, unit=match[2], hinted=True, aliases=(*each.aliases, match[1]))
    return found


def _without_quotients(headings: Headings) -> Headings:
    """Beside `P (mW)`, `σP / P` is a quotient. So is `p/T` beside `p (Pa)` and `T (K)`."""
    names = {each.name for each in headings.values() if has_bracketed_unit(each)}
    quotients = {
        column: replace(each, name=each.text, unit="")
        for column, each in headings.items()
        if each.unit in names
        and not has_bracketed_unit(each)
        and "/" in each.text
        and (each.name in names or each.name[1:] == each.unit)
    }
    return headings | quotients


def _with_unknown_units(headings: Headings) -> Headings:
    """Beside `t in ms`, `U in div` marks a unit, though one that is not understood. So does `U/div` beside `t/ms`."""
    names, found = {each.name for each in headings.values()}, dict(headings)
    for mark in (" in ", "/"):
        if any(each.unit and each.text.endswith(mark + each.unit) for each in headings.values()):
            for column, each in headings.items():
                name, _, word = each.text.rpartition(mark)
                if name and not each.unit and word.isalpha() and begins_like_unit(word) and word not in names:
                    found[column] = replace(each, unit=word, hinted=False)
    return found


def _with_arguments(headings: Headings) -> Headings:
    """Brackets hold no unit in `u(T)` beside a column T, in `I (160 C)` beside `I (180 C)`, or in SPICE's `v(tank)`."""
    settings = {(each.name, each.unit) for each in headings.values() if kind_of(each.unit) == QUANTITY}
    series = Counter(name for name, unit in settings if not _POWER_OF_TEN.match(unit))
    names = {each.name for each in headings.values()}
    is_simulated = any(_SIMULATED.search(each.text) for each in headings.values())

    def is_argument(heading: Heading) -> bool:
        if series[heading.name] > 1 and (heading.name, heading.unit) in settings:
            return True
        statistic = _STATISTIC.fullmatch(heading.text)
        is_node = is_simulated and heading.unit in _PROBE.findall(heading.text)
        is_quantity = is_node or heading.unit in names or heading.text.startswith(("d(", "Δ("))
        is_unknown = bool(heading.unit) and not heading.hinted and not readings_of(heading.unit, heading.text)
        return bool(statistic and statistic[1] in names) or (is_quantity and is_unknown)

    return {
        column: replace(each, name=each.text, unit="") if is_argument(each) else each
        for column, each in headings.items()
    }
