"""The names in a learning platform's download, sorted by student."""

from __future__ import annotations

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from reportgen.datafiles.formats.encodings import decode
from reportgen.errors import InputError
from reportgen.grading.intake.submission import EXPERIMENTS, REPORTS, has_ending
from reportgen.grading.student import Student

Read = Callable[[str], bytes]

_MOODLE = re.compile(r"(?:^|/)((?:([^/]*?)_(\d+)|([^/]*?))_assign(submission|feedback)_([a-z]+)(?:_?/|_))(.+)")
_CANVAS = re.compile(r"(?:(.*?)_)??(?:(LATE|late)_)?([1-9]\d*|anon_[^\W_]+)_(?:([1-9]\d*)_(.+)|((?:text|link)\.html))")
_BLACKBOARD = re.compile(r"(.+)_(?:attempt|Versuch|tentativo)_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
_DATE = re.compile(r"20\d\d[01]\d[0-3]\d|[0-3]\d[0-3]\d20\d\d")
_GRADESCOPE = "submission_metadata.yml"
_SENT_AGAIN = re.compile(r"-\d{1,2}(?=(\.\w+)?$)")


@dataclass
class Delivery:
    """What one student, or one team, handed in.

    `files` leads from the student's name for a file to its name in the download, the latest first. `other_names` does
    the same for names that a file also answers to. `place` is where the delivery lies, for a row with no file.
    """

    students: list[Student]
    place: str
    files: dict[str, str] = field(default_factory=dict)
    other_names: dict[str, str] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)  # typed into the platform's own form
    team: str = ""


def sort_by_student(names: Collection[str], read: Read) -> tuple[list[Delivery], list[str]]:
    """The deliveries in a download, and the names that belong to none. The platform's own files are in neither."""
    deliveries, rest = list[Delivery](), dict.fromkeys(sorted(names))
    for platform in (_moodle, _gradescope, _blackboard, _canvas):
        taken: list[str] = []
        deliveries += platform(list(rest), read, taken)
        for name in taken:
            rest.pop(name, None)
    return deliveries, list(rest)


def may_be_a_platforms(name: str) -> bool:
    """Whether the name of a file or a folder has a platform's prefix."""
    return bool(_MOODLE.search(name + "/x") or _BLACKBOARD.fullmatch(name) or _CANVAS.fullmatch(name))


def _moodle(names: list[str], read: Read, taken: list[str]) -> list[Delivery]:
    """`Full Name_ID_assignsubmission_file`, as a folder or a prefix. A group has its name and its own ID, or none."""
    found: dict[str, Delivery] = {}
    for name in names:
        if "_assign" not in name or not (match := _MOODLE.search(name)):
            continue
        taken.append(name)
        prefix, person, number, group, kind, plugin, own = match.groups()
        if kind == "feedback":
            continue
        student = Student(number or group, person or group or "", "moodle", prefix=prefix)
        team = student.name.rpartition("-")[0]  # older versions repeat a group's files as `Group-Full Name`
        delivery = found.setdefault(student.id, Delivery([student], name[: match.end(1) - 1], team=team))
        if plugin == "file":
            delivery.students, delivery.files[own] = [student], name
        else:
            delivery.texts[own] = name
    teams = {delivery.team for delivery in found.values() if delivery.team}
    for delivery in found.values():  # a full name may hold a hyphen too
        parts = delivery.team.split("-")
        delivery.team = next((t for n in range(1, len(parts)) if (t := "-".join(parts[:n])) in teams), delivery.team)
    return list(found.values())


