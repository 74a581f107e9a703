r"""Simple formulas, nuclides and reactions of LaTeX's `\ce` as plain maths."""

from __future__ import annotations

import re

from reportgen.notation.symbols import UNIT_DOT

_SIGNS = {"->": r"\longrightarrow", "<-": r"\longleftarrow", "<->": r"\leftrightarrow", "<=>": r"\rightleftharpoons",
          "<-->": r"\rightleftharpoons", "+": "+", "=": "=", "-": "-", "*": r"\cdot", ".": r"\cdot",
          "^": r"\uparrow", "v": r"\downarrow"}  # fmt: skip
_SCRIPT = r"\{[^{}]*\}|\d+"
_NUCLIDE = re.compile(rf"(?:\^({_SCRIPT})|_({_SCRIPT}|-\d)){{1,2}}")
_PART = re.compile(
    rf"\^(?P<charge>\{{[^{{}}]*\}}|\d*[-+]|\d+)|_(?P<index>{_SCRIPT}|\w)|(?<=[A-Za-z)\]])(?P<count>\d+)"
    r"|(?P<sign>[-+])(?=$|\((?:aq|g|l|s)\))|(?P<dot>[*.·])(?=\d*[A-Z])|(?P<bond>[-=#])|(?P<command>\\[A-Za-z]+)"
)


def reaction(typed: str) -> str:
    return " ".join(
        _SIGNS.get(word) or _arrow(word) or _species(word) for word in re.findall(r"(?:\[[^]]*\]|\S)+", typed)
    )


def _arrow(word: str) -> str:
    found = re.fullmatch(r"(->|<-|<=>)\[([^]]*)\](?:\[([^]]*)\])?", word)
    if not found:
        return ""
    arrow = rf"\underset{{{reaction(found[3])}}}{{{_SIGNS[found[1]]}}}" if found[3] else _SIGNS[found[1]]
    return rf"\overset{{{reaction(found[2])}}}{{{arrow}}}"


def _species(word: str) -> str:
    word, front = word.replace("$", ""), ""
    if count := re.match(r"\d+(?:[./]\d+)?(?=[A-Za-z(\[\\^])", word):
        word, front = word[count.end() :], count[0] + r"\,"
    if nuclide := _NUCLIDE.match(word):
        scripts = (f"{sign}{{{part.strip('{}')}}}" for sign, part in zip("^_", nuclide.groups(), strict=True) if part)
        word, front = word[nuclide.end() :], front + "{}" + "".join(scripts)
    return front + rf"\mathrm{{{_PART.sub(_part, word)}}}" * bool(word)


def _part(found: re.Match[str]) -> str:
    kind = found.lastgroup or ""
    text = found[kind].strip("{}")
    if kind in ("charge", "sign"):
        return f"^{{{text}}}"
    if kind in ("index", "count"):
        return f"_{{{text}}}"
    return f"{text} " if kind == "command" else UNIT_DOT if kind == "dot" else "{" + text.replace("#", r"\equiv") + "}"
