"""A review laid over the outcomes of a class."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.errors import Notice, Problems, suggest
from reportgen.grading.outcome import Outcome
from reportgen.grading.review.reading import Entry, Review
from reportgen.grading.rubric import Rubric

# By student: the digests of the work as last `seen`, of their `entry` in the review, and of the work it `reviewed`.
History = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Applied:
    """`keys` are the review's keys of the outcomes, in their order."""

    keys: list[str]
    history: History
    notices: list[Notice]


def apply_review(outcomes: Sequence[Outcome], rubric: Rubric, review: Review, before: History) -> Applied:
    """Gives the outcomes their points and comments, and notes which work has changed since.

    The marking page writes down which work it showed. An entry typed by hand refers to the work of the last run.
    """
    keys, history, problems = _keys(outcomes, review), dict(before), Problems()
    for key, outcome in zip(keys, outcomes, strict=True):
        entry = review.students.get(key, Entry())
        is_empty, past = entry == Entry(), before.get(key) or before.get(outcome.key, {})
        stamp = hashlib.sha256(repr((sorted(entry.points.items()), entry.comment, entry.work)).encode()).hexdigest()[
            :16
        ]
        reviewed = entry.work or past.get("reviewed" if past.get("entry") == stamp else "seen") or outcome.work
        history[key] = {"seen": outcome.work, "entry": stamp, "reviewed": reviewed}
        outcome.given = _checked_points(entry, outcome, rubric, problems)
        outcome.comment, outcome.reviewed = entry.comment, not is_empty
        outcome.changed = not is_empty and reviewed != outcome.work
    problems.raise_any()
    notices = [
        Notice("unknown-student", f"'{key}' has a review, but is not among these submissions", entry.location)
        for key, entry in review.students.items()
        if key not in set(keys)
    ]
    return Applied(keys, history, notices)


def _keys(outcomes: Sequence[Outcome], review: Review) -> list[str]:
    """A student's id, or the file's name; which may have more or fewer of its folders than in the run that wrote it."""
    spare = review.students.keys() - {outcome.key for outcome in outcomes}
    holders: Mapping[str, list[int]] = {
        key: [index for index, one in enumerate(outcomes) if one.key not in review.students and _names(key, one)]
        for key in sorted(spare)
    }
    found = {indices[0]: key for key, indices in holders.items() if len(indices) == 1}
    return [found.get(index, outcome.key) for index, outcome in enumerate(outcomes)]


def _names(key: str, outcome: Outcome) -> bool:
    path = "/" + key.replace("\\", "/")
    return f"/{outcome.file}".endswith(path) or f"/{outcome.file}".rpartition(".")[0].endswith(path)


def _checked_points(entry: Entry, outcome: Outcome, rubric: Rubric, problems: Problems) -> dict[str, float]:
    most = outcome.rules | outcome.manual
    for rule, points in entry.points.items():
        if rule in most and points > most[rule] + 1e-9:
            message = f"{points:g} points are more than the {most[rule]:g} that {rule} is worth"
            problems.add(entry.places[rule], message, "lower them, or raise the rule's points in the rubric")
        elif rule not in most and (rubric.names_claims or not rule.endswith(".claim")):  # a claim may be withdrawn
            problems.add(entry.places[rule], f"the rubric has no rule '{rule}'", suggest(rule, most, "its rules are"))
    return {rule: points for rule, points in entry.points.items() if rule in most}
