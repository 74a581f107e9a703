"""Changes to `review.yaml` that lose nothing: not another tab's points, nor what was typed into the file by hand."""

from __future__ import annotations

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from reportgen.errors import ExperimentError, Location, error_at
from reportgen.grading.review.reading import Entry, Review, parse_review, read_review

_THREADS = threading.Lock()


def change_review(path: Path, change: Callable[[Review], Review]) -> None:
    """Reads the file as it is now, and writes what `change` makes of it: whole, or not at all."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _locked(path):
            old = read_review(path)
            if (new := change(old)) != old:
                _replace(path, _text_of(new, old, str(path)).encode())
    except OSError as error:
        fix = "close it in other programs, and check the folder's permissions and the free space"
        raise error_at(Location(str(path)), f"this file cannot be written: {error.strerror}", fix) from None


def storable(text: str) -> str:
    """Typed text as the file will give it back: without control characters, or spaces at the ends of lines."""
    lines = ("".join(c if c.isprintable() else " " for c in line).rstrip() for line in text.splitlines())
    return "\n".join(lines).strip()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Against other threads and other processes. The system lifts such a lock when its process dies."""
    with _THREADS, path.with_name(f".{path.name}.lock").open("ab") as lock:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            with suppress(OSError):  # some network drives have no locks
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _replace(path: Path, content: bytes) -> None:
    target = path.resolve()
    draft = target.with_name(f".{target.name}.part")
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(target)


def _text_of(new: Review, old: Review, file: str) -> str:
    """The old text with only the changed entries rewritten. Where its layout does not allow that, all anew."""
    whole = ["format: 1", *_remarks(new), "students:"]
    whole += [line for key, entry in new.students.items() for line in _entry(key, entry, "  ")]
    for lines in (_edited(new, old) if "students" in old.places else [], whole):
        text = "\n".join(lines).rstrip("\n") + "\n"
        with suppress(ExperimentError):
            if lines and parse_review(text, file) == new:
                return text
    raise error_at(Location(file), "this text cannot be saved as it is", "leave out its unusual characters")


def _edited(new: Review, old: Review) -> list[str]:
    lines = old.text.split("\n")
    indent = " " * next((entry.location.column - 1 for entry in old.students.values()), 2)
    end = _block(lines, old.places["students"]).stop
    added = [line for key, one in new.students.items() if key not in old.students for line in _entry(key, one, indent)]
    edits = [(range(end, end), added)]
    for key, entry in old.students.items():
        if new.students[key] != entry:
            rows = _block(lines, entry.location)
            notes = [line for line in lines[rows.start : rows.stop] if _is_note(line, entry)]
            first, *rest = _entry(key, new.students[key], indent)
            aside = re.search(r""":(\s+#[^"']*)$""", lines[rows.start])
            edits.append((rows, [first + (aside[1] if aside else ""), *notes, *rest]))
    if new.remarks != old.remarks:
        before = old.places["students"].line - 1
        edits.append(
            (_block(lines, old.places["remarks"]) if "remarks" in old.places else range(before, before), _remarks(new))
        )
    for rows, replacement in sorted(edits, key=lambda edit: (edit[0].start, edit[0].stop), reverse=True):
        lines[rows.start : rows.stop] = replacement
    return lines


def _is_note(line: str, entry: Entry) -> bool:
    return line.lstrip().startswith("#") and line.strip() not in entry.comment


def _block(lines: list[str], key: Location) -> range:
    """The rows of a key and its value."""
    end = key.line
    for row in range(key.line, len(lines)):
        text = lines[row].lstrip()
        if text and (len(lines[row]) - len(text) >= key.column or text.startswith("- ")):
            end = row + 1
        elif text and not text.startswith("#"):
            break
    return range(key.line - 1, end)


def _remarks(review: Review) -> list[str]:
    return ["remarks:", *(line for r in review.remarks for line in _prose("-", r, "  "))] if review.remarks else []


def _entry(key: str, entry: Entry, indent: str) -> list[str]:
    inner = indent + "  "
    lines = [f"{indent}{_quoted(key)}:"]
    if entry.points:
        names = {rule: rule if re.fullmatch(r"[^\W\d][\w.]*", rule) else _quoted(rule) for rule in entry.points}
        lines.append(f"{inner}points: {{{', '.join(f'{names[r]}: {p:.15g}' for r, p in entry.points.items())}}}")
    if entry.comment:
        lines += _prose("comment:", entry.comment, inner)
    if entry.work:
        lines.append(f"{inner}work: {_quoted(entry.work)}")
    return lines


def _prose(lead: str, text: str, indent: str) -> list[str]:
    """A literal block, in which no character means anything to YAML."""
    return [f"{indent}{lead} |-", *(f"{indent}  {line}" if line else "" for line in text.split("\n"))]


def _quoted(text: str) -> str:
    return f'"{text}"' if not re.search(r'["\\]', text) else "'" + text.replace("'", "''") + "'"
