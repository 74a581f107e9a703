"""A checked class, and what only shows when its submissions are seen together."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from reportgen.grading.outcome import CONSEQUENCE, Outcome
from reportgen.grading.rubric import Rubric
from reportgen.grading.similarity.patterns import alike_in_noise
from reportgen.grading.similarity.readings import similar_pairs
from reportgen.grading.similarity.scatter import LowScatter, low_scatter


@dataclass
class CheckedClass:
    outcomes: list[Outcome]
    rubric: Rubric

    @cached_property
    def distinct(self) -> list[Outcome]:
        """The outcomes, with work that a team handed in together only once."""
        first: dict[object, Outcome] = {}
        for index, outcome in enumerate(self.outcomes):
            first.setdefault((outcome.team, outcome.work) if outcome.team else index, outcome)
        return list(first.values())

    @cached_property
    def similar(self) -> list[tuple[Outcome, Outcome]]:
        rows = self.distinct
        pairs = {*similar_pairs([row.fingerprint for row in rows]), *alike_in_noise([row.series for row in rows])}
        return [(rows[first], rows[second]) for first, second in sorted(pairs)]

    @cached_property
    def low_scatter(self) -> list[tuple[Outcome, LowScatter]]:
        return [(self.distinct[found.index], found) for found in low_scatter([row.series for row in self.distinct])]

    @property
    def statuses(self) -> Counter[str]:
        return Counter(outcome.status for outcome in self.outcomes)

    @property
    def rules(self) -> list[str]:
        """The names of all rules: the rubric's, any that are a student's own claims, and the manual ones."""
        computed = [rule for outcome in self.outcomes for rule in outcome.rules]
        return list(dict.fromkeys([*self.rubric.points, *computed, *self.rubric.manual]))

    @cached_property
    def mistakes(self) -> list[tuple[str, int]]:
        """Each cause, or code where there is none, with the number of submissions that have it."""
        kinds = (
            dict.fromkeys(finding.cause or finding.code for finding in outcome.findings if finding.cause != CONSEQUENCE)
            for outcome in self.outcomes
        )
        return Counter(kind for found in kinds for kind in found).most_common()
