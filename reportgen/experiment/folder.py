"""The only door to users' files. Nothing outside the experiment's folder is read unless its owner says so.

Windows and macOS take names that differ in case or Unicode form for one file, so they are one file here on any system.
"""

from __future__ import annotations

import posixpath
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path

from reportgen import limits
from reportgen.archives import Archive
from reportgen.errors import InputError, nearest

ALLOW_OUTSIDE = "; or, if the experiment file is your own, pass --allow-outside"
LISTED_FILES = 20_000
_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")  # macOS puts U+202F in screenshots' names
_JOINERS = re.compile("[\u200c\u200d]")  # part of Persian words and of emoji
_HIDDEN = (".", "~$", "__MACOSX")  # what systems and office programs leave behind


class Folder(ABC):
    """The files that an experiment may read.

    `used` holds every file that was read, by the name it has in the experiment file.
    """

    def __init__(self) -> None:
        self.used: dict[str, bytes] = {}

    def read(self, name: str, limit: int) -> bytes:
        name = normal_name(name)
        if name not in self.used:
            if sum(map(len, self.used.values())) > limits.ALL_FILES_BYTES:
                megabytes = limits.ALL_FILES_BYTES // limits.MEGABYTE
                raise InputError(
                    f"the experiment's files add up to more than {megabytes} MB", "use fewer or smaller ones"
                )
            self.used[name] = self.fetch(name, limit)
        if len(self.used[name]) > limit:
            raise too_large(name, limit)
        return self.used[name]

    @abstractmethod
    def fetch(self, name: str, limit: int) -> bytes: ...

    def label(self, name: str) -> str:
        """How messages name the file."""
        return name

    def listing(self, below: str = "", depth: int = 1) -> list[str]:
        """The sorted names, as `read` takes them, of the files at most `depth` levels below a subfolder.

        Each begins with `below` as it is spelled here. Hidden files are left out, and a missing subfolder is empty.
        """
        below = normal_name(below)
        found = list(islice(self.names_below(below, depth), LISTED_FILES + 1))
        if len(found) > LISTED_FILES:
            raise InputError(f"'{below}' holds more than {LISTED_FILES:,} files", "give the data a folder of their own")
        return sorted(
            posixpath.normpath(posixpath.join(below, name))
            for name in found
            if name.count("/") < depth and not any(part.startswith(_HIDDEN) for part in name.split("/"))
        )

    def names_below(self, below: str, depth: int) -> Iterable[str]:
        """The files under `below`, relative to it. They may lie deeper than `depth`."""
        return names_under(below, self.used)


class DiskFolder(Folder):
    def __init__(self, root: Path, allow_outside: bool = False) -> None:
        super().__init__()
        self.root = root
        self.allow_outside = allow_outside
        self.asked: set[Path] = set()  # missing files too: a preview waits for them

    def label(self, name: str) -> str:
        return str(self.root / normal_name(name))

    def has(self, name: str) -> bool:
        path = self._find(normal_name(name))
        self.asked.add(path)
        return path.is_file()

    def fetch(self, name: str, limit: int) -> bytes:
        try:
            path = self._permitted(name)
            if not path.is_file():  # which also keeps pipes and devices out
                self.asked.add(path.parent)  # it may arrive under another spelling
                siblings = path.parent.iterdir() if path.parent.is_dir() else ()
                raise missing(name, (sibling.name for sibling in siblings))
            if path.stat().st_size > limit:
                raise too_large(name, limit)
            return path.read_bytes()
        except (OSError, RuntimeError) as error:
            raise unreadable(name, error) from None

    def names_below(self, below: str, depth: int) -> Iterator[str]:
        try:
            yield from self._walk(self._permitted(below), depth)
        except (OSError, RuntimeError) as error:
            raise unreadable(below, error) from None

    def _walk(self, directory: Path, depth: int) -> Iterator[str]:
        self.asked.add(directory)
        for entry in directory.iterdir() if directory.is_dir() else ():
            if entry.is_file():  # `fetch` refuses a link that leads out
                yield entry.name
            elif depth > 1 and entry.is_dir() and not entry.is_symlink() and not entry.name.startswith(_HIDDEN):
                yield from (f"{entry.name}/{name}" for name in self._walk(entry, depth - 1))

    def _permitted(self, name: str) -> Path:
        if not self.allow_outside and leaves_folder(name):
            raise outside(name)
        path = self._find(name)
        if not self._within_reach(path):
            raise outside(name)
        self.asked.add(path)
        return path

    def _within_reach(self, path: Path) -> bool:
        return self.allow_outside or path.resolve().is_relative_to(self.root.resolve())

    def _find(self, name: str) -> Path:
        """The real path of `name`, each step of which may be spelled another way on the disk."""
        path = self.root
        for part in Path(name).parts:
            if not (path / part).exists() and path.is_dir() and self._within_reach(path):
                spellings = [entry.name for entry in path.iterdir() if folded(entry.name) == folded(part)]
                path /= only_spelling(name, spellings) or part
            else:
                path /= part
        return path.resolve()


