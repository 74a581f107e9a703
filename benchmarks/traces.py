"""Made-up inputs for timing traces. Each function writes an experiment into a folder, and gives its path."""

from pathlib import Path

import numpy as np

MANY_FILES = """\
title: A driven oscillator, from many files
tables:
  runs:
    files: "traces/drive_{f}Hz.csv"
    columns: {f: {unit: Hz}, t: {from: 1}, x: {from: 2, uncertainty: noise}}
fits:
  steady: {law: x = A * sin(omega * t + phi) + c, parameters: [A, omega, phi, c], by: f}
  resonance: {law: A = A0 / sqrt(1 + Q^2 * (f / f0 - f0 / f)^2), parameters: [A0, Q, f0]}
"""
LONG_TRACE = """\
title: Peaks, a derivative and a fit
tables:
  swing: {file: swing.csv, columns: {t: {}, x: {uncertainty: noise}}}
  crests:
    peaks: {of: x, x: t}
    columns: {n: {from: number}, tp: {from: position}, A: {from: height}}
formulas:
  v: derivative(x, t)
  a: derivative(v, t)
fits:
  timing: {law: tp = T * n + t0, parameters: [T, t0]}
  force: {law: a = k * x + b, parameters: [k, b]}
"""


def many_files(folder, files=70, rows=4000):
    """A sine is fitted to each file, and a resonance curve to their amplitudes."""
    rng, t = np.random.default_rng(0), np.arange(rows) * 0.005
    (Path(folder) / "traces").mkdir(parents=True, exist_ok=True)
    for f in np.linspace(0.6, 1.4, files).round(3):
        amplitude = 20 / np.sqrt(1 + 8**2 * (f / 0.97 - 0.97 / f) ** 2)
        x = amplitude * np.sin(2 * np.pi * f * t + rng.uniform(-3, 3)) + rng.normal(0, 0.1, rows)
        _write(Path(folder) / "traces" / f"drive_{f:.3f}Hz.csv", t, x)
    return _experiment(folder, "many_files", MANY_FILES)


def long_trace(folder, rows=40_000):
    """Ten times the rows are a trace ten times as long, with ten times the peaks."""
    t = np.arange(rows) * 0.01
    x = 12 * np.exp(-t / t[-1]) * np.sin(2 * np.pi * t / 1.37) + np.random.default_rng(0).normal(0, 0.02, rows)
    Path(folder).mkdir(parents=True, exist_ok=True)
    _write(Path(folder) / "swing.csv", t, x)
    return _experiment(folder, "long_trace", LONG_TRACE)


def _write(path, t, x):
    np.savetxt(path, np.column_stack([t, x]), fmt="%.3f", delimiter=",", header="t (s),x (mm)", comments="")


def _experiment(folder, name, text):
    path = Path(folder) / f"{name}.yaml"
    path.write_text(text, encoding="utf-8")
    return path
