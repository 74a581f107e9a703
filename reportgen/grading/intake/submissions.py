"""Find the submissions in files, folders and zip archives."""

from __future__ import annotations

import os
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from reportgen import limits
from reportgen.errors import InputError
from reportgen.experiment.folder import folded
from reportgen.experiment.sections.conventions import CONVENTIONS
from reportgen.grading.intake.deliveries import rows_of
from reportgen.grading.intake.platforms import Delivery, may_be_a_platforms, sort_by_student
from reportgen.grading.intake.submission import (
    EXPERIMENTS,
    REPORTS,
    HandedFile,
    Submission,
    archive_at,
    forget_archives,
    has_ending,
    nothing_readable,
)
from reportgen.report.embedded_sources import unpack

_SMALL = 40_000  # bytes; a conventions file or a rubric is no larger
_NOT_EXPERIMENTS = re.compile(rb"^(quantities|fitted_points|manual|students|jobs):", re.M)
OUTPUT_MARKS = {"gradebook.csv", "junit.xml"}


@dataclass
class _Tree:
    """A folder on the disk, or else the archive at `base`. `room` is what the archives in it may still unpack to."""

    base: Submission
    is_archive: bool = False
    room: int = 0

    def at(self, name: str, fault: str = "") -> Submission:
        base, short = self.base, posixpath.join(self.base.name, name)
        if self.is_archive:
            return Submission(base.path, (*base.members, name), short, fault)
        return Submission(base.path / name, name=short, fault=fault)

    def file(self, name: str, called: str = "", listed: bool = True) -> HandedFile:
        place = self.at(name)
        return HandedFile(called or name, place.path, place.members, listed)

    def opened(self, name: str) -> Iterator[Submission]:
        """The submission at that name, or those in it if it is an archive."""
        submission = self.at(name)
        if not has_ending(name, (".zip",)):
            yield submission
        elif not self.is_archive and (submission.path.is_symlink() or not submission.path.is_file()):
            yield replace(submission, fault="this archive is a link, or no ordinary file")
        else:
            size = archive_at(self.base.path, self.base.members).size(name) if self.is_archive else 0
            self.room -= size if size <= limits.REPORT_BYTES else 0
            if self.room < 0:
                yield replace(submission, fault="the archives in this one unpack to too much")
            else:
                yield from _in_archive(submission)


def find_submissions(
    paths: Sequence[Path], leave_out: Collection[Path] = (), one_student: bool = False
) -> list[Submission]:
    """One for each experiment; but one for each student of a learning platform's download."""
    skipped = {path.resolve() for path in leave_out}
    forget_archives()
    named = [path for path in paths if path.resolve() not in skipped]
    by_student, taken = _among_named(named, skipped)
    found: dict[object, Submission] = {}
    for submission in [
        *by_student,
        *(s for path in named if path not in taken for s in _at(path, skipped, one_student)),
    ]:
        if len(paths) > 1:
            submission = replace(submission, name=submission.file)
        if not (student := submission.student):
            found.setdefault((submission.path.absolute(), submission.members), submission)
        elif not (rival := found.get((student.platform, student.id))) or _lateness(submission) >= _lateness(rival):
            found[student.platform, student.id] = submission
    return sorted(found.values(), key=_in_class_order)


def _in_class_order(submission: Submission) -> tuple[bool, str]:
    """Students by name, Group 2 before Group 10; then the rest, as they were found."""
    name = submission.student and folded(submission.student.name or submission.student.id)
    return name is None, re.sub(r"\d+", lambda number: number[0].zfill(20), unicodedata.normalize("NFD", name or ""))


def _lateness(submission: Submission) -> tuple[str, float]:
    """Of one student's work in two downloads, the later counts. Where the names do not tell, the files' times do."""
    with suppress(OSError):
        return submission.student.attempt if submission.student else "", submission.path.stat().st_mtime
    return "", 0.0


