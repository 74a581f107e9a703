"""Users' LaTeX is maths and nothing else: TeX could otherwise read and write files for whoever compiles it."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache

from reportgen import limits
from reportgen.notation.symbols import GREEK
from reportgen.report.markup.latex.macros import MACROS, expanded

_WORDS = """
    varrho varsigma varpi Upsilon hbar ell infty partial nabla prime circ emptyset angle triangle dagger star ast
    bullet Re Im aleph forall exists neg
    frac dfrac tfrac binom sqrt sum prod int iint iiint oint lim limits nolimits max min sup inf det deg arg dim
    sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp ln log lg operatorname bmod pmod
    pm mp times cdot div cap cup wedge vee oplus otimes odot setminus
    le leq ge geq ne neq ll gg approx sim simeq cong equiv propto lesssim gtrsim leqslant geqslant in notin subset
    subseteq perp parallel mid doteq
    to gets mapsto rightarrow leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow longrightarrow
    Longrightarrow Longleftrightarrow implies iff uparrow downarrow rightleftharpoons
    left right big Big bigg Bigg bigl bigr Bigl Bigr langle rangle lvert rvert vert Vert lfloor rfloor lceil rceil
    bar hat vec dot ddot tilde overline underline widehat widetilde overrightarrow overbrace underbrace overset
    underset stackrel boxed
    mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak boldsymbol text textrm textit textbf
    displaystyle textstyle quad qquad dots ldots cdots vdots ddots begin end
    lVert rVert biggl biggr Biggl Biggr not therefore because longleftarrow longleftrightarrow Longleftarrow
    xrightarrow phantom hline top bot square supset supseteq backslash nearrow searrow mathring check breve
    scriptstyle imath
"""
_COMMANDS = {*_WORDS.split(), *GREEK, *",;:! {}|%#&_$\\"}
_ENVIRONMENTS = (
    "aligned",
    "gathered",
    "cases",
    "array",
    "matrix",
    "pmatrix",
    "bmatrix",
    "Bmatrix",
    "vmatrix",
    "Vmatrix",
)
_TOKEN = re.compile(r"\\([A-Za-z]+|.?)(?:(?<=begin)\{(\w*)\}|(?<=end)\{(\w*)\})?|\^\^|[{}$#&]", re.S)
_DEEPEST = 8  # the typesetter's time doubles with each level


def tidied(latex: str, mark: str = ".") -> str:
    """The maths without the macros of packages, such as \\SI, and without slips such as a bare %.

    `mark` is the decimal mark for the numbers of those macros.
    """
    latex = re.sub(r"\s+", " ", latex).lstrip()
    if len(latex) > limits.MATHS_CHARACTERS:
        return latex
    return re.sub(r"(?<!\\)((?:\\\\)*)\\ $", r"\1", re.sub(" +", " ", expanded(latex, mark))).strip()


def fault_in(latex: str) -> str | None:
    """Why `tidied` LaTeX cannot be set as maths, or None if it can."""
    if len(latex) > limits.MATHS_CHARACTERS:
        return f"it is longer than {limits.MATHS_CHARACTERS} characters"
    opened: list[str] = []
    for token in _TOKEN.finditer(latex):
        command, environment = token[1], token[2] or token[3]
        if command in MACROS:
            return f"it is written \\{command}{'{…}' * MACROS[command][0]}"
        if command is not None and command not in _COMMANDS:
            return f"\\{command} is not a known command"
        if command in ("begin", "end") and environment not in _ENVIRONMENTS:
            return f"the environments are {', '.join(_ENVIRONMENTS)}"
        if token[2] == "array" and not re.match(r" *\{[lcr| ]+\}", latex[token.end() :]):
            return "an array needs its columns, such as {lcr}"
        if command == "hline" and opened[-1:] != ["array"]:
            return "\\hline cannot stand there"
        in_rows = bool(opened) and opened[-1] in _ENVIRONMENTS
        if token[0] in ("^^", "$", "#") or (token[0] in ("&", "\\\\") and not in_rows):
            return f"{token[0]} cannot stand there"
        group = environment or ("left" if command in ("left", "right") else "{")
        if token[0] == "{" or command in ("begin", "left"):
            opened.append(group)
        elif (token[0] == "}" or command in ("end", "right")) and (not opened or opened.pop() != group):
            return "its brackets do not match"
        if len(opened) > _DEEPEST:
            return "it is nested too deeply"
    return "its brackets do not match" if opened else _conversion_fault(latex)


@lru_cache(maxsize=4096)
def _conversion_fault(latex: str) -> str | None:
    from latex2mathml.converter import convert_to_element

    if not latex:
        return None
    with suppress(Exception):  # the library has no common base for its errors
        if all(len(fraction) == 2 for fraction in convert_to_element(latex).iter("mfrac")):
            return None
    return "an argument, a subscript or a superscript is missing or doubled"
