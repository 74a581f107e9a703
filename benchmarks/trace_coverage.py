"""How often the 68% and 95% intervals from traces cover the truth: python benchmarks/trace_coverage.py [RUNS] [WORD]

Each case is a made-up trace with seeded noise, analysed as a student's file would be.
"""

import sys

import numpy as np
from scipy import stats

from reportgen.analysis.analyse import recompute
from reportgen.experiment.folder import Folder
from reportgen.experiment.load import load

PERIOD, DAMPING = 1.37, 0.06
SWING = """
instruments: {{sensor: {{resolution: {step}}}}}
tables:
  swing: {{file: a.csv, columns: {{t: {{}}, y: {column}}}}}
  crests:
    peaks: {{of: "{of}", x: t}}
    columns: {{n: number, tp: position, A: height}}
fits:
  timing: {{law: tp = T * n + t0, parameters: [T, t0]}}
  decay: {{law: A = A0 * exp(-gamma * tp), parameters: [A0, gamma]}}
"""
LINE = """
tables:
  line: {{file: a.csv, columns: {{t: {{}}, y: {column}}}}}
  found:
    peaks: {{of: y, x: t}}
    columns: {{tp: position, A: height, w: width}}
formulas: {{position: "tp[1]", height: "A[1]", width: "w[1]"}}
"""
AREA = """
tables:
  pulse: {{file: a.csv, columns: {{t: {{}}, y: {column}}}}}
formulas:
  area: integral(y, t)
  twice: integral(running_integral(y, t), t)
"""
FITTED = """
tables:
  run: {{file: a.csv, columns: {{t: {{}}, y: {column}}}}}
fits:
  f: {{{fit}}}
"""


class Made(Folder):
    def __init__(self, files):
        super().__init__()
        self.files = files

    def fetch(self, name, limit):
        return self.files[name].encode()


def swing(noise, rows_a_period=68, column="{}", step=1e-9, of="y"):
    def case(rng):
        t = np.arange(0, 16.5, PERIOD / (rows_a_period + rng.uniform()))
        y = -12 * np.exp(-DAMPING * t) * np.cos(2 * np.pi * t / PERIOD + rng.uniform(-0.5, 0.5))
        y = step * np.round((y + rng.normal(0, noise, len(t))) / step)
        return SWING.format(column=column, step=step, of=of), t, y, {"timing.T": PERIOD, "decay.gamma": DAMPING}

    return case


def line(shape, noise, rows=400):
    def case(rng):
        t, centre = np.linspace(-20, 20, rows), rng.uniform(-1, 1)
        y = 10 * shape(t - centre) + 1 + rng.normal(0, noise, rows)
        truth = {"position": centre, "height": 11} | ({"width": 2} if shape is gaussian else {})
        return LINE.format(column="{}"), t, y, truth

    return case


def gaussian(t):
    return 0.5 ** (t**2)


def lorentzian(t):
    return 1 / (1 + t**2)


def area(rows, column):
    def case(rng):
        t = np.linspace(-6, 6, rows)
        total = 10 * np.sqrt(np.pi / np.log(2))
        y = 10 * gaussian(t) + rng.normal(0, 0.2, rows)
        return AREA.format(column=column), t, y, {"area": total, "twice": 6 * total}

    return case


def fitted(fit, shape, noise, column, truth):
    def case(rng):
        t = np.arange(120) / 20
        return FITTED.format(fit=fit, column=column), t, shape(t) + rng.normal(0, noise, len(t)), truth

    return case


def derivative(column):
    fit = "law: 'derivative(y, t) = g * t + v', parameters: [g, v], range: [0.01, 5.94]"
    return fitted(fit, lambda t: 4.9 * t**2 + t, 0.05, column, {"f.g": 9.8})


def smoothed(column):
    fit = "law: 'smooth(y, 9) = A * exp(-t / tau)', parameters: [A, tau]"
    return fitted(fit, lambda t: 10 * np.exp(-t / 2), 0.3, column, {"f.tau": 2})


def joint(column):
    """A capacitor's voltage and its current, which have one time constant."""

    def case(rng):
        t = np.arange(40) / 8
        y, z = rng.normal(5 * (1 - np.exp(-t / 2)), 0.05), rng.normal(3 * np.exp(-t / 2), 0.15)
        fit = "laws: [y = U * (1 - exp(-t / tau)), z = J * exp(-t / tau)], parameters: [U, J, tau]"
        text = FITTED.format(fit=fit, column=f"{column}, z: {column}")
        return text, t, np.column_stack([y, z]), {"f.tau": 2}

    return case


CASES = {
    "peaks, noise 0.7% of the amplitude": swing(0.08),
    "peaks, noise 0.05%": swing(0.006),
    "peaks, noise 5%": swing(0.6),
    "peaks, 12 rows a period": swing(0.08, 12),
    "peaks, stated uncertainty": swing(0.08, column="{uncertainty: 0.08}"),
    "peaks, only a resolution stated": swing(0.15, column="{instrument: sensor}", step=0.1),
    "peaks, coarsely quantised": swing(0.06, column="{instrument: sensor}", step=0.25),
    "peaks of smoothed rows": swing(0.2, of="smooth(y, 5)"),
    "one Gaussian line, noise 0.5%": line(gaussian, 0.05),
    "one Gaussian line, noise 5%": line(gaussian, 0.5, 1000),
    "one Lorentzian line, noise 0.5%": line(lorentzian, 0.05),
    "one Lorentzian line, noise 5%": line(lorentzian, 0.5, 1000),
    "integral, stated uncertainty": area(60, "{uncertainty: 0.2}"),
    "integral, `noise`, 60 rows": area(60, "{uncertainty: noise}"),
    "integral, `noise`, 600 rows": area(600, "{uncertainty: noise}"),
    "fit to a derivative, `noise`": derivative("{uncertainty: noise}"),
    "fit to a derivative, from residuals": derivative("{}"),
    "fit to smoothed rows, `noise`": smoothed("{uncertainty: noise}"),
    "fit to smoothed rows, from residuals": smoothed("{}"),
    "joint fit, `noise`": joint("{uncertainty: noise}"),
    "joint fit, from residuals": joint("{}"),
}


def coverage(case, runs, seed=0):
    """For each result, the shares of runs whose 68.27% and 95% intervals hold the truth."""
    rng, scores = np.random.default_rng(seed), {}
    for _ in range(runs):
        text, t, y, truth = case(rng)
        rows = "".join(",".join(f"{cell:.9f}" for cell in row) + "\n" for row in np.column_stack([t, y]).tolist())
        draft = load(Made({"lab.yaml": text, "a.csv": ("t,y\n" if y.ndim == 1 else "t,y,z\n") + rows}), "lab.yaml")
        quantities = recompute(draft.experiment, draft.problems).scope.quantities
        for name, true in truth.items():
            found = quantities[name].scalar
            scores.setdefault(name, []).append(2 * stats.t.cdf(abs(found.value - true) / found.u, found.dof) - 1)
    return {name: [float(np.mean(np.array(s) <= level)) for level in (0.6827, 0.95)] for name, s in scores.items()}


if __name__ == "__main__":
    for seed, (title, made) in enumerate(CASES.items()):
        if sys.argv[2:] == [] or sys.argv[2] in title:
            shares = coverage(made, int(sys.argv[1]) if sys.argv[1:] else 1000, seed)
            print(f"{title}: " + "; ".join(f"{name} {a:.0%}, {b:.0%}" for name, (a, b) in shares.items()), flush=True)
