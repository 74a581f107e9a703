"""The only door to users' files. Nothing outside the experiment's folder is read unless its owner says so."""

from __future__ import annotations

import posixpath
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path

from reportgen import limits
from reportgen.archives import Archive
from reportgen.errors import InputError, nearest

ALLOW_OUTSIDE = "; or, if the experiment file is your own, pass --allow-outside"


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


class DiskFolder(Folder):
    def __init__(self, root: Path, allow_outside: bool = False) -> None:
        super().__init__()
        self.root = root
        self.allow_outside = allow_outside
        self.asked: set[Path] = set()  # missing files too: a preview waits for them

    def label(self, name: str) -> str:
        return str(self.root / normal_name(name))

    def has(self, name: str) -> bool:
        self.asked.add((self.root / normal_name(name)).resolve())
        return (self.root / normal_name(name)).is_file()

    def fetch(self, name: str, limit: int) -> bytes:
        try:
            path = (self.root / name).resolve()
            if not self.allow_outside and (leaves_folder(name) or not path.is_relative_to(self.root.resolve())):
                raise outside(name)
            self.asked.add(path)
            if not path.is_file():  # which also keeps pipes and devices out
                siblings = path.parent.iterdir() if path.parent.is_dir() else ()
                raise missing(name, (sibling.name for sibling in siblings))
            if path.stat().st_size > limit:
                raise too_large(name, limit)
            return path.read_bytes()
        except (OSError, RuntimeError) as error:
            reason = getattr(error, "strerror", "") or "its links form a loop"
            raise InputError(
                f"'{name}' cannot be read: {reason}", "close it in other programs, and try again"
            ) from None


class ArchiveFolder(Folder):
    """One folder of an archive: a student's in a class's zip, or the files embedded in a report."""

    def __init__(self, archive: Archive, prefix: str = "") -> None:
        super().__init__()
        self.archive = archive
        self.prefix = prefix

    def fetch(self, name: str, limit: int) -> bytes:
        # Without a prefix, a name that leads out can only be a member's, as in a report built with --allow-outside.
        if self.prefix + name not in self.archive.members or (self.prefix and leaves_folder(name)):
            own = (
                member.removeprefix(self.prefix) for member in self.archive.members if member.startswith(self.prefix)
            )
            raise outside(name) if leaves_folder(name) else missing(name, own)
        if self.archive.size(self.prefix + name) > limit:
            raise too_large(name, limit)
        return self.archive.read(self.prefix + name)


def normal_name(name: str) -> str:
    if not name.isprintable() or len(name) > 500:
        raise InputError("this is not a file name", "check it for stray characters")
    return posixpath.normpath(name.replace("\\", "/"))


def leaves_folder(name: str) -> bool:
    return bool(re.match(r"/|\.\.(/|$)|\w+:", name))


def outside(name: str) -> InputError:
    return InputError(f"'{name}' lies outside the experiment's folder", "copy it into that folder" + ALLOW_OUTSIDE)


def missing(name: str, present: Iterable[str]) -> InputError:
    similar = nearest(posixpath.basename(name), present)
    fix = f"did you mean '{similar}'?" if similar else "check its name and folder"
    return InputError(f"there is no file '{name}'", fix)


def too_large(name: str, limit: int) -> InputError:
    return InputError(f"'{name}' is larger than {limit // limits.MEGABYTE} MB", "keep only the part that is needed")
