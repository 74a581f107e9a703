"""Characters in LaTeX: escaped, spelled as commands, or taken from a font that has them."""

from __future__ import annotations

import io
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from reportgen.notation.symbols import GREEK

_SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "[": "{[}", "]": "{]}",
    "*": "{*}", "\u00a0": "~", "\u2009": r"\,", "\u202f": r"\,", "\u00ad": r"\-", "\u2011": r"\mbox{-}", "\u2010": "-",
    "\u200b": "", "\u2060": "", "℃": "°C", "℉": "°F", "•": r"\textbullet{}",
}  # fmt: skip
_SIGNS = r"""
    × times  ± pm  ∓ mp  · cdot  ⋅ cdot  ∙ cdot  ≈ approx  ≃ simeq  ≅ cong  ∼ sim  ≡ equiv  ≤ le  ≥ ge  ≪ ll  ≫ gg
    ≲ lesssim  ≳ gtrsim  ⩽ leqslant  ⩾ geqslant  ≠ ne  ∝ propto  ∞ infty  √ surd  ∂ partial  ∇ nabla  ∫ int  ∑ sum
    ∏ prod  ∆ Delta  Ω Omega  ℓ ell  ħ hbar  ℏ hbar  → to  ← gets  ↔ leftrightarrow  ↑ uparrow  ↓ downarrow
    ⇒ Rightarrow  ⇐ Leftarrow  ⇔ Leftrightarrow  ⇌ rightleftharpoons  ∈ in  ⊥ perp  ∥ parallel  ∠ angle  ⟨ langle
    ⟩ rangle  ∘ circ  ∅ emptyset  ✓ checkmark  ς varsigma  ϱ varrho  Υ Upsilon
""".split()  # noqa: SIM905
_AS_MATHS = {letter: "\\" + name for name, letter in GREEK.items()} | {
    "−": "-", "′": "{}'", "″": "{}''", "⁺": "{}^{+}", "ο": "o",
    **{sign: "\\" + name for sign, name in zip(_SIGNS[::2], _SIGNS[1::2], strict=True)},
    **{raised: f"{{}}^{{{digit}}}" for raised, digit in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-", strict=True)},
    **{lowered: f"{{}}_{{{digit}}}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
# Latin letters, but for those that the T1 encoding lacks.
_KNOWN_TO_PDFTEX = re.compile("(?![ĦĸĿŀŉŦŧſ])[\0-ſȘ-ț–—‘’‚“”„†‡…‰€‹›]")
FALLBACK_FONTS = ("STIXGeneral", "DejaVuSerif", "DejaVuSans")  # Matplotlib's, in the order of their likeness to Times


class Latex(str):
    """Source that is not to be escaped again."""


def escaped(text: str) -> str:
    def spelled(character: str) -> str:
        if character in _AS_MATHS:
            return rf"\ensuremath{{{_AS_MATHS[character]}}}"
        return _SPECIAL.get(character, character if character.isprintable() else " ")

    # The kern keeps TeX from making a dash of -- and a quotation mark of ,,.
    return re.sub(
        r"([-,`'])(?=\1)|([!?])(?=`)", r"\g<0>\\kern0pt{}", "".join(map(spelled, unicodedata.normalize("NFC", text)))
    )


def escaped_maths(latex: str) -> str:
    """Maths in which every character beyond ASCII is a command or text, since pdfTeX knows none in maths."""

    def spelled(match: re.Match[str]) -> str:
        return escaped(match[0]) if match[0] in _AS_MATHS else rf"\textup{{{escaped(match[0])}}}"

    return re.sub(r"[^ -~]", spelled, unicodedata.normalize("NFC", latex))


@dataclass(frozen=True)
class RareCharacters:
    """Those that pdfTeX lacks: `by_font` what LuaTeX can take from a font of ours, and `missing` the rest."""

    by_font: dict[str, list[str]]
    missing: list[str]

    def declarations(self, folder: str) -> str:
        """The preamble's lines. What cannot be printed gets a visible stand-in, or TeX would stop or drop it."""

        def stand_ins(characters: list[str]) -> list[str]:
            return [rf"\newunicodechar{{{c}}}{{{{[U+{ord(c):04X}]}}}}" for c in characters]

        if not self.by_font and not self.missing:
            return ""
        borrowed = [character for characters in self.by_font.values() for character in characters]
        lines = [r"\usepackage{newunicodechar}", *stand_ins(self.missing), r"\ifPDFTeX", *stand_ins(borrowed), r"\else"]
        for font, characters in self.by_font.items():
            lines.append(rf"\newfontface\font{font}{{{font}.ttf}}[Path={folder}/]")
            lines += [rf"\newunicodechar{{{c}}}{{{{\font{font}\symbol{{{ord(c)}}}}}}}" for c in characters]
        return "\n".join([*lines, "\\fi\n"])


def rare_characters(source: str) -> RareCharacters:
    rare = RareCharacters({}, [])
    for character in sorted(c for c in set(source) if not _KNOWN_TO_PDFTEX.match(c)):
        font = next((font for font in FALLBACK_FONTS if ord(character) in _code_points(font)), None)
        (rare.by_font.setdefault(font, []) if font else rare.missing).append(character)
    return rare


def fallback_font(name: str) -> bytes:
    spec = find_spec("matplotlib")  # without importing it
    package = Path(spec.origin).parent if spec and spec.origin else Path()
    return (package / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf").read_bytes()


@cache
def _code_points(font: str) -> frozenset[int]:
    from fontTools.ttLib import TTFont

    return frozenset(TTFont(io.BytesIO(fallback_font(font)), lazy=True).getBestCmap())
