"""Find the submissions in files, folders and zip archives."""

from __future__ import annotations

import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path, PurePosixPath

from reportgen import limits
from reportgen.archives import Archive
from reportgen.errors import InputError
from reportgen.experiment.folder import ArchiveFolder, DiskFolder, Folder
from reportgen.experiment.sections.conventions import CONVENTIONS
from reportgen.report.embedded_sources import unpack

_EXPERIMENTS = (".yaml", ".yml")
_REPORTS = (".pdf", ".html", ".htm")
_SMALL = 4000  # bytes; a conventions file or a rubric is no larger
_NOT_EXPERIMENTS = re.compile(rb"^(quantities|fitted_points|jobs):", re.M)
OUTPUT_MARKS = {"gradebook.csv", "junit.xml"}


@dataclass(frozen=True)
class Submission:
    """One experiment that was handed in.

    `members` lead from the archive at `path` inwards. `name` is the short form; a `fault` makes it an error row.
    """

    path: Path
    members: tuple[str, ...] = ()
    name: str = ""
    fault: str = ""

    @property
    def file(self) -> str:
        return "/".join([self.path.as_posix(), *self.members])

    def open(self) -> tuple[Folder, str]:
        """The folder that it may read from, and the experiment file's name there."""
        if self.fault:
            raise InputError(self.fault)
        if self.members:
            prefix, name = posixpath.split(self.members[-1])
            folder: Folder = ArchiveFolder(_archive(self.path, self.members[:-1], os.getpid()), prefix and prefix + "/")
        else:
            folder, name = DiskFolder(self.path.parent), self.path.name
        return unpack(folder.read(name, limits.REPORT_BYTES)) if _is(name, _REPORTS) else (folder, name)


@lru_cache(maxsize=limits.ARCHIVE_DEPTH)
def _archive(path: Path, members: tuple[str, ...], process: int) -> Archive:
    """Each process opens its own, since forked ones would share a position in the file."""
    if not members:
        return Archive(path)
    return Archive(ArchiveFolder(_archive(path, members[:-1], process)).read(members[-1], limits.REPORT_BYTES))


def find_submissions(paths: Sequence[Path], leave_out: Collection[Path] = ()) -> list[Submission]:
    skipped = {path.resolve() for path in leave_out}
    _archive.cache_clear()
    found: dict[tuple[Path, tuple[str, ...]], Submission] = {}
    for path in paths:
        if path.is_dir():
            own = list(_in_folder(path, skipped))
        else:
            single = Submission(path.resolve() if path.is_symlink() else path, name=path.name)
            own = list(_in_archive(replace(single, name=""))) if _is(path.name, (".zip",)) else [single]
        for submission in own if path.resolve() not in skipped else ():
            name = submission.file if len(paths) > 1 else submission.name or path.name
            found.setdefault((submission.path.absolute(), submission.members), replace(submission, name=name))
    return list(found.values())


def _is(name: str, extensions: tuple[str, ...]) -> bool:
    return name.lower().endswith(extensions)


def _in_folder(root: Path, skipped: set[Path]) -> Iterator[Submission]:
    names = []
    for parent, folders, files in os.walk(root):
        here = Path(parent)
        folders[:] = [name for name in folders if not _is_hidden(name) and (here / name).resolve() not in skipped]
        if here != root and set(files) >= OUTPUT_MARKS:  # an earlier run's pages
            folders[:] = []
            continue
        names += [
            (here / name).relative_to(root).as_posix() for name in files if (here / name).resolve() not in skipped
        ]

    def start(name: str) -> bytes:
        return DiskFolder((root / name).parent).read(posixpath.basename(name), _SMALL)

    for name, fault in _choose(names, start):
        submission = Submission(root / name, name=name, fault=fault)
        if _is(name, (".zip",)) and (submission.path.is_symlink() or not submission.path.is_file()):
            yield replace(submission, fault="this archive is a link, or no ordinary file")
        else:
            yield from _in_archive(submission) if _is(name, (".zip",)) else [submission]


