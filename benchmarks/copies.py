"""How often `check` finds a disguised copy in a made-up class of 120, and how often it points at honest work.

    python benchmarks/copies.py

It prints the table of docs/instructors.md.
"""

import argparse
from collections.abc import Callable

import numpy as np

from reportgen.analysis.calculate import evaluate_all
from reportgen.errors import Problems
from reportgen.experiment.folder import Folder
from reportgen.experiment.load import load
from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.checked import CheckedClass
from reportgen.grading.rubric import Rubric
from reportgen.grading.similarity.readings import fingerprint
from reportgen.grading.similarity.series import series_of

SIZE, COPIES, DIGIT = 120, 4, 0.01  # copies of each kind in a class; the last digit of every reading
WIRE = np.arange(20.0, 100, 10)
PENDULUM = np.arange(40.0, 130, 20)
Readings = list[np.ndarray]
Generator = np.random.Generator


def wire(readings: Readings) -> str:
    rows = np.column_stack([WIRE, readings[1]]).tolist()
    return (
        f"measurements: {{d: {{readings: {readings[0].tolist()}, unit: mm}}}}\n"
        f"tables: {{t: {{columns: {{x: {{unit: cm}}, R: {{unit: Ω}}}}, rows: {rows}}}}}\n"
        "fits: {f: {law: R = k * x + c, parameters: [k, c]}}"
    )


def pendulum(readings: Readings) -> str:
    rows = [[length, times] for length, times in zip(PENDULUM.tolist(), readings[0].tolist(), strict=True)]
    return (
        f"tables: {{t: {{columns: {{L: {{unit: cm}}, t: {{unit: s}}}}, rows: {rows}}}}}\n"
        "fits: {f: {law: t^2 = p * L + q, parameters: [p, q]}}"
    )


# Name: the file for some readings, and a student's readings. Students differ in how steady they are.
EXPERIMENTS: dict[str, tuple[Callable[[Readings], str], Callable[[Generator, float], Readings]]] = {
    "6 timings, s = 8 digits": (
        lambda readings: f"measurements: {{t: {{readings: {readings[0].tolist()}, unit: s}}}}",
        lambda g, steady: [g.normal(g.uniform(15, 20), 0.08 * steady, 6)],
    ),
    "6 diameters, s = 1 digit; a line of 8 points, s = 3 digits": (
        wire,
        lambda g, steady: [g.normal(0.4, 0.01 * steady, 6), g.normal(0.3 + 0.05 * WIRE, 0.03 * steady)],
    ),
    "5 lengths × 3 timings, s = 6 digits": (
        pendulum,
        lambda g, steady: [g.normal(2.007 * np.sqrt(PENDULUM)[:, None], 0.06 * steady, (5, 3))],
    ),
}
DISGUISES: dict[str, Callable[[Generator, np.ndarray], np.ndarray]] = {
    "Shifted": lambda g, x: x + DIGIT * g.integers(2, 40),
    "Scaled by 2–10%": lambda g, x: x * g.uniform(1.02, 1.1),
    "Jittered by ±1 digit": lambda g, x: x + DIGIT * g.integers(-1, 2, x.shape),
    "Shifted and jittered": lambda g, x: x + DIGIT * (g.integers(2, 40) + g.integers(-1, 2, x.shape)),
}


class OneFile(Folder):
    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def fetch(self, name: str, limit: int) -> bytes:
        return self.text.encode()


def outcome(text: str, name: int) -> Outcome:
    experiment = load(OneFile(text), "lab.yaml").experiment
    series = series_of(evaluate_all(experiment, Problems()))
    return Outcome(str(name), str(name), fingerprint=fingerprint(experiment, series), series=series)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--classes", type=int, default=25)
    classes, generator = parser.parse_args().classes, np.random.default_rng(0)
    print(f"| Readings | {' | '.join(DISGUISES)} | False pairs | False low scatter |\n{'|---' * 7}|")
    for name, (text, measure) in EXPERIMENTS.items():
        found, false_pairs, false_low = dict.fromkeys(DISGUISES, 0), 0, 0
        for _ in range(classes):
            readings = [[x.round(2) for x in measure(generator, generator.lognormal(0, 0.25))] for _ in range(SIZE)]
            honest = [outcome(text(own), index) for index, own in enumerate(readings)]
            checked = CheckedClass(honest, Rubric())
            false_pairs, false_low = false_pairs + len(checked.similar), false_low + len(checked.low_scatter)
            for kind, disguise in DISGUISES.items():
                copied = [[disguise(generator, x).round(2) for x in own] for own in readings[:COPIES]]
                copies = [outcome(text(own), index) for index, own in enumerate(copied)]
                pairs = CheckedClass([*honest[:-COPIES], *copies], Rubric()).similar
                found[kind] += sum(first.name == second.name for first, second in pairs)
        rates = " | ".join(f"{count / (classes * COPIES):.0%}" for count in found.values())
        print(f"| {name} | {rates} | {false_pairs} | {false_low} |", flush=True)


if __name__ == "__main__":
    main()
