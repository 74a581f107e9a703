"""What each finding about a claim costs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from reportgen.grading.outcome import Finding

_PARTS = {
    "wrong-formula": ("formula", 1.0),
    "unknown-quantity": ("all", 1.0),
    "unreadable-claim": ("all", 1.0),
    "wrong-value": ("value", 0.5),
    "wrong-unit": ("value", 0.5),
    "wrong-uncertainty": ("uncertainty", 0.25),
    "missing-uncertainty": ("uncertainty", 0.25),
}


def priced(findings: list[Finding], worth: Mapping[str, float], formulas: Mapping[str, float]) -> list[Finding]:
    """Of a claim's points, half are for the value, a quarter for the uncertainty and a quarter for the form.

    A mistake costs points once: a consequence is free if its cause, or another consequence of it, has been paid.
    """
    paid: set[str | None] = set()
    charged: set[tuple[str | None, str]] = set()
    found = []
    for finding in findings:
        part, share = _PARTS.get(finding.code, ("form", 0.25))
        cost = share * (formulas if part == "formula" else worth).get(finding.quantity or "", 0.0)
        if (finding.quantity, part) in charged or (finding.consequence_of and finding.consequence_of in paid):
            cost = 0.0
        charged.add((finding.quantity, part))
        if cost and part != "form":
            paid.add(finding.consequence_of or finding.quantity)
        found.append(replace(finding, cost=cost))
    return found
