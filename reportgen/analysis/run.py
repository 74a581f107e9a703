"""From an experiment to its Analysis, with all independent errors in one go."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from reportgen.analysis.advice import advise
from reportgen.analysis.angles import warn_of_angles
from reportgen.analysis.comparisons import side_by_side, with_expected
from reportgen.analysis.evaluation import evaluate_all
from reportgen.analysis.graphical import lay_out
from reportgen.analysis.graphs import graph_result
from reportgen.analysis.names import AlreadyReportedError
from reportgen.analysis.placeholders import references_in
from reportgen.analysis.quantity import Quantity, lineage
from reportgen.analysis.result import Analysis
from reportgen.analysis.scope import Scope
from reportgen.analysis.simulation import is_nonlinear
from reportgen.analysis.statements import row_intervals, statements
from reportgen.errors import Problems, located
from reportgen.experiment.folder import Folder
from reportgen.experiment.load import load
from reportgen.experiment.model import Experiment, Measurement, Reference


def analyse_file(folder: Folder, name: str, language: str | None = None) -> Analysis:
    draft = load(folder, name)
    experiment = replace(draft.experiment, language=language or draft.experiment.language)
    return analyse(experiment, draft.problems, draft.unreadable)


def analyse(
    experiment: Experiment, problems: Problems, unreadable: Collection[str] = (), brief: bool = False
) -> Analysis:
    """`problems` may hold those found in reading the file; they are raised together with the analysis's own.

    A `brief` analysis, which is all that checking needs, has no axes, intervals, Monte Carlo runs or advice.
    """

    @contextmanager
    def independently() -> Iterator[None]:
        with problems.collect(), suppress(AlreadyReportedError), np.errstate(all="ignore"):
            yield

    scope = evaluate_all(experiment, problems, unreadable)
    analysis = Analysis(scope)
    for fit in scope.fits.values():
        if fit.fit.chosen_points or not brief:
            with independently(), located(fit.fit.location, fit.fit.name):
                lay_out(fit, scope)
    sound = not problems.found
    for quantity in scope.quantities.values():
        with independently(), located(quantity.definition.location, quantity.label):
            if quantity.rows:
                analysis.row_intervals[quantity] = row_intervals(quantity, scope)
            elif sound and not brief:
                analysis.statements[quantity] = statements(quantity, scope)
            analysis.comparisons += with_expected(quantity, scope)
    for first, second in experiment.compare:
        with independently():
            analysis.comparisons.append(side_by_side(first, second, scope))
    for graph in experiment.graphs:
        with independently():
            analysis.graphs.append(graph_result(graph, scope))
    for reference in experiment.results:
        with independently():
            analysis.results.append(scope.single(reference))
    for reference in (found for prose in experiment.text.values() for found in references_in(prose)):
        with independently():
            scope.single(reference)
    problems.raise_any()
    analysis.results = list(dict.fromkeys(analysis.results)) or _unused(scope)
    if not brief:
        with np.errstate(all="ignore"):
            warn_of_angles(scope)
            _warn_nonlinear(scope)
            advise(scope, analysis.results)
    return analysis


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


def _warn_nonlinear(scope: Scope) -> None:
    warned: set[Quantity] = set()
    for quantity in scope.quantities.values():
        about = quantity.definition
        if quantity.step and not quantity.rows and about.draws is None and is_nonlinear(quantity):
            if warned.isdisjoint(lineage(quantity)):
                message = (
                    f"{about.name} is not linear within its uncertainty, so its ± may mislead; "
                    "add `monte_carlo: true` to see its distribution"
                )
                scope.warn("nonlinear", message, about.location)
            warned.add(quantity)
