"""Text with LaTeX maths as a label in Matplotlib's dialect, which knows fewer commands and wants more braces."""

from __future__ import annotations

import itertools
import re
from collections import deque
from collections.abc import Sequence

from reportgen.figures.fonts import font_with, foreign_letters
from reportgen.figures.plots import Label
from reportgen.notation.symbols import GREEK, plain_maths

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_SPELLINGS = {
    r"\tfrac": r"\frac", r"\cfrac": r"\dfrac", r"\tbinom": r"\binom", r"\dbinom": r"\binom", r"\stackrel": r"\overset",
    r"\lvert": "|", r"\rvert": "|", r"\vert": "|", r"\lVert": r"\Vert", r"\rVert": r"\Vert",
    r"\le": r"\leq", r"\ge": r"\geq", r"\gets": r"\leftarrow", r"\implies": r"\Longrightarrow",
    r"\iff": r"\Longleftrightarrow", r"\bm": r"\boldsymbol", r"\bmod": r"\ \mathrm{mod}\ ", r"\epsilon": "ϵ",
    r"\square": "□", "'": r"{\hspace{0.12}′}", r"\&": "&", "~": r"\ ", "\u00a0": r"\ ",
}  # fmt: skip
_WITHOUT_EFFECT = re.compile(r"\\([Bb]igg?[lrm]?|middle|(no)?limits|(display|text|script)style)")
_TEXT_FACES = {r"\text": "", r"\textrm": "", r"\textnormal": "", r"\mbox": "", r"\textit": "it", r"\textbf": "bf"}
_ACCENTS = "bar hat vec dot ddot tilde overline underline widehat widetilde overrightarrow"
_FACES = "mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak boldsymbol operatorname"
_ARGUMENTS = {"_": 1, "^": 1, r"\sqrt": 1} | {f"\\{name}": 1 for name in f"{_ACCENTS} {_FACES}".split()}
_ARGUMENTS |= {f"\\{name}": 2 for name in ("frac", "dfrac", "binom", "overset", "underset")}
# What every supported Matplotlib sets. Only a label with anything else is tried out, since that has to load it.
_USUAL = """frac dfrac sqrt left right overline bar hat vec dot mathrm mathit mathbf text operatorname cdot times
    pm circ sin cos tan sinh cosh tanh arcsin arccos arctan exp ln log max min sum int infty hspace ell hbar"""
_SURELY_KNOWN = {f"\\{name}" for name in (*_USUAL.split(), *GREEK, *", ;:!%")} | {"\\ "}


def label_of(parts: Sequence[tuple[str, bool]]) -> tuple[Label, str]:
    """The label for runs of text and of maths (marked true), and what keeps it from printing as meant, if anything."""
    parts = [(text, is_maths) for text, is_maths in parts if text]
    source = "".join(f"${text}$" if is_maths else text for text, is_maths in parts)
    plain = "".join(plain_maths(text) if is_maths else text for text, is_maths in parts)
    foreign = frozenset(foreign_letters(source))
    font, missing = font_with(foreign) if foreign else ("", foreign)
    maths = [_Translation(text, foreign).rest() if is_maths else _words(text, "", foreign) for text, is_maths in parts]
    if foreign:  # beside another font's letters, ordinary ones keep STIX only as maths
        pieces = [f"${''.join(maths)}$"]
    else:
        pairs = zip(parts, maths, strict=True)
        pieces = [f"${own or '{}'}$" if is_maths else text.replace("$", r"\$") for (text, is_maths), own in pairs]
    label = Label("".join(pieces), plain, font)
    if not _can_be_set(label):
        return Label(
            source.replace("$", r"\$"), source, font
        ), f"{source[:60]} cannot be set on a figure, and stands there as typed"
    if missing:
        letters = "".join(dict.fromkeys(letter for letter in source if letter in missing))[:20]
        return label, f"a figure shows boxes for {letters}: no font of this computer can print that on it"
    return label, ""


def _can_be_set(label: Label) -> bool:
    commands = set(re.findall(r"\\[A-Za-z]+|\\.", label.text))
    if r"\not" in commands:  # Matplotlib would strike out the symbol before it
        return False
    if commands <= _SURELY_KNOWN and not re.search(r"\\(left|right)[^()|]", label.text):
        return True
    from reportgen.figures.lettering import can_be_set

    return can_be_set(label)


class _Translation:
    def __init__(self, latex: str, foreign: frozenset[str]) -> None:
        self.tokens = deque(_TOKEN.findall(re.sub(r"\\not *=", r"\\neq ", latex)))
        self.foreign = foreign

    def rest(self, until: str = "") -> str:
        """All that follows, up to a closing token."""
        atoms = []
        while self.tokens and self.tokens[0] != until:
            atoms.append(self.atom())
        if self.tokens:
            self.tokens.popleft()
        return "".join(atoms)

    def atom(self) -> str:
        token = self.tokens.popleft()
        if _WITHOUT_EFFECT.fullmatch(token):
            return ""
        if token == "{":
            return f"{{{self.rest('}')}}}"
        if token in self.foreign:
            return rf"\mathregular{{{token}}}"
        if token in _TEXT_FACES:
            return f"{{{_words(self.verbatim(), _TEXT_FACES[token], self.foreign)}}}"
        if token == r"\mathbb":
            return rf"\mathrm{{\mathbb{self.argument()}}}"
        token = _SPELLINGS.get(token, token)
        if token not in _ARGUMENTS:
            return token + " " * (token[0] == "\\" and token[-1].isalpha() and token not in (r"\left", r"\right"))
        if token == r"\sqrt" and self.tokens and self.tokens[0] == "[":
            self.tokens.popleft()
            token += f"[{self.rest(']')}]"
        return token + "".join(self.argument() for _ in range(_ARGUMENTS[token.partition("[")[0]]))

    def argument(self) -> str:
        self.skip_spaces()
        grouped = bool(self.tokens) and self.tokens[0] == "{"
        atom = self.atom() if self.tokens else ""
        return atom if grouped else f"{{{atom}}}"

    def verbatim(self) -> str:
        """The words of a text argument. Inner braces only group, and a backslash only escapes."""
        self.skip_spaces()
        depth, letters = 0, []
        while self.tokens:
            token = self.tokens.popleft()
            depth += (token == "{") - (token == "}")
            if token not in "{}":
                letters.append(" " if token in ("~", r"\,", r"\;", r"\:") else token[1] if len(token) == 2 else token)
            if not depth:
                break
        return "".join(letters)

    def skip_spaces(self) -> None:
        while self.tokens and self.tokens[0] == " ":
            self.tokens.popleft()


def _words(text: str, face: str, foreign: frozenset[str]) -> str:
    """Ordinary text inside maths."""
    pieces = []
    for is_foreign, run in itertools.groupby(_TOKEN.findall(text), key=foreign.__contains__):
        for piece in re.findall(r"\\[A-Za-z]+|[\\{}$]|[^\\{}$]+", "".join(run)):
            if is_foreign:
                pieces.append(rf"\mathregular{{{piece}}}")
            elif piece[0] in "\\{}$":
                pieces.append(r"\backslash " if piece == "\\" else f"{piece} " if piece[1:] else f"\\{piece}")
            elif face:
                spelt = (letter if letter.isalnum() else rf"\text{{{letter}}}" for letter in piece)
                pieces.append(rf"\math{face}{{{''.join(spelt)}}}")
            else:
                pieces.append(rf"\text{{{piece}}}")
    return "".join(pieces)