def _at(path: Path, skipped: set[Path], one_student: bool) -> Iterator[Submission]:
    if path.is_dir():
        yield from _in_tree(_Tree(Submission(path)), _files_below(path, skipped), one_student)
        return
    single = Submission(path.resolve() if path.is_symlink() else path)
    for submission in _in_archive(single, one_student) if has_ending(path.name, (".zip",)) else [single]:
        yield replace(submission, name=submission.name or path.name)


def _among_named(paths: list[Path], skipped: set[Path]) -> tuple[list[Submission], set[Path]]:
    """The students whose files or folders are named one by one, as a shell does for `download/*`; and those paths."""
    beside: dict[Path, dict[str, Path]] = defaultdict(dict)
    for path in paths:
        if may_be_a_platforms(path.name):
            beside[path.parent][path.name] = path
    found, taken = list[Submission](), set[Path]()
    for parent, wanted in beside.items():
        tree, names = _Tree(Submission(parent)), list[str]()
        for entry in parent.iterdir():
            if entry.is_file() or entry.name in wanted:
                names += [f"{entry.name}/{n}" for n in _files_below(entry, skipped)] if entry.is_dir() else [entry.name]
        deliveries, rest = sort_by_student(_visible(names), lambda name: tree.file(name).read(limits.DATA_FILE_BYTES))  # noqa: B023
        for delivery in deliveries:
            if any(name.partition("/")[0] in wanted for name in (delivery.place, *delivery.files.values())):
                found += _of_delivery(tree, delivery)
        taken |= {wanted[name] for name in wanted.keys() - {name.partition("/")[0] for name in rest}}
    return found, taken


def _files_below(root: Path, skipped: set[Path]) -> list[str]:
    names, skipped_names = [], {path.name for path in skipped}
    for parent, folders, files in os.walk(root):
        here = Path(parent)
        folders[:] = [name for name in folders if not _is_hidden(name) and (here / name).resolve() not in skipped]
        if here != root and set(files) >= OUTPUT_MARKS:  # an earlier run's pages
            folders[:] = []
            continue
        prefix = "" if here == root else here.relative_to(root).as_posix() + "/"
        names += [prefix + n for n in files if n not in skipped_names or (here / n).resolve() not in skipped]
    return names


def _in_archive(outer: Submission, one_student: bool = False) -> Iterator[Submission]:
    try:
        if len(outer.members) >= limits.ARCHIVE_DEPTH:
            raise InputError("archives are packed inside each other too deeply")
        archive = archive_at(outer.path, outer.members)
    except InputError as error:
        yield replace(outer, fault=error.message)
        return
    # Zips hardly shrink when packed again, so a far larger total is a bomb. Each is unpacked once to be listed.
    packed = sum(info.compress_size for name, info in archive.members.items() if has_ending(name, (".zip",)))
    tree = _Tree(outer, is_archive=True, room=limits.REPORT_BYTES + 4 * packed)
    found = []
    for submission in _in_tree(tree, archive.members, one_student or bool(outer.name)):
        found.append(submission)
        if outer.members and len(found) > limits.SUBMISSIONS_IN_ONE:
            yield replace(outer, fault=f"this archive holds more than {limits.SUBMISSIONS_IN_ONE} submissions")
            return
    inside = (tree.file(name) for name in _visible(archive.members))
    yield from found or [replace(outer, fault=nothing_readable(inside))]


def _in_tree(tree: _Tree, names: Iterable[str], one_student: bool) -> Iterator[Submission]:
    # A student whose only file is hidden must not vanish with it.
    folders = {name: posixpath.dirname(name) for name in names}
    names = [name for name, at in folders.items() if not _is_hidden(at if "_assignsubmission_" in at else name)]
    deliveries, rest = sort_by_student(names, lambda name: tree.file(name).read(limits.DATA_FILE_BYTES))
    for delivery in deliveries:
        yield from _of_delivery(tree, delivery)
    for name, fault in _choose(tree, _visible(rest), one_student and not deliveries):
        yield from [tree.at(name, fault)] if fault else tree.opened(name)


