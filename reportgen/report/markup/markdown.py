"""The structure of the author's Markdown: CommonMark with tables and footnotes, and what students type besides.

It reads text from which the spans are already cut out. Every line keeps its number.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from string import ascii_lowercase

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, list_block, reference
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.footnote import footnote_plugin

from reportgen.experiment.syntax.spans import MARK, Scanned, scan
from reportgen.report.document import ROMAN

DEEPEST = 30
CAPTION = re.compile(r"(?:Table|Tabella|Tabelle|Figure|Figura|Abbildung)?: +(?=\S)")
# Commands that stand between paragraphs.
SEPARATE = ("newpage", "clearpage", "pagebreak", "appendix", "tableofcontents", "printbibliography", "bibliography",
            "section", "section*", "subsection", "subsection*", "subsubsection", "subsubsection*")  # fmt: skip

_LETTERED = re.compile(r"([ >]*(?:[-*+] +)?)(\(?)([A-Za-z]|[ivx]{2,6}|[IVX]{2,6}|\d{1,3})([.)]) +(?=\S)")
_SOURCE = re.compile(r"([ >]*(?:[-*+] +|\d+[.)] +)?)\[(?!\^)([^\[\]]{1,200})\](:?)")


@dataclass(frozen=True)
class Marker:
    """How an entry of a list was counted: "(b)" is 2, a and ({})."""

    count: int
    counter: str
    pattern: str


@dataclass
class Parsed:
    """`lines` are the masked text as it was parsed. `markers` are those of lettered lists, by line."""

    scanned: Scanned
    lines: list[str]
    markers: dict[int, Marker] = field(default_factory=dict)
    front_matter: bool = False
    tree: SyntaxTreeNode = field(init=False)

    @cached_property
    def footnotes(self) -> list[SyntaxTreeNode]:
        return [node for node in self.tree.walk() if node.type == "footnote_reference"]

    @cached_property
    def top_level(self) -> int:
        """The level of the highest heading: an author who begins with ## means that for sections."""
        levels = [int(node.tag[1]) for node in self.tree.children if node.type == "heading"]
        commands = [span.text for span in self.scanned.spans if span.kind == "command" and span.text in SEPARATE]
        return min([*levels, *(1 + name.count("sub") for name in commands if "section" in name)], default=1)


@lru_cache(maxsize=256)
def parsed(text: str) -> Parsed:
    scanned = scan(text)
    result = Parsed(scanned, scanned.masked.split("\n"))
    if head := re.match(r"---\n(?:[\w-]+:.*\n(?:[ -] .*\n)*)+(?:---|\.\.\.) *(?=\n|$)", scanned.masked):
        count = head[0].count("\n") + 1
        result.lines[:count], result.front_matter = [""] * count, True
    outside = list(_outside_fences(result.lines))
    result.markers = _letter_lists(result.lines, outside)
    _keep_sources(result.lines, outside)
    for index in outside:
        line, follows = result.lines[index], bool(index and result.lines[index - 1].strip())
        if not follows and re.fullmatch(rf"#{{1,3}}[^\W\d][\w ]{{2,60}}{MARK}?", line):
            result.lines[index] = re.sub("^#+", r"\g<0> ", line)
        elif follows and _is_wrapped_sign(result.lines, index):
            result.lines[index] = "\\" + line.lstrip()
    result.tree = SyntaxTreeNode(_parser().parse("\n".join(result.lines), {"scanned": scanned}))
    return result


def parsed_inline(text: str) -> tuple[Scanned, list[SyntaxTreeNode]]:
    scanned = scan(text)
    tree = SyntaxTreeNode(_parser().parseInline(scanned.masked.strip()))
    return scanned, tree.children[0].children if tree.children else []


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "maxNesting": DEEPEST}).enable("table")
    parser.disable("code")  # stray indentation is far commoner in a report than source code
    parser.use(footnote_plugin, inline=False, move_to_end=False).disable("footnote_ref")  # the marks are spans
    parser.block.ruler.at("reference", _link_address)
    interrupts = ["paragraph", "reference", "blockquote"]
    parser.block.ruler.at("list", _list, {"alt": interrupts})
    parser.block.ruler.before("lheading", "own_line", _own_line, {"alt": interrupts})
    parser.block.ruler.before("lheading", "caption", _caption, {"alt": interrupts})
    return parser


def _line(state: StateBlock, line: int) -> str:
    return state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]].rstrip()


