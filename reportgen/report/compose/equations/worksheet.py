"""Lines of working that build on each other, and can each be recomputed from their printed numbers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from reportgen.formula.latex import brackets
from reportgen.notation.numbers import Written
from reportgen.notation.recompute import recomputable
from reportgen.report.compose.equations.lines import chain
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Equation
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Line:
    """symbol = formula = the same with numbers = result. In `numbers`, `<name>` stands for that operand."""

    name: str
    symbol: str
    formula: str
    numbers: str
    operands: tuple[str, ...]
    compute: Callable[..., float]


class Worksheet:
    """Named numbers, each printed with as many digits as the lines that use it need. Lines compute in SI."""

    def __init__(self, writer: Writer) -> None:
        self.style = writer.style
        self.values: dict[str, float] = {}
        self.written: dict[str, Written] = {}
        self.lines: list[Line] = []

    def given(self, name: str, value: float, written: Written) -> None:
        self.values[name], self.written[name] = value, written

    def derive(self, line: Line, unit: Unit, write: Callable[[float, Unit], Written]) -> None:
        value = self._in_units(line, unit)(*(self.values[name] for name in line.operands))
        self.given(line.name, value, write(value, unit))
        self.lines.append(line)

    def equations(self) -> dict[str, Equation]:
        for line in [*reversed(self.lines)] * 3:  # a digit added for one line may call for one in another
            result, operands = self.written[line.name], [(self.values[k], self.written[k]) for k in line.operands]
            self.written |= zip(
                line.operands, recomputable(result, operands, self._in_units(line, result.unit)), strict=True
            )
        found = {}
        for line in self.lines:
            numbers = line.numbers
            for name in line.operands:
                latex = self.written[name].latex()
                numbers = numbers.replace(f"(<{name}>)", brackets(latex))
                for operator in ("- ", r"\cdot ") if latex.startswith("-") else ():
                    numbers = numbers.replace(f"{operator}<{name}>", operator + brackets(latex))
                numbers = numbers.replace(f"<{name}>", latex)
            found[line.name] = chain(line.symbol, *filter(None, [line.formula, numbers]), self.written[line.name])
        return found

    def _in_units(self, line: Line, unit: Unit) -> Callable[..., float]:
        scales = [self.written[name].unit.scale for name in line.operands]
        return lambda *numbers: line.compute(*(n * s for n, s in zip(numbers, scales, strict=True))) / unit.scale
