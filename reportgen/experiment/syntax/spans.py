"""The parts of the author's text that are not Markdown's to read: maths, look-ups, references, LaTeX commands.

Each is cut out, and one character of a private range stands for it. The | of `$|x|$` then ends no table cell, and a
line of an equation that begins with - starts no list.
"""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from reportgen.experiment.syntax.prices import is_money

_FIRST_MARK = 0xF0000
MARK = "[\U000f0000-\U0010ffff]"
BLOCKS = ("table", "values", "figure", "fit", "sums", "graphical", "working", "budget", "comparison", "section")
EQUATIONS = "equation|align|alignat|flalign|gather|eqnarray|multline|displaymath"
# In maths {{a}} is also plain LaTeX, so the spaces are kept for whoever decides.
LOOK_UP = re.compile(r"\{\{( *)([^{}\n\\]{0,500}?) *\}\}")
ATTRIBUTES = r"""\{ *(?:(?:#[^\s{}]+|\.[\w-]+|-|[\w-]+ *= *(?:"[^"\n]*"|'[^'\n]*'|[^\s{},"']+))(?:[ ,]+|(?=\})))+\}"""
KEY = r"[^\W\d][\w:./+-]*(?<![:./+-])"
# These take Markdown as their last argument.
WITH_TEXT = ("textbf", "textit", "emph", "texttt", "textrm", "text", "mbox", "textsuperscript", "textsubscript",
             "footnote", "href")  # fmt: skip

_LONGEST = 6000  # of anything between brackets, so that an unclosed one costs little
_DEEPEST = 8
_INNER = "aligned|cases|split|gathered|array|[pbBvV]?matrix"
_START = re.compile(
    rf"""(?P<fence>^[ >]*(?:```+(?![^\n]*`)|~~~+))|(?P<code>`+)|(?P<display>\$\$|\\\[)|(?P<dollar>\$)|(?P<round>\\\()
    |(?P<environment>\\begin\{{(?:{EQUATIONS}|{_INNER})\*?\}})|(?P<braces>\{{\{{)|(?P<image>!\[)|(?P<note>\^\[(?!\^))
    |(?P<address>\]\([^\s()]{{0,2000}}(?:\([^\s()]*\)[^\s()]*)?(?:\ "[^"\n]*")?\)|<(?:https?://|mailto:)[^\s<>]*>)
    |(?P<url>https?://[^\s<>|]+)
    |(?P<path>(?:(?<![\w\\])(?:[A-Z]:|\.\.?|\\(?=\\\w+\\))|(?<=[^\W\d]{{2}})(?!\\(?:newline|par|ss|l?dots|[fg]rqq?)\b))
        (?:\\[^\W_][\w.-]*+)++(?![{{\[]))
    |(?P<footnote>\[\^[^\s\[\]]{{1,100}}\])
    |(?P<command>\\(?:[A-Za-z]+\*?|.))|(?P<citation>\[[^\[\]@\n]{{0,60}}(?<![\w.])@)|(?P<reference>(?<![\w.@])@{KEY})
    |(?P<attributes>{ATTRIBUTES.replace(" ", "[ ]").replace("[[ ],]", "[ ,]").replace("#", "[#]")})
    |(?P<entity>&\#\w{{1,8}};)""",
    re.M | re.X,
)
_AFTER_DISPLAY = re.compile(
    rf" *([.,;:](?=\s|$|\{{))?(?: *\n? *({ATTRIBUTES}|\\label\{{[^{{}}]*\}}))?( *[.,;](?=\s|$))?"
)
_ENDS_A_LINE_OF_MATHS = re.compile(r"\n[ >]*(?:\n|\||#|\d+[.)] |[-*] [^\W\d]{3})|\Z")


