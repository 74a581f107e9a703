"""What checking one submission gives. It is plain data, since it comes back from another process."""

from __future__ import annotations

from dataclasses import dataclass, field

from reportgen.grading.similarity import Fingerprint
from reportgen.units.unit import Unit

CONSEQUENCE = "consequence"


@dataclass(frozen=True)
class Finding:
    """A consequence names the quantity whose mistake it carries. `cost` is in points."""

    code: str
    quantity: str | None
    message: str
    line: int | None = None
    cause: str | None = None
    consequence_of: str | None = None
    cost: float = 0.0


@dataclass(frozen=True)
class Recomputed:
    """A result from the submission's raw data. `reference` is its value and uncertainty, in `unit`."""

    value: float
    u: float
    unit: Unit
    text: str
    claimed: str = ""
    reference: tuple[float, float] | None = None

    @property
    def in_si(self) -> float:
        return self.value * self.unit.scale + self.unit.zero


@dataclass
class Outcome:
    file: str
    name: str
    language: str = "en"
    title: str = ""
    authors: tuple[str, ...] = ()
    broken: bool = False
    max_points: float = 0.0
    findings: list[Finding] = field(default_factory=list)
    results: dict[str, Recomputed] = field(default_factory=dict)
    fingerprint: Fingerprint = field(default_factory=Fingerprint)

    @property
    def status(self) -> str:
        return "error" if self.broken else "fail" if self.findings else "pass"

    @property
    def points(self) -> float:
        return 0.0 if self.broken else round(max(0.0, self.max_points - sum(f.cost for f in self.findings)), 6)

    @property
    def score(self) -> float:
        """The points' share of the maximum, in percent."""
        if not self.max_points:
            return 100.0 if self.status == "pass" else 0.0
        return round(100 * self.points / self.max_points, 1)
