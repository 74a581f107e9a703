"""Each claim against the recomputed result: right, wrong for a reason, or the consequence of another."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from reportgen.analysis.calculate import evaluate_again
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError
from reportgen.experiment.model.experiment import Claim
from reportgen.experiment.syntax.typed_numbers import parse_quantity
from reportgen.grading.causes.uncertainty import explain_uncertainty
from reportgen.grading.causes.value import ValueMistakes
from reportgen.grading.claims import Claimed, tidied
from reportgen.grading.judging.course import Course
from reportgen.grading.judging.formulas import readings_behind
from reportgen.grading.judging.points import DIGITS, UNCERTAINTY, UNIT, VALUE, Fault
from reportgen.grading.judging.wording import explained
from reportgen.grading.outcome import CONSEQUENCE, Explanation, Finding
from reportgen.grading.replay import by_hand, depends_on, look_up, reach_of_rounded_columns, reported_u
from reportgen.metrology.intervals import coverage_factor
from reportgen.notation.language import language
from reportgen.units.parse import DEGREE, PERCENT, RADIAN
from reportgen.units.unit import Unit

Numbers = tuple[float, float | None]
_BOTH = (VALUE, UNCERTAINTY)
_BY_CHANCE = ("two-point-slope", "through-origin")  # these lie near the right value, where any small slip does
_OF_READINGS = ("sd-not-sdom", "n-not-n-minus-1", "s-over-n", "half-range", "residual-sd-as-uncertainty")
_HIGHEST_LEVEL = 0.998  # of a student's own; beyond 3σ, it would make any large uncertainty right
_MOST_INFLATED = 10  # a mistaken uncertainty excuses a value's rounding up to this many times the right one


class Judge:
    """Judges a submission's claims. `wrong_formulas` names the definitions at which student and course part, by key."""

    def __init__(self, course: Course, wrong_formulas: Mapping[str, str]) -> None:
        self.course = course
        self.scope = course.scope
        self.experiment = self.scope.experiment
        self.language = language(self.experiment.language)
        self.written: dict[str, Numbers] = {}  # earlier claims, each in its quantity's unit
        self.right: dict[str, Numbers] = {}
        self.wrong_formulas = wrong_formulas
        self._explained: dict[tuple[str, Claimed], list[Explanation]] = {}
        self.mistakes: dict[str, set[Explanation]] = {}  # of each claim's uncertainty
        self.roots = dict(wrong_formulas)  # key: the name under which its mistake was reported

    @cached_property
    def value_mistakes(self) -> ValueMistakes:
        return ValueMistakes(self.scope)

    def faults(self, units: Mapping[str, Unit]) -> Iterator[Fault]:
        """The faults of the claims, in the order of the calculation. `units` are those asked for, by key."""
        order = {key: index for index, key in enumerate(self.scope.quantities)}
        claims = [(look_up(claim.name.name, self.scope), claim) for claim in self.experiment.claims]
        for found, claim in sorted(claims, key=lambda pair: order[pair[0][0]] if pair[0] else -1):
            if found is None or found[1].rows:
                if found or not (self.course.rubric.names_claims and look_up(claim.name.name, self.course.own)):
                    yield self._fault("unknown-quantity", _BOTH, claim)
                continue
            key, quantity = found
            try:
                claimed = self._read(claim, quantity)
            except InputError:
                yield self._fault("unreadable-claim", _BOTH, claim)
                continue
            if claimed.unit.dimension == quantity.unit.dimension:
                yield from self._of_numbers(key, claim, claimed)
            else:
                yield self._of_another_kind(key, claim, claimed)
            yield from self._of_form(quantity, claim, claimed, units.get(key))

    def _read(self, claim: Claim, quantity: Quantity) -> Claimed:
        try:
            typed = parse_quantity(claim.text, percent_is_unit=quantity.unit == PERCENT)
        except InputError:
            typed = parse_quantity(tidied(claim.text[:200]), percent_is_unit=quantity.unit == PERCENT)
        claimed = Claimed(
            typed, quantity.unit if typed.unit is None else typed.unit, self.experiment.conventions.digits
        )
        if typed.unit is None and claimed.unit == RADIAN:
            for unit in (RADIAN, DEGREE):
                if claimed.value_agrees(*_in_unit(quantity, unit, self.scope)):
                    return replace(claimed, unit=unit)
        return claimed

    def _fault(
        self,
        code: str,
        parts: tuple[str, ...],
        claim: Claim,
        causes: Sequence[Explanation] = (),
        root: str | None = None,
        more: str = "",
        **words: object,
    ) -> Fault:
        name, causes = claim.name.name, [(CONSEQUENCE,)] if root else causes
        sentences = [self.language.say(f"finding.{code}", name=name, claimed=claim.text, **words)]
        if code in ("wrong-value", "wrong-uncertainty"):
            sentences += [*explained(causes, root, self.language), *([more] if more else [])]
        return Fault(Finding(code, name, " ".join(sentences), claim.name.location.line, tuple(causes), root), parts)

    def _expected(self, quantity: Quantity, unit: Unit) -> str:
        unit = unit if unit.dimension == quantity.unit.dimension else quantity.unit
        return str(self.experiment.style.result(*_in_unit(quantity, unit, self.scope), unit))

    def _of_form(self, quantity: Quantity, claim: Claim, claimed: Claimed, asked: Unit | None) -> Iterator[Fault]:
        codes = dict.fromkeys(claimed.faults_of_form(), DIGITS)
        if claimed.typed.unit is None and claimed.unit and claimed.unit != RADIAN:
            codes["missing-unit"] = UNIT
        elif asked is not None and (claimed.unit.scale, claimed.unit.zero) != (asked.scale, asked.zero):
            codes["required-unit"] = UNIT
        if claimed.u is None and quantity.scalar.u and not self._is_implied(quantity, claimed):
            codes["missing-uncertainty"] = UNCERTAINTY
        for code, part in codes.items():
            expected = self._expected(quantity, asked or claimed.unit)
            yield self._fault(code, (part,), claim, expected=expected, unit=asked)

    def _is_implied(self, quantity: Quantity, claimed: Claimed) -> bool:
        """Whether the digits stand for the uncertainty. Where that is the student's own choice, they must be right."""
        if self.experiment.conventions.notation != "implied":
            return False
        rubric = self.course.rubric
        if "notation" in rubric.conventions or not rubric.names_claims:
            return True
        unit = claimed.unit if claimed.unit.dimension == quantity.unit.dimension else quantity.unit
        return claimed.implies(_in_unit(quantity, unit, self.scope)[1] or quantity.scalar.u)

    def _of_another_kind(self, key: str, claim: Claim, claimed: Claimed) -> Fault:
        """A unit of the wrong kind costs the value's points, and all of them unless the numbers are right."""
        quantity = self.scope.quantities[key]
        causes, sizes = self.value_mistakes.explain(key, claimed)
        value, u = quantity.scalar.value, reported_u(quantity, self.scope)
        is_sound = any(map(claimed.uncertainty_agrees, sizes)) or any(
            claimed.value_agrees(value * factor, u * factor) and claimed.uncertainty_agrees(u * factor)
            for factor in (1.0, quantity.unit.scale, quantity.unit.scale / claimed.unit.scale)
        )
        self.roots.setdefault(key, claim.name.name)
        code, expected = "wrong-value" if causes else "wrong-unit", self._expected(quantity, claimed.unit)
        return self._fault(code, (VALUE,) if is_sound else _BOTH, claim, causes, expected=expected)

    def _of_numbers(self, key: str, claim: Claim, claimed: Claimed) -> Iterator[Fault]:
        quantity = self.scope.quantities[key]
        factor = claimed.unit.factor_to(quantity.unit)
        numbers = claimed.unit.convert(claimed.value, quantity.unit), None if claimed.u is None else claimed.u * factor
        value_right, u_right = self._agreement(key, claimed, self._honest(key, claimed))
        if value_right and u_right:
            self.right[key] = numbers
        else:
            faults = list(self._of_wrong_numbers(key, claim, claimed, value_right, u_right))
            if any(not fault.finding.consequence_of for fault in faults):
                self.roots.setdefault(key, claim.name.name)
            yield from faults
        if not claimed.is_void:  # nothing follows from no answer
            self.written[key] = numbers

    def _of_wrong_numbers(
        self, key: str, claim: Claim, claimed: Claimed, value_right: bool, u_right: bool
    ) -> Iterator[Fault]:
        quantity = self.scope.quantities[key]
        value, u = _in_unit(quantity, claimed.unit, self.scope)
        expected, earlier = self._expected(quantity, claimed.unit), depends_on(key, self.scope) | {key}
        root = next((name for other, name in self.roots.items() if other in earlier), None)
        value_carried, u_carried = self._agreement(key, claimed, self._carried(key)) if root else (False, False)
        is_rounded = not value_right and not u_right and claimed.is_rounded_from(value)
        is_moderate = (claimed.u or 0.0) <= _MOST_INFLATED * u
        if is_rounded and is_moderate and (u_carried or self._uncertainty_causes(key, claimed)):
            value_right = claimed.value_agrees(value, u, claimed.u or 0.0)
        if not value_right:
            causes, sizes = ([], []) if value_carried else self.value_mistakes.explain(key, claimed)
            # An uncertainty that merely follows its wrong value is no second mistake.
            sizes += [abs(u * claimed.value / value)] if value and claimed.value else []
            u_right = u_right or (u_carried and value_carried) or any(map(claimed.uncertainty_agrees, sizes))
            # A cause is matched on the value alone, and stands for the whole claim; unless it may be chance.
            is_whole = bool(causes) and (
                causes[0][0] not in _BY_CHANCE or not (u_right or self._uncertainty_causes(key, claimed))
            )
            is_spoilt = is_whole and not (u_right or u_carried)
            has_no_u = claimed.u is None and (not u or self._is_implied(quantity, claimed))
            parts = _BOTH if is_spoilt or has_no_u or not u else (VALUE,)
            more = self.language["cause.uncertainty_too"] if is_spoilt else ""
            yield self._fault(
                "wrong-value", parts, claim, causes, root if value_carried else None, more, expected=expected
            )
            u_right = u_right or is_whole
        if not u_right:
            causes = [] if u_carried else self._uncertainty_causes(key, claimed)
            # The same mistake again is the earlier one carried on, with more digits than were written down.
            is_again = any(not self.mistakes.get(other, set()).isdisjoint(causes) for other in earlier)
            self.mistakes[key] = {cause for cause in causes[:1] if cause[0] in _OF_READINGS}
            carried = root if u_carried or is_again else None
            yield self._fault("wrong-uncertainty", (UNCERTAINTY,), claim, causes, carried, expected=expected)

    def _honest(self, key: str, claimed: Claimed) -> Iterator[Scope]:
        """Exactly; then as by hand, from the student's own right claims and from rounded steps."""
        yield self.scope
        if self.scope.names.entries[key].job not in self.scope.jobs:
            return
        if self.right:
            yield evaluate_again(self.scope, by_hand(self.right, "", key))
        yield (rounded := evaluate_again(self.scope, by_hand(self.right, "values", key)))
        if key not in rounded.quantities or self._may_follow_from_rounded_columns(key, claimed, rounded):
            yield evaluate_again(self.scope, by_hand(self.right, "columns", key))

    def _may_follow_from_rounded_columns(self, key: str, claimed: Claimed, rounded: Scope) -> bool:
        """Whether that could put right what is wrong. Fitting again is slow, and most wrong claims are out of reach."""
        (value, u), (other, other_u) = (_in_unit(s.quantities[key], claimed.unit, s) for s in (self.scope, rounded))
        is_value_wrong = not (claimed.value_agrees(value, u) or claimed.value_agrees(other, min(u, other_u)))
        is_u_wrong = not (claimed.uncertainty_agrees(u) or claimed.uncertainty_agrees(other_u))

        def is_in_reach(closely: bool) -> bool:
            of_value, of_u = reach_of_rounded_columns(key, self.scope, closely)
            if not of_value or not math.isfinite(of_value) or self._level(key):
                return bool(of_value)
            shift, change = of_value * u + 2 * abs(other - value), of_u * u + 2 * abs(other_u - u)
            nearest = min(max(claimed.value, value - shift), value + shift)
            nearest_u = min(max(claimed.u or 0.0, u - change), u + change)
            return (is_value_wrong and claimed.value_agrees(nearest, u + change)) or (
                is_u_wrong and claimed.uncertainty_agrees(nearest_u)
            )

        return is_in_reach(closely=False) and is_in_reach(closely=True)

    def _carried(self, key: str) -> Iterator[Scope]:
        """From the student's earlier claims, wrong ones included, and by the student's own formulas.

        A result that is typed in, or that ignores the readings, follows from nothing.
        """
        scopes, earlier = [self.scope], {name: pair for name, pair in self.written.items() if name != key}
        if self.wrong_formulas:
            own, readings = self.course.own_formulas, readings_behind(key, self.scope)
            found = look_up(key, own) or look_up(key.rpartition(".")[2], own)
            if found and (not readings or not readings.isdisjoint(depends_on(found[0], own))):
                scopes.append(own)
        for scope in scopes:
            for rounding in ("", "values"):
                yield evaluate_again(scope, by_hand(self._in_units_of(scope, earlier), rounding, key))

    def _in_units_of(self, scope: Scope, claims: Mapping[str, Numbers]) -> dict[str, Numbers]:
        """The claims for another scope, whose quantities may have other keys and units than the course's."""
        found = {}
        for key, (value, u) in claims.items():
            unit = self.scope.quantities[key].unit
            other = look_up(key, scope) or look_up(key.rpartition(".")[2], scope)
            if other and not other[1].rows and other[1].unit.dimension == unit.dimension:
                found[other[0]] = unit.convert(value, other[1].unit), u and u * unit.factor_to(other[1].unit)
        return found

    def _agreement(self, key: str, claimed: Claimed, scopes: Iterable[Scope]) -> tuple[bool, bool]:
        """Whether any of `scopes` gives the value, and whether any gives the uncertainty."""
        value_right = u_right = False
        right, right_u = _in_unit(self.scope.quantities[key], claimed.unit, self.scope)
        for scope in scopes:
            found = look_up(key, scope) or look_up(key.rpartition(".")[2], scope)
            if not found or found[1].rows or found[1].unit.dimension != claimed.unit.dimension:
                continue
            quantity = found[1]
            value, u = _in_unit(quantity, claimed.unit, scope)
            sizes = [u] if u or not right_u else []
            if level := self._level(key):
                sizes += [size * coverage_factor(level, quantity.scalar.dof) for size in sizes]  # is as good
            agreeing = [size for size in sizes if claimed.uncertainty_agrees(size)]
            # An inflated uncertainty of an earlier claim must not widen this one's tolerance.
            fair = min(u, 1.5 * right_u * max(1.0, abs(value / right) if right else 1.0))
            rounded_by = max((size for size in agreeing if size <= _MOST_INFLATED * fair), default=0.0)
            value_right = value_right or (
                claimed.value_agrees(value, fair, rounded_by) and not (right_u and claimed.is_void)
            )
            u_right = u_right or bool(agreeing)
            if value_right and u_right:
                break
        return value_right, u_right

    def _level(self, key: str) -> float | None:
        """That of an expanded uncertainty: the course's, or else the student's own."""
        course, quantity = self.course, self.scope.quantities[key]
        own = look_up(key, course.own)
        theirs = own[1].definition.level if own else None
        level = quantity.definition.level or theirs or self.experiment.conventions.level
        is_ours = level == course.rubric.conventions.get("level") or (quantity.definition.level and level != theirs)
        return None if level and level > _HIGHEST_LEVEL and course.rubric.names_claims and not is_ours else level

    def _uncertainty_causes(self, key: str, claimed: Claimed) -> list[Explanation]:
        if (key, claimed) not in self._explained:
            self._explained[key, claimed] = self._search_uncertainty(key, claimed)
        return self._explained[key, claimed]

    def _search_uncertainty(self, key: str, claimed: Claimed) -> list[Explanation]:
        course, found = self.course, list[Explanation]()
        if not claimed.u:
            return found
        if course.own is not self.scope and self._agreement(key, claimed, [course.own])[1]:
            behind = {name.rpartition(".")[2] for name in (key, *depends_on(key, self.scope))}
            is_extra = any(extra.name in behind for extra in course.extras)
            other = "other-weights" if course.has_other_weights else "other-instrument"
            found.append(("extra-uncertainty" if is_extra else other,))
        if self.experiment.conventions.worst_case:
            return found
        earlier = {name: pair for name, pair in self.written.items() if name in depends_on(key, self.scope)}
        scopes = [self.scope, *([evaluate_again(self.scope, by_hand(earlier))] if earlier else [])]
        return found + explain_uncertainty(key, claimed, scopes)


def _in_unit(quantity: Quantity, unit: Unit, scope: Scope) -> tuple[float, float]:
    own = quantity.unit
    return own.convert(quantity.scalar.value, unit), reported_u(quantity, scope) * own.factor_to(unit)
