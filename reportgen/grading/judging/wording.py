"""The causes of a wrong claim, in a student's language."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.grading.outcome import Explanation
from reportgen.notation.language import Language

_MOST_OTHERS = 3


def explained(causes: Sequence[Explanation], root: str | None, words: Language) -> list[str]:
    """The sentences that follow a wrong claim. A cause only reproduces the number, so it is offered as likely."""
    if root:
        return [words.say("cause.consequence", root=root)]
    if not causes:
        return [words["cause.unknown"]]
    first, *others = causes
    others = [other for other in others if not other[1:]] or others[:1]  # pairs match by chance too easily to list
    sentences = [words["cause.likely_two" if first[1:] else "cause.likely"], *(words[f"cause.{c}"] for c in first)]
    if others:
        named = (" + ".join(words[f"mistake.{cause}"] for cause in other) for other in others[:_MOST_OTHERS])
        sentences.append(words.say("cause.others", others="; ".join(named)))
    return sentences
