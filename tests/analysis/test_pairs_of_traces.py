"""Each function of columns under each circumstance, against NumPy and finite differences on the raw readings."""

import math

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy.integrate import cumulative_trapezoid

import reportgen
from reportgen.units.parse import parse_unit

CIRCUMSTANCES = ("fahrenheit", "degrees", "percent", "exclude", "empty_y", "empty_x", "falling", "uneven", "repeated",
                 "shared", "uncertain_x", "worst_case", "monte_carlo", "by", "files")  # fmt: skip
N, U_Y, U_X, ZERO, GAIN, X0, LEVEL, ENDS = 13, 0.02, 0.001, 0.3, 0.01, 0.47, 303.1, (0.23, 0.86)


def whole(y, rows, values):
    """A column with these values in these rows."""
    column = np.full(len(y), np.nan)
    column[rows] = values
    return column


def derivative(x, y, rows):
    return whole(y, rows, np.gradient(y[rows], x[rows]))


def interpolated(x, y, rows, at):
    order = np.argsort(x[rows])
    return np.interp(at, x[rows][order], y[rows][order])


def area(x, y, rows):
    inside = np.sort([*ENDS, *x[rows][(x[rows] > ENDS[0]) & (x[rows] < ENDS[1])]])
    return np.trapezoid(interpolated(x, y - LEVEL, rows, inside), inside) * np.sign(x[rows][-1] - x[rows][0])


def crossing(x, y, rows):
    x, y = x[rows], y[rows] - LEVEL
    first = np.flatnonzero(y[:-1] * y[1:] < 0)[0]
    return x[first] - y[first] * (x[first + 1] - x[first]) / (y[first + 1] - y[first])


# The formula, its value from x, y and the rows that have both, and whether it is a reading of y.
FUNCTIONS = {
    "diff": ("diff(y)", lambda x, y, rows: np.append(np.diff(y), np.nan), False),
    "smooth": ("smooth(y, 3)", lambda x, y, rows: np.array([np.nan, *(y[:-2] + y[1:-1] + y[2:]) / 3, np.nan]), True),
    "derivative": ("derivative(y, x)", derivative, False),
    "running": (
        "running_integral(y - level, x)",
        lambda x, y, rows: whole(y, rows, cumulative_trapezoid(y[rows] - LEVEL, x[rows], initial=0)),
        False,
    ),
    "area": ("integral(y - level, x)", area, False),
    "interpolate": ("interpolate(y, x, x0)", lambda x, y, rows: interpolated(x, y, rows, X0), True),
    "crossing": ("crossing(y, x, level)", crossing, False),
    "top": ("max(y)", lambda x, y, rows: np.nanmax(y), True),
    "span": ("max(y) - min(y)", lambda x, y, rows: np.nanmax(y) - np.nanmin(y), False),
    "step": ("mean(diff(y))", lambda x, y, rows: np.nanmean(np.diff(y)), False),
    "back": (
        "integral(derivative(y, x), x)",
        lambda x, y, rows: np.trapezoid(derivative(x, y, rows)[rows], x[rows]),
        False,
    ),
    "steepest": ("max(derivative(y, x))", lambda x, y, rows: np.nanmax(derivative(x, y, rows)), False),
    "sd": ("sd(y)", lambda x, y, rows: np.nanstd(y, ddof=1), False),
    "median": ("median(y)", lambda x, y, rows: np.nanmedian(y), True),
}


