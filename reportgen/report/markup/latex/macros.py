"""Commands of LaTeX's common packages, and slips whose meaning is plain, as the maths that every renderer knows."""

from __future__ import annotations

import re
from collections.abc import Callable

from reportgen.experiment.syntax.spans import closing
from reportgen.notation.symbols import GREEK
from reportgen.report.markup.latex import chemistry, siunitx

_DEGREE = r"{}^{\circ}"
_SPELLINGS = {
    "degree": _DEGREE, "textdegree": _DEGREE, "celsius": _DEGREE + r"\mathrm{C}", "ohm": r"\Omega",
    "degreeCelsius": _DEGREE + r"\mathrm{C}", "textcelsius": _DEGREE + r"\mathrm{C}", "textohm": r"\Omega",
    "micro": r"\mathrm{µ}", "textmu": r"\mathrm{µ}", "AA": r"\mathrm{Å}", "angstrom": r"\mathrm{Å}", "percent": r"\%",
    "permil": r"\text{‰}", "textperthousand": r"\text{‰}", "textpm": r"\pm", "texttimes": r"\times",
    "lt": "<", "gt": ">", "dd": r"\mathrm{d}", "bm": r"\boldsymbol", "pmb": r"\boldsymbol", "vb": r"\mathbf",
    "mathscr": r"\mathcal", "cfrac": r"\dfrac", "dbinom": r"\binom", "tbinom": r"\binom", "land": r"\wedge",
    "lor": r"\vee", "lnot": r"\neg", "lbrace": r"\{", "rbrace": r"\}", "lbrack": "[", "rbrack": "]", "colon": ":",
    "dotsc": r"\ldots", "dotsb": r"\cdots", "thinspace": r"\,", "enspace": r"\;", "space": "\\ ", ">": r"\:",
    "varnothing": r"\emptyset", "hslash": r"\hbar", "thickapprox": r"\approx", "coloneqq": ":=", "cdotp": r"\cdot",
    "nonumber": "", "notag": "", "middle": "", "newline": r"\\", "cr": r"\\", "operatorname*": r"\operatorname",
    "dif": r"\mathrm{d}", "symup": r"\mathrm", "symbf": r"\boldsymbol", "coloneq": ":=",
    "mod": r"\bmod", "omicron": "o", "jmath": "j", "varkappa": r"\kappa", "$": r"\text{\$}",
    **{f"up{name}": "\\" + name for name in GREEK},
    **{f"var{name}": "\\" + name for name in GREEK if name[0].isupper()},
    **{name: rf"\operatorname{{{name}}}" for name in ("sgn", "erf", "sinc", "Var", "Cov", "arccot", "sech", "tr")},
}  # fmt: skip
_TEXT = {"text": "text", "textrm": "text", "textnormal": "text", "textup": "text", "mbox": "text", "hbox": "text",
         "textit": "textit", "emph": "textit", "textbf": "textbf", "textsf": "text", "texttt": "text"}  # fmt: skip
_FACES = {"rm": "mathrm", "bf": "mathbf", "it": "mathit", "cal": "mathcal"}
_ENVIRONMENTS = {
    "split": "aligned",
    "align": "aligned",
    "align*": "aligned",
    "dcases": "cases",
    "smallmatrix": "matrix",
}
_TOKEN = re.compile(r"\\(operatorname\*|hspace\*|[A-Za-z]+|.)|(?<=\d),(?=\d)|[%~]", re.S)
_IN_TEXT = re.compile(r"\$([^$]+)\$|\\\((.+?)\\\)|\\[%&_#{}$ ]|\\[,;:]|(\\[A-Za-z]+|\^)|[%&_#~]")


def _derivative(d: str) -> Callable[..., str]:
    def written(order: str, mark: str, top: str, bottom: str) -> str:
        power = f"^{{{order}}}" if order else ""
        return rf"\frac{{{d}{power} {top}}}{{{d} {bottom}{power}}}"

    return written


def _range(option: str, mark: str, low: str, high: str, unit: str = "") -> str:
    return rf"{siunitx.quantity(low, unit, mark)}\text{{–}}{siunitx.quantity(high, unit, mark)}"


def _list(option: str, mark: str, values: str, unit: str = "") -> str:
    separator = r";\ " if mark == "," else r",\ "
    return separator.join(siunitx.quantity(value, unit, mark) for value in values.split(";"))


