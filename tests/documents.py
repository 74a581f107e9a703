"""A composed report as lines of text, for the tests of what authors write. The readings are made up."""

import io
from textwrap import dedent

import PIL.Image

from reportgen.report.compose.outline import compose
from reportgen.report.document import Footnote, LineBreak, Maths, Numeral, Styled

from helpers import analysed

# By hand: v = 2 ± 0.1/√5 m/s and x0 = 1 m, with residuals of ±0.1 m, so χ² = 4 for 2 degrees of freedom.
TROLLEY = """\
tables:
  run:
    columns:
      mark: {text: true, values: [a, b, c, d]}
      t: {unit: s, values: [1.0, 2.0, 3.0, 4.0]}
      x: {unit: m, values: [2.9, 5.1, 7.1, 8.9], uncertainty: 0.1}
measurements:
  m: 2.000 ± 0.004 kg
fits:
  motion: {law: x = v * t + x0, parameters: [v, x0]}
formulas:
  p: {formula: m * v, unit: kg m/s, expected: 3.9 kg m/s}
"""


def png(width=400, height=300):
    file = io.BytesIO()
    PIL.Image.new("RGB", (width, height), "grey").save(file, "PNG")
    return file.getvalue()


class Composed:
    """`lines` has a line for each block; `warnings` and `advice` have each one's code and line."""

    def __init__(self, experiment, files=None):
        self.analysis = analysed(experiment, {"a.png": png(), **(files or {})})
        before = set(self.analysis.notices)
        self.document = compose(self.analysis)
        self.notices = [notice for notice in self.analysis.notices if notice not in before]
        self.warnings = [(notice.code, notice.location.line) for notice in self.notices if not notice.advice]
        self.advice = [notice.code for notice in self.notices if notice.advice]
        self.blocks = [block for section in self.document.sections for block in section.blocks]
        self.lines = []
        for section in self.document.sections:
            self.lines += [f"# {section.number or '-'} {shown(section.heading)}"] if section.heading else []
            self.lines += [line for block in section.blocks for line in lines(block)]


def written(markdown, experiment=TROLLEY, **files):
    files = {name.replace("_", "."): content for name, content in files.items()}
    return Composed(dedent(experiment) + "\nreport: report.md\n", {"report.md": markdown, **files})


def shown(text):
    if isinstance(text, list):
        return "".join(map(shown, text)).replace("\u00a0", " ")
    if isinstance(text, Maths):
        return f"⟦{text.latex}⟧"
    if isinstance(text, Styled):
        return f"<{text.url or text.style}>{shown(text.text)}</>"
    if isinstance(text, Footnote):
        return f"^{text.number}" + ("" if text.repeated else f"({shown(text.text)})")
    return text.digits if isinstance(text, Numeral) else "⏎" if isinstance(text, LineBreak) else str(text)


def lines(block):
    match block.kind:
        case "paragraph":
            return [shown(block.text)]
        case "heading":
            return [f"{'#' * block.level} {block.number or '-'} {shown(block.text)}"]
        case "equation":
            return [shown(block.pieces) + f" ({block.number})" * bool(block.number)]
        case "aligned":
            return [shown(row.cells) + f" ({row.number})" * bool(row.number) for row in block.rows]
        case "listing":
            return [
                f"{block.marker(index)} " + " / ".join(line for inner in entry for line in lines(inner))
                for index, entry in enumerate(block.entries)
            ]
        case "table" | "figure":
            return [f"{block.label}: {shown(block.caption)}", *(lines(p)[0] for p in getattr(block, "panels", ()))]
        case "contents" | "bibliography":
            return [f"{entry.number or '-'}. {shown(entry.text)}" for entry in block.entries]
        case "verbatim":
            return [block.text]
    return [f"<{block.kind}>"]
