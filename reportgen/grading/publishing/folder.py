"""The folder of a class's results, which remembers what was written into it."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from reportgen.grading.review.applying import History
from reportgen.output import write_files

GRADEBOOK = "gradebook.csv"
_RECORD = ".reportgen.json"
_PAGE = re.compile(r"feedback/[A-Za-z0-9-]+\.html")


class ResultsFolder:
    """`written` holds the digest of each file that the last run wrote, and `history` what it knew of each student."""

    def __init__(self, path: Path) -> None:
        self.path = path
        record: Any = {}
        with suppress(OSError, ValueError):
            record = json.loads((path / _RECORD).read_bytes())
        self.written: dict[str, str] = _texts(record.get("written") if isinstance(record, dict) else None)
        students = record.get("students") if isinstance(record, dict) else None
        self.history: History = {k: _texts(v) for k, v in students.items()} if isinstance(students, dict) else {}

    def write(self, files: Mapping[str, bytes], history: History, inputs: Iterable[Path]) -> Path | None:
        """Writes the files, and removes the pages that it wrote before and that are now outdated.

        A gradebook that was edited by hand is kept under another name, which is returned.
        """
        digests = {name: _digest(content) for name, content in files.items()}
        record = json.dumps({"format": 1, "written": digests, "students": history}, indent=1).encode()
        contents = {self.path / name: content for name, content in {**files, _RECORD: record}.items()}
        kept, old = None, self._content(GRADEBOOK)
        if old is not None and self.written.get(GRADEBOOK, _digest(old)) != _digest(old):
            kept = self.path / f"gradebook-edited-{_digest(old)[:6]}.csv"
            contents = {kept: old} | contents
        write_files(contents, inputs)
        for name in self.written.keys() - files.keys():
            if _PAGE.fullmatch(name) and _digest(self._content(name) or b"") == self.written[name]:
                with suppress(OSError):
                    (self.path / name).unlink()
        return kept

    def _content(self, name: str) -> bytes | None:
        with suppress(OSError):
            return (self.path / name).read_bytes() if (self.path / name).is_file() else None
        return None


def _texts(found: object) -> dict[str, str]:
    return {key: text for key, text in found.items() if isinstance(text, str)} if isinstance(found, dict) else {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
