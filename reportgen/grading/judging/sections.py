"""Which sections a student has written, under `text` or as headings of an own report."""

from __future__ import annotations

import re

from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.sections.text import TEXT_SECTIONS
from reportgen.notation.language import LANGUAGES, language

_HIDDEN = re.compile(r"<!--.*?-->", re.S)
_FENCED = re.compile(r"^ {0,3}(```+|~~~+).*?^ {0,3}\1", re.S | re.M)
_HEADING = re.compile(r"^ {0,3}(#{1,6}) +(.*)$|^(\S.*)\n {0,3}(=+|-{2,}) *$|^\\((?:sub)*)section\*?\{(.*)$", re.M)
_LABEL = re.compile(r"(?:#|\\label\{)sec[-:]([\w-]+)")
_PLACED = re.compile(r"\{\{\s*section\s+(\w+)\s*\}\}")


def is_written(section: str, experiment: Experiment) -> bool:
    """Whether a key of `text`, or any other heading, has words under it."""
    if _has_text(section, experiment):
        return True
    if not experiment.report:
        return False
    titles = [section]
    if section in TEXT_SECTIONS.keys:
        titles += [language(code)[f"section.{section}"] for code in LANGUAGES]
    # Code stays in its section's body, but its comments are no headings.
    text = _FENCED.sub("code", _HIDDEN.sub("", experiment.report.text))
    headings = list(_HEADING.finditer(text))
    for index, heading in enumerate(headings):
        words = heading[2] or heading[3] or heading[6] or ""
        names = [re.sub(r"\{[#.-].*\}|\\label.*", "", words), *_LABEL.findall(words)]
        if any(_stems(title) in _stems(name) for title in titles for name in names):
            end = next((later.start() for later in headings[index + 1 :] if _level(later) <= _level(heading)), None)
            body = _HEADING.sub("", text[heading.end() : end])
            if _PLACED.sub(lambda placed: _content(placed[1], experiment), body).strip():
                return True
    return False


def _has_text(key: str, experiment: Experiment) -> bool:
    return key in experiment.text and bool(_HIDDEN.sub("", experiment.text[key].text).strip())


def _content(key: str, experiment: Experiment) -> str:
    return "" if key in TEXT_SECTIONS.keys and not _has_text(key, experiment) else key


def _level(heading: re.Match[str]) -> int:
    if heading[1]:
        return len(heading[1])
    return 1 + (heading[4].startswith("-") if heading[4] else heading[5].count("sub"))


def _stems(title: str) -> str:
    """Its words without their endings, so that "Aims and conclusion" holds both "Aim" and "Conclusions"."""
    words = re.findall(r"[^\W_]+", title.casefold())
    return " " + "".join(re.sub(r"(?<=...)(?:en|[aeios])$", "", word.removesuffix("s")) + " " for word in words)