class ArchiveFolder(Folder):
    """One folder of an archive: a student's in a class's zip, or the files embedded in a report."""

    def __init__(self, archive: Archive, prefix: str = "") -> None:
        super().__init__()
        self.archive = archive
        self.prefix = prefix

    @cached_property
    def _own(self) -> list[str]:
        return [member.removeprefix(self.prefix) for member in self.archive.members if member.startswith(self.prefix)]

    def fetch(self, name: str, limit: int) -> bytes:
        # Without a prefix, a name that leads out can only be a member's, as in a report built with --allow-outside.
        if self.prefix and leaves_folder(name):
            raise outside(name)
        found: str | None = name
        if self.prefix + name not in self.archive.members:
            wanted = folded(name)
            found = only_spelling(name, [own for own in self._own if folded(own) == wanted])
        if found is None:
            raise outside(name) if leaves_folder(name) else missing(name, self._own)
        if self.archive.size(self.prefix + found) > limit:
            raise too_large(name, limit)
        return self.archive.read(self.prefix + found)

    def names_below(self, below: str, depth: int) -> Iterable[str]:
        found = names_under(below, self._own)
        if leaves_folder(below) and (self.prefix or not found):
            raise outside(below)
        return found


def normal_name(name: str) -> str:
    if not _JOINERS.sub("", _SPACES.sub(" ", name)).isprintable() or len(name) > 500:
        raise InputError("this is not a file name", "check it for stray characters")
    return posixpath.normpath(name.replace("\\", "/"))


def composed(name: str) -> str:
    """The name as a keyboard types it: composed letters and plain spaces."""
    return unicodedata.normalize("NFC", _SPACES.sub(" ", name))


def folded(name: str) -> str:
    """What all spellings of one file's name have in common."""
    # Not casefold: Maße.csv and Masse.csv are two files on Windows.
    return composed(name).lower()


def only_spelling(name: str, spellings: Iterable[str]) -> str | None:
    first, *others = sorted(spellings) or [""]
    if others:
        raise InputError(
            f"'{name}' could be '{first}' or '{others[0]}'", "write the name exactly, or rename one of the two"
        )
    return first or None


def names_under(below: str, names: Iterable[str]) -> list[str]:
    """Those of `names` that lie in the subfolder, relative to it."""
    if below == ".":
        return [name for name in names if not leaves_folder(name)]
    levels = below.count("/") + 1
    by_folder: dict[str, list[str]] = {}
    for name in names:
        *folders, rest = name.split("/", levels)
        if len(folders) == levels and folded("/".join(folders)) == folded(below):
            by_folder.setdefault("/".join(folders), []).append(rest)
    return by_folder.get(below) or by_folder.get(only_spelling(below, by_folder) or "", [])


def leaves_folder(name: str) -> bool:
    return bool(re.match(r"/|\.\.(/|$)|\w+:", name))


def outside(name: str) -> InputError:
    return InputError(f"'{name}' lies outside the experiment's folder", "copy it into that folder" + ALLOW_OUTSIDE)


def missing(name: str, present: Iterable[str]) -> InputError:
    similar = nearest(posixpath.basename(name), present)
    fix = f"did you mean '{similar}'?" if similar else "check its name and folder"
    return InputError(f"there is no file '{name}'", fix)


def unreadable(name: str, error: Exception) -> InputError:
    reason = getattr(error, "strerror", "") or "its links form a loop"
    return InputError(f"'{name}' cannot be read: {reason}", "close it in other programs, and try again")


def too_large(name: str, limit: int) -> InputError:
    return InputError(f"'{name}' is larger than {limit // limits.MEGABYTE} MB", "keep only the part that is needed")
