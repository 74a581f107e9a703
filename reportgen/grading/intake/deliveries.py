"""One row for each student of a platform's download, whatever they handed in."""

from __future__ import annotations

import re
from dataclasses import replace

from reportgen import limits
from reportgen.errors import InputError
from reportgen.grading.intake.platforms import Delivery
from reportgen.grading.intake.submission import EXPERIMENTS, HandedFile, Submission, has_ending, nothing_readable


def rows_of(
    delivery: Delivery, place: Submission, candidates: list[Submission], handed: list[HandedFile]
) -> list[Submission]:
    """`candidates` are the experiments and reports among the files that were `handed` in, the latest first."""
    sound = [candidate for candidate in candidates if not candidate.fault]
    if experiments := [candidate for candidate in sound if has_ending(candidate.chosen, EXPERIMENTS)]:
        row = _likeliest(experiments)
    elif sound:
        row = replace(sound[0], spares=tuple(map(_as_file, sound[1:])))
    else:
        reasons = [nothing_readable(file for file in handed if file.listed)]
        row = replace(place, fault="; ".join(reasons + [f"{one.chosen}: {one.fault}" for one in candidates[:3]]))
    row = replace(row, handed=tuple(handed), team=delivery.team)
    marks = ["", *(f"#{student.id}" for student in delivery.students[1:])]
    return [
        replace(row, student=student, copy=mark, name=row.name + mark)
        for student, mark in zip(delivery.students, marks, strict=True)
    ]


def _as_file(candidate: Submission) -> HandedFile:
    return HandedFile(candidate.chosen, candidate.path, candidate.members)


def _likeliest(experiments: list[Submission]) -> Submission:
    """The one with claims. Where that leaves several that differ, the first; the others are named, for review."""
    if len(experiments) == 1:
        return experiments[0]
    by_content: dict[bytes, Submission] = {}
    for experiment in experiments:
        try:
            content = _as_file(experiment).read(limits.EXPERIMENT_BYTES)
        except InputError:
            content = experiment.file.encode(errors="replace")
        by_content.setdefault(content, experiment)
    with_claims = [one for content, one in by_content.items() if re.search(rb"^claimed:", content, re.M)]
    first, *others = with_claims or by_content.values()
    return replace(first, passed_over=tuple(other.chosen for other in others))
