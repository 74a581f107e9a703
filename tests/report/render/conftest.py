from pathlib import Path

import pytest

from helpers import PENDULUM, ROOT


@pytest.fixture
def own_report(write):
    """An experiment whose report has one of everything that is numbered."""
    write("report.md", Path(__file__).with_name("own_report.md").read_bytes())
    write("circuit.svg", (ROOT / "example_experiments" / "ohms_law.svg").read_bytes())
    write("sources.bib", "@book{handbook, title = {A Made-up Handbook}, year = 2020}")
    head = "report: report.md\nbibliography: sources.bib\n"
    return write("lab.yaml", PENDULUM.replace("text:\n  conclusions: We find {{ g }}.\n", head))
