"""A checked class for programs: JSON, a gradebook, and JUnit XML."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reportgen.errors import printable
from reportgen.experiment.load import FORMAT
from reportgen.grading.outcome import CONSEQUENCE, Outcome
from reportgen.grading.rubric import Rubric
from reportgen.grading.similarity import similar_pairs


@dataclass
class CheckedClass:
    outcomes: list[Outcome]
    rubric: Rubric

    @cached_property
    def similar(self) -> list[tuple[Outcome, Outcome]]:
        pairs = similar_pairs([outcome.fingerprint for outcome in self.outcomes])
        return [(self.outcomes[first], self.outcomes[second]) for first, second in pairs]

    @cached_property
    def statuses(self) -> Counter[str]:
        return Counter(outcome.status for outcome in self.outcomes)

    @cached_property
    def mistakes(self) -> list[tuple[str, int]]:
        """Each cause, or code where there is none, with the number of submissions that have it."""
        kinds = (
            dict.fromkeys(finding.cause or finding.code for finding in outcome.findings if finding.cause != CONSEQUENCE)
            for outcome in self.outcomes
        )
        return Counter(kind for found in kinds for kind in found).most_common()


def as_dict(checked: CheckedClass) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "submissions": [
            {
                "file": _storable(outcome.file),
                "authors": list(outcome.authors),
                "status": outcome.status,
                "score": outcome.score,
                "points": outcome.points,
                "max_points": outcome.max_points,
                "findings": [asdict(finding) for finding in outcome.findings],
            }
            for outcome in checked.outcomes
        ],
        "similar": [[_storable(first.file), _storable(second.file)] for first, second in checked.similar],
    }


def _storable(name: str) -> str:
    """A file's name need not be valid UTF-8."""
    return name.encode(errors="replace").decode()


def gradebook(checked: CheckedClass) -> bytes:
    """The marks as CSV, with a byte-order mark, by which Excel knows UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["file", "authors", "status", "score", "points", "max_points", "findings"])
    for outcome in checked.outcomes:
        findings = ", ".join(
            " ".join(filter(None, (f.quantity, f.code, f.cause and f"({f.cause})"))) for f in outcome.findings
        )
        names = map(_as_text, (outcome.name, ", ".join(outcome.authors)))
        writer.writerow([*names, outcome.status, outcome.score, outcome.points, outcome.max_points, _as_text(findings)])
    return file.getvalue().encode("utf-8-sig")


def _as_text(cell: str) -> str:
    """A spreadsheet runs what begins with = + - or @; also after a semicolon, where that separates its cells."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", " ".join(printable(cell).split()))


def junit(checked: CheckedClass) -> bytes:
    counts = {"tests": len(checked.outcomes), "failures": checked.statuses["fail"], "errors": checked.statuses["error"]}
    totals = {key: str(count) for key, count in counts.items()}
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, name=printable(checked.rubric.title) or "reportgen check")
    for outcome in checked.outcomes:
        case = SubElement(suite, "testcase", classname="reportgen.check", name=printable(outcome.name))
        if outcome.findings:
            first = outcome.findings[0]
            fault = SubElement(
                case, "error" if outcome.broken else "failure", message=printable(first.message), type=first.code
            )
            fault.text = printable("\n".join(f"{finding.code}: {finding.message}" for finding in outcome.findings))
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))
