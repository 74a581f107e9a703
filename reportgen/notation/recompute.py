"""The digits that a line of working needs, so that a reader's calculator gives its result to the last digit."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from reportgen.notation.numbers import Written

Operand = tuple[float, Written]  # a number, and how it would usually be printed
_FLOAT_DIGITS = 15


def recomputable(result: Written, operands: Sequence[Operand], compute: Callable[..., float]) -> list[Written]:
    """The operands as they must be printed for `compute` of them to round to `result`.

    Digits are added one at a time, each to the operand whose rounding costs the most. Where not even the unrounded
    numbers give the result, they stay as they are.
    """
    exact, shown = [value for value, _ in operands], [written for _, written in operands]

    def outcome(numbers: Sequence[float]) -> float:
        try:
            return float(compute(*numbers))
        except (ArithmeticError, ValueError):
            return math.nan

    def cost(index: int) -> float:
        if shown[index].figures >= _FLOAT_DIGITS:
            return 0.0
        miss = abs(outcome([*exact[:index], float(shown[index].number), *exact[index + 1 :]]) - target)
        return math.inf if math.isnan(miss) else miss

    target = outcome(exact)
    while result.agrees_with(target) and not result.agrees_with(outcome([float(part.number) for part in shown])):
        largest, worst = max((cost(index), index) for index in range(len(shown)))
        if not largest:
            break
        shown[worst] = shown[worst].finer(exact[worst])
    return shown
