"""Errors and warnings that point at a place in a user's file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

_EXCERPT_WIDTH = 120


@dataclass(frozen=True, slots=True)
class Location:
    """Lines and columns count from 1; 0 means unknown. `text` is that line, shown under a message."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column or 1}" if self.line else self.file

    def excerpt(self) -> list[str]:
        """The line, cut to the neighbourhood of the column, and a caret under it."""
        if not self.text.strip():
            return []
        start = max(0, self.column - _EXCERPT_WIDTH * 2 // 3) if len(self.text) > _EXCERPT_WIDTH else 0
        shown = printable(self.text[start : start + _EXCERPT_WIDTH].rstrip())
        caret = [" " * (self.column - 1 - start) + "^"] if self.column else []
        return [shown, *caret]


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong, and a way to put it right."""

    location: Location
    message: str
    fix: str = ""

    def __str__(self) -> str:
        lines = [printable(f"{self.location}: {self.message}")]
        lines += [f"    {line}" for line in self.location.excerpt()]
        if self.fix:
            lines.append(f"  Fix: {printable(self.fix)}")
        return "\n".join(lines)


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning: the result stands, but its author should look. Mere `advice` never fails --strict."""

    code: str
    message: str
    location: Location
    advice: bool = False

    def __str__(self) -> str:
        label = "advice" if self.advice else "warning"
        return printable(f"{self.location}: {label}: {self.message} [{self.code}]")


class ExperimentError(Exception):
    """Bad input. `problems` holds every independent fault that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.problems))


class InputError(ValueError):
    """Bad input met by code that knows nothing of files; `located` supplies the place."""

    def __init__(self, message: str, fix: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.fix = fix


def error_at(location: Location, message: str, fix: str = "") -> ExperimentError:
    return ExperimentError(Problem(location, message, fix))


@contextmanager
def located(location: Location, subject: str = "") -> Iterator[None]:
    """Turn an InputError into an ExperimentError at `location`."""
    try:
        yield
    except InputError as error:
        message = f"{subject}: {error.message}" if subject else error.message
        raise error_at(location, message, error.fix) from None


class Problems:
    """Collects independent faults, so that one run reports them all."""

    def __init__(self) -> None:
        self.found: list[Problem] = []

    @contextmanager
    def collect(self) -> Iterator[None]:
        try:
            yield
        except ExperimentError as error:
            self.found += error.problems

    def add(self, location: Location, message: str, fix: str = "") -> None:
        self.found.append(Problem(location, message, fix))

    def raise_any(self) -> None:
        if self.found:
            unique = dict.fromkeys(self.found)
            raise ExperimentError(*sorted(unique, key=lambda p: (p.location.file, p.location.line)))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` most likely misspells."""
    options = list(choices)
    same_letters = [option for option in options if option.casefold() == word.casefold()]
    matches = same_letters or get_close_matches(word[:80], options, n=1, cutoff=0.6)
    return matches[0] if matches else None


def suggest(word: str, choices: Iterable[str], otherwise: str = "use one of") -> str:
    """A fix for a misspelling: the nearest choice, or else the list."""
    options = list(choices)
    if match := nearest(word, options):
        return f"did you mean '{match}'?"
    listed = ", ".join(options[:30]) + (", …" if len(options) > 30 else "")
    return f"{otherwise}: {listed}" if options else ""


def printable(text: str) -> str:
    """Users' text must not steer the terminal, so control characters become spaces."""
    return (
        text
        if text.replace("\n", "").isprintable()
        else "".join(c if c.isprintable() or c == "\n" else " " for c in text)
    )
