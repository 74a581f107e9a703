"""What tells that a file has been saved."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

Stamps = dict[Path, tuple[int, int, int] | None]


def stamps(files: Iterable[Path]) -> Stamps:
    """Each file's time, size and inode; None for one that is missing."""
    found: Stamps = dict.fromkeys(files)
    for file in found:
        with suppress(OSError):
            status = file.stat()
            found[file] = status.st_mtime_ns, status.st_size, status.st_ino
    return found