def _in_archive(outer: Submission) -> Iterator[Submission]:
    try:
        if len(outer.members) >= limits.ARCHIVE_DEPTH:
            raise InputError("archives are packed inside each other too deeply")
        archive = _archive(outer.path, outer.members, os.getpid())
    except InputError as error:
        yield replace(outer, fault=error.message)
        return
    chosen = _choose(list(archive.members), lambda name: ArchiveFolder(archive).read(name, _SMALL), bool(outer.name))
    inner = [name for name, _ in chosen if _is(name, (".zip",))]
    # Zips hardly shrink when packed again, so a far larger total is a bomb. Each is unpacked once to be listed.
    room = limits.REPORT_BYTES + 4 * sum(archive.members[name].compress_size for name in inner)
    if outer.members and len(chosen) > limits.SUBMISSIONS_IN_ONE:
        yield replace(outer, fault=f"this archive holds more than {limits.SUBMISSIONS_IN_ONE} submissions")
        return
    for name, fault in chosen:
        submission = Submission(outer.path, (*outer.members, name), posixpath.join(outer.name, name), fault)
        if name in inner and archive.size(name) <= limits.REPORT_BYTES and (room := room - archive.size(name)) < 0:
            yield replace(submission, fault="the archives in this one unpack to too much")
        else:
            yield from _in_archive(submission) if name in inner else [submission]
    if not chosen:
        yield replace(outer, fault="this archive holds no experiment file and no report")


def _is_hidden(name: str) -> bool:
    return any((part.startswith(".") and part != "..") or part == "__MACOSX" for part in name.split("/"))


def _choose(names: list[str], start: Callable[[str], bytes], one_student: bool = False) -> list[tuple[str, str]]:
    """Of a tree's files, those that are submissions; and, with a fault, each student's folder that has none."""
    folders: dict[str, list[str]] = defaultdict(list)
    for name in sorted(names):
        if not _is_hidden(name):
            folders[posixpath.dirname(name)].append(name)
    experiments = {
        name for name in names if _is(name, _EXPERIMENTS) and not _is_hidden(name) and _is_experiment(name, start)
    }
    with_experiment = {posixpath.dirname(name) for name in experiments}
    top = posixpath.commonpath([f"x/{folder}" for folder in folders]).removeprefix("x").lstrip("/") if folders else ""
    chosen = []
    for folder, files in folders.items():
        stems = {PurePosixPath(name).stem for name in files if name in experiments}
        # In a student's folder, other files belong to the experiment. Side by side in a class's, they are others'.
        above = {str(parent) for parent in PurePosixPath(folder, "x").parents}
        owned = bool(above & (with_experiment - {top})) or (one_student and len(experiments) == 1)
        others = [n for n in files if _is(n, (*_REPORTS, ".zip")) and not owned and PurePosixPath(n).stem not in stems]
        chosen += [name for name in files if name in experiments] + others
    found = [(name, "") for name in chosen]
    if len(chosen) > one_student and not any(posixpath.dirname(name) == top for name in chosen):
        students = {
            _student(name, top) for files in folders.values() for name in files if posixpath.dirname(name) != top
        }
        empty = students - {_student(name, top) for name in chosen}
        found += [(folder, "this folder holds no experiment file and no report") for folder in empty]
    return sorted(found)


def _student(name: str, top: str) -> str:
    return posixpath.join(top, name.removeprefix(top).lstrip("/").partition("/")[0])


def _is_experiment(name: str, start: Callable[[str], bytes]) -> bool:
    """A course's conventions and a rubric are YAML too."""
    try:
        content = start(name)
    except InputError:
        return True
    keys = {key.decode() for key in re.findall(rb"^(?:\xef\xbb\xbf)?(\w+):", content, re.M)}
    return not (keys and keys <= {"conventions", *CONVENTIONS.keys}) and not _NOT_EXPERIMENTS.search(content)
