"""LaTeX's commands in running text, for students who know them better than Markdown's."""

from __future__ import annotations

import re
from collections.abc import Callable

from reportgen.errors import Location, nearest
from reportgen.experiment.syntax.spans import Span
from reportgen.report.document import LineBreak, Styled, Text
from reportgen.report.markup.bibtex import accented
from reportgen.report.markup.context import Context
from reportgen.report.markup.latex.macros import MACROS
from reportgen.report.markup.latex.maths import fault_in, tidied

_STYLES = {"textbf": "strong", "textit": "em", "emph": "em", "texttt": "code", "textsuperscript": "sup",
           "textsubscript": "sub", "paragraph": "strong", "paragraph*": "strong"}  # fmt: skip
_SIGNS = {"glqq": "„", "grqq": "“", "glq": "‚", "grq": "‘", "flqq": "«", "frqq": "»"}
_CITING = ("cite", "citep", "citet", "parencite", "textcite", "autocite", "nocite")
_REFERRING = ("ref", "eqref", "autoref", "cref", "Cref")
_IDLE = (
    "noindent",
    "centering",
    "maketitle",
    "medskip",
    "bigskip",
    "smallskip",
    "bibliographystyle",
    "vspace",
    "par",
    "FloatBarrier",
    "hfill",
    "newblock",
)
_IN_MARKDOWN = {
    "includegraphics": "write ![Caption](file.png)",
    "item": "begin each entry of a list with -",
    "caption": "write ![Caption](file.png), or `: Caption` below a table",
    "begin": "only equations are read as environments; write lists, tables and pictures in Markdown",
    "end": "only equations are read as environments",
    "pageref": "refer to its number with \\ref",
    "footnotetext": "write \\footnote{…} where its mark belongs",
    **dict.fromkeys(("documentclass", "usepackage"), "a report needs no preamble"),
    **dict.fromkeys(("newcommand", "renewcommand"), "commands cannot be defined, so write them out"),
}


def text_of(span: Span, context: Context, where: Location, markdown: Callable[[str, Location], Text]) -> Text:
    """What a command prints. `markdown` reads an argument. One that is not known is printed as typed."""
    name, (option, *arguments) = span.text, span.details
    if name in _STYLES and len(arguments) == 1:
        return [Styled(_STYLES[name], markdown(arguments[0], where))]
    if name in ("text", "textrm", "mbox") and len(arguments) == 1:
        return markdown(arguments[0], where)
    if name == "underline" and len(arguments) == 1 and " " in arguments[0].strip():  # plain maths has no spaces
        return [context.maths(rf"\underline{{\text{{{arguments[0]}}}}}", where)]
    if name in _SIGNS and not any(arguments):
        return [_SIGNS[name]]
    if name in ("url", "href") and len(arguments) == 1 + (name == "href"):
        address = arguments[0].replace("\\", "")
        words: Text = markdown(arguments[1], where) if arguments[1:] else [address]
        if re.match(r"https?://|mailto:", address):
            return [Styled("link", words, address)]
        return [*words, f" ({address})" * (name == "href")]
    if name in (*_CITING, *_REFERRING) and len(arguments) == 1:
        return _pointer(name, option, [key.strip() for key in arguments[0].split(",")], context, where)
    if name in ("newline", "linebreak") and not arguments:
        return [LineBreak()]
    if name in _IDLE and (not arguments or name in ("bibliographystyle", "vspace")):
        return []
    if "\\" not in (letter := accented(span.source)):
        return [letter]
    if is_maths(span):
        return [context.maths(span.source, where)]
    similar = nearest(name, (*_STYLES, *_CITING, *_REFERRING, *MACROS, "footnote", "label"))
    hint = _IN_MARKDOWN.get(name) or (f"did you mean \\{similar}?" if similar != name and similar else "")
    return [context.as_typed(span.source, hint or "it is not a known command", where, "unknown-command")]


def is_maths(command: Span) -> bool:
    """Whether a command outside dollar signs is maths all the same, like \\SI or \\alpha."""
    return command.text in MACROS or not fault_in(tidied(command.source))


def _pointer(name: str, option: str, keys: list[str], context: Context, where: Location) -> Text:
    if name == "nocite":
        context.cite([work.key for work in context.works.values()] if keys == ["*"] else keys, "", where)
        return []
    if name in _CITING:
        return context.cite(keys, option.replace("~", "\u00a0").replace("--", "–"), where)
    text: Text = []
    for key in keys:
        named = name not in ("ref", "eqref")
        text += [", " * bool(text), context.refer(key, where, named=named, bracketed=name == "eqref")]
    return text
