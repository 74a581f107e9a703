"""A student's experiment with the course's conventions, instruments and definitions in place of its own."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from reportgen.analysis.calculate import evaluate_all
from reportgen.analysis.model.names import PI
from reportgen.analysis.model.scope import Scope
from reportgen.errors import Problems
from reportgen.experiment.model.definitions import Definition, Exclusion
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.formula.tree import names
from reportgen.grading.replay import depends_on, look_up, replay
from reportgen.grading.rubric import Required, Rubric, defined_names

Data = TypeVar("Data", Measurement, DataColumn)


def with_conventions(experiment: Experiment, rubric: Rubric) -> Experiment:
    if not rubric.conventions:
        return experiment
    fits = experiment.fits
    if "fit" in rubric.conventions:
        fits = tuple(replace(fit, method=None) for fit in fits)
    return replace(experiment, conventions=replace(experiment.conventions, **rubric.conventions), fits=fits)


class Course:
    """One submission as the course sees it.

    `own` is the student's file as it stands, and `scope` what counts: the student's readings with everything that the
    rubric fixes. `problems` are what fails there. `extras` are the quantities whose added uncertainty was left out.
    """

    def __init__(self, own: Scope, rubric: Rubric) -> None:
        self.own = own
        self.rubric = rubric
        self.extras: list[Definition] = []
        self.problems = Problems()
        self._equipped = self._with_instruments() if rubric.instruments else own.experiment
        self._equipped = self._with_methods(self._equipped)
        experiment = self._with_definitions(defined_names(rubric))
        self.scope = own if experiment is own.experiment else evaluate_all(experiment, self.problems)

    @cached_property
    def own_formulas(self) -> Scope:
        """The student's formulas and laws, with the course's instruments and weights."""
        if self._equipped is self.own.experiment:
            return self.own
        return self.scope if self._equipped is self.scope.experiment else replay(self._equipped)

    def mended(self, wanted: Collection[str]) -> Scope:
        """The same, but with the course's definitions of the `wanted` names."""
        return replay(self._with_definitions(wanted))

    @property
    def has_other_weights(self) -> bool:
        """Whether the course fits by another method than the student."""
        return self._equipped.fits != self.own.experiment.fits

    def _with_methods(self, experiment: Experiment) -> Experiment:
        methods = {
            theirs.name: ours.method
            for ours in self.rubric.fits
            if ours.method and (theirs := counterpart(ours, experiment))
            if theirs.name not in self.own.fits or self.own.fits[theirs.name].method != ours.method
        }
        fits = tuple(replace(fit, method=methods[fit.name]) if fit.name in methods else fit for fit in experiment.fits)
        return replace(experiment, fits=fits) if methods else experiment

    def _with_instruments(self) -> Experiment:
        experiment, by_name = (
            self.own.experiment,
            {instrument.name: instrument for instrument in self.rubric.instruments},
        )
        assigned = self._assigned()

        def equipped(data: Data, key: str) -> Data:
            entry = self.rubric.quantities.get(key) or self.rubric.quantities.get(data.definition.name)
            entry, instrument = assigned.get(key, (entry, None))
            instrument = instrument or (by_name.get(data.instrument.name) if data.instrument else None)
            if instrument is None and key not in assigned:
                return data
            data = replace(data, instrument=instrument or data.instrument)
            allowed = entry.extra_uncertainty if entry else None
            return data if (self.rubric.extra_uncertainty if allowed is None else allowed) else self._bare(data)

        return replace(
            experiment,
            measurements=tuple(equipped(m, m.definition.name) for m in experiment.measurements),
            tables=tuple(
                replace(t, columns=tuple(equipped(c, f"{t.name}.{c.definition.name}") for c in t.columns))
                for t in experiment.tables
            ),
        )

    def _assigned(self) -> dict[str, tuple[Required | None, Instrument | None]]:
        """The rubric's instrument for each measurement or column, by key.

        Where the student computes such a quantity, as in `d: mean(D)`, it goes to the readings of that kind behind it.
        The other inputs there get none, but add no uncertainty either.
        """
        own, theirs = self.own, set(defined_names(self.rubric))
        direct: dict[str, tuple[Required | None, Instrument | None]] = {}
        behind: dict[str, tuple[Required | None, Instrument | None]] = {}
        for name, entry in self.rubric.quantities.items():
            if not entry.instrument:
                continue
            keys = [name] if name in own.names.entries else own.names.short.get(name, [])
            direct |= dict.fromkeys(keys, (entry, entry.instrument))
            found = look_up(name, own)
            if found and not found[1].data and name not in theirs:
                for key in depends_on(found[0], own) & own.quantities.keys():
                    part = own.quantities[key]
                    is_constant = isinstance(part.data, Measurement) and part.data.constant
                    if part.data and part.unit.dimension == found[1].unit.dimension and not is_constant:
                        behind[key] = entry, entry.instrument
                    elif part.data and (is_constant or part.unit.dimensionless):
                        behind[key] = entry, None
        return behind | direct

    def _bare(self, data: Data) -> Data:
        noise = isinstance(data, DataColumn) and data.noise
        if not (data.components or data.readings.stated or noise):
            return data
        self.extras.append(data.definition)
        changes: dict[str, Any] = {"noise": False} if noise else {}
        return replace(data, components=(), readings=replace(data.readings, stated=()), **changes)

    def _with_definitions(self, wanted: Collection[str]) -> Experiment:
        """Whatever the rubric defines under the `wanted` names replaces the student's thing of that name."""
        experiment, rubric = self._equipped, self.rubric
        constants = [constant for constant in rubric.constants if constant.definition.name in wanted]
        formulas = [formula for formula in rubric.formulas if formula.definition.name in wanted]
        fits = [fit for fit in rubric.fits if not fit.parameters or not _parameters(fit).isdisjoint(wanted)]
        if not (constants or formulas or fits):
            return experiment
        taken = {*wanted, *PI, *(name for fit in fits for name in _parameters(fit))}
        kept = [fit for fit in experiment.fits if not any(_clash(fit, ours) for ours in fits)]
        return replace(
            experiment,
            measurements=(*constants, *(m for m in experiment.measurements if m.definition.name not in taken)),
            formulas=(*(f for f in experiment.formulas if f.definition.name not in taken), *formulas),
            fits=(*(fit for fit in kept if _parameters(fit).isdisjoint(taken)), *map(self._with_choices, fits)),
        )

    def _with_choices(self, ours: Fit) -> Fit:
        """The rubric's fit, with the student's method and cuts where it has none of its own."""
        theirs = counterpart(ours, self._equipped) or ours
        exclusions, span, fitted = ours.exclusions or theirs.exclusions, ours.range or theirs.range, self.own.fits
        if span and not ours.range and theirs.name in fitted and not theirs.further:
            # As rows, since the student's x need not be the course's.
            rows = tuple((np.flatnonzero(~fitted[theirs.name].used) + 1).tolist())
            exclusions, span = (*exclusions, Exclusion(rows, "range", theirs.location)), None
        return replace(ours, exclusions=exclusions, range=span, method=ours.method or theirs.method)


def counterpart(ours: Fit, experiment: Experiment) -> Fit | None:
    """The student's fit that stands for one of the rubric's: by its name, its parameters, or else its data."""
    alike = [fit for fit in experiment.fits if fit.name == ours.name]
    alike += [fit for fit in experiment.fits if _clash(fit, ours)]
    return next(iter(alike or [fit for fit in experiment.fits if _inputs(fit) == _inputs(ours)]), None)


def _parameters(fit: Fit) -> set[str]:
    return {parameter.definition.name for parameter in fit.parameters}


def _inputs(fit: Fit) -> set[str]:
    used = {name.rpartition(".")[2] for expression in fit.expressions for name in names(expression.tree)}
    return used - _parameters(fit)


def _clash(theirs: Fit, ours: Fit) -> bool:
    return theirs.name == ours.name or bool(_parameters(theirs) & _parameters(ours))
