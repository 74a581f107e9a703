"""BibTeX entries as lines of a list of references."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from reportgen.errors import Location, error_at
from reportgen.experiment.model.text import Prose
from reportgen.notation.language import Language
from reportgen.report.document import Inline, Styled, Text

_ENTRY = re.compile(r"^[ \t]*@\s*(\w+)\s*[{(]\s*([^\s,{}]*)", re.M)
_MOST_AUTHORS = 6
_PARTS_OF_A_WORK = ("journal", "journaltitle", "booktitle")


@dataclass(frozen=True)
class Work:
    """An entry. Its `fields`, and the names of its `authors` or `editors`, are still LaTeX."""

    key: str
    kind: str
    fields: dict[str, str]
    authors: list[str]
    editors: list[str]
    location: Location


@lru_cache(maxsize=8)
def read_works(source: Prose) -> list[Work]:
    """The entries of a file. Each is parsed by itself, so that a fault is placed at its own entry."""
    from pybtex.database.input.bibtex import Parser
    from pybtex.exceptions import PybtexError

    text = re.sub(r"^[ \t]*%.*", "", source.text, flags=re.M)
    starts = list(_ENTRY.finditer(text))
    if not starts and text.strip():
        fix = "export the sources as BibTeX, whose entries begin like @book{key,"
        raise error_at(source.line(0), "this holds no BibTeX entry", fix)
    macros, works, line, position = dict(Parser().macros), [], 0, 0
    for start, end in zip(starts, [*(found.start() for found in starts[1:]), len(text)], strict=False):
        line, position = line + text.count("\n", position, start.start()), start.start()
        if start[1].lower() in ("comment", "preamble"):
            continue
        parser = Parser(macros=macros)
        entry = text[position:end]
        try:
            entries = parser.parse_string(entry[: max(entry.rfind("}"), entry.rfind(")")) + 1] or entry).entries
        except (PybtexError, RecursionError) as error:
            where = source.line(line + min((getattr(error, "lineno", None) or 1) - 1, entry.rstrip().count("\n")))
            reason = re.sub(r"^.*? in line \d+: ", "", str(error))
            fix = "write each field as name = {text}, with a comma between fields, and close every brace"
            raise error_at(where, f"the entry '{start[2]}' cannot be read: {reason}", fix) from None
        macros = dict(parser.macros)
        works += [_work(key, found, source.line(line)) for key, found in entries.items()]
    return works


def _work(key: str, entry: Any, where: Location) -> Work:
    authors, editors = ([_name(person) for person in entry.persons.get(role, ())] for role in ("author", "editor"))
    fields = {name.lower(): value for name, value in entry.fields.items() if value.strip()}
    return Work(key, entry.type, fields, authors, editors, where)


def _name(person: Any) -> str:
    given = [*person.first_names, *person.middle_names]
    name = " ".join([*given, *person.prelast_names, *person.last_names])
    return ", ".join([name, *person.lineage_names])


def entry_text(work: Work, language: Language, maths: Callable[[str, Location], Inline]) -> Text:
    """A. Author and B. Author, “Title”, *Journal* **12** (3), 45–67 (2020). doi:…"""

    def words(*names: str) -> Text:
        typed = next((work.fields[name] for name in names if name in work.fields), "")
        return list(_decoded(typed, lambda latex: maths(latex, work.location)))

    def phrase(key: str, text: Text) -> Text:
        before, _, after = language[f"bibliography.{key}"].partition("{text}")
        return [before, *text, after] if text else []

    title, within = words("title"), words(*_PARTS_OF_A_WORK)
    if subtitle := words("subtitle"):
        title += [": ", *subtitle]
    editors = phrase("editors", _names(work.editors, language))
    parts = [_names(work.authors, language) or editors]
    parts.append(phrase("title", title) if within else [Styled("em", title)] * bool(title))
    volume, number, pages = words("volume"), words("number", "issue"), words("pages", "eid")
    if within and "booktitle" not in work.fields:
        issue: Text = [" (", *number, ")"] if number else []
        parts += [[Styled("em", within), " " * bool(volume), *[Styled("strong", volume)] * bool(volume), *issue], pages]
    else:
        parts += [phrase("in", [Styled("em", within)] * bool(within)), editors if work.authors else []]
        edition = words("edition")
        parts.append(
            phrase("edition", _ordinal(edition, language))
            if re.fullmatch(r"\w+\.?", "".join(map(str, edition)))
            else edition
        )
        thesis = [language[f"bibliography.{work.kind}"]] if work.kind in ("phdthesis", "mastersthesis") else []
        parts += [
            phrase("version", words("version")),
            words("series"),
            phrase("volume", volume),
            words("type") or list(thesis),
            number,
        ]
        parts += [words(name) for name in ("howpublished", "publisher", "school", "institution", "organization")]
        parts += [words("address", "location"), phrase("chapter", words("chapter")), phrase("pages", pages)]
    text: Text = []
    for part in filter(None, parts):
        text += [", ", *part] if text else part
    year = words("year") or list(re.findall(r"^\d{4}", work.fields.get("date", "")))
    text = [*(text or [work.key]), *([" (", *year, ")"] if year else []), "."]
    for note in filter(None, (words("note"), words("addendum"))):
        text += [" ", *note, "." * (not str(note[-1]).endswith("."))]
    return [part for part in [*text, *_address(work), *phrase("visited", words("urldate"))] if part != ""]


def _ordinal(edition: Text, language: Language) -> Text:
    typed = "".join(map(str, edition))
    if not typed.isdigit():
        return edition
    endings = language["bibliography.ordinals"].split()
    last = int(typed[-2:])
    return [typed + endings[last % 10 if last % 10 < len(endings) and not 10 < last < 20 else 0]]


def _address(work: Work) -> Text:
    doi, url, eprint = (re.sub(r"^\\url|[\\{}\s]", "", work.fields.get(name, "")) for name in ("doi", "url", "eprint"))
    if doi := re.sub(r"^(?:https?://(?:dx\.)?doi\.org/|doi:)", "", doi):
        return [" ", Styled("link", [f"doi:{doi}"], f"https://doi.org/{doi}")]
    if url:
        return [" ", _link(url)]
    is_arxiv = "arxiv" in (work.fields.get("archiveprefix", "") + work.fields.get("eprinttype", "")).lower()
    return [" ", Styled("link", [f"arXiv:{eprint}"], f"https://arxiv.org/abs/{eprint}")] if eprint and is_arxiv else []


def _link(url: str) -> Inline:
    return Styled("link", [url], url) if re.match("https?://", url) else url


def _names(names: list[str], language: Language) -> Text:
    shown = ["".join(map(str, _decoded(name, str))) for name in names if name != "others"]
    if len(shown) > _MOST_AUTHORS or len(shown) < len(names):
        return [", ".join(shown[:3]) + " et al."]
    return [f" {language['words.and']} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))] if shown else []


_ACCENTS = dict(
    zip("`'^~=u.\"rHvck", "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328", strict=True)
)
_LETTERS = {"ss": "ß", "o": "ø", "O": "Ø", "l": "ł", "L": "Ł", "ae": "æ", "AE": "Æ", "oe": "œ", "OE": "Œ", "aa": "å",
            "AA": "Å", "i": "ı", "LaTeX": "LaTeX", "TeX": "TeX", "textendash": "–", "textemdash": "—", "ldots": "…",
            "dots": "…", "textregistered": "®", "texttrademark": "™", "textquotesingle": "'", "textdegree": "°",
            "textbar": "|", "textquoteright": "’", "textunderscore": "_", "S": "§"}  # fmt: skip
_FACES = re.compile(r"\\(?:text(?:it|bf|rm|sc|tt|sf|up|normal)?|emph|mbox|em|it|bf|sc|rm|relax|enquote)(?![A-Za-z]) ?")


def accented(latex: str) -> str:
    """LaTeX's accents and special letters as characters."""
    latex = re.sub(
        r"""\\([`'^~=."]|[urHvck](?![A-Za-z])) ?(?:\{\\?([A-Za-z])\}|\\([ij])\b ?|([A-Za-z]))""",
        lambda found: (found[2] or found[3] or found[4]) + _ACCENTS[found[1]],
        latex,
    )
    latex = re.sub(r"\\([A-Za-z]+)(?:\{\}| )?", lambda found: _LETTERS.get(found[1], found[0]), latex)
    return unicodedata.normalize("NFC", latex)


def _decoded(latex: str, maths: Callable[[str], Inline]) -> Iterator[Inline]:
    """A field's text. A command that is not known goes to `maths`, which sets it or warns of it."""
    pieces = re.split(r"(?<!\\)\$([^$]+)\$|\\url\{([^{}]*)\}|(https?://[^\s{}]*[^\s{}.,;])", latex)
    for index, piece in enumerate(pieces):
        if piece and index % 4:
            yield maths(piece) if index % 4 == 1 else _link(piece.replace("\\", ""))
        elif piece:
            parts = re.split(r"(\\[A-Za-z]+(?:\{[^{}]*\})*)", _FACES.sub("", accented(piece)))
            yield from (maths(part) if odd % 2 else _plain(part) for odd, part in enumerate(parts) if part)


def _plain(latex: str) -> str:
    for typed, meant in (
        ("---", "—"),
        ("--", "–"),
        ("``", "“"),
        ("''", "”"),
        ("~", "\u00a0"),
        (r"\,", "\u00a0"),
        (r"\-", ""),
    ):
        latex = latex.replace(typed, meant)
    return re.sub(r"\\(.)|[{}]", lambda found: found[1] or "", latex)
