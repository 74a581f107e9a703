"""Each claim against the recomputed result: right, wrong for a reason, or the consequence of another."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from reportgen.analysis.calculate import evaluate_again
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError
from reportgen.experiment.model.experiment import Claim
from reportgen.experiment.syntax.typed_numbers import parse_quantity
from reportgen.grading.causes.uncertainty import mistaken_uncertainties
from reportgen.grading.causes.value import ValueMistakes
from reportgen.grading.claims import Claimed
from reportgen.grading.outcome import CONSEQUENCE, Finding
from reportgen.grading.replay import by_hand, reported_u
from reportgen.metrology.intervals import coverage_factor
from reportgen.notation.language import language
from reportgen.units.parse import DEGREE, PERCENT, RADIAN
from reportgen.units.unit import Unit

Numbers = tuple[float, float | None]


def look_up(name: str, scope: Scope) -> tuple[str, Quantity] | None:
    """A quantity with its key in the scope."""
    with suppress(InputError, AlreadyReportedError):
        return scope.names.resolve(name).name, scope.find(name)
    return None


def depends_on(key: str, scope: Scope) -> set[str]:
    """The keys of all that it is computed from, through formulas and fits."""
    found: set[str] = set()
    pending = [scope.names.entries[key].job]
    while pending:
        job = scope.jobs.get(pending.pop())
        fresh = [entry for entry in job.uses if entry.name not in found] if job else []
        found |= {entry.name for entry in fresh}
        pending += [entry.job for entry in fresh]
    return found


class Judge:
    """Judges a submission's claims.

    `scope` is what counts. `own` is the student's file without the rubric's definitions, where there are any.
    `wrong_formulas` are the keys at which the two part.
    """

    def __init__(self, scope: Scope, own: Scope, wrong_formulas: Mapping[str, str]) -> None:
        self.scope = scope
        self.own = own
        self.experiment = scope.experiment
        self.language = language(self.experiment.language)
        self.written: dict[str, Numbers] = {}  # earlier claims, each in its quantity's unit
        self.right: dict[str, Numbers] = {}
        self.roots = dict(wrong_formulas)  # key: the name under which its mistake was reported

    @cached_property
    def value_mistakes(self) -> ValueMistakes:
        return ValueMistakes(self.scope)

    def findings(self, units: Mapping[str, Unit]) -> Iterator[Finding]:
        """The faults of the claims.

        In the order of the calculation. `units` are those that the rubric asks for, by key.
        """
        order = {key: index for index, key in enumerate(self.scope.quantities)}
        claims = [(look_up(claim.name.name, self.scope), claim) for claim in self.experiment.claims]
        for found, claim in sorted(claims, key=lambda pair: order[pair[0][0]] if pair[0] else -1):
            if found is None or found[1].rows:
                yield self._finding("unknown-quantity", claim)
                continue
            key, quantity = found
            try:
                typed = parse_quantity(claim.text, percent_is_unit=quantity.unit == PERCENT)
            except InputError:
                yield self._finding("unreadable-claim", claim)
                continue
            unit = quantity.unit if typed.unit is None else typed.unit
            claimed = Claimed(typed, unit, self.experiment.conventions.digits)
            if (
                typed.unit is None
                and unit == RADIAN
                and not claimed.value_agrees(*_in_unit(quantity, unit, self.scope))
            ):
                in_degrees = replace(claimed, unit=DEGREE)
                claimed = in_degrees if in_degrees.value_agrees(*_in_unit(quantity, DEGREE, self.scope)) else claimed
            yield from self._of_numbers(key, claim, claimed)
            yield from self._of_form(quantity, claim, claimed, units.get(key))

    def _finding(
        self, code: str, claim: Claim, cause: str | None = None, root: str | None = None, **parts: object
    ) -> Finding:
        name = claim.name.name
        sentences = [self.language.say(f"finding.{code}", name=name, claimed=claim.text, **parts)]
        if cause or code in ("wrong-value", "wrong-uncertainty"):
            sentences.append(self.language.say(f"cause.{cause or 'unknown'}", root=root))
        return Finding(code, name, " ".join(sentences), claim.name.location.line, cause, root)

    def _expected(self, quantity: Quantity, unit: Unit) -> str:
        unit = unit if unit.dimension == quantity.unit.dimension else quantity.unit
        return str(self.experiment.style.result(*_in_unit(quantity, unit, self.scope), unit))

    def _of_form(self, quantity: Quantity, claim: Claim, claimed: Claimed, asked: Unit | None) -> Iterator[Finding]:
        codes = list(claimed.faults_of_form())
        if claimed.typed.unit is None and claimed.unit and claimed.unit != RADIAN:
            codes.append("missing-unit")
        elif asked is not None and (claimed.unit.scale, claimed.unit.zero) != (asked.scale, asked.zero):
            codes.append("required-unit")
        if claimed.u is None and quantity.scalar.u and self.experiment.conventions.notation != "implied":
            codes.append("missing-uncertainty")
        for code in codes:
            yield self._finding(code, claim, expected=self._expected(quantity, asked or claimed.unit), unit=asked)

    def _of_numbers(self, key: str, claim: Claim, claimed: Claimed) -> Iterator[Finding]:
        quantity = self.scope.quantities[key]
        expected = self._expected(quantity, claimed.unit)
        if claimed.unit.dimension != quantity.unit.dimension:
            cause = self._value_cause(key, claimed)
            yield self._finding("wrong-value" if cause else "wrong-unit", claim, cause, expected=expected)
            self.roots.setdefault(key, claim.name.name)
            return
        factor = claimed.unit.factor_to(quantity.unit)
        numbers = (
            claimed.unit.convert(claimed.value, quantity.unit),
            None if claimed.u is None else claimed.u * factor,
        )
        value_right, u_right = self._agreement(key, claimed, self._honest(key))
        if value_right and u_right:
            self.right[key] = numbers
        else:
            roots = [self.roots[root] for root in self.roots if root == key or root in depends_on(key, self.scope)]
            value_carried, u_carried = self._agreement(key, claimed, self._carried(key)) if roots else (False, False)
            carried = (CONSEQUENCE, roots[0]) if roots else ()
            cause = None if value_right or value_carried else self._value_cause(key, claimed)
            if not value_right:
                yield self._finding("wrong-value", claim, *(carried if value_carried else [cause]), expected=expected)
            # An uncertainty that merely follows its wrong value is no second mistake.
            follows = not value_right and (cause or u_carried or self._in_proportion(quantity, claimed))
            if not u_right and not follows:
                reason = carried if u_carried else [self._uncertainty_cause(key, claimed)]
                yield self._finding("wrong-uncertainty", claim, *reason, expected=expected)
            if not ((value_right or value_carried) and (u_right or u_carried)):
                self.roots.setdefault(key, claim.name.name)
        self.written[key] = numbers

    def _in_proportion(self, quantity: Quantity, claimed: Claimed) -> bool:
        value, u = _in_unit(quantity, claimed.unit, self.scope)
        return bool(value) and claimed.uncertainty_agrees(abs(u * claimed.value / value))

    def _honest(self, key: str) -> Iterator[Scope]:
        """Exactly; then as by hand, from the student's own right claims and from rounded steps."""
        yield self.scope
        if self.scope.names.entries[key].job in self.scope.jobs:
            for rounding in ("", "values", "columns")[not self.right :]:
                yield evaluate_again(self.scope, by_hand(self.right, rounding, key))

    def _carried(self, key: str) -> Iterator[Scope]:
        """From the student's earlier claims, wrong ones included, and by the student's own formulas."""
        for scope in {id(scope): scope for scope in (self.scope, self.own)}.values():
            for rounding in ("", "values"):
                yield evaluate_again(scope, by_hand(self.written, rounding, key))

    def _agreement(self, key: str, claimed: Claimed, scopes: Iterator[Scope]) -> tuple[bool, bool]:
        """Whether any of `scopes` gives the value, and whether any gives the uncertainty."""
        value_right = u_right = False
        for scope in scopes:
            found = look_up(key, scope) or look_up(key.rpartition(".")[2], scope)
            if not found or found[1].rows or found[1].unit.dimension != claimed.unit.dimension:
                continue
            quantity = found[1]
            level = quantity.definition.level or self.experiment.conventions.level
            value, u = _in_unit(quantity, claimed.unit, scope)
            value_right = value_right or claimed.value_agrees(value, u)
            u_right = u_right or claimed.uncertainty_agrees(u)
            if level and not u_right:  # the expanded uncertainty is as good
                u_right = claimed.uncertainty_agrees(u * coverage_factor(level, quantity.scalar.dof))
            if value_right and u_right:
                break
        return value_right, u_right

    def _value_cause(self, key: str, claimed: Claimed) -> str | None:
        for cause, value, u in self.value_mistakes.of(key, claimed):
            # A claim of one digit would match nearly anything small.
            if claimed.value_agrees(value, u) and abs(claimed.value - value) <= max(u, 0.2 * abs(value)):
                return cause
        return None

    def _uncertainty_cause(self, key: str, claimed: Claimed) -> str | None:
        """Of the mistakes that reproduce the claim, the one that comes closest."""
        if self.own is not self.scope and self._agreement(key, claimed, iter([self.own]))[1]:
            return "other-instrument"
        if self.experiment.conventions.worst_case or claimed.u is None:
            return None
        scopes = [self.scope, *([evaluate_again(self.scope, by_hand(self.written))] if self.written else [])]
        matches: list[tuple[float, int, str]] = []
        for quantity in (scope.quantities[key] for scope in scopes if key in scope.quantities):
            factor = quantity.unit.factor_to(claimed.unit)
            for cause, u in mistaken_uncertainties(quantity, claimed.unit):
                if abs(u - quantity.scalar.u) > 1e-6 * u and claimed.uncertainty_agrees(u * factor):
                    matches.append((round(abs(u * factor / (claimed.u or 1) - 1), 9), len(matches), cause))
        return min(matches)[2] if matches else None


def _in_unit(quantity: Quantity, unit: Unit, scope: Scope) -> tuple[float, float]:
    own = quantity.unit
    return own.convert(quantity.scalar.value, unit), reported_u(quantity, scope) * own.factor_to(unit)
