"""From an experiment to its Analysis, with all independent errors in one go."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from reportgen.analysis.calculate import evaluate_all
from reportgen.analysis.fits.graphical import lay_out
from reportgen.analysis.graphs.requests import check_figure, graph_result
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.lookups import check_look_ups, highlighted
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.outcome import Analysis
from reportgen.analysis.slips.advice import advise
from reportgen.analysis.slips.angles import warn_of_angles
from reportgen.analysis.slips.nonlinearity import warn_of_nonlinearity
from reportgen.analysis.slips.percent import warn_of_percent
from reportgen.analysis.verdicts.comparisons import side_by_side, with_expected
from reportgen.analysis.verdicts.inference import infer, row_intervals
from reportgen.errors import Problems, located
from reportgen.experiment.folder import Folder
from reportgen.experiment.load import load
from reportgen.experiment.model.definitions import Reference
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.measurements import Measurement

Subject = TypeVar("Subject")
Found = TypeVar("Found")


def analyse_file(folder: Folder, name: str, language: str | None = None) -> Analysis:
    draft = load(folder, name)
    experiment = replace(draft.experiment, language=language or draft.experiment.language)
    return analyse(experiment, draft.problems, draft.unreadable)


def analyse(experiment: Experiment, problems: Problems, unreadable: Collection[str] = ()) -> Analysis:
    """All that a report shows. Faults are raised together with those that `problems` holds from reading the file."""
    scope = evaluate_all(experiment, problems, unreadable)
    analysis = Analysis(scope)
    with np.errstate(all="ignore"):
        _each(scope.fits.values(), partial(lay_out, scope=scope), problems)
        if not problems.found:
            analysis.inferences = dict(_each(analysis.scalars, lambda q: (q, infer(q, scope)), problems))
        _resolve_requests(analysis, problems)
        warn_of_angles(scope)
        warn_of_percent(scope)
        warn_of_nonlinearity(scope)
        advise(scope, analysis.results)
    return analysis


def recompute(experiment: Experiment, problems: Problems, unreadable: Collection[str] = ()) -> Analysis:
    """The values alone, which is all that checking needs: no axes, intervals, Monte Carlo runs or advice."""
    scope = evaluate_all(experiment, problems, unreadable)
    analysis = Analysis(scope)
    with np.errstate(all="ignore"):
        _each([fit for fit in scope.fits.values() if fit.spec.chosen_points], partial(lay_out, scope=scope), problems)
        _resolve_requests(analysis, problems)
    return analysis


def _resolve_requests(analysis: Analysis, problems: Problems) -> None:
    """Adds the comparisons, graphs and results that the file asks for, and raises every fault found so far."""
    scope, experiment = analysis.scope, analysis.experiment
    analysis.row_intervals = dict(_each(analysis.columns, lambda q: (q, row_intervals(q, scope)), problems))
    for found in _each(scope.quantities.values(), partial(with_expected, scope=scope), problems):
        analysis.comparisons += found
    analysis.comparisons += _each(experiment.compare, lambda pair: side_by_side(*pair, scope), problems)
    analysis.graphs = _each(experiment.graphs, partial(graph_result, scope=scope), problems)
    _each(scope.fits.values(), partial(check_figure, scope=scope), problems)
    asked = list(dict.fromkeys(_each(experiment.results, partial(highlighted, scope=scope), problems)))
    check_look_ups(scope, problems)
    problems.raise_any()
    analysis.highlighted = asked or _unused(scope)
    analysis.results = [quantity for quantity in analysis.highlighted if not quantity.rows]


def _each(subjects: Iterable[Subject], step: Callable[[Subject], Found], problems: Problems) -> list[Found]:
    """What `step` gives for each subject. One that fails is noted in `problems`, and stops no other."""
    found = []
    for subject in subjects:
        with problems.collect(), suppress(AlreadyReportedError), _at(subject):
            found.append(step(subject))
    return found


def _at(subject: object) -> AbstractContextManager[None]:
    """Places a fault at a quantity's or a fit's own line. Other subjects place theirs themselves."""
    if isinstance(subject, Quantity):
        return located(subject.definition.location, subject.label)
    return located(subject.location, subject.name) if isinstance(subject, FitResult) else nullcontext()


def _unused(scope: Scope) -> list[Quantity]:
    """Results of formulas come before what else is left over."""
    expected = [quantity.definition.expected for quantity in scope.quantities.values()]
    used = {entry.name for job in scope.jobs.values() for entry in job.uses}
    used |= {scope.find(entry.name).name for entry in expected if isinstance(entry, Reference)}
    found = [
        quantity
        for name, quantity in scope.quantities.items()
        if not quantity.rows
        and name not in used
        and not (isinstance(quantity.data, Measurement) and quantity.data.constant)
    ]
    return sorted(found, key=lambda quantity: not quantity.step)
