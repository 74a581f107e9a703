"""The parts of an uncertainty, by their sources, and the line in which they add up."""

from __future__ import annotations

import math
from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.verdicts.budget import Contribution, budget
from reportgen.metrology.source import Kind
from reportgen.notation.recompute import recomputable
from reportgen.notation.rounding import round_uncertainty
from reportgen.report.compose.equations.lines import added_up, leading_to, quadrature, stated
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Paragraph, Text

_MOST_PARTS = 8


def parts_text(writer: Writer, quantity: Quantity, traced: bool = False) -> Text:
    """'resolution 0.029 cm; tolerance 0.058 cm', with the digits that give the stated uncertainty.

    Where `traced` back through formulas, each part also says whose it is.
    """
    style, parts = writer.style, budget(quantity.scalar, writer.analysis.worst_case)
    total = style.typed(round_uncertainty(writer.analysis.u(quantity), style.digits))
    operands = [(part.size, style.figures(part.size, 2, quantity.unit)) for part in parts]
    sizes = recomputable(total, operands, lambda *numbers: added_up(writer, numbers))
    texts = [[*part_name(writer, quantity, part, traced), " ", size] for part, size in zip(parts, sizes, strict=True)]
    return [*joined(texts[:_MOST_PARTS], "; "), *["; …"] * (len(texts) > _MOST_PARTS)]


def part_name(writer: Writer, quantity: Quantity, part: Contribution, traced: bool = False) -> Text:
    source = part.source
    if traced:
        return [*writer.source_name(source), ":"]
    spread = source.kind is Kind.SCATTER and writer.analysis.worst_case and source.bound is not None
    kind = "half_spread" if spread else source.kind
    return writer.short_text(source.note, quantity.definition.location) or writer.say(f"kind.{kind}")


def combination(writer: Writer, quantity: Quantity, symbol: str, traced: bool = False) -> Iterator[Block]:
    """The parts, how they add up, and the result."""
    sizes = [part.size for part in budget(quantity.scalar, writer.analysis.worst_case)]
    result = stated(writer, quantity, symbol)
    if sizes:
        yield Paragraph(writer.say("measured.parts", parts=parts_text(writer, quantity, traced)), leads=True)
    independent = math.isclose(added_up(writer, sizes), writer.analysis.u(quantity), rel_tol=1e-6)
    if 1 < len(sizes) <= _MOST_PARTS and independent:
        yield leading_to(quadrature(writer, quantity, symbol, sizes), result)
    else:
        yield result
