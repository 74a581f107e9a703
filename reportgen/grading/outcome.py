"""What checking one submission gives. It is plain data, since it comes back from another process."""

from __future__ import annotations

from dataclasses import dataclass, field

from reportgen.grading.similarity.readings import Fingerprint
from reportgen.grading.similarity.series import Series
from reportgen.grading.student import Student
from reportgen.units.unit import Unit

CONSEQUENCE = "consequence"
SLIP = "slip"  # a fault outside the calculation
SEVERAL_FILES = "several-files"
OTHER_NAMES = "other-names"  # points may be lost to no more than a name

Explanation = tuple[str, ...]  # one mistake, or two made together


@dataclass(frozen=True)
class Finding:
    """Something that is wrong with a submission.

    Each of `explanations` reproduces a wrong claim, the likeliest first. A consequence names the quantity whose
    mistake it carries. `charges` are the points that it takes from each rule.
    """

    code: str
    quantity: str | None
    message: str
    line: int | None = None
    explanations: tuple[Explanation, ...] = ()
    consequence_of: str | None = None
    charges: tuple[tuple[str, float], ...] = ()

    @property
    def causes(self) -> list[str]:
        return list(dict.fromkeys(cause for explanation in self.explanations for cause in explanation))

    @property
    def cause(self) -> str | None:
        return self.explanations[0][0] if self.explanations else None

    @property
    def cost(self) -> float:
        return round(sum((points for _, points in self.charges), 0.0), 6)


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


@dataclass(frozen=True)
class RuleScore:
    """One rule's points: as `computed`, and as `given` by the instructor. A manual rule has none computed."""

    rule: str
    most: float
    computed: float | None
    given: float | None

    @property
    def points(self) -> float | None:
        return self.computed if self.given is None else self.given


@dataclass
class Outcome:
    """One row of a class.

    `rules` holds each computed rule's points, and `manual` those that only a person can give. `work` is a digest of
    what was handed in. `given`, `comment`, `reviewed` and `changed` come from the instructor's review.
    """

    file: str
    name: str
    student: Student | None = None
    team: str = ""  # the same for those who handed in together
    language: str = "en"
    title: str = ""
    authors: tuple[str, ...] = ()
    broken: bool = False
    rules: dict[str, float] = field(default_factory=dict)
    manual: dict[str, float] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    results: dict[str, Recomputed] = field(default_factory=dict)
    fingerprint: Fingerprint = field(default_factory=Fingerprint)
    series: tuple[Series, ...] = ()
    work: str = ""
    given: dict[str, float] = field(default_factory=dict)
    comment: str = ""
    reviewed: bool = False
    changed: bool = False

    @property
    def key(self) -> str:
        """Its name in the review."""
        return self.student.id if self.student else self.name

    @property
    def label(self) -> str:
        """Its name for people."""
        if not self.student:
            return self.name
        return f"{self.student.name} ({self.student.id})" if self.student.name else self.student.id

    @property
    def late(self) -> bool:
        return bool(self.student and self.student.late)

    def _left(self) -> dict[str, float]:
        left = dict.fromkeys(self.rules, 0.0) if self.broken else dict(self.rules)
        for rule, points in (charge for finding in self.findings for charge in finding.charges):
            left[rule] = round(max(0.0, left[rule] - points), 6)
        return left

    @property
    def scores(self) -> list[RuleScore]:
        left = self._left()
        return [
            RuleScore(rule, most, left.get(rule), self.given.get(rule))
            for rule, most in (self.rules | self.manual).items()
        ]

    @property
    def status(self) -> str:
        """`fail` where a computed rule lost points. Where there are none to lose, any fault in the calculation."""
        if self.broken:
            return "error"
        if not any(self.rules.values()):
            return "fail" if any(finding.code not in (SLIP, SEVERAL_FILES) for finding in self.findings) else "pass"
        left = self._left() | self.given
        lost = any(left[rule] < most - 1e-6 for rule, most in self.rules.items())
        return "fail" if lost else "pass"

    @property
    def max_points(self) -> float:
        return round(sum([*self.rules.values(), *self.manual.values()], 0.0), 6)

    @property
    def points(self) -> float:
        return round(sum((self._left() | self.given).values(), 0.0), 6)

    @property
    def score(self) -> float:
        """The points' share of the maximum, in percent."""
        if not self.max_points:
            return 100.0 if self.status == "pass" else 0.0
        return round(100 * self.points / self.max_points, 1)

    @property
    def doubts(self) -> list[str]:
        """Why its mark cannot be released yet."""
        unseen = set() if self.reviewed else {finding.code for finding in self.findings}
        reasons = {
            "changed": self.changed,
            "unreadable": self.broken and not self.given,
            "several": SEVERAL_FILES in unseen,
            "names": OTHER_NAMES in unseen,
            "manual": any(rule not in self.given for rule in self.manual) and bool(self.given or not self.broken),
        }
        return [reason for reason, holds in reasons.items() if holds]

    @property
    def needs_review(self) -> bool:
        return bool(self.doubts)
