"""The keys that hold the author's words: `text`, `report` and `bibliography`."""

from __future__ import annotations

import posixpath
import re
import unicodedata

from reportgen import limits
from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import Location, Problems, error_at, located
from reportgen.experiment.folder import Folder, normal_name
from reportgen.experiment.model.text import Prose
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import TEXT, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Items, Node, Scalar

TEXT_SECTIONS = Section("text", {
    name: Key(Either((TEXT, ListOf(TEXT))), f"{what} Markdown, with $maths$, images and {{{{ name }}}}.")
    for name, what in {
        "abstract": "The report in a few lines.",
        "aim": "What was to be found out.",
        "theory": "The physics behind it.",
        "procedure": "What was done.",
        "observations": "What was noticed while measuring.",
        "discussion": "What the results mean, and what limits them.",
        "conclusions": "The answer.",
        "references": "Sources.",
        "appendix": "Anything else.",
    }.items()
})  # fmt: skip


def read_text(node: Node, problems: Problems) -> dict[str, Prose]:
    """The texts by key. One that is at fault is noted in `problems`, and the others are kept."""
    found = {}
    for section, value in Fields(node, TEXT_SECTIONS, problems).nodes.items():
        with problems.collect():
            found[section] = read_prose(value)
    return found


def report_file(node: Node) -> str | None:
    """The file that `report` names, or None if it holds the Markdown itself."""
    text = read.text(node)
    is_block = isinstance(node, Scalar) and node.style in ("|", ">")
    if not re.fullmatch(r"\S+\.md" if is_block else r"[^\n{#]*\.[A-Za-z]\w*|[^\s{#]+", text):
        return None
    if re.search(r"\.(docx?|odt|pdf|tex|html?|rtf|pages|ya?ml|ipynb)$", text, re.I):
        fix = "name one that ends in .md; `reportgen outline` writes it for you to start from"
        raise error_at(node.location, f"`report` names a Markdown file, and '{text}' is none", fix)
    return text


def read_report(node: Node, folder: Folder) -> Prose:
    """The Markdown itself, or that of the file which it names."""
    if not (text := report_file(node)):
        return read_prose(node)
    prose = _file(node, folder)
    if len(prose.text) > limits.TEXT_CHARACTERS:
        raise error_at(node.location, f"the text is longer than {limits.TEXT_CHARACTERS:,} characters", "shorten it")
    if not prose.text.strip():
        raise error_at(node.location, f"'{text}' is empty", "save it, or let `reportgen outline` write a new one")
    return prose


def read_bibliography(node: Node, folder: Folder) -> tuple[Prose, ...]:
    """The text of each BibTeX file, or the entries that are typed in place of a name."""
    return tuple(
        read_prose(item) if re.search(r"@\w+ *[{(]", read.text(item)) else _file(item, folder)
        for item in read.items(node)
    )


def _file(node: Node, folder: Folder) -> Prose:
    name = read.text(node)
    with located(node.location):
        content = folder.read(name, limits.EXPERIMENT_BYTES)
    if content.startswith((b"PK\x03\x04", b"%PDF", b"{\\rtf", b"\xd0\xcf\x11\xe0")):
        raise error_at(node.location, f"'{name}' is not plain text", "save it as plain text, in UTF-8")
    return Prose(_as_meant(decode(content)[0]), Location(folder.label(name), 1), posixpath.dirname(normal_name(name)))


def read_prose(node: Node) -> Prose:
    """Markdown with the place of its first line. A list of texts becomes a numbered list."""
    text = "\n".join(f"1. {read.text(item)}" for item in node.items) if isinstance(node, Items) else read.text(node)
    if len(text) > limits.TEXT_CHARACTERS:
        raise error_at(node.location, f"the text is longer than {limits.TEXT_CHARACTERS:,} characters", "shorten it")
    text, is_block = _as_meant(text), isinstance(node, Scalar) and node.style in ("|", ">")
    if isinstance(node, Scalar) and is_block:
        blank = node.text[: len(node.text) - len(node.text.lstrip())].count("\n")
        return Prose(text, Location(node.location.file, node.location.line + 1 + blank))
    return Prose(text, node.location)


def _as_meant(text: str) -> str:
    """The text with composed letters, and with plain spaces wherever they are part of the markup.

    On a Mac, Option is often still held after # or {, and the space that follows is then one that does not break.
    """
    text = unicodedata.normalize("NFC", text).replace("\u200b", "")
    markup = (
        r"^[^\S\n]*(?:(?:#+|[-*+>:]|\(?\w{1,3}[.)]|\[\^?\w+\]:)[^\S\n]+)?|[^\S\n]?\{[^{}\n]{0,200}\}|[^\S\n]?\|[^\S\n]?"
    )
    return re.sub(markup, lambda found: re.sub(r"[^\S\t]", " ", found[0]), text, flags=re.M)