@dataclass(frozen=True)
class Span:
    """A part of the text. `source` is all of it as typed, and `line` counts from 0.

    | `kind` | `text` | `details` |
    |---|---|---|
    | code, text, url, maths, value, reference, citation, footnote, attributes, unclosed | its content | |
    | display | the LaTeX | its attributes, and the punctuation after it |
    | block | the names | the kind of block, and its attributes |
    | image | the caption | the file, and its attributes |
    | command | its name | its option, and then its arguments |
    """

    kind: str
    source: str
    line: int
    text: str = ""
    details: tuple[str, ...] = ()

    @property
    def inner(self) -> str:
        """The Markdown that it holds."""
        if self.kind == "command" and self.text in WITH_TEXT and len(self.details) > 1:
            return self.details[-1]
        return self.text if self.kind == "image" else ""


@dataclass(frozen=True)
class Scanned:
    """`masked` is the text with a mark for each span. `lines` gives each of its lines' number in the source."""

    masked: str
    spans: tuple[Span, ...]
    lines: tuple[int, ...]

    def at(self, mark: str) -> Span:
        return self.spans[ord(mark) - _FIRST_MARK]

    def restored(self, text: str) -> str:
        """A piece of the masked text as it was typed."""
        return re.sub(MARK, lambda mark: self.at(mark[0]).source if mark[0] in self.masked else mark[0], text)


def is_spaced(found: re.Match[str]) -> bool:
    """Whether braces in maths are written as a look-up: `{{ g }}`, where `{{g}}` is also plain LaTeX."""
    return bool(found[1]) and found[0].endswith(" }}")


def all_spans(text: str, first_line: int = 0) -> Iterator[tuple[Span, int]]:
    """Every span with its line, those in captions and footnotes too."""
    for span in scan(text).spans:
        yield span, first_line + span.line
        if span.inner:
            yield from all_spans(span.inner, first_line + span.line)


@lru_cache(maxsize=256)
def scan(text: str) -> Scanned:
    text = re.sub(MARK, "\ufffd", text)  # no font has them
    masked: list[str] = []
    spans: list[Span] = []
    lines, position, kept = [0], 0, 0

    def keep(end: int) -> None:
        masked.append(text[kept:end])
        first = line + 1
        lines.extend(range(first, first + masked[-1].count("\n")))

    line = 0
    while start := _START.search(text, position):
        kind, position, content, details = _read(text, start)
        if kind:
            if "\n" in content and text[text.rfind("\n", 0, start.start()) + 1 : start.end()].lstrip().startswith(">"):
                content = re.sub(r"\n[ >]*", "\n", content)  # the marks of a quotation are no relations
            keep(start.start())
            line += masked[-1].count("\n")
            spans.append(Span(kind, text[start.start() : position], line, content, details))
            masked.append(chr(_FIRST_MARK + len(spans) - 1))
            line, kept = line + spans[-1].source.count("\n"), position
    keep(len(text))
    return Scanned("".join(masked), tuple(spans), tuple(lines))


_Found = tuple[str, int, str, tuple[str, ...]]  # a span's kind, end, text and details; no kind leaves it to Markdown


def _read(text: str, start: re.Match[str]) -> _Found:
    kind, end = start.lastgroup or "", start.end()
    if kind in _READERS:
        return _READERS[kind](text, start) or ("", end, "", ())
    if kind == "url":
        url = re.sub(r"[.,;:!?*_'\"\]}]+$", "", start[0])
        url = url[: url.rfind(")")].rstrip(".") if url.count(")") > url.count("(") else url
        return kind, start.start() + len(url), url, ()
    if kind == "footnote":
        defines = text.startswith(":", end) and not text[text.rfind("\n", 0, end) + 1 : start.start()].strip(" >")
        return "" if defines else kind, end, start[0][2:-1], ()
    if kind in ("path", "entity"):
        return "text", end, html.unescape(start[0]), ()
    return "" if kind == "address" else kind, end, start[0], ()


def _paragraph_end(text: str, position: int) -> int:
    blank = re.compile(r"\n[ >]*\n").search(text, position, position + _LONGEST)
    return blank.start() if blank else min(len(text), position + _LONGEST)


def closing(text: str, position: int, pair: str = "{}") -> int | None:
    """The index after the bracket that closes the one at `position`."""
    depth = 0
    if text[position : position + 1] != pair[0]:
        return None
    for bracket in re.compile(rf"\\[\\{{}}\[\]]|[{re.escape(pair)}]").finditer(text, position, position + _LONGEST):
        depth += (bracket[0] == pair[0]) - (bracket[0] == pair[1])
        if not 0 < depth <= _DEEPEST:
            return None if depth else bracket.end()
    return None


