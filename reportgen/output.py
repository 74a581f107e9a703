"""Writing files so that nothing is lost: never half a file, and never over an input."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from reportgen.errors import Location, error_at


def write_files(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Writes all the files, or none. All are written beside their places first, and only then moved into them."""
    protected = {_identity(path) for path in inputs} - {None}
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path in files:
            if _identity(path) in protected:
                raise error_at(Location(str(path)), "this is one of the input files", "choose another name with -o")
            if path.exists() and not path.is_file():
                raise error_at(Location(str(path)), "this is not an ordinary file", "choose another name with -o")
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{path.name[:100]}.{os.getpid()}.part")
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        fix = "close it in other programs, and check the folder's permissions and the free space"
        raise error_at(Location(str(path)), f"this file cannot be written: {error.strerror}", fix) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def create_files(files: Mapping[Path, bytes], fix: str) -> None:
    """Like `write_files`, but nothing that exists is replaced. A file that is already the same is left alone."""
    new = {}
    for path, content in files.items():
        if not os.path.lexists(path):
            new[path] = content
        elif not (path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content):
            raise error_at(Location(str(path)), "this file exists already, and is left as it is", fix)
    write_files(new)


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of a file: links, and other spellings on Windows and macOS."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
