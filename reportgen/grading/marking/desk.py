"""A class being marked: what the page shows of it, and what the page may change."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.grading.intake.submission import Submission
from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.checked import CheckedClass
from reportgen.grading.publishing.folder import ResultsFolder
from reportgen.grading.publishing.pages import rule_title
from reportgen.grading.review.applying import apply_review
from reportgen.grading.review.reading import REVIEW_FILE, Entry, Review, read_review
from reportgen.grading.review.saving import change_review, storable
from reportgen.notation.language import language

COMMENT = "comment"
_POINTS = "points:"  # begins the name of a rule's field
_LONGEST_COMMENT = 20_000


class ConflictError(Exception):
    """A field was changed elsewhere, in another tab or in the file, since the page showed it."""


class Desk:
    """The review is read anew for every answer, so what is typed into the file by hand shows, and stays."""

    def __init__(self, checked: CheckedClass, submissions: Sequence[Submission], folder: Path) -> None:
        self.checked = checked
        self.submissions = submissions
        self.path = folder / REVIEW_FILE
        self.words = language(checked.rubric.language)
        self._history = ResultsFolder(folder).history
        self._lock = threading.RLock()
        self._apply(read_review(self.path))

    def _apply(self, review: Review) -> list[str]:
        return apply_review(self.checked.outcomes, self.checked.rubric, review, self._history).keys

    def view(self, index: int) -> dict[str, Any]:
        """One student, with the list of all and the saved remarks."""
        with self._lock:
            self._apply(review := read_review(self.path))
            everyone = [{"label": one.label, "waits": one.needs_review} for one in self.checked.outcomes]
            return {"index": index, "everyone": everyone, "remarks": review.remarks, **self._student(index)}

    def _student(self, index: int) -> dict[str, Any]:
        outcome, words = self.checked.outcomes[index], self.words
        authors = ", ".join(outcome.authors)
        rules = [
            {
                "field": _POINTS + score.rule,
                "title": score.rule if score.computed is None else rule_title(score.rule, words),
                "most": score.most,
                "computed": score.computed,
            }
            for score in outcome.scores
        ]
        return {
            "label": outcome.label,
            "about": [authors * (authors not in outcome.label), words["class.late"] * outcome.late],
            "status": outcome.status,
            "points": outcome.points,
            "most": outcome.max_points,
            "doubts": [words[f"doubt.{doubt}"] for doubt in outcome.doubts],
            "can_confirm": not {"changed", "several", "names"}.isdisjoint(outcome.doubts),
            "hints": self._hints(outcome),
            "findings": [{"message": f.message, "line": f.line, "cost": f.cost} for f in outcome.findings],
            "rules": rules,
            "fields": _fields(Entry(outcome.given, outcome.comment)),
            "files": [file.name for file in self.submissions[index].files],
        }

    def _hints(self, outcome: Outcome) -> list[str]:
        words, checked = self.words, self.checked
        others = [b if a is outcome else a for a, b in checked.similar if a is outcome or b is outcome]
        return [words.say("mark.alike", other=other.label) for other in others] + [
            low.described(words) for one, low in checked.low_scatter if one is outcome
        ]

    def save(self, index: int, changes: dict[str, list[Any]]) -> None:
        """`changes` holds each field's old and new content. Saving also says that this work has been seen."""
        outcome = self.checked.outcomes[index]
        wanted = {field: self._valid(field, new, outcome) for field, (_, new) in changes.items()}

        def changed(review: Review) -> Review:
            key = self._apply(review)[index]
            fields = _fields(review.students.get(key, Entry()))
            if any(fields.get(field) not in (old, wanted[field]) for field, (old, _) in changes.items()):
                raise ConflictError
            fields = {field: content for field, content in (fields | wanted).items() if content is not None}
            comment = fields.pop(COMMENT, "")
            entry = Entry(
                {field.removeprefix(_POINTS): points for field, points in fields.items()}, comment, outcome.work
            )
            return replace(review, students=review.students | {key: entry})

        with self._lock:
            change_review(self.path, changed)

    def _valid(self, field: str, content: Any, outcome: Outcome) -> Any:
        if field == COMMENT:
            return _text(content or "") or None
        most = (outcome.rules | outcome.manual).get(field.removeprefix(_POINTS))
        if most is None or not field.startswith(_POINTS):
            raise InputError(f"there is no field '{field}'")
        if content is not None and not (type(content) in (int, float) and 0 <= content <= most):
            raise InputError(self.words.say("mark.range", most=f"{most:g}"))
        return None if content is None else round(float(content), 6)

    def keep_remark(self, text: Any, keep: bool) -> None:
        """Adds a remark to those saved, or removes it."""
        remark = _text(text)

        def changed(review: Review) -> Review:
            others = tuple(one for one in review.remarks if storable(one) != remark)
            return replace(review, remarks=(*others, remark) if keep and remark else others)

        change_review(self.path, changed)


def _text(content: Any) -> str:
    if not isinstance(content, str) or len(content) > _LONGEST_COMMENT:
        raise InputError(f"a comment is text of at most {_LONGEST_COMMENT:,} characters")
    return storable(content)


def _fields(entry: Entry) -> dict[str, Any]:
    """What the page's fields hold. An empty one is left out."""
    points = {_POINTS + rule: points for rule, points in entry.points.items()}
    return points | ({COMMENT: entry.comment} if entry.comment else {})
