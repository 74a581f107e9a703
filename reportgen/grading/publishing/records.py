"""A checked class for programs: JSON, a gradebook, and JUnit XML."""

from __future__ import annotations

import csv
import io
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reportgen.errors import printable
from reportgen.experiment.load import FORMAT
from reportgen.grading.outcome import Finding, Outcome
from reportgen.grading.publishing.checked import CheckedClass

_RELEASED_COLUMNS = ("file", "authors", "status", "score", "points", "max_points", "findings")
_STUDENT_COLUMNS = ("student_id", "student_name", "late", "needs_review", "comment")


def as_dict(checked: CheckedClass) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "submissions": [_submission(outcome) for outcome in checked.outcomes],
        "similar": [[_storable(first.file), _storable(second.file)] for first, second in checked.similar],
        "low_scatter": [
            {"file": _storable(outcome.file), "quantity": low.series.name, "against": low.against, "ratio": low.ratio}
            for outcome, low in checked.low_scatter
        ],
    }


def _submission(outcome: Outcome) -> dict[str, Any]:
    student = outcome.student
    return {
        "file": _storable(outcome.file),
        "authors": list(outcome.authors),
        "status": outcome.status,
        "score": outcome.score,
        "points": outcome.points,
        "max_points": outcome.max_points,
        "findings": [_finding(finding) for finding in outcome.findings],
        "student": student and {"id": _storable(student.id), "name": _storable(student.name)},
        "late": outcome.late,
        "needs_review": outcome.needs_review,
        "rules": [{"rule": one.rule, "points": one.points, "max_points": one.most} for one in outcome.scores],
        "comment": outcome.comment,
        "work": outcome.work,
    }


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        "code": finding.code,
        "quantity": finding.quantity,
        "message": _storable(finding.message),
        "line": finding.line,
        "cause": finding.cause,
        "consequence_of": finding.consequence_of,
        "cost": finding.cost,
        "causes": finding.causes,
        "explanations": [list(explanation) for explanation in finding.explanations],
    }


def _storable(name: str) -> str:
    """A file's name need not be valid UTF-8."""
    return name.encode(errors="replace").decode()


def gradebook(checked: CheckedClass) -> bytes:
    """The marks as CSV, with a byte-order mark, by which Excel knows UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    rules = checked.rules
    writer.writerow([*_RELEASED_COLUMNS, *map(_as_text, rules), *_STUDENT_COLUMNS])
    for outcome in checked.outcomes:
        findings = ", ".join(
            " ".join(filter(None, (f.quantity, f.code, f.cause and f"({f.cause})"))) for f in outcome.findings
        )
        names = map(_as_text, (outcome.name, ", ".join(outcome.authors)))
        marks = [outcome.status, outcome.score, outcome.points, outcome.max_points, _as_text(findings)]
        points, student = {score.rule: score.points for score in outcome.scores}, outcome.student
        person = map(_as_text, (student.id, student.name) if student else ("", ""))
        review = [
            *("yes" if flag else "no" for flag in (outcome.late, outcome.needs_review)),
            _as_text(outcome.comment),
        ]
        writer.writerow([*names, *marks, *map(points.get, rules), *person, *review])
    return file.getvalue().encode("utf-8-sig")


def _as_text(cell: str) -> str:
    """A spreadsheet runs what begins with = + - or @; also after a semicolon, where that separates its cells."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", " ".join(printable(cell).split()))


def junit(checked: CheckedClass) -> bytes:
    statuses = checked.statuses
    counts = {"tests": len(checked.outcomes), "failures": statuses["fail"], "errors": statuses["error"]}
    totals = {key: str(count) for key, count in counts.items()}
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, name=printable(checked.rubric.title) or "reportgen check")
    for outcome in checked.outcomes:
        case = SubElement(suite, "testcase", classname="reportgen.check", name=printable(outcome.name))
        if outcome.status != "pass":
            first = next((f for f in outcome.findings if f.cost or outcome.broken), None)
            first = first or next(iter(outcome.findings), Finding("review", None, "The review takes points off."))
            fault = SubElement(
                case, "error" if outcome.broken else "failure", message=printable(first.message), type=first.code
            )
            fault.text = printable("\n".join(f"{finding.code}: {finding.message}" for finding in outcome.findings))
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))
