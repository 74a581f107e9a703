"""Features two at a time, against a calculation that knows nothing of reportgen.

One made-up experiment, y = a·g(x) + b, takes on any set of features. Its results are worked again in NumPy as a
function of every independent error, and their uncertainties by finite differences.
"""

import itertools
import math

import numpy as np
import pytest
import yaml
from pytest import approx

from reportgen.units.parse import parse_unit

from helpers import codes, results

FEATURES = ("linearised", "angles", "percent", "temperatures", "counts", "repeated", "exclude", "group_by", "by",
            "shared", "means", "predict", "monte_carlo", "worst_case", "range")  # fmt: skip
# Each unit's size and zero in SI.
LENGTHS = {"m": (1, 0), "mm": (1e-3, 0), "in": (0.0254, 0)}
ANGLES = {"deg": (math.pi / 180, 0), "rad": (1, 0), "turn": (2 * math.pi, 0)}
TEMPERATURES = {"°C": (1, 273.15), "K": (1, 0), "°F": (5 / 9, 273.15 - 160 / 9)}
VOLTAGES = {"V": (1, 0), "mV": (1e-3, 0), "kV": (1e3, 0)}
FITTED = ("slope", "best", "height", "place")
ROWS, SIGMA, ZERO, GAIN, STATED = 6, 4.0, 3.0, 0.004, 0.003