def _fence(text: str, start: re.Match[str]) -> _Found:
    fence = start[0].lstrip(" >")
    end = re.compile(rf"\n[ >]*{fence}{fence[0]}* *$", re.M).search(text, start.end())
    return ("", end.end(), "", ()) if end else ("unclosed", start.end(), fence, ())


def _code(text: str, start: re.Match[str]) -> _Found | None:
    limit = _paragraph_end(text, start.end())
    if start[0] == "``" and (quoted := re.compile(r"[^`]*?''").match(text, start.end(), limit)):
        return "command", quoted.end(), "text", ("", f"“{quoted[0][:-2]}”")
    end = re.compile(rf"(?<!`){start[0]}(?!`)").search(text, start.end(), limit)
    return ("code", end.end(), text[start.end() : end.start()].replace("\n", " ").strip(), ()) if end else None


def _displayed(text: str, latex: str, end: int) -> _Found:
    after = _AFTER_DISPLAY.match(text, end)
    if not after or not any(after.groups()):
        return "display", end, latex, ("", "")
    return "display", after.end(), latex, (after[2] or "", (after[1] or "") + (after[3] or "").strip())


def _display(text: str, start: re.Match[str]) -> _Found | None:
    alone = re.compile(r" *\n").match(text, start.end())
    limit = start.end() + _LONGEST if alone else _paragraph_end(text, start.end())
    end = text.find("$$" if start[0] == "$$" else r"\]", start.end(), limit)
    latex = text[start.end() : end]
    if end < 0 or re.search(r"^ *#+ |\n\n[^\W\d]+ [^\W\d]{2,} [^\W\d]{2,}", latex, re.M):
        return ("unclosed", start.end(), start[0], ()) if start[0] == "$$" or alone else None
    if start[0] != "$$" and re.fullmatch(r"\d+(?:[,–-] ?\d+)*|[^\W\d]{2,}(?: [^\W\d]{2,})*", latex):
        return "text", end + 2, f"[{latex}]", ()  # Markdown's way to write [1]
    return _displayed(text, latex, end + 2)


def _environment(text: str, start: re.Match[str]) -> _Found:
    last = start[0].replace("begin", "end", 1)
    end = text.find(last, start.end(), start.end() + 4 * _LONGEST)
    if end < 0:
        return "unclosed", start.end(), start[0], ()
    return _displayed(text, text[start.start() : end + len(last)], end + len(last))


def _round(text: str, start: re.Match[str]) -> _Found:
    end = text.find(r"\)", start.end(), _paragraph_end(text, start.end()))
    return ("unclosed", start.end(), start[0], ()) if end < 0 else ("maths", end + 2, text[start.end() : end], ())


def _dollar(text: str, start: re.Match[str]) -> _Found | None:
    stop = _ENDS_A_LINE_OF_MATHS.search(text, start.end(), start.end() + _LONGEST)
    rest = text[start.end() : stop.start() if stop else start.end()]
    # A $ inside \text{…} opens maths of its own.
    closed = re.match(r"(?:\\(?:text\w*|mbox)\{[^{}$]*(?:\$[^$]*\$[^{}$]*)+\}|\\.|[^$\\])++(?=\$)", rest, re.S)
    before = text[max(0, start.start() - 2) : start.start()]
    if closed and not is_money(before, closed[0], rest[closed.end() + 1 : closed.end() + 2]):
        return "maths", start.end() + closed.end() + 1, closed[0], ()
    return ("unclosed", start.end(), "$", ()) if re.match(r"\\[A-Za-z]|[^\W\d]\w? ?[_^=]", rest) else None


