"""One submission as the `results.json` of a Gradescope autograder."""

from __future__ import annotations

import json

from reportgen.grading.outcome import Finding, Outcome
from reportgen.notation.language import language


def autograder_results(outcome: Outcome) -> bytes:
    """A test for each computed rule. Manual points are given in Gradescope itself, so they are left out."""
    words = language(outcome.language)

    def said(findings: list[Finding]) -> str:
        return "\n".join((f"{words.say('class.line', line=f.line)}: " if f.line else "") + f.message for f in findings)

    tests = [
        {
            "name": score.rule,
            "score": score.points,
            "max_score": score.most,
            "output": said([f for f in outcome.findings if outcome.broken or score.rule in dict(f.charges)]),
            "output_format": "text",
        }
        for score in outcome.scores
        if score.computed is not None
    ]
    results = {
        "score": round(sum(score.points or 0.0 for score in outcome.scores if score.computed is not None), 6),
        "output": said([finding for finding in outcome.findings if not finding.charges]),
        "output_format": "text",
        "tests": tests,
    }
    return json.dumps(results, indent=2).encode()