def _link_address(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Markdown's `[name]: address`, which prints nothing, but only with the name on one line."""
    return bool(re.match(r"\[[^\[\]]+\]:", _line(state, line))) and reference(state, line, end, silent)


def _list(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """Markdown's list, however far it is indented: CommonMark would run its entries together."""
    outer, state.listIndent = state.listIndent, -1
    found = list_block(state, line, end, silent)
    state.listIndent = outer
    return found


def _own_line(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """The rule by which a block is a paragraph by itself, and so ends a list or a table before it."""
    if not re.fullmatch(f"{MARK}(?: *{MARK})?", text := _line(state, line)):
        return False
    span = state.env["scanned"].at(text[0])
    if span.kind != "block" and not (span.kind == "command" and span.text in SEPARATE):
        return False
    if not silent:
        state.line = line + 1
        state.push("paragraph_open", "p", 1).map = [line, line + 1]
        inline = state.push("inline", "", 0)
        inline.content, inline.map, inline.children = text, [line, line + 1], []
        state.push("paragraph_close", "p", -1)
    return True


def _caption(state: StateBlock, line: int, end: int, silent: bool) -> bool:
    """The rule that ends a picture's paragraph before a caption, and a table before any line without a |."""
    text = _line(state, line)
    if not silent or not line:
        return False
    if state.parentType == "table":
        return "|" not in text
    last = _line(state, line - 1)[-1:]
    return bool(CAPTION.match(text) and re.match(MARK, last) and state.env["scanned"].at(last).kind == "image")


def _is_wrapped_sign(lines: list[str], index: int) -> bool:
    """Whether a line that goes on with a sentence begins with a number's sign, and not a list or a quotation."""
    before, line, after = (text.strip() for text in [*lines[index - 1 : index + 2], ""][:3])
    if re.match(r">[ =]?\d", line):
        return not before.startswith(">")
    is_open = re.search(r"[a-z,=]$", before) and not re.match(r"[-+*#]|\d+[.)]", before) and " " in before
    return bool(
        re.match(r"[-+] \d", line) and is_open and not re.match(r"[-+] ", after) and not _in_a_list(lines, index)
    )


def _in_a_list(lines: list[str], index: int) -> bool:
    paragraph = itertools.takewhile(str.strip, (lines[above] for above in range(index - 1, max(index - 20, -1), -1)))
    return any(re.match(r" *[-+*] ", line) for line in paragraph)


def _outside_fences(lines: list[str]) -> Iterator[int]:
    fence = ""
    for index, line in enumerate(lines):
        found = re.match(r"[ >]*(```+|~~~+)", line)
        if found and (not fence or found[1].startswith(fence)):
            fence = "" if fence else found[1]
        elif not fence:
            yield index


def _letter_lists(lines: list[str], outside: list[int]) -> dict[int, Marker]:
    """Rewrites a), (b), iii. and (4) as Markdown's own "1)" of the same width, and gives what they were.

    A letter counts only within a run that begins with a or i, so that "J. Smith" stays a name.
    """
    markers: dict[int, Marker] = {}
    runs: dict[tuple[str, str], list[int]] = {}  # the lines of each open run, by counter and pattern
    found = {index: match for index in outside if (match := _LETTERED.match(lines[index]))}
    for index, match in found.items():
        sign, pattern = match[3], f"{match[2]}{{}}{match[4]}"
        if pattern == "({}." or (sign.isdigit() and not match[2]):
            continue
        readings = [("1", int(sign))] if sign.isdigit() else []
        for counter, signs in (("a", tuple(ascii_lowercase)), ("i", ROMAN)):
            if sign.lower() in signs:
                readings.append((counter.upper() if sign.isupper() else counter, signs.index(sign.lower()) + 1))
        going_on = [
            (counter, count) for counter, count in readings if len(runs.get((counter, pattern), ())) == count - 1 > 0
        ]
        may_start = not index or re.search(rf"^\s*$|[.:?]\s*$|^ *(?:#|[-*+] |\d+[.)] )|{MARK}$", lines[index - 1])
        starting = [(counter, 1) for counter, count in readings if count == 1 and (may_start or index - 1 in found)]
        for counter, count in (going_on or starting)[:1]:
            run = runs[counter, pattern] = [*runs.get((counter, pattern), ())[: count - 1], index]
            if count > 1:
                markers |= {line: Marker(place, counter, pattern) for place, line in enumerate(run, 1)}
    for index in markers:
        match = found[index]
        lines[index] = match[1] + "1".zfill(len(match[2] + match[3])) + ")" + lines[index][match.end(4) :]
    return markers


def _keep_sources(lines: list[str], outside: list[int]) -> None:
    """Keeps a list of sources, "[1]: https://…" or "[1] Taylor", on the page, one a line.

    Markdown would take the first for a link's address, and print nothing. It is one only if a link names it.
    """
    text = "\n".join(lines)
    named = re.findall(r"\[(?![\d,–\- ]+\])([^\[\]]+)\]\[([^\[\]]*)\]", text)
    linked = {(label or words).casefold() for words, label in named}
    in_list = False
    for index in outside:
        source = _SOURCE.match(lines[index])
        follows = bool(index and lines[index - 1].strip())
        if source and source[3] and source[2].casefold() in linked:
            continue
        is_entry = source and (
            source[3] or (source[2].isdigit() and (in_list or not follows or lines[index - 1][0] == "#"))
        )
        if source and is_entry:
            lines[index] = source[1] + "\\" + lines[index][source.end(1) :]
            if follows and not source[1].strip():
                lines[index - 1] += "  "
        in_list = bool(is_entry) or (in_list and follows)
