"""A preview that keeps its analysis shows what a fresh one would."""

import pytest

from reportgen.preview import recalculation
from reportgen.preview.state import Preview
from reportgen.report.build import Options

LAB = """\
text:
  aim: |
    We find {{ y }}.
report: own.md
measurements:
  a: 2.5 cm
tables:
  runs: {files: "data/run_{n}.csv", columns: {n: {}, x: {uncertainty: 0.1}}}
formulas:
  y: sum(x) * a
"""


@pytest.mark.parametrize(
    ("name", "content", "kept"),
    [
        ("lab.yaml", LAB.replace("We find", "Lines\n    that move the rest.\n    We find { y } and"), True),
        ("own.md", "# New\n{{ section aim }}\n\nSee @fig-none.", True),
        ("own.md", "{{ nothing }}", False),
        ("lab.yaml", LAB.replace("2.5", "3.5"), False),
        ("lab.yaml", LAB.replace("aim", "ame"), False),
        ("data/run_1.csv", "x\n1.5\n7.25\n", False),
        ("data/run_2.csv", "x\n3.5\n4.5\n", False),
    ],
)
def test_an_edit(name, content, kept, write, monkeypatch):
    write("data/run_1.csv", "x\n1.5\n2.5\n"), write("own.md", "{{ section aim }}")
    preview, fresh = (Preview(write("lab.yaml", LAB), Options()) for _ in range(2))
    preview.rebuild(), preview.rebuild()
    write(name, content)
    fresh.rebuild()
    if kept:
        monkeypatch.setattr(recalculation, "analyse_file", None)
    preview.rebuild()
    assert preview.snapshot.messages == fresh.snapshot.messages != ()
    assert preview.inputs >= fresh.inputs
    assert preview.snapshot.page == fresh.snapshot.page or fresh.snapshot.messages[0]["level"] == "error"
