"""Work that may be right, and lose points only because its names are not the course's."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.grading.judging.course import Course
from reportgen.grading.outcome import OTHER_NAMES, Finding
from reportgen.grading.replay import look_up
from reportgen.grading.rubric import Rubric
from reportgen.notation.language import language


def name_findings(course: Course) -> Iterator[Finding]:
    """They cost nothing, but hold the mark back until the instructor has seen it, or has added an alias."""
    own, scope, quantities = course.own, course.scope, course.rubric.quantities
    words = language(own.experiment.language)
    lost = [name for name in quantities if look_up(name, own) and not look_up(name, scope)]
    if lost and course.problems.found:
        message = words.say("finding.other-inputs", name=", ".join(lost), reason=course.problems.found[0].message)
        yield Finding(OTHER_NAMES, lost[0], message)
        return
    asked = {found[0] for name in quantities if (found := look_up(name, own))}
    claimed = {
        found[0]: found[1]
        for claim in own.experiment.claims
        if (found := look_up(claim.name.name, own)) and not found[1].rows
    }
    for name, entry in quantities.items():
        if entry.claim and not look_up(name, own):
            right, kinds = look_up(name, scope), _kinds(name, course.rubric)
            others = [
                theirs.label
                for key, theirs in claimed.items()
                if key not in asked and (_alike(theirs, right[1]) if right else theirs.unit.dimension in kinds)
            ]
            if others:
                yield Finding(OTHER_NAMES, name, words.say("finding.other-names", name=name, others=", ".join(others)))


def _kinds(name: str, rubric: Rubric) -> list[object]:
    """The dimensions of the units that the rubric gives it."""
    entry = rubric.quantities[name]
    units = [formula.definition.unit for formula in rubric.formulas if formula.definition.name == name]
    units += [entry.claim.demand if entry.claim else None, entry.reference.demand[0].unit if entry.reference else None]
    return [unit.dimension for unit in units if unit is not None]


def _alike(theirs: Quantity, right: Quantity) -> bool:
    if right.rows or theirs.unit.dimension != right.unit.dimension:
        return False
    value = theirs.unit.convert(theirs.scalar.value, right.unit)
    return math.isclose(value, right.scalar.value, rel_tol=1e-3, abs_tol=right.scalar.u)
