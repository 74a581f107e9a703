"""How often a fit without start values ends in the minimum that SciPy reaches from the true parameters.

    python benchmarks/search.py [--seed 1] [--sets 20] [--law NAME]

The data are made up: for each laboratory law, random parameters, units, numbers of points and noise.
"""

import argparse
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares
from scipy.special import erf

import reportgen

Range = tuple[float, float]
FUNCTIONS = {name: getattr(np, name) for name in ("exp", "sqrt", "sin", "cos", "tanh", "pi")}
FUNCTIONS |= {"ln": np.log, "atan": np.arctan, "erf": erf}


@dataclass(frozen=True)
class Law:
    """A right side in x, the range of x and of each parameter, and that of the number of points."""

    text: str
    x: Range
    parameters: dict[str, Range]
    points: Range = (30, 200)

    def function(self) -> Callable[..., np.ndarray]:
        return eval(f"lambda x, {', '.join(self.parameters)}: {self.text.replace('^', '**')}", FUNCTIONS)


PEAK = "exp(-(x - c)^2 / (2 * s^2))"
TURN = (-3.1, 3.1)
# fmt: off
LAWS = {
    "discharge": Law("A * exp(-x / t) + b", (0, 10), {"A": (1, 9), "t": (0.5, 5), "b": (-2, 2)}, (8, 60)),
    "two decays": Law("A * exp(-x / s) + B * exp(-x / t)", (0, 30),
                      {"A": (3, 9), "s": (0.5, 1.5), "B": (1, 4), "t": (6, 15)}, (60, 200)),
    "power law": Law("A * x^n + b", (0.5, 10), {"A": (1, 5), "n": (1.4, 4), "b": (-5, 5)}, (10, 40)),
    "saturation": Law("A * x / (K + x)", (0.1, 20), {"A": (1, 9), "K": (0.5, 8)}, (8, 30)),
    "diode": Law("I0 * (exp(x / V) - 1)", (0.3, 0.7), {"I0": (1e-9, 1e-8), "V": (0.035, 0.055)}, (12, 40)),
    "sine": Law("A * sin(w * x + p) + b", (0, 10), {"A": (1, 5), "w": (0.6, 12), "p": TURN, "b": (-3, 3)}, (80, 900)),
    "damped oscillation": Law("A * exp(-g * x) * cos(w * x + p) + b", (0, 20),
                              {"A": (1, 5), "g": (0.03, 0.4), "w": (1.5, 12), "p": TURN, "b": (-1, 1)}, (200, 900)),
    "beats": Law("A * sin(v * x + p) + B * sin(w * x + q)", (0, 20),
                 {"A": (1, 3), "v": (5, 6), "p": TURN, "B": (1, 3), "w": (6.4, 7.5), "q": TURN}, (200, 600)),
    "Malus": Law("A * cos(x - c)^2 + b", (0, 3.1416), {"A": (1, 5), "c": (-1.5, 1.5), "b": (0, 0.5)}, (12, 40)),
    "titration": Law("A / (1 + exp(-r * (x - c))) + b", (0, 40),
                     {"A": (5, 9), "r": (0.5, 2.5), "c": (8, 32), "b": (2, 4)}, (40, 90)),
    "knife edge": Law("A / 2 * (1 + erf((x - c) / w)) + b", (10, 14),
                      {"A": (1, 5), "c": (11, 13), "w": (0.15, 0.6), "b": (0, 0.3)}, (30, 80)),
    "band-pass": Law("A / sqrt(1 + Q^2 * (x / f - f / x)^2)", (1, 20), {"A": (1, 5), "Q": (2, 15), "f": (3, 15)},
                     (40, 120)),
    "driven oscillator": Law("A / sqrt((w^2 - x^2)^2 + (g * x)^2)", (0.5, 12),
                             {"A": (5, 50), "w": (3, 9), "g": (0.3, 1.5)}, (40, 120)),
    "series RLC": Law("5 / sqrt(R^2 + (x * L - 1 / (x * C))^2)", (2e3, 3e4),
                      {"R": (40, 200), "L": (0.03, 0.1), "C": (5e-8, 3e-7)}, (40, 120)),
    "phase shift": Law("atan(Q * (x / f - f / x)) + b", (1, 20), {"Q": (1, 12), "f": (3, 15), "b": (-0.2, 0.2)}),
    "Lorentzian": Law("A / (1 + ((x - c) / g)^2) + m * x + b", (100, 140),
                      {"A": (-9, -3), "c": (105, 135), "g": (0.4, 3), "m": (-0.1, 0.1), "b": (20, 30)}, (120, 400)),
    "photopeak": Law(f"A * {PEAK} + B * exp(-x / l)", (10, 1000),
                     {"A": (80, 250), "c": (200, 900), "s": (5, 25), "B": (300, 600), "l": (200, 600)}, (250, 1024)),
    "doublet": Law(f"A * {PEAK} + 0.5 * A * exp(-(x - c - e)^2 / (2 * s^2)) + b", (585, 593),
                   {"A": (5, 10), "c": (587, 590), "s": (0.06, 0.2), "e": (0.4, 1.5), "b": (0.5, 1.5)}, (200, 400)),
    "two lines": Law(f"A * {PEAK} + B * exp(-(x - d)^2 / (2 * t^2)) + b", (0, 100),
                     {"A": (3, 9), "c": (10, 45), "s": (0.7, 5), "B": (2, 9), "d": (52, 90), "t": (0.7, 5),
                      "b": (0, 2)}, (200, 500)),
    "single slit": Law("A * (sin(k * (x - c)) / (k * (x - c)))^2 + b", (-20, 20),
                       {"A": (1, 5), "k": (0.2, 1), "c": (-4, 4), "b": (0, 0.2)}, (60, 200)),
    "double slit": Law("A * (sin(a * (x - c)) / (a * (x - c)))^2 * cos(k * (x - c))^2 + b", (0, 60),
                       {"A": (1, 5), "a": (0.12, 0.35), "c": (24, 36), "k": (0.8, 2.5), "b": (0, 0.2)}, (250, 600)),
    "etalon": Law("A / (1 + F * sin(k * x + p)^2)", (0, 20),
                  {"A": (2, 6), "F": (5, 40), "k": (0.4, 1.3), "p": (-1.5, 1.5)}, (200, 500)),
    "black body": Law("A / (x^5 * (exp(B / x) - 1))", (0.3, 4), {"A": (50, 500), "B": (3, 9)}, (20, 100)),
    "coil": Law("B / (1 + ((x - c) / R)^2)^1.5", (-20, 20), {"B": (1, 5), "c": (-5, 5), "R": (3, 12)}, (15, 60)),
    "fall with drag": Law("v * tanh(g * x / v)", (0, 3), {"v": (3, 12), "g": (9, 10)}, (15, 90)),
    "Hill": Law("A * x^n / (K^n + x^n) + b", (0.1, 20),
                {"A": (1, 5), "n": (1, 4), "K": (3, 12), "b": (0, 1)}, (12, 40)),
    "Bateman": Law("A * (exp(-x / s) - exp(-x / t))", (0, 40), {"A": (3, 9), "s": (8, 20), "t": (1, 4)}, (20, 100)),
    "Arrhenius": Law("A * exp(-E / x)", (280, 360), {"A": (1e5, 1e7), "E": (3000, 6000)}, (8, 20)),
    "coupled pendula": Law("A * cos(w * x + p) * cos(d * x + q) + b", (0, 60),
                           {"A": (1, 3), "w": (3, 6), "p": TURN, "d": (0.1, 0.3), "q": (-1.5, 1.5), "b": (-1, 1)},
                           (500, 900)),
    "Cauchy": Law("A + B / (x^2 - c^2)", (400, 700), {"A": (1.4, 1.7), "B": (4000, 9000), "c": (150, 300)}, (10, 20)),
    "catenary": Law("A * (exp((x - c) / a) + exp(-(x - c) / a)) / 2 + b", (0, 1000),
                    {"A": (150, 400), "a": (150, 400), "c": (400, 600), "b": (-300, 300)}, (15, 50)),
    "notch": Law("A * sqrt((r^2 + (x / f - f / x)^2) / (q^2 + (x / f - f / x)^2))", (1, 20),
                 {"A": (1, 5), "r": (0.03, 0.1), "f": (4, 14), "q": (0.3, 1)}, (60, 150)),
    "Fano": Law("A * (q + (x - c) / g)^2 / (1 + ((x - c) / g)^2) + b", (0, 50),
                {"A": (1, 3), "q": (1, 3), "c": (15, 35), "g": (0.5, 3), "b": (0, 2)}, (100, 300)),
    "Franck-Hertz": Law("(A * x + B) * sin(k * x + p) + m * x + b", (10, 60),
                        {"A": (0.02, 0.06), "B": (0.1, 0.5), "k": (1.1, 1.4), "p": TURN, "m": (0.05, 0.2), "b": (0, 1)},
                        (100, 400)),
    "chirp": Law("A * sin(a * x^2 + p) + b", (0, 10),
                 {"A": (1, 3), "a": (0.2, 0.8), "p": TURN, "b": (0, 2)}, (200, 500)),
    "ESR line": Law("A * (x - c) / (1 + ((x - c) / g)^2)^2 + b", (320, 360),
                    {"A": (-5, -1), "c": (330, 350), "g": (0.6, 3), "b": (-1, 1)}, (120, 400)),
    "physical pendulum": Law("A * sqrt((k^2 + (x - c)^2) / (x - c))", (0.1, 0.55),
                             {"A": (1.9, 2.1), "k": (0.25, 0.32), "c": (0, 0.05)}, (10, 20)),
    "beam waist": Law("w * sqrt(1 + ((x - c) / z)^2)", (0, 200),
                      {"w": (0.05, 0.3), "c": (50, 150), "z": (8, 40)}, (10, 30)),
    "step response": Law("A * (1 - exp(-g * x) * (cos(w * x) + g / w * sin(w * x)))", (0, 10),
                         {"A": (1, 5), "g": (0.2, 1), "w": (2, 9)}, (150, 600)),
    "heat wave": Law("A * sin(w * x + p) + m * x + b", (0, 600),
                     {"A": (0.5, 2), "w": (0.05, 0.2), "p": TURN, "m": (0.002, 0.02), "b": (20, 30)}, (150, 600)),
}
# fmt: on


