"""The face and the role of each letter, number and sign."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

from reportgen.report.render.fonts import BOLD, BOLD_ITALIC, ITALIC, RAISED, ROMAN, glyph
from reportgen.report.render.maths.boxes import Box, Role, beside, kern, text, words

_ROLES = {
    Role.RELATION: "=<>:≈≤≥≠∝≡∼≃≅≪≫≲≳⩽⩾∈∉∋⊂⊃⊆⊇⊥∥∣≐≙≜≔∴∵≺≻≮≯≰≱≢≁≉⟵⟶⟷⟸⟹⟺⟼",
    Role.BINARY: "+−±∓×·⋅÷∗∘∙∩∪∧∨⊕⊗⊙⊖∖⋆",
    Role.OPEN: "([{⟨⌊⌈",
    Role.CLOSE: ")]}⟩⌋⌉!?",
    Role.PUNCTUATION: ",;",
}
_ROLE_OF = {character: role for role, characters in _ROLES.items() for character in characters}
# The converter's choice, and the character that the font has or that people search for.
_RESPELLED = str.maketrans("-*⟂⧵•〈〉", "−∗⊥∖∙⟨⟩")
_BRACKETS = {"\\{": "{", "\\}": "}", "\\lbrace": "{", "\\rbrace": "}", "\\langle": "⟨", "\\rangle": "⟩", "<": "⟨",
             ">": "⟩", "\\|": "‖", "\\vert": "|", "\\lvert": "|", "\\rvert": "|", "\\Vert": "‖", "\\lVert": "‖",
             "\\rVert": "‖", "\\lfloor": "⌊", "\\rfloor": "⌋", "\\lceil": "⌈", "\\rceil": "⌉", "∣": "|", "∥": "‖",
             ".": ""}  # fmt: skip
_FACES = {"normal": ROMAN, "italic": ITALIC, "bold": BOLD, "bold-italic": BOLD_ITALIC}
_ALPHABETS = {"double-struck": "DOUBLE-STRUCK", "script": "SCRIPT", "fraktur": "FRAKTUR", "sans-serif": "SANS-SERIF",
              "monospace": "MONOSPACE"}  # fmt: skip


def role_of(character: str) -> Role:
    return Role.RELATION if "←" <= character <= "⇿" else _ROLE_OF.get(character, Role.ORDINARY)


def is_large_operator(characters: str) -> bool:
    return len(characters) == 1 and characters in "∑∏∐⋀⋁⋂⋃⨀⨁⨂∫∬∭∮∯"


def bracket_named(name: str) -> str:
    return _BRACKETS.get(name, name.translate(_RESPELLED))


def token(tag: str, characters: str, variant: str) -> Box:
    """The content of an mi, mn, mo or mtext, whose mathvariant is `variant`."""
    if variant in _ALPHABETS:
        characters = "".join(_in_alphabet(character, _ALPHABETS[variant]) for character in characters)
    if tag == "mtext":
        box = words(characters, _FACES.get(variant, ROMAN))
        return box if characters.strip() else replace(box, role=Role.SPACE)
    characters = characters.translate(_RESPELLED)
    if len(characters) > 1 and tag != "mn" and characters[0].isalpha():
        return text(characters, _FACES.get(variant, ROMAN), Role.BINARY if characters == "mod" else Role.OPERATOR)
    face = _FACES.get(variant) or (ITALIC if _is_slanted(characters) else ROMAN)
    if face == BOLD_ITALIC and not _is_slanted(characters):
        face = BOLD
    box = text(characters, face, role_of(characters) if len(characters) == 1 else Role.ORDINARY)
    if not variant and characters in ("f", "j", "χ"):  # whose tails reach far under the sign before them
        return replace(beside([kern(-0.8 * glyph(characters, face).left), box]), is_text=True, parts=())
    return box


def raised_sign(base: Box, script: str, alone: bool) -> str:
    """The characters that are this superscript by themselves, if any. So m/s² and 10⁻³ read as results write them."""
    script = script.translate(_RESPELLED)
    if script and not script.strip("′″‴"):
        return script if base.is_text and alone else ""
    if script == "∘" and alone and (base.is_text or not base.html):
        return "°"
    is_upright = base.is_text and base.role is Role.ORDINARY and re.search(r"[^\W_]$", base.html)
    return "".join(map(RAISED.__getitem__, script)) if is_upright and alone and re.fullmatch("−?[0-9]+", script) else ""


def _is_slanted(characters: str) -> bool:
    if len(characters) != 1:
        return False
    name = unicodedata.name(characters, "")
    slants = name.startswith(("LATIN", "GREEK", "CYRILLIC", "MICRO")) and not name.startswith("GREEK CAPITAL")
    return characters in "∂ℏℓ" or (characters.isalpha() and slants)


def _in_alphabet(character: str, alphabet: str) -> str:
    """The letter in one of Unicode's mathematical alphabets, some of whose members stand apart under older names."""
    letter = unicodedata.name(character, "").removeprefix("LATIN ").replace("LETTER ", "")
    for name in (f"MATHEMATICAL {alphabet}", alphabet.replace("FRAKTUR", "BLACK-LETTER")):
        try:
            return unicodedata.lookup(f"{name} {letter}")
        except KeyError:
            continue
    return character