def _of_delivery(tree: _Tree, delivery: Delivery) -> list[Submission]:
    files = {own: delivery.files[own] for own in _visible(delivery.files)} or delivery.files
    handed = [tree.file(name, own) for own, name in files.items()]
    handed += [tree.file(name, own, False) for own, name in delivery.other_names.items() if own not in delivery.files]
    candidates = []
    for own, name in files.items():
        if has_ending(own, (*REPORTS, ".zip")) or (has_ending(own, EXPERIMENTS) and _is_experiment(tree.file(name))):
            outer = tree.at(name).name
            candidates += [replace(one, chosen=own + one.name.removeprefix(outer)) for one in tree.opened(name)]
    texts = [tree.file(name, own) for own, name in delivery.texts.items()]
    return rows_of(delivery, tree.at(delivery.place), candidates, handed or texts)


def _visible(names: Iterable[str]) -> list[str]:
    return [name for name in names if not _is_hidden(name)]


def _is_hidden(name: str) -> bool:
    return any((part.startswith((".", "~$")) and part != "..") or part == "__MACOSX" for part in name.split("/"))


def _choose(tree: _Tree, names: list[str], one_student: bool) -> list[tuple[str, str]]:
    """Of a tree's files, those that are submissions; and, with a fault, each student's folder that has none."""
    folders: dict[str, list[str]] = defaultdict(list)
    for name in sorted(names):
        folders[posixpath.dirname(name)].append(name)
    experiments = {name for name in names if has_ending(name, EXPERIMENTS) and _is_experiment(tree.file(name))}
    with_experiment = {posixpath.dirname(name) for name in experiments}
    top = posixpath.commonpath([f"x/{folder}" for folder in folders]).removeprefix("x").lstrip("/") if folders else ""
    chosen = []
    for folder, files in folders.items():
        stems = {PurePosixPath(name).stem for name in files if name in experiments}
        # In a student's folder, other files belong to the experiment. Side by side in a class's, they are others'.
        above = {str(parent) for parent in PurePosixPath(folder, "x").parents}
        owned = bool(above & (with_experiment - {top})) or (one_student and len(experiments) == 1)
        others = [
            n for n in files if has_ending(n, (*REPORTS, ".zip")) and not owned and PurePosixPath(n).stem not in stems
        ]
        others = [name for name in others if not has_ending(name, (".docx",)) or _has_sources(tree.file(name))]
        chosen += [name for name in files if name in experiments] + others
    found = [(name, "") for name in chosen]
    if len(chosen) > one_student and not any(posixpath.dirname(name) == top for name in chosen):
        students = {
            _student(name, top) for files in folders.values() for name in files if posixpath.dirname(name) != top
        }
        empty = students - {_student(name, top) for name in chosen}
        for folder in empty:
            inside = [name for name in sorted(names) if name.startswith(folder + "/")]
            found.append((folder, nothing_readable(tree.file(name, name[len(folder) + 1 :]) for name in inside)))
    return sorted(found)


def _student(name: str, top: str) -> str:
    return posixpath.join(top, name.removeprefix(top).lstrip("/").partition("/")[0])


def _is_experiment(file: HandedFile) -> bool:
    """A course's conventions, a rubric and a review are YAML too."""
    try:
        content = file.read(_SMALL)
    except InputError:
        return True
    keys = {key.decode() for key in re.findall(rb"^(?:\xef\xbb\xbf)?(\w+):", content, re.M)}
    return not (keys and keys <= {"conventions", *CONVENTIONS.keys}) and not _NOT_EXPERIMENTS.search(content)


def _has_sources(file: HandedFile) -> bool:
    try:
        unpack(file.read(limits.REPORT_BYTES))
    except InputError:
        return False
    return True
