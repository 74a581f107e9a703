"""How many rows and readings a student has left out, in whatever way."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.arrays import Mask
from reportgen.experiment.model.definitions import excluded
from reportgen.grading.judging.course import Course, counterpart
from reportgen.grading.replay import fits_behind, look_up

Cut = tuple[str, int]  # a measurement or a table, and a reading or row of it, from 1


def count_cuts(course: Course) -> int:
    """A row that is left out twice counts once, and one that the rubric itself leaves out not at all."""
    experiment = course.own.experiment
    parts = [(m.definition.name, m.exclusions) for m in experiment.measurements]
    parts += [(f"table {table.name}", table.exclusions) for table in experiment.tables]
    cuts = {(owner, row) for owner, exclusions in parts for entry in exclusions for row in entry.rows}
    return len(cuts | _cut_from_fits(course))


def _cut_from_fits(course: Course) -> set[Cut]:
    """Rows that a fit excludes, and rows outside its `range`, unless another fit that counts takes them up."""
    own, rubric = course.own, course.rubric
    required = [
        fit for name in rubric.quantities if (found := look_up(name, own)) for fit in fits_behind(found[0], own)
    ]
    spared: dict[str, Mask] = {}
    for ours in rubric.fits:
        if (theirs := counterpart(ours, own.experiment)) and theirs.name in own.fits:
            required.append(own.fits[theirs.name])
        for part in course.scope.fits[ours.name].parts if ours.name in course.scope.fits else ():
            if ours.range or ours.exclusions:
                spared[part.y.name] = ~part.used & (bool(ours.range) | excluded(ours.exclusions, len(part.used)))
    counted = [part for fit in required or own.fits.values() for part in fit.parts]
    cuts: set[Cut] = set()
    for part in (part for fit in own.fits.values() for part in fit.parts):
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