def _braces(text: str, start: re.Match[str]) -> _Found | None:
    if not (found := LOOK_UP.match(text, start.start())):
        is_cut = re.compile(r" *[^\W\d][^{}\n]*(?:\}(?!\})|$)", re.M).match(text, start.end())
        return ("unclosed", start.end(), "{{", ()) if is_cut else None
    words = found[2].split(maxsplit=1)
    if len(words) == 2 and (kind := words[0].rstrip(":").lower()) in BLOCKS:
        attributes = re.compile(rf" *({ATTRIBUTES})").match(text, found.end())
        return "block", (attributes or found).end(), words[1], (kind, attributes[1] if attributes else "")
    return "value", found.end(), found[2].strip(), ()


def _image(text: str, start: re.Match[str]) -> _Found | None:
    middle = closing(text, start.end() - 1, "[]")
    if middle is None or text[middle : middle + 1] != "(":  # an interval such as [0, 1) in the caption
        lazy = re.compile(r"(?:(?!!\[).)*?\](?=\()", re.S).match(text, start.end(), _paragraph_end(text, start.end()))
        middle = lazy.end() if lazy else None
    if middle is None or (end := closing(text, middle, "()")) is None:
        return None
    file, title = text[middle + 1 : end - 1].strip(), ""
    if titled := re.fullmatch(r"""(.*\S) +(["'])(.*)\2""", file):
        file, title = titled[1], titled[3]
    attributes = re.compile(rf" ?({ATTRIBUTES})").match(text, end)
    caption = ". ".join(dict.fromkeys(part for part in (text[start.end() : middle - 1], title) if part))
    return (
        "image",
        (attributes.end() if attributes else end),
        caption,
        (file.strip("<>\"'"), attributes[1] if attributes else ""),
    )


def _note(text: str, start: re.Match[str]) -> _Found | None:
    end = closing(text, start.end() - 1, "[]")
    note = text[start.end() : (end or 1) - 1]
    is_power = " " not in note and re.search(r"\b\w$", text[max(0, start.start() - 2) : start.start()])
    return ("command", end, "footnote", ("", note)) if end and not is_power and re.search(r"[^\W\d]{3}", note) else None


def _command(text: str, start: re.Match[str]) -> _Found | None:
    name, end = start[0][1:], start.end()
    if not name[0].isalpha():
        if name == "\\":
            breaks = re.compile(r"(?:\[[\d.]+[a-z]{2}\])?(?= *(?:\n|\Z))|(?<= \\\\)(?= )").match(text, end)
            return ("command", breaks.end(), "newline", ("",)) if breaks else None
        accent = re.compile(r"""(?<=[A-Za-z])\\"[aou]|\\[`'][aeiouAE](?![\w`'])|\\[`'^~"]\{[A-Za-z]\}""").match(
            text, start.start()
        )
        if accent:
            return "command", accent.end(), name, ("",)
        if name == "-" and text[start.start() - 1 : start.start()].isalpha() and text[end : end + 1].isalpha():
            return "text", end, "", ()  # a hint for hyphenation
        return ("text", end, "\u00a0", ()) if name in ",;: " else None
    if name.endswith("*") and text[end : end + 1] != "{":
        name, end = name[:-1], end - 1
    if name in ("ss", "glq", "glqq", "flqq") and text.startswith(" ", end):  # the space only ends the name
        return "command", end + 1, name, ("",)
    option = ""
    arguments: list[str] = []
    if (after := closing(text, end, "[]")) and text[after : after + 1] == "{":
        option, end = text[end + 1 : after - 1], after
    while len(arguments) < 3 and not text.startswith("{{ ", end) and (after := closing(text, end)):
        arguments.append(text[end + 1 : after - 1])
        end = after
    return "command", end, name, (option, *arguments)


def _citation(text: str, start: re.Match[str]) -> _Found | None:
    found = re.compile(r"\[([^\[\]]{1,1000})\](?!\()").match(text, start.start())
    if found and all(re.match(r"[^@]*(?<![\w.])@\w", part) for part in found[1].split(";")):
        return "citation", found.end(), " ".join(found[1].split()), ()
    return "", start.start() + 1, "", ()


_READERS = {"fence": _fence, "code": _code, "display": _display, "environment": _environment, "round": _round,
            "dollar": _dollar, "braces": _braces, "image": _image, "note": _note, "command": _command,
            "citation": _citation}  # fmt: skip
