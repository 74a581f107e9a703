"""Experiments from text, for all tests."""

import os
import shutil
import sys
from pathlib import Path
from textwrap import dedent

import pytest
from hypothesis import HealthCheck, settings

from reportgen import ExperimentError
from reportgen.analysis.analyse import analyse_file
from reportgen.experiment.folder import Folder, missing, names_under

ROOT = Path(__file__).parent.parent
EXAMPLES = sorted((ROOT / "example_experiments").glob("*.yaml"))
EVERYTHING = ROOT / "tests" / "report" / "everything.yaml"
COMMAND = [sys.executable, "-m", "reportgen"]

# The whole experiment of the format's description. Its readings are made up.
PENDULUM = """\
title: Gravity from a simple pendulum
text:
  conclusions: We find {{ g }}.
instruments:
  tape: {resolution: 1 mm, tolerance: 0.5 mm}
  stopwatch: {kind: digital, resolution: 0.01 s}
tables:
  runs:
    columns:
      L: {unit: cm, instrument: tape}
      t10: {unit: s, instrument: stopwatch}
    rows:
      - [40.0, [12.71, 12.62, 12.77]]
      - [60.0, [15.49, 15.61, 15.55]]
      - [80.0, [17.99, 17.88, 17.97]]
      - [100.0, [20.02, 20.13, 20.05]]
      - [120.0, [21.93, 22.04, 21.99]]
formulas:
  T: t10 / 10
  g: {formula: 4 * pi^2 / p, unit: m/s^2, expected: 9.803 m/s^2}
fits:
  period: {law: T^2 = p * L + q, parameters: [p, q]}
"""
# Data: A. Sciubba, Sapienza University of Rome.
CYLINDER = """\
instruments:
  ruler: {resolution: 1 mm}
  caliper: {resolution: 50 µm}
measurements:
  M: {readings: [13.2, 12.4, 14.0, 12.8, 14.6, 13.5], unit: g}
  h: {value: 10.02 cm, instrument: ruler}
  d: {value: 8.500, unit: mm, instrument: caliper}
formulas:
  rho: {formula: M / (pi / 4 * d^2 * h), unit: kg/m^3}
"""


def seeded(examples):
    return settings(
        derandomize=True, database=None, deadline=None, max_examples=examples, suppress_health_check=list(HealthCheck)
    )


class MemoryFolder(Folder):
    def __init__(self, files):
        super().__init__()
        self.files = files

    def fetch(self, name, limit):
        if name not in self.files:
            raise missing(name, self.files)
        content = self.files[name]
        return content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode()

    def names_below(self, below, depth):
        return names_under(below, self.files)


def analysed(text, files=None):
    return analyse_file(MemoryFolder({"lab.yaml": text, **(files or {})}), "lab.yaml")


def results(text, files=None):
    return analysed(text, files).to_dict()


def pair(found, name):
    """A quantity's value and uncertainty."""
    return found["quantities"][name]["value"], found["quantities"][name]["uncertainty"]


def codes(found, key="warnings"):
    return [notice["code"] for notice in found[key]]


def refusal(text, files=None):
    with pytest.raises(ExperimentError) as caught:
        analysed(text, files)
    return caught.value


def table(**columns):
    """A `tables` section. A column is its values, or a mapping with `values`."""
    lines = ["tables:", "  data:", "    columns:"]
    for name, column in columns.items():
        keys = dict(column) if isinstance(column, dict) else {"values": column}
        values = ", ".join(str(value) for value in keys.pop("values"))
        lines.append(f"      {name}: {{values: [{values}]{''.join(f', {k}: {v}' for k, v in keys.items())}}}")
    return "\n".join(lines) + "\n"


def program(name):
    """Its path. Without it a test is skipped, but never in CI."""
    if path := shutil.which(name):
        return path
    return lacking(name)


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
