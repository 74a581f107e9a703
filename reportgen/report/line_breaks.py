"""Where a long line of LaTeX maths may break."""

from __future__ import annotations

import re

from reportgen.notation.symbols import plain_maths

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.S)
_OPENS, _CLOSES = ("{", "(", r"\left", r"\begin"), ("}", ")", r"\right", r"\end")
_OPERATORS = ("=", "+", "-", r"\approx", r"\simeq", r"\le", r"\ge", r"\Rightarrow", r"\implies")
_TAKE_A_SIGN = (*_OPERATORS, "", "^", "_", ",", "[", r"\cdot", r"\times", r"\pm")
_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")


def terms_of(latex: str) -> list[str]:
    """The maths cut before each relation, plus and minus that no bracket encloses."""
    terms, depth, previous = [""], 0, ""
    for token in _TOKEN.findall(latex):
        if previous not in (r"\left", r"\right"):  # whose bracket is counted already
            depth = max(0, depth + (token in _OPENS) - (token in _CLOSES))
        if not depth and token in _OPERATORS and previous not in _TAKE_A_SIGN:
            terms.append("")
        terms[-1] += token
        previous = token if token.strip() else previous
    return [term.strip(" ") if not term.endswith("\\ ") else term for term in terms]


def length_of(latex: str) -> float:
    """Roughly how many digits wide the maths prints. A fraction is as wide as its longer part."""
    latex = re.sub(r"\\[A-Za-z]*(?:rm|it|bf|text|left|right|line|name)\b|\s", "", latex.replace(r"\,", ""))
    latex = re.sub(r"\\([A-Za-z]+)", lambda m: m[0] if m[1].endswith("frac") else plain_maths(m[0]) or "xx", latex)
    latex = re.sub(r"[=+±×]|(?<=[\w)}])-", "xxx", latex)
    while "{" in latex:
        shorter = _FRACTION.sub(lambda match: max(match.groups(), key=len) + "x", latex)
        shorter = shorter if shorter != latex else re.sub(r"(?<!frac)(?<!\})\{([^{}]*)\}", r"\1", latex)
        latex = shorter if shorter != latex else re.sub("[{}]", "", latex)
    return len(latex) - 1.3 * len(re.findall("[_^]", latex)) - 0.4 * len(re.findall(r"[.,()/·|]", latex))