# By name: how many arguments, and what gives the maths from the option, the decimal mark and the arguments.
MACROS: dict[str, tuple[int, Callable[..., str]]] = {
    **dict.fromkeys(("SI", "qty"), (2, lambda _, mark, value, unit: siunitx.quantity(value, unit, mark))),
    **dict.fromkeys(("si", "unit"), (1, lambda _, mark, unit: siunitx.unit(unit))),
    **dict.fromkeys(("SIrange", "qtyrange"), (3, _range)),
    **dict.fromkeys(("SIlist", "qtylist"), (2, _list)),
    **dict.fromkeys(("ce", "ch"), (1, lambda _, mark, typed: chemistry.reaction(typed))),
    **dict.fromkeys(("nicefrac", "sfrac"), (2, lambda _, mark, top, bottom: rf"\tfrac{{{top}}}{{{bottom}}}")),
    **dict.fromkeys(("hspace", "hspace*"), (1, lambda _, mark, length: r"\quad ")),
    "num": (1, lambda _, mark, value: siunitx.number(value, mark)),
    "numrange": (2, _range),
    "numlist": (1, _list),
    "ang": (1, lambda _, mark, value: siunitx.angle(value, mark)),
    "abs": (1, lambda _, mark, inner: rf"\left|{inner}\right|"),
    "norm": (1, lambda _, mark, inner: rf"\left\|{inner}\right\|"),
    "dv": (2, _derivative(r"\mathrm{d}")),
    "pdv": (2, _derivative(r"\partial")),
    "substack": (1, lambda _, mark, rows: rf"\begin{{matrix}}{rows}\end{{matrix}}"),
    "ensuremath": (1, lambda _, mark, inner: inner),
}


def expanded(latex: str, mark: str, depth: int = 0) -> str:
    """The maths without macros. One that lacks its arguments stays, to be refused later."""
    parts, position = [], 0
    while depth < 10 and (token := _TOKEN.search(latex, position)):
        parts.append(latex[position : token.start()])
        text, position = _replaced(latex, token, mark, depth + 1)
        if text != token[0]:  # nothing may run into a command's name
            text = " " * text[:1].isalpha() + text + " " * bool(re.search(r"\\[A-Za-z]+$|^$", text))
        parts.append(text)
    return "".join([*parts, latex[position:]])


def _replaced(latex: str, token: re.Match[str], mark: str, depth: int) -> tuple[str, int]:
    """What stands for a token, and where the rest goes on."""
    name, end = token[1], token.end()
    if name is None:
        return {",": "{,}", "%": r"\%", "~": "\\ "}[token[0]], end
    if name == "\\":
        gap = re.compile(r"\*?(?:\[ *-?[\d.]+ *(?:pt|mm|cm|ex|em|in) *\])? *").match(latex, end)
        end = gap.end() if gap else end
        return r"\\ " + "{}" * latex.startswith("[", end), end
    if name in _SPELLINGS:
        is_raised = _SPELLINGS[name] == _DEGREE and latex[: token.start()].rstrip("{ ").endswith("^")
        return r"\circ" if is_raised else _SPELLINGS[name], end
    if name in _FACES:  # it holds to the end of its group
        stop = (closing("{" + latex[end:] + "}", 0) or len(latex) + 2) - 2 + end
        return f"\\{_FACES[name]}{{{expanded(latex[end:stop].strip(), mark, depth)}}}", stop
    count = MACROS[name][0] if name in MACROS else int(name in _TEXT or name in ("begin", "end"))
    if not count or not (found := arguments_at(latex, end, count)):
        return token[0], end
    option, arguments, end = found
    if name in _TEXT:
        return _text(_TEXT[name], arguments[0], mark, depth), end
    if name in ("begin", "end"):
        return f"\\{name}{{{_ENVIRONMENTS.get(arguments[0], arguments[0])}}}", end
    text = expanded(MACROS[name][1](option, mark, *arguments), mark, depth)
    is_argument = re.search(r"(?:[_^}\]]|\\(?:[dt]?frac|sqrt|bar|overline|boxed|mathbf)) *$", latex[: token.start()])
    return f"{{{text}}}" if is_argument else text, end


def arguments_at(latex: str, position: int, count: int) -> tuple[str, list[str], int] | None:
    """A command's option in square brackets, its arguments in braces, and their end."""
    option = ""
    arguments: list[str] = []
    if end := closing(latex, position, "[]"):
        option, position = latex[position + 1 : end - 1], end
    for _ in range(count):
        position += latex.startswith(" ", position)
        if not (end := closing(latex, position)):
            return None
        arguments.append(latex[position + 1 : end - 1])
        position = end
    return option, arguments, position


def _text(command: str, words: str, mark: str, depth: int) -> str:
    """Words in maths. They are interrupted for any maths among them, which TeX would refuse there."""
    parts, run, position = [], "", 0
    while token := _IN_TEXT.search(words, position):
        run, position = run + words[position : token.start()], token.end()
        if not token.lastindex:
            run += " " if token[0][-1] in "~,;: " else "\\" + token[0][-1]
            continue
        maths = token[token.lastindex]
        if token[3]:
            while end := closing(words, position):
                maths, position = maths + words[position:end], end
            if maths == "^" and (raised := re.compile(r"-?\d+|\\[A-Za-z]+|.").match(words, position)):
                maths, position = f"^{{{raised[0]}}}", raised.end()
            position += maths[-1].isalpha() and words.startswith(" ", position)
        parts += [f"\\{command}{{{run}}}" * bool(run), expanded(maths, mark, depth) + " "]
        run = ""
    run += words[position:]
    text = "".join([*parts, f"\\{command}{{{run}}}" * bool(run or not parts)])
    return f"{{{text}}}" if parts else text
