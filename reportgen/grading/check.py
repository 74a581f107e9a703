"""One submission, from its file to its findings."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import PurePath

import numpy as np

from reportgen.analysis.analyse import recompute
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.errors import ExperimentError, Location, Problem, located
from reportgen.experiment.folder import ALLOW_OUTSIDE
from reportgen.experiment.load import load
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.grading.intake.submissions import Submission
from reportgen.grading.judging.course import with_conventions, with_definitions, wrong_formulas
from reportgen.grading.judging.judge import Judge, look_up
from reportgen.grading.judging.points import priced
from reportgen.grading.judging.requirements import Requirements, total_points
from reportgen.grading.outcome import Finding, Outcome, Recomputed
from reportgen.grading.replay import replay, reported_u
from reportgen.grading.rubric import Rubric
from reportgen.grading.similarity import fingerprint
from reportgen.notation.language import language

_MOST_ERRORS = 20
_MOST_RESULTS = 20


def check_submission(submission: Submission, rubric: Rubric) -> Outcome:
    outcome = Outcome(submission.file, submission.name, max_points=total_points(rubric))
    try:
        with located(Location(submission.file)):
            folder, name = submission.open()
        draft = load(folder, name)
        experiment = with_conventions(draft.experiment, rubric)
        outcome.language, outcome.title, outcome.authors = (experiment.language, experiment.title, experiment.authors)
        with np.errstate(all="ignore"):
            outcome.fingerprint = fingerprint(experiment)
            analysis = recompute(experiment, draft.problems, draft.unreadable)
            course = with_definitions(experiment, rubric)
            scope = replay(course) if course else analysis.scope
            _judge(outcome, scope, analysis.scope, rubric)
            _collect_results(outcome, scope, rubric, analysis.results)
    except ExperimentError as error:
        outcome.broken = True
        outcome.findings = [_as_finding(problem) for problem in error.problems[:_MOST_ERRORS]]
    return outcome


def _as_finding(problem: Problem) -> Finding:
    where, message = problem.location, problem.message.rstrip(".") + "."
    if where.line and not where.file.lower().endswith((".yaml", ".yml")):
        message = f"{PurePath(where.file).name}: {message}"
    if fix := problem.fix.removesuffix(ALLOW_OUTSIDE):  # `check` has no such flag
        message += f" Fix: {fix}"
    return Finding("error", None, message, where.line or None)


def failed(submission: Submission, rubric: Rubric, reason: str) -> Outcome:
    """An error outcome, for a submission whose worker never answered."""
    findings = [Finding("error", None, reason)]
    return Outcome(submission.file, submission.name, broken=True, max_points=total_points(rubric), findings=findings)


def _judge(outcome: Outcome, scope: Scope, own: Scope, rubric: Rubric) -> None:
    words = language(scope.experiment.language)
    wrong = wrong_formulas(scope, own, rubric) if own is not scope else {}
    findings = [
        Finding("wrong-formula", name, words.say("finding.wrong-formula", name=name), theirs.definition.location.line)
        for name, theirs in wrong.values()
    ]
    required = {found[0]: entry for name, entry in rubric.quantities.items() if (found := look_up(name, scope))}
    units = {
        key: entry.claim.demand for key, entry in required.items() if entry.claim and entry.claim.demand is not None
    }
    findings += Judge(scope, own, {key: name for key, (name, _) in wrong.items()}).findings(units)
    worth = {}
    for name in (claim.name.name for claim in scope.experiment.claims):
        entry = required.get(found[0]) if (found := look_up(name, scope)) else None
        worth[name] = entry.claim.points if entry and entry.claim else 0.0
    if not any(entry.claim for entry in rubric.quantities.values()):
        worth = dict.fromkeys(worth, 1.0)
        outcome.max_points += len(worth)
    formulas = {scope.quantities[key].label: entry.formula.points for key, entry in required.items() if entry.formula}
    outcome.findings = priced(findings, worth, formulas) + list(Requirements(scope, rubric).findings())


def _collect_results(outcome: Outcome, scope: Scope, rubric: Rubric, results: Iterable[Quantity]) -> None:
    claims = {found[0]: claim.text for claim in scope.experiment.claims if (found := look_up(claim.name.name, scope))}
    references = {
        found[0]: entry.reference.demand[0]
        for name, entry in rubric.quantities.items()
        if entry.reference and (found := look_up(name, scope))
    }
    names = [*rubric.quantities, *claims, *(quantity.name for quantity in results)]
    for key, quantity in dict(found for name in names[:_MOST_RESULTS] if (found := look_up(name, scope))).items():
        if quantity.rows:
            continue
        value, u, unit = quantity.scalar.value, reported_u(quantity, scope), quantity.unit
        typed = references.get(key) or quantity.definition.expected
        reference = None
        if isinstance(typed, Typed) and (typed.unit or unit).dimension == unit.dimension:
            reference = typed.to(unit), typed.uncertainty_in(unit)
        text = str(scope.experiment.style.result(value, u, unit))
        name = quantity.label if len(scope.names.short[quantity.label]) == 1 else key
        outcome.results[name] = Recomputed(value, u, unit, text, claims.get(key, ""), reference)
