"""A submission against the rubric's requirements, other than that its claims be right."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.verdicts.comparisons import compare, typed_quantity
from reportgen.experiment.model.measurements import Measurement
from reportgen.grading.judging.judge import look_up
from reportgen.grading.outcome import Finding
from reportgen.grading.replay import reported_u
from reportgen.grading.rubric import Required, Rubric
from reportgen.notation.language import language
from reportgen.units.parse import PERCENT


def total_points(rubric: Rubric) -> float:
    rules = [rule for entry in rubric.quantities.values() for rule in _rules(entry)]
    return sum(rule.points for rule in (rubric.fitted_points, rubric.excluded, rubric.sections) if rule) + sum(rules)


def _rules(entry: Required) -> list[float]:
    return [
        rule.points for rule in (entry.claim, entry.formula, entry.reference, entry.uncertainty, entry.readings) if rule
    ]


class Requirements:
    def __init__(self, scope: Scope, rubric: Rubric) -> None:
        self.scope = scope
        self.rubric = rubric
        self.experiment = scope.experiment
        self.style = self.experiment.style
        self.language = language(self.experiment.language)

    def _finding(self, code: str, cost: float, quantity: Quantity | str | None = None, **parts: object) -> Finding:
        name, line = quantity, None
        if isinstance(quantity, Quantity):
            where = quantity.definition.location
            name = quantity.label
            line = where.line if where.file == self.experiment.folder.label(self.experiment.file) else None
        assert not isinstance(name, Quantity)
        return Finding(code, name, self.language.say(f"finding.{code}", name=name, **parts), line, cost=cost)

    def findings(self) -> Iterator[Finding]:
        rubric, experiment = self.rubric, self.experiment
        for entry in rubric.quantities.values():
            yield from self._of_quantity(entry)
        if rule := rubric.fitted_points:
            counts = [len(group.solution.rows) for fit in self.scope.fits.values() for group in fit.groups]
            if (count := min(counts, default=0)) < rule.demand:
                yield self._finding("too-few-points", rule.points, count=count, limit=rule.demand)
        if (rule := rubric.excluded) and (count := self._excluded()) > rule.demand:
            yield self._finding("too-many-excluded", rule.points, count=count, limit=rule.demand)
        for key in rubric.sections.demand if rubric.sections else ():
            assert rubric.sections
            if key not in experiment.text or not experiment.text[key].text.strip():
                cost = rubric.sections.points / len(rubric.sections.demand)
                yield self._finding("missing-section", cost, section=self.language[f"section.{key}"], key=key)

    def _excluded(self) -> int:
        """A row that is excluded twice counts once."""
        experiment = self.experiment
        parts = [(m.definition.name, m.exclusions) for m in experiment.measurements]
        parts += [(f"table {table.name}", table.exclusions) for table in experiment.tables]
        parts += [(f"table {fit.y.rows.name}", fit.spec.exclusions) for fit in self.scope.fits.values()]
        return len({(owner, row) for owner, exclusions in parts for entry in exclusions for row in entry.rows})

    def _of_quantity(self, entry: Required) -> Iterator[Finding]:
        found = look_up(entry.name, self.scope)
        if found is None or (found[1].rows and (entry.claim or entry.reference or entry.uncertainty)):
            yield self._finding("missing-quantity", sum(_rules(entry)), entry.name)
            return
        key, quantity = found
        claimed = [look_up(claim.name.name, self.scope) for claim in self.experiment.claims]
        if entry.claim and not any(pair and pair[0] == key for pair in claimed):
            yield self._finding("missing-claim", entry.claim.points, entry.name)
        if entry.readings and (count := _readings(quantity)) < entry.readings.demand:
            yield self._finding(
                "too-few-readings", entry.readings.points, quantity, count=count, limit=entry.readings.demand
            )
        if quantity.rows:
            return
        value, u = quantity.scalar.value, reported_u(quantity, self.scope)
        result = self.style.result(value, u, quantity.unit)
        if entry.uncertainty and u > entry.uncertainty.demand * abs(value):
            limit = self.style.exact(100 * entry.uncertainty.demand, PERCENT)
            yield self._finding("uncertainty-too-large", entry.uncertainty.points, quantity, result=result, limit=limit)
        if entry.reference and not self._is_close(quantity, entry):
            typed = entry.reference.demand[0]
            reference = self.style.typed_pair(typed.value, typed.uncertainty, typed.unit or quantity.unit)
            yield self._finding(
                "far-from-reference", entry.reference.points, quantity, result=result, reference=reference
            )

    def _is_close(self, quantity: Quantity, entry: Required) -> bool:
        assert entry.reference
        typed, within = entry.reference.demand
        reference = typed_quantity(typed, quantity.definition, quantity.unit)
        if reference.unit.dimension != quantity.unit.dimension:
            return False
        found = compare(entry.name, quantity, reference, self.experiment.conventions)
        if within is None:
            return bool(found.compatible)
        if within.unit is None:
            return abs(found.difference) <= float(within.value) * found.u
        if within.unit == PERCENT:
            return found.relative is not None and abs(found.relative) <= float(within.value) / 100
        return within.unit.dimension == quantity.unit.dimension and abs(found.difference) <= within.span_in(
            quantity.unit
        )


def _readings(quantity: Quantity) -> int:
    quantity = quantity.alias or quantity
    if isinstance(quantity.data, Measurement) and quantity.data.form == "successes":
        return quantity.data.count
    if quantity.samples is None:
        return 0
    counts = quantity.samples.count[~quantity.rows.excluded] if quantity.rows else quantity.samples.count
    return int(counts[counts > 0].min()) if counts.any() else 0