class Trace:
    """Made-up readings in SI. With `by` or `files`, another trace comes first."""

    def __init__(self, circumstances):
        self.has = has = set(circumstances)
        generator = np.random.default_rng(3)
        self.x = np.linspace(0, 1.2, N) + generator.uniform(-0.03, 0.03, N) * ("uneven" in has)
        self.x = self.x[::-1] if "falling" in has else self.x
        repeats = 3 if "repeated" in has else 1
        self.readings = 300 + 6 * np.sin(2.2 * self.x)[:, None] + generator.normal(0, U_Y, (N, repeats))
        self.readings[3] += 40 * ("exclude" in has)
        self.x_unit = parse_unit("deg" if "degrees" in has else "min")
        self.y_unit = parse_unit("°F" if "fahrenheit" in has else "%" if "percent" in has else "mV")
        self.grouped = bool(has & {"by", "files"})

    def typed_y(self, y):
        return (y - self.y_unit.zero) / self.y_unit.scale

    def found(self, folder):
        has, x_scale, y_scale = self.has, self.x_unit.scale, self.y_unit.scale
        rows = [
            [2, x / x_scale, self.typed_y(cell).tolist()]
            for x, cell in zip(self.x.tolist(), self.readings, strict=True)
        ]
        rows = [[1, x, [2 * y - cell[0] for y in cell]] for (_, x, cell) in rows[::-1]] * self.grouped + rows
        start = len(rows) - N
        if "empty_y" in has:
            rows[start + 6][2] = [None] * self.readings.shape[1]
        if "empty_x" in has:
            rows[start + 9][1] = None
        x = {"unit": str(self.x_unit)} | ({"uncertainty": U_X / x_scale} if "uncertain_x" in has else {})
        y = {"unit": str(self.y_unit)} | ({} if "repeated" in has else {"uncertainty": U_Y / y_scale})
        if "shared" in has:
            x["instrument"], y["instrument"] = "clock", "meter"
        data, files = {"columns": {"run": {}, "x": x, "y": y}, "rows": rows}, {}
        if "files" in has:
            x["from"], y["from"], data["files"] = 1, list(range(2, 2 + self.readings.shape[1])), "run{run}.csv"
            for run, place, cell in data.pop("rows"):
                line = ",".join("" if number is None else repr(number) for number in (place, *cell))
                files[f"run{run}.csv"] = files.get(f"run{run}.csv", ",".join("abcd"[: 1 + len(cell)])) + "\n" + line
        if "exclude" in has:
            data["exclude"] = {"rows": [start + 4], "reason": "a spike"}
        formulas = {}
        for name, (formula, function, _) in FUNCTIONS.items():
            is_column = np.ndim(function(*self.columns(np.zeros(2 * N + 4))))
            formulas[name] = {"formula": formula} | (
                {"by": "run"} if "by" in has or (self.grouped and not is_column) else {}
            )
            if name == "area":
                formulas[name]["range"] = [end / x_scale for end in ENDS]
            if "monte_carlo" in has and not (is_column or self.grouped):
                formulas[name]["monte_carlo"] = 10_000
        experiment = {
            "conventions": {"propagation": "maximum" if "worst_case" in has else "quadrature"},
            "instruments": {
                "clock": {"zero": 0.002 / x_scale, "scale": f"{100 * GAIN}%"},
                "meter": {"zero": ZERO / y_scale, "scale": f"{100 * GAIN}%"},
            },
            "constants": {"x0": f"{X0 / x_scale} {self.x_unit}", "level": f"{self.typed_y(LEVEL)} {self.y_unit}"},
            "tables": {"data": data},
            "formulas": formulas,
        }
        for name, text in {**files, "lab.yaml": yaml.safe_dump(experiment, sort_keys=False)}.items():
            (folder / name).write_text(text, encoding="utf-8")
        return reportgen.analyse(folder / "lab.yaml").to_dict()

    def columns(self, errors):
        """x, y and the rows that have both, with these errors: of each y, of each x, and of the two instruments."""
        y_zero, y_gain, x_zero, x_gain = errors[-4:]
        y = self.readings.mean(axis=1)
        x, y = self.x * (1 + x_gain) + x_zero + errors[N : 2 * N], y + y_zero + errors[:N]
        y += y_gain * self.typed_y(self.readings.mean(axis=1)) * self.y_unit.scale
        y[[row for row, name in ((3, "exclude"), (6, "empty_y")) if name in self.has]] = np.nan
        x[[9] * ("empty_x" in self.has)] = np.nan
        return x, y, np.flatnonzero(~np.isnan(x + y))

    def expected(self, name, worst):
        has, function = self.has, FUNCTIONS[name][1]
        own = (
            np.ptp(self.readings, axis=1) / 2
            if worst
            else self.readings.std(axis=1, ddof=min(1, self.readings.shape[1] - 1)) / math.sqrt(3)
        )
        own = own if "repeated" in has else np.full(N, U_Y)
        shared = np.array([ZERO, GAIN, 0.002, GAIN]) * ("shared" in has)
        sizes = np.concatenate([own, np.full(N, U_X * ("uncertain_x" in has)), shared])
        value = function(*self.columns(0 * sizes))
        parts = (
            np.abs([function(*self.columns(step)) - function(*self.columns(-step)) for step in np.diag(1e-4 * sizes)])
            / 2e-4
        )
        if name in ("sd", "median"):
            y = self.columns(0 * sizes)[1]
            count, s = np.sum(~np.isnan(y)), np.nanstd(y, ddof=1)
            parts = [s / math.sqrt(2 * (count - 1)) if name == "sd" else 1.2533 * s / math.sqrt(count), *parts[-4:]]
        return value, np.sum(parts, axis=0) if worst else np.linalg.norm(parts, axis=0)


def check(circumstances, folder):
    trace = Trace(circumstances)
    found = trace.found(folder)
    entries = {name.rpartition(".")[2]: entry for name, entry in (found["columns"] | found["quantities"]).items()}
    for name, (_, _, is_reading) in FUNCTIONS.items():
        entry, (right, right_u) = entries[name], trace.expected(name, "worst_case" in circumstances)
        unit = parse_unit(entry["unit"])
        value, u = (
            np.array(entry.get(one, entry.get(many)), dtype=float).ravel()[-np.size(right) :] * unit.scale
            for one, many in (("value", "values"), ("uncertainty", "uncertainties"))
        )
        assert value + unit.zero * is_reading == approx(np.ravel(right), rel=1e-9, abs=1e-9, nan_ok=True), name
        assert u == approx(np.ravel(right_u), rel=1e-3, abs=1e-8, nan_ok=True), name
        if (run := entry.get("monte_carlo")) and "repeated" not in circumstances:
            width = (run["high"] - run["low"]) * unit.scale
            assert width == approx(2 * 1.96 * trace.expected(name, worst=False)[1], rel=0.14), name


@pytest.mark.parametrize("circumstance", CIRCUMSTANCES)
def test_alone(circumstance, tmp_path):
    check([circumstance], tmp_path)


@pytest.mark.parametrize("seed", range(12))
def test_several_at_once(seed, tmp_path):
    check(np.random.default_rng(seed).choice(CIRCUMSTANCES, 6, replace=False).tolist(), tmp_path)
