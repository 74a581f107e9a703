"""The order in which formulas and fits can be evaluated."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from reportgen.analysis.model.names import AlreadyReportedError, Entry, Names
from reportgen.errors import Location, Problems, located
from reportgen.experiment.model.definitions import Expression
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.formulas import Formula
from reportgen.experiment.model.tables import Table
from reportgen.formula.tree import Name


@dataclass
class Job:
    """A formula, a fit or a made table to evaluate.

    `uses` are the entries that it needs; `sound` is false if one of them could not be resolved.
    """

    name: str
    subject: Formula | Fit | Table
    location: Location
    uses: list[Entry] = field(default_factory=list)
    sound: bool = True

    @property
    def label(self) -> str:
        return self.name.removeprefix("fit ").removeprefix("table ")


def ordered_jobs(experiment: Experiment, names: Names, problems: Problems) -> list[Job]:
    """The formulas and fits, each after its inputs.

    As near to the file's order as the dependencies allow. Cycles are noted in `problems`, and left out.
    """
    jobs = [Job(f"table {table.name}", table, table.location) for table in experiment.tables if table.recipe]
    jobs += [Job(f.definition.name, f, f.definition.location) for f in experiment.formulas]
    jobs += [Job(f"fit {fit.name}", fit, fit.location) for fit in experiment.fits]
    for job in jobs:
        _resolve(job, names, problems)
    by_name = {job.name: job for job in jobs}
    done: dict[str, Job] = {}
    for first in jobs:
        path = {} if first.name in done else {first.name: iter(first.uses)}
        while path:
            current = next(reversed(path))
            needed = next((e.job for e in path[current] if e.job in by_name and e.job not in done), None)
            if needed is None:
                done[current] = by_name[path.popitem()[0]]
            elif needed in path:
                cycle = [by_name[name] for name in list(path)[list(path).index(needed) :]]
                _refuse_cycle(cycle, problems)
            else:
                path[needed] = iter(by_name[needed].uses)
    return [job for job in done.values() if job.sound]


def _expressions(subject: Formula | Fit | Table) -> Iterator[Expression]:
    if isinstance(subject, Formula):
        yield subject.expression
    elif isinstance(subject, Fit):
        yield from subject.expressions
    elif subject.recipe:
        yield from filter(None, (subject.recipe.of, subject.recipe.x))
    if by := (subject.recipe and subject.recipe.by) if isinstance(subject, Table) else subject.by:
        yield Expression(Name(by.name), by.location)


def _resolve(job: Job, names: Names, problems: Problems) -> None:
    wanted = 0
    for expression in _expressions(job.subject):
        needs: list[Name | Entry] | None = None
        with problems.collect(), suppress(AlreadyReportedError), located(expression.location, job.label):
            needs = list(dict.fromkeys(names.needs(expression.tree)))
        wanted += 1 if needs is None else len(needs)
        for need in needs or ():
            with problems.collect(), suppress(AlreadyReportedError), located(expression.location, job.label):
                job.uses.append(need if isinstance(need, Entry) else names.resolve(need.name, job.name))
    job.sound = len(job.uses) == wanted
    if isinstance(job.subject, Fit):
        job.uses = [entry for entry in job.uses if entry.job != job.name or entry.is_fit]


def _refuse_cycle(cycle: list[Job], problems: Problems) -> None:
    listed = " → ".join(job.label for job in [*cycle, cycle[0]])
    fix = "nothing can be computed from itself: give one of them a value, or another name"
    problems.add(cycle[0].location, f"these definitions form a cycle: {listed}", fix)
    for job in cycle:
        job.sound = False
