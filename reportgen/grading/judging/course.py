"""A student's experiment with the course's conventions and definitions in place of its own."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import numpy as np

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.grading.judging.judge import depends_on, look_up
from reportgen.grading.rubric import Rubric, computed_names

Data = TypeVar("Data", Measurement, DataColumn)


def with_conventions(experiment: Experiment, rubric: Rubric) -> Experiment:
    fits = experiment.fits
    if "fit" in rubric.conventions:
        fits = tuple(replace(fit, method=None) for fit in fits)
    return replace(experiment, conventions=replace(experiment.conventions, **rubric.conventions), fits=fits)


def with_definitions(experiment: Experiment, rubric: Rubric) -> Experiment | None:
    """None if the rubric defines nothing. Whatever it names replaces the student's thing of that name."""
    if not (rubric.instruments or rubric.constants or rubric.formulas or rubric.fits):
        return None
    by_name = {instrument.name: instrument for instrument in rubric.instruments}
    taken = {*computed_names(rubric), *(constant.definition.name for constant in rubric.constants)}

    def equipped(data: Data, owner: str = "") -> Data:
        name = data.definition.name
        required = rubric.quantities.get(name) or rubric.quantities.get(f"{owner}.{name}")
        if required and required.instrument:
            return replace(data, instrument=required.instrument)
        return replace(data, instrument=by_name.get(data.instrument.name, data.instrument)) if data.instrument else data

    def same(theirs: Fit, ours: Fit) -> bool:
        names = [{parameter.definition.name for parameter in fit.parameters} for fit in (theirs, ours)]
        return theirs.name == ours.name or bool(names[0] & names[1])

    def with_exclusions(ours: Fit) -> Fit:
        theirs = next((fit for fit in experiment.fits if same(fit, ours)), ours)
        return replace(ours, exclusions=ours.exclusions or theirs.exclusions, range=ours.range or theirs.range)

    return replace(
        experiment,
        measurements=(
            *rubric.constants,
            *(equipped(m) for m in experiment.measurements if m.definition.name not in taken),
        ),
        tables=tuple(
            replace(t, columns=tuple(equipped(column, t.name) for column in t.columns)) for t in experiment.tables
        ),
        formulas=(*(f for f in experiment.formulas if f.definition.name not in taken), *rubric.formulas),
        fits=(
            *(f for f in experiment.fits if not any(same(f, ours) for ours in rubric.fits)),
            *map(with_exclusions, rubric.fits),
        ),
    )


def wrong_formulas(course: Scope, own: Scope, rubric: Rubric) -> dict[str, tuple[str, Quantity]]:
    """The student's formulas that differ from the course's.

    By key in `course`: the name, and the student's quantity. Only the first of a chain that differs is named.
    """
    names = {*computed_names(rubric), *(constant.definition.name for constant in rubric.constants)}
    found: dict[str, tuple[str, Quantity]] = {}
    for key, right in course.quantities.items():
        theirs = look_up(right.label, own) if right.label in names else None
        same_fit = right.fit and any(course.quantities[other].fit == right.fit for other in found)
        if theirs and not same_fit and _differ(right, theirs[1]) and found.keys().isdisjoint(depends_on(key, course)):
            found[key] = right.label, theirs[1]
    return found


def _differ(right: Quantity, theirs: Quantity) -> bool:
    one, other = right.value, theirs.value
    if right.unit.dimension != theirs.unit.dimension or np.shape(one.value) != np.shape(other.value):
        return True
    converted = other.value * theirs.unit.factor_to(right.unit) + theirs.unit.offset_to(right.unit)
    # A thousandth allows for a constant such as 3.14 or 9.81.
    return bool(np.any(np.abs(converted - one.value) > np.maximum(one.u / 4, 1e-3 * np.abs(one.value))))
