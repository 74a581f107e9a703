"""A worksheet with its grades filled in, and the feedback under the names that its platform matches."""

from __future__ import annotations

import html
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from reportgen.archives import packed
from reportgen.errors import Location, error_at
from reportgen.experiment.folder import folded
from reportgen.grading.outcome import Outcome
from reportgen.grading.upload.cells import Row
from reportgen.grading.upload.worksheet import Participant, Worksheet
from reportgen.notation.rounding import round_value

FEEDBACK = "feedback.zip"


@dataclass
class Upload:
    """`files` are by name. `left` names, by reason, those who get no grade."""

    files: dict[str, bytes] = field(default_factory=dict)
    graded: int = 0
    left: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))


def fill(sheet: Worksheet, outcomes: Sequence[Outcome], pages: Mapping[str, bytes]) -> Upload:
    """`pages` holds each outcome's feedback, by its file. Only a mark that is final goes back, with its feedback."""
    upload, changes, feedback = Upload(), dict[tuple[Row, int], str](), dict[str, bytes]()
    theirs: dict[Participant, list[Outcome]] = defaultdict(list)
    for outcome in outcomes:
        if not (found := _participants(outcome, sheet)):
            upload.left["are not in the worksheet"].append(outcome.label)
        for participant in found:
            theirs[participant].append(outcome)
    if not theirs:
        fix = "give the worksheet and the download of the same assignment, with the files' names unchanged"
        raise error_at(Location(str(sheet.path)), "none of these submissions has a row in this worksheet", fix)
    for participant in sheet.participants:
        if reason := _reason_to_wait(theirs[participant]):
            old = participant.row[sheet.grade]
            label = f"{participant.name} ({participant.id})".strip()
            upload.left[reason].append(f"{label}, whose earlier grade {old} stays" if old else label)
            continue
        (outcome,) = theirs[participant]
        grade = outcome.points * (sheet.maximum or outcome.max_points) / outcome.max_points
        changes[participant.row, sheet.grade] = str(round_value(grade, -2)).replace(".", sheet.decimal_mark)
        if sheet.comment is not None and outcome.comment:
            changes[participant.row, sheet.comment] = _as_html(outcome.comment)
        feedback[_feedback_name(outcome, participant, sheet.platform)] = pages[outcome.file]
        upload.graded += 1
    upload.files = {sheet.path.name: sheet.cells.with_cells(changes), FEEDBACK: packed(feedback, b"")}
    return upload


def _reason_to_wait(outcomes: list[Outcome]) -> str:
    if len(outcomes) != 1:
        return "have several submissions" if outcomes else "handed in nothing"
    return "need review" if outcomes[0].needs_review else "" if outcomes[0].max_points else "have nothing to earn"


def _participants(outcome: Outcome, sheet: Worksheet) -> list[Participant]:
    """A Moodle group's ID is no participant's, so its members are found by its name.

    Work from elsewhere is matched by a student number, a login or an address: as its id, or as its file's name.
    """
    student, everyone = outcome.student, sheet.participants
    if student and student.platform == sheet.platform:
        members = [one for one in everyone if one.group and _letters(one.group) == _letters(student.name)]
        return members or [one for one in everyone if folded(one.id) == folded(student.id) and _may_be(one, outcome)]
    path = PurePosixPath(outcome.name)
    names = {folded(name) for name in ([student.id] if student else [path.stem, path.parent.name])}
    is_own_id = not student or sheet.platform == "blackboard"
    found = [one for one in everyone if names & set(map(folded, [*one.other_ids, *[one.id] * is_own_id]))]
    return found if len(found) == 1 else []


def _may_be(participant: Participant, outcome: Outcome) -> bool:
    """Moodle numbers groups and participants alike, so an equal number needs some likeness of the names too."""
    if not outcome.student or outcome.student.platform != "moodle" or not participant.name:
        return True
    words = [set(re.findall(r"[^\W\d_]+", folded(name))) for name in (outcome.student.name, participant.name)]
    return not all(words) or not words[0].isdisjoint(words[1])


def _letters(name: str) -> str:
    """Moodle drops from a folder's name what a file system may refuse."""
    return re.sub(r"[\W_]", "", folded(name))


def _feedback_name(outcome: Outcome, participant: Participant, platform: str) -> str:
    student = outcome.student
    prefix = student.prefix if student and student.platform == platform else ""
    return (prefix or re.sub(r"[^\w.@-]", "_", participant.id).lstrip(".") + "_") + "feedback.html"


def _as_html(comment: str) -> str:
    """Moodle shows this cell as HTML. What a spreadsheet would run as a formula is written as an entity too."""
    text = html.escape(comment, quote=False).replace("\n", "<br>")
    formula = r"(?:^|(?<=;))[\s\"]*[=+\-@＝＋－＠][\s\"=+\-@＝＋－＠]*"
    return re.sub(formula, lambda found: "".join(f"&#{ord(sign)};" for sign in found[0]), text)
