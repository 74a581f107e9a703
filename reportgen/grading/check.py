"""One submission, from its files to its findings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from reportgen.analysis.analyse import recompute
from reportgen.analysis.calculate import evaluate_all
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import ExperimentError, Location, Problem, Problems, located
from reportgen.experiment.folder import ALLOW_OUTSIDE
from reportgen.experiment.model.experiment import Experiment
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.grading.aliases import in_students_names, spelled
from reportgen.grading.intake.slips import Work, read_work
from reportgen.grading.intake.submission import EXPERIMENTS, Submission
from reportgen.grading.judging.course import Course, with_conventions
from reportgen.grading.judging.formulas import formula_findings
from reportgen.grading.judging.judge import Judge
from reportgen.grading.judging.points import priced
from reportgen.grading.judging.requirements import Requirements
from reportgen.grading.outcome import SEVERAL_FILES, SLIP, Finding, Outcome, Recomputed
from reportgen.grading.replay import look_up, reported_u
from reportgen.grading.rubric import Rubric
from reportgen.grading.similarity.readings import fingerprint
from reportgen.grading.similarity.series import series_of
from reportgen.notation.language import language

_MOST_ERRORS = 20
_MOST_RESULTS = 20


def check_submission(submission: Submission, rubric: Rubric) -> Outcome:
    outcome, read = _blank(submission, rubric), list[bytes]()
    try:
        with located(Location(submission.file)):
            folder, name = submission.open()
        try:
            work = read_work(folder, name, bool(rubric.conventions))
        finally:
            read = list(folder.used.values())
        experiment = with_conventions(work.experiment, rubric)
        outcome.language, outcome.title, outcome.authors = experiment.language, experiment.title, experiment.authors
        with np.errstate(all="ignore"):
            try:
                _check(outcome, work, *in_students_names(rubric, experiment))
            finally:  # readings can be compared even if nothing can be computed from them
                outcome.fingerprint = fingerprint(experiment, outcome.series)
    except ExperimentError as error:
        outcome.broken = True
        outcome.findings = [_as_finding("error", problem) for problem in error.problems[:_MOST_ERRORS]]
    if submission.passed_over:
        parts = {"name": submission.chosen, "others": ", ".join(submission.passed_over)}
        message = language(outcome.language).say("finding.several-files", **parts)
        outcome.findings.append(Finding(SEVERAL_FILES, None, message))
    outcome.work = submission.digest(read)
    return outcome


def failed(submission: Submission, rubric: Rubric, reason: str) -> Outcome:
    """An error outcome, for a submission whose worker never answered."""
    outcome = _blank(submission, rubric)
    outcome.broken, outcome.findings = True, [Finding("error", None, reason)]
    return outcome


def _blank(submission: Submission, rubric: Rubric) -> Outcome:
    return Outcome(
        file=submission.file,
        name=submission.name,
        student=submission.student,
        team=submission.team,
        rules=rubric.points,
        manual=rubric.manual,
    )


def _as_finding(code: str, problem: Problem) -> Finding:
    where, message = problem.location, problem.message.rstrip(".") + "."
    if where.line and not where.file.lower().endswith(EXPERIMENTS):
        message = f"{PurePath(where.file).name}: {message}"
    if fix := problem.fix.removesuffix(ALLOW_OUTSIDE):  # `check` has no such flag
        message += f" Fix: {fix}"
    return Finding(code, None, message, where.line or None)


def _check(outcome: Outcome, work: Work, rubric: Rubric, experiment: Experiment) -> None:
    """A fault in the calculation is an error, unless all that is asked for or claimed can still be computed."""
    problems, faults, results = Problems(), Problems(), list[Quantity]()
    problems.found += work.faults
    try:
        analysis = recompute(experiment, problems, work.unreadable)
        own, results = analysis.scope, analysis.results
    except ExperimentError:
        if work.faults:
            raise
        own = evaluate_all(experiment, faults)
    course = Course(own, rubric)
    needed = [*rubric.quantities, *(claim.name.name for claim in experiment.claims)]
    is_aside = rubric.names_claims and all(look_up(name, course.scope) for name in needed)
    if (course.scope is own or course.problems.found) and not is_aside:
        faults.raise_any()
    outcome.findings = _judge(outcome, course)
    slips = list(dict.fromkeys([*work.slips, *problems.found]))[:_MOST_ERRORS]
    for slip in (_as_finding(SLIP, problem) for problem in slips):
        message = language(outcome.language).say("finding.slip", problem=slip.message)
        outcome.findings.append(replace(slip, message=message))
    outcome.series = series_of(course.scope)
    outcome.results = _results(course.scope, rubric, results)


def _judge(outcome: Outcome, course: Course) -> list[Finding]:
    scope, rubric = course.scope, course.rubric
    formulas = formula_findings(course) if course.own is not scope else {}
    asked = {
        found[0]: entry.claim
        for name, entry in rubric.quantities.items()
        if entry.claim and (found := look_up(name, scope)) and not found[1].rows
    }
    rules: dict[str, tuple[str, float]] = {}
    for name in (claim.name.name for claim in scope.experiment.claims):
        if not rubric.names_claims:
            rules[name] = f"{name}.claim", 1.0
        elif (found := look_up(name, scope)) and found[0] in asked:
            rules[name] = asked[found[0]].name, asked[found[0]].points
    outcome.rules |= dict(rules.values())
    judge = Judge(course, {key: finding.quantity or "" for key, finding in formulas.items()})
    faults = judge.faults({key: rule.demand for key, rule in asked.items() if rule.demand is not None})
    paid = [finding.quantity or "" for finding in formulas.values() if finding.cost]
    return [*formulas.values(), *priced(faults, rules, paid), *Requirements(course).findings()]


def _results(scope: Scope, rubric: Rubric, results: Iterable[Quantity]) -> dict[str, Recomputed]:
    """What the pages show, under names that are the same for the whole class."""
    claims = {found[0]: claim.text for claim in scope.experiment.claims if (found := look_up(claim.name.name, scope))}
    required = {found[0]: entry for name, entry in rubric.quantities.items() if (found := look_up(name, scope))}
    names: Sequence[str] = [*required, *claims, *(quantity.name for quantity in results)]
    shown = {}
    for key, quantity in dict(found for name in names[:_MOST_RESULTS] if (found := look_up(name, scope))).items():
        if quantity.rows:
            continue
        value, u, unit, entry = quantity.scalar.value, reported_u(quantity, scope), quantity.unit, required.get(key)
        typed = entry.reference.demand[0] if entry and entry.reference else quantity.definition.expected
        reference = None
        if isinstance(typed, Typed) and (typed.unit or unit).dimension == unit.dimension:
            reference = typed.to(unit), typed.uncertainty_in(unit)
        text = str(scope.experiment.style.result(value, u, unit))
        name = quantity.label if len(scope.names.short[quantity.label]) == 1 else key
        name = entry.name if entry else spelled(name) if len(name) == 1 else name
        shown[name] = Recomputed(value, u, unit, text, claims.get(key, ""), reference)
    return shown