def outcome(law: Law, generator: np.random.Generator, folder: Path) -> str:
    """'reached', 'warned' (or refused), or 'silent'."""
    function = law.function()
    truth = [generator.uniform(*ends) for ends in law.parameters.values()]
    count = int(generator.uniform(*law.points))
    x = np.linspace(*law.x, count)
    if generator.random() < 0.3:  # set by hand, and so unevenly
        x[1:-1] += generator.uniform(-0.45, 0.45, count - 2) * (x[1] - x[0])
    exact = function(x, *truth)
    y = generator.normal(exact, np.ptp(exact) * generator.uniform(0.003, 0.03))
    best = least_squares(lambda theta: function(x, *theta) - y, truth, x_scale=np.abs(truth), xtol=1e-13, ftol=1e-13)
    # Other units change every parameter's size, but not the minimum.
    scale = 1.0 if law.text[0].isdigit() or law.text.startswith(("atan", "v ")) else 10.0 ** generator.integers(-6, 7)
    stretch = 1.0 if "cos(x - c)" in law.text else 10.0 ** generator.integers(-6, 7)
    path = folder / "lab.yaml"
    path.write_text(
        f"tables: {{data: {{columns: {{x: {{values: {(x * stretch).tolist()}}}, "
        f"y: {{values: {(y * scale).tolist()}}}}}}}}}\n"
        f"fits: {{f: {{law: 'y = {law.text}', parameters: [{', '.join(law.parameters)}]}}}}\n"
    )
    try:
        found = reportgen.analyse(path).to_dict()
    except reportgen.ExperimentError:
        return "warned"
    fit = found["fits"]["f"]
    if (fit["residual_sd"] / scale) ** 2 * fit["dof"] <= 2 * best.cost * (1 + 1e-6):
        return "false alarm" if found["warnings"] else "reached"
    return "warned" if found["warnings"] else "silent"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sets", type=int, default=20, help="data sets for each law")
    parser.add_argument("--law", choices=LAWS, action="append")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    kinds = ("reached", "false alarm", "warned", "silent")
    print("| Law | Reached | Reached, with a warning | Missed, with a warning | Missed in silence | CPU a set |")
    print("|---|---|---|---|---|---|")
    total: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for number, (name, law) in enumerate(LAWS.items()):
            if options.law and name not in options.law:
                continue
            began = time.process_time()
            generators = (np.random.default_rng([options.seed, number, index]) for index in range(options.sets))
            counts = Counter(outcome(law, generator, Path(folder)) for generator in generators)
            each = (time.process_time() - began) / options.sets
            print(f"| {name} | {' | '.join(str(counts[kind]) for kind in kinds)} | {each:.2f} s |", flush=True)
            total += counts
    print(f"| All {total.total()} | {' | '.join(str(total[kind]) for kind in kinds)} | |")


if __name__ == "__main__":
    main()
