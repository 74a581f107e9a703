"""A result as a student wrote it, and whether it agrees with a computed one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.notation.rounding import last_place, round_uncertainty
from reportgen.units.unit import Unit

_SLACK = 1 + 1e-9  # a claim that lies exactly on a limit agrees
_EXACT_ROUNDING = 0.05  # two digits of an exact value are never further off
_TRIMMINGS = (
    (r"\\pm", "±"),
    (r"\\times|\\cdot", "×"),
    (r"\\(?:mathrm|text)\{([^{}]*)\}|\[([^\[\]\d]+)\]", r" \1\2"),
    (r"\^\{([^{}]*)\}", r"^\1"),
    (r"\$|\\[,; ]", " "),
    (r"^\s*(?:[^\W\d]\w*\s*)?[=≈]|[.,;]\s*$", ""),
)


def tidied(text: str) -> str:
    """A claim without what a sentence, or LaTeX, puts around its numbers: `g = $9.81 \\pm 0.05$ [m/s^2].`"""
    for pattern, replacement in _TRIMMINGS:
        text = re.sub(pattern, replacement, text)
    return " ".join(text.split())


@dataclass(frozen=True)
class Claimed:
    """Everything is compared in `unit`: the one that was written, or else the quantity's. `rule` is `digits`."""

    typed: Typed
    unit: Unit
    rule: str

    @cached_property
    def value(self) -> float:
        return float(self.typed.value)

    @cached_property
    def u(self) -> float | None:
        return None if self.typed.uncertainty is None else float(self.typed.uncertainty)

    @property
    def _padding(self) -> int:
        """How many final zeros carry no information, in 2400 ± 100 the zeros only hold the place."""
        value, u = self.typed.value, self.typed.uncertainty
        if not u or self.typed.relative or last_place(value) or last_place(u):
            return 0
        return min(_zeros(u), _zeros(value) if value else _zeros(u))

    @cached_property
    def last_digit(self) -> float:
        return float(10.0 ** (last_place(self.typed.value) + self._padding))

    @cached_property
    def last_digit_of_u(self) -> float:
        if relative := self.typed.relative:
            return float(10.0 ** last_place(relative) * abs(self.value))
        return float(10.0 ** (last_place(self.typed.uncertainty or Decimal(0)) + self._padding))

    def value_agrees(self, value: float, u: float, rounded_by: float = 0.0) -> bool:
        """Whether the value is right, within u/4 or a last digit that honest rounding could have left.

        `rounded_by` is a larger uncertainty, such as an expanded one, at whose digits the value may end.
        """
        if u and self.is_void:
            return False
        coarsest = _coarsest_place(max(u, rounded_by) or abs(value) / 200)
        error = abs(self.value - value)
        if error <= max(u / 4, min(self.last_digit, coarsest)) * _SLACK:
            return True
        return self.is_rounded_from(value) and error <= (u or _EXACT_ROUNDING * abs(value))

    @property
    def is_void(self) -> bool:
        """Whether it is 0 ± 0, which says nothing."""
        return not self.value and self.u == 0

    def is_rounded_from(self, value: float) -> bool:
        return abs(self.value - value) <= self.last_digit / 2 * _SLACK

    def is_reproduced_by(self, value: float, u: float) -> bool:
        """Whether a mistaken calculation gives this value. A claim of one digit would match nearly anything small."""
        error = abs(self.value - value)
        return error <= max(u / 4, self.last_digit) * _SLACK and error <= max(u, 0.2 * abs(value))

    def uncertainty_agrees(self, u: float) -> bool:
        written = self.typed.uncertainty
        if written is None:
            return True
        if not written:
            return not u
        error = abs(float(written) - u)
        if error <= max(0.05 * u, self.last_digit_of_u / 2) * _SLACK:
            return True
        return u > 0 and error <= u / 2 and round_uncertainty(u, self.rule) == written

    def implies(self, u: float) -> bool:
        """Whether a value with no ± ends at the first digit of `u`. Zeros before the point may only hold the place."""
        value, first = self.typed.value, math.floor(math.log10(u))
        highest = last_place(value) or _zeros(value)
        return any(last_place(value) <= place <= highest for place in (first, math.floor(math.log10(u * 1.06))))

    def faults_of_form(self) -> Iterator[str]:
        value, written = self.typed.value, self.typed.relative or self.typed.uncertainty
        if not written or not self.u:
            return
        # DIN rounds 0.295 up to 0.30, which rounded again would lose its zero.
        place = min(last_place(round_uncertainty(u, self.rule)) for u in (self.u, self.u * 0.999))
        if self.typed.relative:
            if len(written.normalize().as_tuple().digits) > 2 or last_place(value) < min(place - 1, 0):
                yield "too-many-digits"
            return
        if last_place(written) + (0 if last_place(written) else _zeros(written)) < place:
            yield "too-many-digits"
        if last_place(value) != last_place(written):
            yield "decimals-mismatch"


def _coarsest_place(u: float) -> float:
    """The largest power of ten to which `u` can be rounded without vanishing."""
    return float(10.0 ** math.floor(math.log10(2 * u * _SLACK))) if 0 < u < math.inf else 0.0


def _zeros(number: Decimal) -> int:
    return last_place(number.normalize())