def _gradescope(names: list[str], read: Read, taken: list[str]) -> Iterator[Delivery]:
    for index in (name for name in names if posixpath.basename(name) == _GRADESCOPE):
        try:
            entries = yaml.load(decode(read(index))[0], getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        except (InputError, yaml.YAMLError):
            continue  # and it gets an error row
        if not isinstance(entries, dict):
            continue
        taken.append(index)
        top, inside = index.removesuffix(_GRADESCOPE), defaultdict[str, dict[str, str]](dict)
        for name in (name for name in names if name.startswith(top)):
            key, _, own = name.removeprefix(top).partition("/")
            inside[key][own or key] = name
        for key, entry in entries.items():
            if students := list(_submitters(entry, key)):
                taken += inside[key].values()
                yield Delivery(students, top + key, inside[key], team=key if students[1:] else "")


def _submitters(entry: Any, key: str) -> Iterator[Student]:
    people = entry.get(":submitters") if isinstance(entry, dict) else None
    for person in people if isinstance(people, list) else ():
        facts = {k: v for k, v in person.items() if isinstance(v, str)} if isinstance(person, dict) else {}
        number = next((facts[k] for k in (":sid", ":email", ":name") if facts.get(k, "") not in ("", "~", "null")), key)
        yield Student(number, facts.get(":name", ""), "gradescope", attempt=key.rpartition("_")[2].zfill(20))


def _blackboard(names: list[str], read: Read, taken: list[str]) -> Iterator[Delivery]:
    """`Assignment_user_attempt_time_file`. Both names may hold underscores, so the attempt's `.txt` is asked."""
    attempts: dict[str, dict[str, dict[str | None, str]]] = defaultdict(lambda: defaultdict(dict))
    for name in names:
        if match := _BLACKBOARD.fullmatch(posixpath.basename(name)):
            taken.append(name)
            attempts[match[1]][match[2]][match[3]] = name
    shared = "_".join(posixpath.commonprefix([stem.split("_")[:-1] for stem in attempts])) if len(attempts) > 1 else ""
    for stem, by_time in attempts.items():
        time, files = max(by_time.items())
        try:
            receipt = decode(read(files[None]))[0] if None in files else ""
        except InputError:
            receipt = ""
        person = re.match(r"\w+: *(.*) \((.+)\)\s*$", receipt, re.M)
        if person and stem.endswith(f"_{person[2]}"):
            user = person[2]
        else:
            user = stem.removeprefix(f"{shared}_") if shared else stem.rpartition("_")[2]
        student = Student(user, person[1] if person else "", "blackboard", attempt=time)
        original = {new: old for old, new in re.findall(r"Original filename: (.+)\n\s*Filename: (.+)", receipt)}
        own = {original.get(posixpath.basename(name), key): name for key, name in files.items() if key}
        yield Delivery([replace(student, assignment=stem.removesuffix(f"_{user}"))], min(files.values()), own)


def _canvas(names: list[str], read: Read, taken: list[str]) -> Iterator[Delivery]:
    folders: dict[str, list[str]] = defaultdict(list)
    for name in names:
        folders[posixpath.dirname(name)].append(name)
    for beside in folders.values():
        matches = {name: match for name in beside if (match := _CANVAS.fullmatch(posixpath.basename(name)))}
        if not _is_from_canvas(matches, beside):
            continue
        taken += matches
        by_user: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for name, match in matches.items():
            by_user[match[3]].append((int(match[4] or 0), name))
        for user, files in by_user.items():
            latest = [name for _, name in sorted(files, reverse=True)]
            match = matches[latest[0]]
            prefix = match[0][: match.start(5) if match[5] else match.start(6)]
            student = Student(
                user, match[1] or "", "canvas", bool(match[2]), prefix, attempt=(match[4] or "").zfill(20)
            )
            texts = {matches[name][6]: name for name in latest if matches[name][6]}
            delivery = Delivery([student], latest[0], texts=texts, team=match[4] or "")  # a team shares its attachments
            _name_versions(delivery, [(matches[name][5], name) for name in latest if matches[name][5]], read)
            yield delivery


def _is_from_canvas(matches: Mapping[str, re.Match[str]], beside: list[str]) -> bool:
    """Students' own names, such as `group_3_2026_lab.yaml`, may fit the pattern. Their numbers are no IDs, though."""
    work = [name for name in beside if has_ending(name, (*EXPERIMENTS, *REPORTS, ".zip"))]
    users = {(match[3], match[1]) for match in matches.values()}
    attachments = Counter(match[4] for match in matches.values() if match[4])
    shared = [number for number, count in attachments.items() if count > 1]
    return (
        0 < len(work) <= 2 * sum(name in matches for name in work)
        and len(users) == len(dict(users))
        and not any(len(number) < 5 or _DATE.fullmatch(number) for number in shared)
        and (not shared or len(users) == len({name for _, name in users}))
        and all(len(number) > 2 for number in attachments)
    )


def _name_versions(delivery: Delivery, files: list[tuple[str, str]], read: Read) -> None:
    """Canvas calls a file that is sent again `wire-1.csv`, but `run-1.csv` may also be the student's own name.

    `files` are the latest first. A name that the experiment mentions is its own, and so are `run-1` and `run-2`.
    """
    try:
        text = next((decode(read(name))[0].lower() for own, name in files if has_ending(own, EXPERIMENTS)), "")
    except InputError:
        text = ""
    present = {own for own, _ in files}
    versions = Counter(_SENT_AGAIN.sub("", own) for own in present)
    for own, name in files:
        first = _SENT_AGAIN.sub("", own)
        is_series = versions[first] > 1 and first not in present and first.lower() not in text
        is_own = not has_ending(own, EXPERIMENTS) and (own.lower() in text or is_series)
        delivery.files.setdefault(own if is_own else first, name)
        delivery.other_names.setdefault(own, name)
        delivery.other_names.setdefault(first, name)
