"""A submission against the rubric's requirements, other than that its claims and formulas be right."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.verdicts.comparisons import compare, typed_quantity
from reportgen.experiment.model.conventions import Conventions
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.sections.text import TEXT_SECTIONS
from reportgen.grading.judging.course import Course
from reportgen.grading.judging.cuts import count_cuts
from reportgen.grading.judging.names import name_findings
from reportgen.grading.judging.sections import is_written
from reportgen.grading.outcome import Finding
from reportgen.grading.replay import look_up, replay, reported_u
from reportgen.grading.rubric import Required, Rule
from reportgen.notation.language import language
from reportgen.units.parse import PERCENT


class Requirements:
    def __init__(self, course: Course) -> None:
        self.course = course
        self.scope = course.scope
        self.rubric = course.rubric
        self.experiment = self.scope.experiment
        self.style = self.experiment.style
        self.language = language(self.experiment.language)

    def _finding(
        self, code: str, rules: list[Rule[Any]], about: Definition | str | None = None, **parts: object
    ) -> Finding:
        name, line = about.name if isinstance(about, Definition) else about, None
        if isinstance(about, Definition) and about.location.file == self.experiment.folder.label(self.experiment.file):
            line = about.location.line
        charges = tuple((rule.name, rule.points) for rule in rules)
        return Finding(code, name, self.language.say(f"finding.{code}", name=name, **parts), line, charges=charges)

    def findings(self) -> Iterator[Finding]:
        rubric = self.rubric
        for extra in self.course.extras:
            yield self._finding("extra-uncertainty", [], extra)
        yield from name_findings(self.course)
        for name, entry in rubric.quantities.items():
            yield from self._of_quantity(name, entry)
        if rule := rubric.fitted_points:
            fits = [part for fit in self.scope.fits.values() for part in fit.parts]
            count = min((len(group.solution.rows) for fit in fits for group in fit.groups), default=0)
            if count < rule.demand:
                yield self._finding("too-few-points", [rule], count=count, limit=rule.demand)
        if (rule := rubric.excluded) and (count := count_cuts(self.course)) > rule.demand:
            yield self._finding("too-many-excluded", [rule], count=count, limit=rule.demand)
        elif rule and not self.experiment.tables and all(m.constant for m in self.experiment.measurements):
            yield self._finding("no-readings", [rule])
        if rubric.sections:
            yield from self._of_sections(rubric.sections)

    def _of_sections(self, rule: Rule[tuple[str, ...]]) -> Iterator[Finding]:
        for key in rule.demand:
            if not is_written(key, self.experiment):
                is_key = key in TEXT_SECTIONS.keys
                phrase = (
                    "finding.missing-section" if is_key and not self.experiment.report else "finding.missing-heading"
                )
                message = self.language.say(phrase, section=self.language[f"section.{key}"] if is_key else key, key=key)
                yield Finding("missing-section", None, message, charges=((rule.name, rule.points / len(rule.demand)),))

    def _of_quantity(self, name: str, entry: Required) -> Iterator[Finding]:
        found = look_up(name, self.scope)
        if found is None or (found[1].rows and (entry.claim or entry.reference or entry.uncertainty)):
            yield self._finding("missing-quantity", entry.rules, name)
            return
        key, quantity = found
        claimed = [look_up(claim.name.name, self.scope) for claim in self.experiment.claims]
        if entry.claim and not any(pair and pair[0] == key for pair in claimed):
            yield self._finding("missing-claim", [entry.claim], name)
        if (rule := entry.readings) and (count := _readings(quantity)) < rule.demand:
            yield self._finding("too-few-readings", [rule], quantity.definition, count=count, limit=rule.demand)
        if entry.uncertainty or entry.reference:
            yield from self._of_result(key, self._unconstrained.quantities.get(key, quantity), entry)

    @cached_property
    def _unconstrained(self) -> Scope:
        """The scope without limits of the student's own on parameters, which could hold a result at its reference."""
        if not any(notice.code == "at-bound" for notice in self.scope.notices):
            return self.scope
        ours = {fit.name for fit in self.rubric.fits}
        fits = [
            replace(fit, parameters=tuple(replace(parameter, within=(None, None)) for parameter in fit.parameters))
            for fit in self.experiment.fits
            if fit.name not in ours
        ]
        return replay(replace(self.experiment, fits=(*fits, *(f for f in self.experiment.fits if f.name in ours))))

    @cached_property
    def _by_default(self) -> Scope:
        """The scope without those choices of the student's that make an uncertainty look smaller."""
        old, ours = self.experiment, Conventions(**self.rubric.conventions)
        fixed = {fit.name for fit in self.rubric.fits if fit.method}
        equipped = {name for name, entry in self.rubric.quantities.items() if entry.instrument}
        new = replace(
            old,
            conventions=replace(old.conventions, resolution=ours.resolution, fit=ours.fit),
            fits=tuple(replace(fit, method=None) if fit.method and fit.name not in fixed else fit for fit in old.fits),
            correlations=tuple(c for c in old.correlations if not {c.first.name, c.second.name} <= equipped),
        )
        is_same = (new.conventions, new.fits, new.correlations) == (old.conventions, old.fits, old.correlations)
        return self.scope if is_same else replay(new)

    def _of_result(self, key: str, quantity: Quantity, entry: Required) -> Iterator[Finding]:
        value, u = quantity.scalar.value, reported_u(quantity, self.scope)
        about, unit = quantity.definition, quantity.unit
        if entry.uncertainty:
            largest = max(u, reported_u(self._by_default.quantities.get(key, quantity), self.scope))
            if largest > entry.uncertainty.demand * abs(value):
                limit = self.style.exact(100 * entry.uncertainty.demand, PERCENT)
                result = self.style.result(value, largest, unit)
                yield self._finding("uncertainty-too-large", [entry.uncertainty], about, result=result, limit=limit)
        if (rule := entry.reference) and not self._is_close(quantity, entry):
            typed, result = rule.demand[0], self.style.result(value, u, unit)
            reference = self.style.typed_pair(typed.value, typed.uncertainty, typed.unit or unit)
            yield self._finding("far-from-reference", [rule], about, result=result, reference=reference)

    def _is_close(self, quantity: Quantity, entry: Required) -> bool:
        """By the rubric's conventions alone, and with no more uncertainty than the rubric allows."""
        if not entry.reference:
            return True
        typed, within = entry.reference.demand
        reference = typed_quantity(typed, quantity.definition, quantity.unit)
        if reference.unit.dimension != quantity.unit.dimension:
            return False
        conventions = Conventions(**self.rubric.conventions)
        found = compare(entry.name, quantity, reference, conventions)
        gap, u = abs(found.difference), found.u
        if entry.uncertainty:
            allowed = entry.uncertainty.demand * abs(quantity.scalar.value), typed.uncertainty_in(quantity.unit)
            u = min(u, sum(allowed) if conventions.worst_case else math.hypot(*allowed))
        if within is None:
            return not gap or gap < conventions.compatible_within * u
        if within.unit is None:
            return gap <= float(within.value) * u
        if within.unit == PERCENT:
            return found.relative is not None and abs(found.relative) <= float(within.value) / 100
        return within.unit.dimension == quantity.unit.dimension and gap <= within.span_in(quantity.unit)


def _readings(quantity: Quantity) -> int:
    quantity = quantity.alias or quantity
    if isinstance(quantity.data, Measurement) and quantity.data.form == "successes":
        return quantity.data.count
    if quantity.samples is None:
        return 0
    counts = quantity.samples.count[~quantity.rows.excluded] if quantity.rows else quantity.samples.count
    return int(counts[counts > 0].min()) if counts.any() else 0
