"""What each fault of a claim costs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from reportgen.grading.outcome import Finding

VALUE, UNCERTAINTY, DIGITS, UNIT = "value", "uncertainty", "digits", "unit"


@dataclass(frozen=True)
class Fault:
    """A finding about a claim, with the parts of that claim that it shows to be wrong."""

    finding: Finding
    parts: tuple[str, ...]


def share(lost: Collection[str]) -> float:
    """The share of a claim's points that goes with these parts. It never falls when one is added.

    Half is for the value, a quarter for the uncertainty and a quarter for the form. Form alone earns nothing. Digits
    are not charged on top of a wrong uncertainty, or leaving it out would pay better than trying.
    """
    if VALUE in lost and UNCERTAINTY in lost:
        return 1.0
    form = UNIT in lost or (DIGITS in lost and UNCERTAINTY not in lost)
    return 0.5 * (VALUE in lost) + 0.25 * (UNCERTAINTY in lost) + 0.25 * form


def priced(faults: Iterable[Fault], rules: Mapping[str, tuple[str, float]], paid: Iterable[str]) -> Iterator[Finding]:
    """The findings with their charges. `rules` gives the rule and the points of each claim that has any.

    A mistake costs points once: a consequence is free if its cause, or another consequence of it, has been `paid`.
    """
    settled: set[str | None] = set(paid)
    lost: dict[str, set[str]] = defaultdict(set)
    for fault in faults:
        finding = fault.finding
        rule, points = rules.get(finding.quantity or "", ("", 0.0))
        if not points or (finding.consequence_of and finding.consequence_of in settled):
            yield finding
            continue
        before = share(lost[rule])
        lost[rule].update(fault.parts)
        if VALUE in fault.parts or UNCERTAINTY in fault.parts:
            settled |= {finding.consequence_of, finding.quantity}
        cost = (share(lost[rule]) - before) * points
        yield replace(finding, charges=((rule, cost),) if cost else ())
