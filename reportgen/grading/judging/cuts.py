"""How many rows and readings a student has left out, in whatever way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Mask
from reportgen.experiment.model.definitions import excluded
from reportgen.grading.judging.course import Course, counterpart
from reportgen.grading.replay import depends_on, fits_behind, look_up, replay

Cut = tuple[str, int]  # a measurement or a table, and a reading or row of it, from 1


def count_cuts(course: Course) -> int:
    """A row that is left out twice counts once, and one that the rubric itself leaves out not at all."""
    experiment = course.own.experiment
    parts = [(m.definition.name, m.exclusions) for m in experiment.measurements]
    parts += [(f"table {table.name}", table.exclusions) for table in experiment.tables]
    cuts = {(owner, row) for owner, exclusions in parts for entry in exclusions for row in entry.rows}
    required = [found[0] for name in course.rubric.quantities if (found := look_up(name, course.own))]
    keys = {name for key in required for name in (key, *depends_on(key, course.own))} or set(course.own.quantities)
    return len(cuts | _cut_from_fits(course) | _cut_from_formulas(course, keys)) + _peaks_cut(course.own, keys)


def _cut_from_formulas(course: Course, keys: set[str]) -> set[Cut]:
    """Rows outside every `range` that the formulas among `keys` give to one x. A range of the rubric's is no cut."""
    own, ours = course.own, {formula.definition.name for formula in course.rubric.formulas if formula.range}
    ranged = {formula.definition.name for formula in own.experiment.formulas if formula.range} - ours
    outside: dict[ColumnQuantity, Mask] = {}
    for key in ranged & keys & own.quantities.keys():
        for call in _calls_in(own.quantities[key]):
            if np.isfinite(call.span).any() and isinstance(x := call.arguments[1], ColumnQuantity):
                slack = 1e-12 * np.abs(x.value.value)
                beyond = (x.value.value + slack < call.span[0]) | (x.value.value - slack > call.span[1])
                outside[x] = outside.get(x, beyond) & beyond
    return {(f"table {x.rows.name}", int(row) + 1) for x, rows in outside.items() for row in np.flatnonzero(rows)}


def _calls_in(quantity: Quantity) -> Iterator[Applied]:
    """The calls with two arguments or more in its own formula."""
    inputs = [entry.quantity for entry in quantity.step.inputs.values()] if quantity.step else []
    if quantity.applied and quantity.applied.arguments[1:]:
        yield quantity.applied
    for part in [*inputs, *(quantity.applied.arguments if quantity.applied else ())]:
        yield from () if part.name else _calls_in(part)


def _peaks_cut(own: Scope, keys: set[str]) -> int:
    """How many more peaks the tables among `keys` would have without their `range`."""
    tables, used = own.experiment.tables, {key.partition(".")[0] for key in keys}
    freed = {
        table.name: replace(table, recipe=replace(recipe, range=None), exclusions=())
        for table in tables
        if (recipe := table.recipe) and recipe.method == "peaks" and recipe.range and table.name in used
    }
    if not freed:
        return 0
    whole = replay(replace(own.experiment, tables=tuple(freed.get(table.name, table) for table in tables))).tables
    both = freed.keys() & whole.keys() & own.tables.keys()
    return sum(max(0, len(whole[name].excluded) - len(own.tables[name].excluded)) for name in both)


def _cut_from_fits(course: Course) -> set[Cut]:
    """Rows that a fit excludes, and rows outside its `range`, unless another fit that counts takes them up."""
    own, rubric = course.own, course.rubric
    required: list[FitResult] = []
    for name in rubric.quantities:  # a fit that only the student's own version of a formula names takes up nothing
        scope = course.scope if look_up(name, course.scope) else own
        if found := look_up(name, scope):
            required += [own.fits[fit.name] for fit in fits_behind(found[0], scope) if fit.name in own.fits]
    spared: dict[str, Mask] = {}
    for ours in rubric.fits:
        if (theirs := counterpart(ours, own.experiment)) and theirs.name in own.fits:
            required.append(own.fits[theirs.name])
        for part in course.scope.fits[ours.name].parts if ours.name in course.scope.fits else ():
            if ours.range or ours.exclusions:
                spared[part.y.name] = ~part.used & (bool(ours.range) | excluded(ours.exclusions, len(part.used)))
        if theirs and theirs.name not in own.fits and ours.name in course.scope.fits:  # its cuts outlive a broken law
            required.append(course.scope.fits[ours.name])
    counted = [part for fit in required or own.fits.values() for part in fit.parts]
    cuts: set[Cut] = set()
    for part in (part for fit in [*own.fits.values(), *required] for part in fit.parts):
        gone = excluded(part.spec.exclusions, len(part.used))
        if any(part is other for other in counted):
            taken_up = np.any([other.used for other in counted if other.y.name == part.y.name], axis=0)
            gone |= _complete(part) & ~taken_up
        if len(spared.get(part.y.name, ())) == len(gone):
            gone &= ~spared[part.y.name]
        cuts |= {(f"table {part.y.rows.name}", int(row) + 1) for row in np.flatnonzero(gone)}
    return cuts


def _complete(fit: FitResult) -> Mask:
    columns = [fit.x, fit.y, *(entry.quantity for entry in fit.law.inputs.values() if entry.quantity.rows)]
    return np.asarray(~np.any([np.isnan(column.value.value) for column in columns], axis=0))
