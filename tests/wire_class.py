"""A made-up class that measures a wire's resistivity. Its results are worked out here, apart from the product."""

import io
import math
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean, stdev

import numpy as np

from reportgen.grading.check import check_submission
from reportgen.grading.intake.submission import Submission
from reportgen.grading.rubric import load_rubric

RUBRIC = """\
title: A wire
instruments:
  screw: {resolution: 0.01 mm}
fits:
  ohm: {law: R = k * x + c, parameters: {k: {unit: Ω/m}, c: {unit: Ω}}}
formulas:
  rho: {formula: k * pi * d^2 / 4, unit: nΩ m}
quantities:
  d: {instrument: screw, claim: 2, aliases: [D, diameter]}
  rho: {claim: 4, formula: 2}
excluded: 1
sections: [conclusions]
"""
LAW = "fits:\n  ohm: {law: R = k * x + c, parameters: {k: {unit: Ω/m}, c: {unit: Ω}}}\n"
FORMULA = "formulas:\n  rho: {formula: k * pi * d^2 / 4, unit: nΩ m}\n"
LENGTHS = np.arange(15.0, 100, 10)
DIVISION = 0.01 / math.sqrt(12)


def written(value, u, unit, digits=2):
    u = float(f"{u:.{digits}g}")
    places = digits - 1 - math.floor(math.log10(u))
    return f"({round(value, places):.{max(places, 0)}f} ± {u:.{max(places, 0)}f}) {unit}"


@dataclass
class Wire:
    diameters: list
    resistances: list
    lengths: list = field(default_factory=LENGTHS.tolist)

    @staticmethod
    def measured(seed):
        generator = np.random.default_rng(seed)
        resistances = generator.normal(0.3 + 0.087 * LENGTHS, 0.05)
        return Wire(generator.normal(0.4, 0.014, 7).round(2).tolist(), resistances.round(2).tolist())

    @property
    def d(self):
        return mean(self.diameters), math.hypot(stdev(self.diameters) / math.sqrt(len(self.diameters)), DIVISION)

    @property
    def k(self):
        (slope, _), covariance = np.polyfit(np.array(self.lengths) / 100, self.resistances, 1, cov=True)
        return float(slope), math.sqrt(covariance[0, 0])

    def rho(self, d=None, k=None):
        (d, u_d), (k, u_k) = d or self.d, k or self.k
        value = k * math.pi * d**2 / 4 * 1000
        return value, value * math.hypot(u_k / k, 2 * u_d / d)

    @property
    def csv(self):
        return "x,R\n" + "".join(f"{x},{r}\n" for x, r in zip(self.lengths, self.resistances, strict=True))

    def text(self, file=None, **claims):
        claims = {"d": written(*self.d, "mm"), "rho": written(*self.rho(), "nΩ m")} | claims
        rows = [list(row) for row in zip(self.lengths, self.resistances, strict=True)]
        return f"""\
text:
  conclusions: It is {{{{ rho }}}}.
instruments:
  screw: {{resolution: 0.01 mm}}
measurements:
  d: {{readings: {self.diameters}, unit: mm, instrument: screw}}
tables:
  wire:
    columns: {{x: {{unit: cm}}, R: {{unit: Ω}}}}
    {f"file: {file}" if file else f"rows: {rows}"}
{LAW}{FORMULA}claimed:
""" + "".join(f"  {name}: {claim}\n" for name, claim in claims.items() if claim)


def marked(text, rubric=RUBRIC):
    """The outcome of one file, in the current folder."""
    Path("lab.yaml").write_text(text, "utf-8")
    Path("rubric.yaml").write_text(rubric, "utf-8")
    return check_submission(Submission(Path("lab.yaml")), load_rubric(Path("rubric.yaml")))


def codes(outcome):
    return [finding.code for finding in outcome.findings]


def zipped(files, comment=b""):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = comment
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
