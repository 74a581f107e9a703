"""LaTeX as MathML, mended where latex2mathml departs from what TeX would set."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_BRACKETS = {"p": ("(", ")"), "b": ("[", "]"), "B": (r"\{", r"\}"), "v": ("|", "|"), "V": (r"\|", r"\|")}
_REWRITTEN = [
    (r"\\(begin|end)\{(?:aligned|gathered)\}", r"\\\1{split}"),  # which alone of these becomes a table
    (r"\\\\\s*\[\s*(-?[\d.]+\s*[a-z]{2})\s*\]", r"\\rule{0pt}{\1}\\\\"),  # a gap under the row
    (r"((?<!\\)&|\\\\)\s*(?=['^_])", r"\1{}"),  # else the & itself takes the script
    (r"\\arg(?![A-Za-z])", r"\\operatorname{arg}"),
    (r"\\sim(?![A-Za-z])", "∼"),  # not the tilde of the keyboard
    (r"(\\math(?:rm|it|bf|sf|tt|cal|scr|bb|frak))\{", r"\1 {"),  # else a single letter loses its face
]
_IN_TEXT = {",": "\u2009", ";": " ", ":": " ", " ": " ", "\u00a0": " ", "!": ""}


def mathml(latex: str) -> Element:
    for pattern, replacement in _REWRITTEN:
        latex = re.sub(pattern, replacement, latex)
    latex = re.sub(r"\\begin\{([pbBvV])matrix\}", lambda m: rf"\left{_BRACKETS[m[1]][0]}\begin{{matrix}}", latex)
    latex = re.sub(r"\\end\{([pbBvV])matrix\}", lambda m: rf"\end{{matrix}}\right{_BRACKETS[m[1]][1]}", latex)
    root = convert_to_element(latex)
    for element in root.iter():
        if element.text:
            element.text = re.sub(r"&#x([0-9A-Fa-f]+);", lambda code: chr(int(code[1], 16)), element.text)
        if element.text and element.tag == "mtext":
            words = re.sub(r"(?<!\\)~", "\u00a0", element.text)
            element.text = re.sub(r"\\([^A-Za-z])|[{}]", lambda m: _IN_TEXT.get(m[1], m[1] or ""), words)
    return root
