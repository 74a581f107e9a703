"""What `uncertainty: noise` found."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Maths, Paragraph, Text


def noise_blocks(writer: Writer) -> Iterator[Block]:
    found: list[Text] = []
    for column in writer.analysis.columns:
        if column.noise is not None and column.noise.size:
            unit, symbol = column.unit.as_difference(), Maths(writer.symbol(column, qualified=True))
            low, high = (writer.style.figures(float(sd), 2, unit) for sd in (column.noise.min(), column.noise.max()))
            found.append(writer.say("noise.one" if low == high else "noise.files", y=symbol, low=low, high=high))
    if found:
        several = any(column.noise is not None and column.noise.size > 1 for column in writer.analysis.columns)
        method = writer.say("noise.method", found=writer.listed(found))
        yield Paragraph([*method, " ", *writer.say("noise.each_file")] if several else method)