class Experiment:
    """The data in SI, with a row for each x and series. `system` picks the units that they are typed in."""

    def __init__(self, features, system=0):
        self.has = has = set(features)
        generator = np.random.default_rng(7)
        warm_x = "temperatures" in has and "angles" not in has
        self.warm_y = "temperatures" in has and not warm_x and "counts" not in has
        x_units = ANGLES if "angles" in has else TEMPERATURES if warm_x else LENGTHS
        y_units = {"1": (1, 0)} if "counts" in has else TEMPERATURES if self.warm_y else VOLTAGES
        (self.x_unit, self.x_scale), (self.y_unit, self.y_scale) = (
            list(units.items())[system % len(units)] for units in (x_units, y_units)
        )
        self.kind = "angle" if "angles" in has else "temperature" if warm_x else "length"
        self.series = np.repeat([0, 1] if "by" in has else [0], ROWS)
        steps = np.tile(np.linspace(0.2, 1.2, ROWS), len(self.series) // ROWS)
        self.x, self.x0, self.x_zero = (280 + 80 * steps, 330, 0.2) if warm_x else (steps, 0.6, 0.002)
        g = self.g(self.x)
        truth = 3000 + (2000 + 5 * self.series) * (g - g.min()) / np.ptp(g)
        repeats = (3 if "repeated" in has else 1) * (2 if "group_by" in has else 1)
        counts = [repeats // (3 if "repeated" in has and row == 3 else 1) for row in range(len(truth))]
        draw = generator.poisson if "counts" in has else lambda mean, size: generator.normal(mean, SIGMA, size)
        self.readings = [1.0 * draw(mean, count) for mean, count in zip(truth, counts, strict=True)]
        self.kept = np.ones(len(truth), dtype=bool)
        if "exclude" in has:
            self.readings[2], self.kept[2] = self.readings[2] * 2 + 50 * np.arange(counts[2]), False

    def g(self, x):
        if "linearised" not in self.has:
            return x - self.x_scale[1]
        return {"angle": np.cos(x) ** 2, "temperature": 1 / x, "length": x**2}[self.kind]

    def text(self):
        has, (x_size, x_zero), (y_size, y_zero) = self.has, self.x_scale, self.y_scale

        def x_of(value):
            return float((value - x_zero) / x_size)

        def y_of(value):
            return float((value - y_zero) / y_size)

        x, y = {"unit": self.x_unit}, {"unit": self.y_unit, "counts": "counts" in has}
        if "shared" in has:
            x["instrument"], y["instrument"] = "scale", "meter"
        if self.stated().any():
            y["uncertainty"] = f"{100 * STATED}%" if self.relative else SIGMA / y_size
        rows, wild = [], []
        for part in range(2 if "group_by" in has else 1):
            for index, readings in enumerate(self.readings):
                cell = [y_of(reading) for reading in (readings[part::2] if "group_by" in has else readings)]
                rows.append(["AB"[self.series[index]], x_of(self.x[index]), cell])
                wild += [] if self.kept[index] else [len(rows)]
        data = {"columns": {"s": {"text": True}, "x": x, "y": y}, "rows": rows}
        data |= {"group_by": ["s", "x"]} if "group_by" in has else {}
        data |= {"exclude": {"rows": wild, "reason": "a slip"}} if wild else {}
        g = {"angle": "cos(x)^2", "temperature": "(1 / kelvin(x))", "length": "x^2"}[self.kind]
        g = g if "linearised" in has else "x"
        fit = {"law": f"y = a * {g} + b", "parameters": ["a", "b"]} | ({"by": "s"} if "by" in has else {})
        fit |= {"range": [None, f"{x_of(self.x[-2])!r} {self.x_unit}"]} if "range" in has else {}
        return yaml.safe_dump(
            {
                "conventions": {"propagation": "maximum" if "worst_case" in has else "quadrature"},
                "instruments": {
                    "scale": {"zero": self.x_zero / x_size},
                    "meter": {"zero": ZERO / y_size} | ({} if self.warm_y else {"scale": f"{100 * GAIN}%"}),
                },
                "constants": {
                    "k": "(80 ± 0.2) %" if "percent" in has else "0.8 ± 0.002",
                    "x0": {"value": x_of(self.x0), "unit": self.x_unit, "uncertainty": self.x_zero / x_size},
                    "y0": {"value": y_of(4000), "unit": self.y_unit},
                    "y1": {"value": y_of(1000), "unit": self.y_unit},
                },
                "tables": {"data": data},
                "fits": {"f": fit},
                "formulas": self.formulas(),
            },
            sort_keys=False,
            allow_unicode=True,
        )

    def formulas(self):
        has, grouped = self.has, "by" in self.has
        x = "kelvin(x) / T0" if self.kind == "temperature" else "sin(x)" if self.kind == "angle" else "x / x0"
        found = {"r": f"k * (y - y1) / (y0 - y1) / (1 + {x.replace('T0', 'kelvin(x0)')})"}
        found |= {"row": "r[4]", "total": "sum(r)", "change": "r[5] / r[1]", "slope": "k * a" + "[2]" * grouped}
        if "means" in has:
            found |= {"plain": "mean(r)", "weighted": "weighted_mean(r)"}
            found |= {"best": "weighted_mean(a)"} if grouped else {}
        if "predict" in has and not grouped:
            found |= {"height": "predict(f, x0)", "place": "invert(f, y0)"}
        entries = {name: {"formula": formula} for name, formula in found.items()}
        for name in entries.keys() & {"row", "total", "change", "plain", "weighted"}:
            entries[name]["unit"] = "%" if "percent" in has else "1"
        if "place" in entries:
            entries["place"]["unit"] = self.x_unit
        if "monte_carlo" in has:
            for name in entries.keys() - {"r"}:
                entries[name]["monte_carlo"] = 10_000
        return entries

    @property
    def relative(self):
        return "percent" in self.has and not self.warm_y

    def stated(self):
        """The uncertainty that is typed for each row."""
        means = np.array([readings.mean() for readings in self.readings])
        if self.relative:
            return STATED * means
        return np.full(len(means), 0.0 if self.has & {"counts", "repeated", "group_by"} else SIGMA)

    def scatter(self, how):
        """Each row's statistical uncertainty: from its `own` s, from the `pooled` s, or the `worst` case."""
        count = np.array([len(readings) for readings in self.readings])
        if "counts" in self.has:
            return np.sqrt([readings.sum() for readings in self.readings]) / count
        squares = np.array([len(readings) * readings.var() for readings in self.readings])
        pooled = math.sqrt(squares[self.kept].sum() / max(1, (count - 1)[self.kept].sum()))
        if how == "worst":
            return np.where(count > 1, [np.ptp(readings) / 2 for readings in self.readings], pooled)
        own = np.where(count > 1, np.sqrt(squares / np.maximum(count - 1, 1)), pooled)
        return (own if how == "own" else pooled) / np.sqrt(count)

    def errors(self, how):
        """The size of each independent error: two for each row, those of the instruments, and those of k and x0."""
        shared = np.array([ZERO, GAIN * (not self.warm_y), self.x_zero]) * ("shared" in self.has)
        return np.concatenate([self.scatter(how), self.stated(), shared, [0.002, self.x_zero]])

    def outcomes(self, errors):
        """Every result in SI, with these errors added to the readings. The weights stay as they are."""
        scatter, stated = errors[:-5].reshape(2, -1)
        zero, gain, x_zero, k, x0 = errors[-5:] + np.array([0, 0, 0, 0.8, self.x0])
        means = np.array([readings.mean() for readings in self.readings])
        x, y, kept = self.x + x_zero, means * (1 + gain) + zero + scatter + stated, self.kept
        u = np.hypot(self.scatter("pooled"), self.stated())

        def ratio(x, y, k, x0):
            return k * (y - 1000) / 3000 / (1 + (np.sin(x) if self.kind == "angle" else x / x0))

        r, fits, variances = ratio(x, y, k, x0), [], []
        for series in np.unique(self.series):
            rows = kept & (self.series == series) & ((self.x < self.x.max()) | ("range" not in self.has))
            # To first order, an error in x moves a point along the line.
            line, covariance = np.polyfit(self.g(self.x[rows]), means[rows], 1, w=1 / u[rows], cov="unscaled")
            moved = y[rows] - line[0] * (self.g(x[rows]) - self.g(self.x[rows]))
            fits.append(np.polyfit(self.g(self.x[rows]), moved, 1, w=1 / u[rows]))
            variances.append(covariance[0, 0])
        (a, b), per_y = fits[-1], ratio(self.x, 1001, 0.8, self.x0)
        g0 = (4000 - b) / a
        roots = {"angle": lambda: math.acos(g0**0.5), "temperature": lambda: 1 / g0, "length": lambda: g0**0.5}
        return {
            "row": r[3],
            "total": r[kept].sum(),
            "change": r[4] / r[0],
            "slope": k * a,
            "plain": r[kept].mean(),
            "weighted": np.average(r[kept], weights=(u * per_y)[kept] ** -2),
            "best": np.average([fit[0] for fit in fits], weights=1 / np.array(variances)),
            "height": a * self.g(x0) + b,
            "place": roots[self.kind]() if "linearised" in self.has else g0 + self.x_scale[1],
            "scatter": r[kept],
        }

    def slopes(self, name):
        sizes = self.errors("own")
        steps = np.diag(1e-3 * np.where(sizes, sizes, 1))
        return np.array(
            [abs(self.outcomes(step)[name] - self.outcomes(-step)[name]) / 2 / step.sum() for step in steps]
        )

    def expected(self, name):
        """A result and its uncertainty."""
        worst, found = "worst_case" in self.has, self.outcomes(0 * self.errors("own"))
        how = "worst" if worst and name not in FITTED else "pooled" if name in (*FITTED, "weighted") else "own"
        parts, add = self.slopes(name) * self.errors(how), sum if worst else np.linalg.norm
        if worst and name in FITTED:  # a fit keeps its standard uncertainty
            return found[name], math.hypot(*parts[:-2]) + parts[-2:].sum()
        if worst and "counts" in self.has:  # counting errors have no bound, and add in quadrature
            parts = np.array([np.linalg.norm(parts[: len(self.x)]), *parts[len(self.x) :]])
        if name == "plain":
            rows = found["scatter"]
            spread = np.ptp(rows) / 2 if worst else rows.std(ddof=1) / math.sqrt(len(rows))
            parts = np.array([max(spread, add(parts[:-5])), *parts[-5:]])
        return found[name], add(parts)

    def interval(self, name):
        """The width of a result's central 95%, with Student's distribution for every estimated scatter."""
        generator, rows, pooled = np.random.default_rng(1), len(self.x), name in (*FITTED, "weighted")
        parts = self.slopes(name) * self.errors("pooled" if pooled else "own")
        draws = generator.standard_normal((10_000, len(parts))) * parts
        dof = np.array([len(readings) - 1 for readings in self.readings])
        if name == "plain":
            values = self.outcomes(0 * parts)["scatter"]
            draws[:, :-5] = 0
            draws[:, 0] = generator.standard_t(len(values) - 1, 10_000) * values.std(ddof=1) / math.sqrt(len(values))
        elif dof.any() and "counts" not in self.has:
            dof = np.array([dof[self.kept].sum()]) if pooled else np.where(dof, dof, dof[self.kept].sum())
            draws[:, :rows] *= np.sqrt(dof / generator.chisquare(dof, (10_000, len(dof))))
        return np.ptp(np.quantile(draws.sum(axis=1), [0.025, 0.975]))


def in_si(entry, name):
    unit = parse_unit(entry["unit"])
    size, zero = unit.scale, unit.zero * (name in ("height", "place"))
    return entry["value"] * size + zero, entry["uncertainty"] * size


def check(features, system):
    experiment = Experiment(features, system)
    found = results(experiment.text())
    for name in experiment.formulas().keys() - {"r"}:
        entry = found["quantities"][name]
        (value, u), (right, right_u) = in_si(entry, name), experiment.expected(name)
        assert (name, value, u) == (name, approx(right, abs=1e-5 * right_u), approx(right_u, rel=1e-4))
        if run := entry.get("monte_carlo"):
            width = (run["high"] - run["low"]) * u / entry["uncertainty"]
            assert abs(run["median"] - entry["value"]) < 0.02 * (run["high"] - run["low"]), name
            if not ("worst_case" in features and name in (*FITTED, "plain")):
                assert (name, width) == (name, approx(experiment.interval(name), rel=0.15))
    assert set(codes(found)) <= {"inconsistent"}  # the rows of r are not meant to agree


@pytest.mark.parametrize("features", list(itertools.combinations(FEATURES, 2)), ids="-".join)
def test_a_pair(features):
    check(features, system=sum(map(FEATURES.index, features)))


@pytest.mark.parametrize("system", range(3))
@pytest.mark.parametrize("more", ["", "angles", "temperatures", "angles temperatures"])
@pytest.mark.parametrize("law", ["", "linearised"])
def test_results_do_not_depend_on_the_units_of_the_input(law, more, system):
    check(f"repeated shared means predict {law} {more}".split(), system)
