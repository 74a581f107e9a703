"""The student's formulas and laws against the course's, by what they give with the student's data."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.experiment.model.measurements import Measurement
from reportgen.grading.judging.course import Course
from reportgen.grading.outcome import Finding
from reportgen.grading.replay import depends_on, look_up
from reportgen.grading.rubric import Rule, defined_names
from reportgen.notation.language import language


@dataclass
class _Fault:
    code: str
    name: str
    line: int | None
    charges: dict[str, float] = field(default_factory=dict)


def formula_findings(course: Course) -> dict[str, Finding]:
    """The faulty definitions, by their key in the course's scope.

    One that is only spoilt by an earlier one is no second fault. Its points go only if the earlier one has none.
    """
    scope, ours = course.scope, set(defined_names(course.rubric))
    rules: dict[str, Rule[None]] = {
        found[0]: entry.formula
        for name, entry in course.rubric.quantities.items()
        if entry.formula and (found := look_up(name, scope))
    }
    faults: dict[str, _Fault] = {}
    for key, right in scope.quantities.items():
        if right.label not in ours or (right.data and not _is_constant(right)):
            continue
        if _is_right(key, scope, course.own) or _is_right(key, scope, course.own_formulas):
            continue
        rule = rules.get(key)
        charges = {rule.name: rule.points} if rule and rule.points else {}
        earlier = [name for name in faults if name in depends_on(key, scope)]
        if earlier and _is_right(key, scope, course.mended([faults[name].name for name in earlier])):
            if not any(faults[name].charges for name in earlier):
                faults[earlier[0]].charges = charges
        else:
            entries = [course.own.names.entries[full] for full in course.own.names.short.get(right.label, ())]
            theirs = look_up(right.label, course.own)
            is_typed_in = theirs and theirs[1].data and not right.data
            code = "wrong-formula" if entries and not is_typed_in else "missing-formula"
            faults[key] = _Fault(code, right.label, entries[0].location.line if entries else None, charges)
    for key, rule in rules.items():  # a wrong law spoils all its parameters, also one that came out right by luck
        law = [f for name, f in faults.items() if f.code == "wrong-formula" and _same_fit(name, key, scope)]
        if law and key not in faults:
            law[0].charges[rule.name] = rule.points
    return _as_findings(faults, scope)


def _as_findings(faults: dict[str, _Fault], scope: Scope) -> dict[str, Finding]:
    """One finding a law. A step that the student skipped, or a name left unused, is no fault unless it has points."""
    words, named = language(scope.experiment.language), dict[str, _Fault]()
    for key, fault in faults.items():
        if fault.code == "missing-formula" and not fault.charges and fault.line is None:
            continue
        if first := next((other for name, other in named.items() if _same_fit(name, key, scope)), None):
            first.charges |= fault.charges
        else:
            named[key] = fault
    return {
        key: Finding(
            code=fault.code,
            quantity=fault.name,
            message=words.say(f"finding.{fault.code}", name=fault.name),
            line=fault.line,
            charges=tuple(fault.charges.items()),
        )
        for key, fault in named.items()
    }


def _same_fit(one: str, other: str, scope: Scope) -> bool:
    return bool(scope.quantities[one].fit) and scope.quantities[one].fit == scope.quantities[other].fit


def _is_constant(quantity: Quantity) -> bool:
    return isinstance(quantity.data, Measurement) and quantity.data.constant


def readings_behind(key: str, scope: Scope) -> set[str]:
    """The keys of the measurements and columns that a quantity is computed from."""
    parts = {name: scope.quantities[name] for name in depends_on(key, scope) if name in scope.quantities}
    return {name for name, part in parts.items() if part.data and not _is_constant(part)}


def _is_right(key: str, course: Scope, own: Scope) -> bool:
    """Whether the student's definition gives the course's value, and from the same readings: not by typing it in."""
    right = course.quantities[key]
    if not (found := look_up(right.label, own)):
        return False
    theirs = found[1]
    if right.fit and theirs.fit and len(course.fits[right.fit].parameters) != len(own.fits[theirs.fit].parameters):
        return False
    return readings_behind(key, course) <= depends_on(found[0], own) and not _differ(right, theirs)


def _differ(right: Quantity, theirs: Quantity) -> bool:
    one, other = right.value, theirs.value
    if right.unit.dimension != theirs.unit.dimension or np.shape(one.value) != np.shape(other.value):
        return True
    converted = other.value * theirs.unit.factor_to(right.unit) + theirs.unit.offset_to(right.unit)
    size = np.abs(one.value)
    # A large uncertainty must not hide a wrong factor. A thousandth allows for a constant such as 3.14 or 9.81.
    allowed = np.maximum(one.u / 4 if right.fit else np.minimum(one.u / 4, 0.02 * size), 1e-3 * size)
    return bool(np.any(np.abs(converted - one.value) > allowed))
