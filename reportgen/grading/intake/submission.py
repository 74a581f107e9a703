"""One submission: where its files lie, and how it is opened."""

from __future__ import annotations

import hashlib
import os
import posixpath
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from reportgen import limits
from reportgen.archives import Archive
from reportgen.errors import InputError
from reportgen.experiment.folder import (
    ArchiveFolder,
    DiskFolder,
    Folder,
    folded,
    leaves_folder,
    missing,
    names_under,
    only_spelling,
    outside,
)
from reportgen.grading.student import Student
from reportgen.report.embedded_sources import unpack

EXPERIMENTS = (".yaml", ".yml", ".yaml.txt", ".yml.txt")  # Notepad adds its own ending
REPORTS = (".pdf", ".html", ".htm", ".docx")
_MOST_LISTED = 10


@dataclass(frozen=True)
class HandedFile:
    """A file under the name that its student gave it. `members` lead from the archive at `path` inwards.

    One that is not `listed` is only another name for a file that is.
    """

    name: str
    path: Path
    members: tuple[str, ...] = ()
    listed: bool = True

    def read(self, limit: int) -> bytes:
        if self.members:
            return ArchiveFolder(archive_at(self.path, self.members[:-1])).read(self.members[-1], limit)
        with suppress(OSError):  # an ordinary file needs none of the folder's slow search for links that lead out
            if stat.S_ISREG((status := self.path.lstat()).st_mode) and status.st_size <= limit:
                return self.path.read_bytes()
        return DiskFolder(self.path.parent).read(self.path.name, limit)

    def inside(self) -> list[HandedFile]:
        """The files in this zip."""
        return [HandedFile(n, self.path, (*self.members, n)) for n in archive_at(self.path, self.members).members]


@dataclass(frozen=True)
class Submission:
    """One experiment that was handed in.

    `members` lead from the archive at `path` inwards. `name` is the short form; a `fault` makes it an error row.

    From a platform's download it has a `student`, and `handed` holds all that student's files. `chosen` is the name
    among them of the one that counts; `spares` are further reports to try, and `passed_over` further experiments.
    """

    path: Path
    members: tuple[str, ...] = ()
    name: str = ""
    fault: str = ""
    student: Student | None = None
    team: str = ""
    copy: str = ""  # tells apart the rows of those who handed in one file together
    handed: tuple[HandedFile, ...] = ()
    chosen: str = ""
    spares: tuple[HandedFile, ...] = ()
    passed_over: tuple[str, ...] = ()

    @property
    def file(self) -> str:
        return "/".join([self.path.as_posix(), *self.members]) + self.copy

    @property
    def files(self) -> list[HandedFile]:
        """What was handed in, as far as it is known to be this student's."""
        own = HandedFile(self.members[-1] if self.members else self.path.name, self.path, self.members)
        return [file for file in self.handed if file.listed] if self.student else [own]

    def open(self) -> tuple[Folder, str]:
        """The folder that it may read from, and the experiment file's name there."""
        if self.fault:
            raise InputError(self.fault)
        last = self.members[-1] if self.members else self.path.name
        if has_ending(last, REPORTS):
            return self._open_report(HandedFile(last, self.path, self.members))
        if any(file.name == self.chosen for file in self.handed):
            below, name = posixpath.split(self.chosen)
            return StudentFolder(self.handed, below, self.handed), name
        if self.members:
            prefix, name = posixpath.split(last)
            if self.student:
                return StudentFolder(HandedFile("", self.path, self.members[:-1]).inside(), prefix, self.handed), name
            return ArchiveFolder(archive_at(self.path, self.members[:-1]), prefix and prefix + "/"), name
        return DiskFolder(self.path.parent), last

    def _open_report(self, report: HandedFile) -> tuple[Folder, str]:
        try:
            return unpack(report.read(limits.REPORT_BYTES))
        except InputError as error:
            for spare in self.spares:
                with suppress(InputError):
                    return unpack(spare.read(limits.REPORT_BYTES))
            if not self.student:
                raise
            raise InputError(f"{nothing_readable(self.files)}; {error.message}", error.fix) from None

    def digest(self, read: Iterable[bytes]) -> str:
        """Stands for the work, whatever its files are called and however they are packed. `read` is what was used."""
        parts = set() if self.student else {hashlib.sha256(content).digest() for content in read}
        for file in () if parts else self.files:
            with suppress(InputError):
                parts.add(hashlib.sha256(file.read(limits.REPORT_BYTES)).digest())
        return hashlib.sha256(b"".join(sorted(parts))).hexdigest()[:16]


class StudentFolder(Folder):
    """A student's files in a platform's download, without the platform's prefixes.

    A file that is not where the experiment says is looked for in all that this student has `handed` in.
    """

    def __init__(self, files: Iterable[HandedFile], below: str, handed: Sequence[HandedFile]) -> None:
        super().__init__()
        self.handed = handed
        prefix = below and below + "/"
        self.files = {file.name.removeprefix(prefix): file for file in files if file.name.startswith(prefix)}

    def fetch(self, name: str, limit: int) -> bytes:
        if leaves_folder(name):
            raise outside(name)
        # A platform that takes loose files drops the folders in which they lay.
        for wanted in (name, posixpath.basename(name)):
            alike = [wanted] if wanted in self.files else [own for own in self.files if folded(own) == folded(wanted)]
            if found := only_spelling(name, alike):
                return self.files[found].read(limit)
        for files in self._elsewhere():
            alike = [own for own in files if folded(f"/{own}").endswith(folded(f"/{name}"))]
            if found := only_spelling(name, alike):
                return files[found].read(limit)
        for report in (file for file in self.handed if has_ending(file.name, REPORTS)):
            with suppress(InputError):
                return unpack(report.read(limits.REPORT_BYTES))[0].read(name, limit)
        raise missing(name, self.files)

    def _elsewhere(self) -> Iterator[dict[str, HandedFile]]:
        """The loose files, then those in zips."""
        yield {file.name: file for file in self.handed if file.listed}
        packed: dict[str, HandedFile] = {}
        for archive in (file for file in self.handed if file.listed and has_ending(file.name, (".zip",))):
            with suppress(InputError):
                if archive.members or not archive.path.is_symlink():
                    packed |= {f"{archive.name}/{file.name}": file for file in archive.inside()}
        yield packed

    def names_below(self, below: str, depth: int) -> Iterable[str]:
        if leaves_folder(below):
            raise outside(below)
        listed = [name for name, file in self.files.items() if file.listed]
        return names_under(below, listed) or [name for name in listed if "/" not in name]


def nothing_readable(files: Iterable[HandedFile]) -> str:
    names = [file.name for file in files]
    listed = ", ".join(names[:_MOST_LISTED]) + (", …" if names[_MOST_LISTED:] else "")
    return f"no experiment file was handed in, only {listed}" if names else "no file was handed in"


def has_ending(name: str, endings: tuple[str, ...]) -> bool:
    return name.lower().endswith(endings)


def archive_at(path: Path, members: tuple[str, ...]) -> Archive:
    """Each process opens its own, since forked ones would share a position in the file."""
    return _archive(path, members, os.getpid())


def forget_archives() -> None:
    _archive.cache_clear()


@lru_cache(maxsize=limits.ARCHIVE_DEPTH)
def _archive(path: Path, members: tuple[str, ...], process: int) -> Archive:
    if not members:
        return Archive(path)
    return Archive(ArchiveFolder(_archive(path, members[:-1], process)).read(members[-1], limits.REPORT_BYTES))
