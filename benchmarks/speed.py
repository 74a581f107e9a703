"""Times reportgen against kafe2go, as whole processes, and prints the table of docs/performance.md.

    python benchmarks/speed.py --peer PATH/TO/kafe2go

kafe2 is under the GPL, and is only run. Install it in an environment of its own. Linux and macOS only.
"""

import argparse
import itertools
import json
import math
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from functools import partial
from pathlib import Path

import traces

EXAMPLES = Path(__file__).parent.parent / "example_experiments"
REPORTGEN = str(Path(sys.executable).with_name("reportgen"))
# G. D'Agostini, Le basi del metodo sperimentale, table 12.2.
X = [3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0]
Y = [6.66, 6.29, 6.81, 4.7, 5.31, 4.84, 4.08, 3.09, 3.29, 2.74, 2.01]
U = [0.32, 0.58, 0.63, 0.47, 0.67, 0.37, 0.38, 0.72, 0.34, 0.83, 0.38]
PENDULUM = """\
instruments:
  tape: {{resolution: 1 mm, tolerance: 0.5 mm}}
  stopwatch: {{kind: digital, resolution: 0.01 s}}
tables:
  runs:
    columns:
      L: {{unit: cm, instrument: tape}}
      t10: {{unit: s, instrument: stopwatch}}
    rows: {rows}
formulas:
  T: t10 / 10
  g: {{formula: 4 * pi^2 / p, unit: m/s^2, expected: 9.803 m/s^2}}
fits:
  period: {{law: T^2 = p * L + q, parameters: [p, q]}}
claimed:
  g: (9.80 ± 0.05) m/s^2
"""
LOGGER = """\
instruments:
  adc: {kind: digital, resolution: 1 mV, tolerance: 0.1% + 2 digits}
constants:
  R: 100.0 ± 0.1 Ω
tables:
  log:
    file: log.csv
    columns: {t: {}, V: {instrument: adc}}
formulas:
  I: {formula: V / R, unit: mA}
fits:
  ramp: {law: I = a * t + b, parameters: [a, b]}
"""

Run = tuple[float, float]  # seconds, and the largest process's megabytes
edits = itertools.count(1)


def run(command: list[str], folder: Path, statuses: tuple[int, ...] = (0,)) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in statuses:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def write_line(folder: Path) -> None:
    """With another first reading each time, so that no cache can hold the result."""
    y = [round(Y[0] + 0.01 * next(edits), 2), *Y[1:]]
    (folder / "peer.yml").write_text(json.dumps({"x_data": X, "y_data": y, "y_errors": U}))
    rows = "".join(f"      - [{a}, {b} ± {c}]\n" for a, b, c in zip(X, y, U, strict=True))
    fit = "fits:\n  line: {law: y = m * x + c, parameters: [m, c]}\n"
    table = f"tables:\n  points:\n    columns: {{x: {{}}, y: {{}}}}\n    rows:\n{rows}"
    (folder / "line.yaml").write_text(table + fit, encoding="utf-8")


def line(command: list[str], folder: Path) -> Run:
    write_line(folder)
    return run(command, folder)


def edit_prose(file: Path) -> None:
    text = file.read_text(encoding="utf-8")
    file.write_text(text.replace(" made up.", f" made up. Edit {next(edits)}."), encoding="utf-8")


def preview(folder: Path, name: str, edit: Callable[[], None], repeats: int) -> list[Run]:
    """From the save until the new page has been fetched."""
    command = [REPORTGEN, "serve", name, "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            seen, runs = 0, []
            for index in range(repeats + 2):
                time.sleep(0.5)
                start = time.perf_counter()
                if index:
                    edit()
                while (state := json.load(fetch(f"{address}state?seen={seen}")))["page"] <= seen:
                    pass
                fetch(f"{address}report").read()
                seen = state["version"]
                runs.append((time.perf_counter() - start, math.nan))
            return runs[2:]
        finally:
            server.terminate()


def checked_class(folder: Path, count: int) -> Run:
    """All claim the same g, so that a good part is wrong and has its causes searched for."""
    generator = random.Random(next(edits))
    (folder / f"class{count}").mkdir(exist_ok=True)
    for index in range(count):
        rows = [
            [length, [round(generator.gauss(20 * math.pi * math.sqrt(length / 980.3), 0.06), 2) for _ in range(3)]]
            for length in (40.0, 60.0, 80.0, 100.0, 120.0)
        ]
        (folder / f"class{count}" / f"{index}.yaml").write_text(PENDULUM.format(rows=rows), encoding="utf-8")
    return run([REPORTGEN, "check", f"class{count}", "-o", f"marks{count}"], folder, (0, 1))


def logger(folder: Path, count: int) -> Run:
    generator = random.Random(next(edits))
    with (folder / "log.csv").open("w") as file:
        file.write("t (s),V (V)\n")
        file.writelines(f"{i / 1000:.3f},{generator.gauss(1 + 3 * i / count, 0.01):.3f}\n" for i in range(count))
    (folder / "logger.yaml").write_text(LOGGER, encoding="utf-8")
    return run([REPORTGEN, "build", "logger.yaml", "-o", f"logger{count}.pdf"], folder)


def traced(source: Path) -> Run:
    return run([REPORTGEN, "build", source.name], source.parent)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peer", default="kafe2go", help="the kafe2go command")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--scaling", action="store_true", help="also with ten times the submissions and rows")
    arguments = parser.parse_args()
    repeats = arguments.repeats
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its byte code
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        jobs: dict[str, Callable[[], Run]] = {
            "`kafe2go FILE -s -n`": lambda: line([arguments.peer, "peer.yml", "-s", "-n"], folder),
            "HTML report": lambda: line([REPORTGEN, "build", "line.yaml", "-o", "line.html"], folder),
            "PDF report": lambda: line([REPORTGEN, "build", "line.yaml", "-o", "line.pdf"], folder),
            "`check -o` of 1,000 submissions": lambda: checked_class(folder, 1000),
            "PDF from 200,000 rows": lambda: logger(folder, 200_000),
            "PDF from 70 files of 4,000 rows, each fitted": lambda: traced(traces.many_files(folder)),
        }
        for job in list(jobs.values())[:3]:  # fills the system's file cache, and Matplotlib's list of fonts
            job()
        rounds = [{name: job() for name, job in jobs.items()} for _ in range(repeats)]
        runs = {name: [one[name] for one in rounds] for name in jobs}
        runs["Preview after an edit of a reading"] = preview(folder, "line.yaml", lambda: write_line(folder), repeats)
        examples = shutil.copytree(EXAMPLES, folder / "examples")
        for name in ("rc_circuit", "driven_oscillator"):  # the most pages, and the most data
            edit = partial(edit_prose, examples / f"{name}.yaml")
            runs[f"Preview of `{name}` after an edit of its prose"] = preview(examples, f"{name}.yaml", edit, repeats)
        if arguments.scaling:
            runs["`check -o` of 10,000 submissions"] = [checked_class(folder, 10_000)]
            runs["PDF from 2,000,000 rows"] = [logger(folder, 1_999_999)]
            for rows in (40_000, 400_000):
                runs[f"PDF with peaks, a derivative and a fit, {rows:,} rows"] = [
                    traced(traces.long_trace(folder, rows))
                ]
        size = (folder / "logger200000.pdf").stat().st_size / 1e6
    peer = statistics.median(seconds for seconds, _ in next(iter(runs.values())))
    print("| Job | Median | Range | Over the peer | Largest process |\n|---|---|---|---|---|")
    for name, found in runs.items():
        times, memory = [seconds for seconds, _ in found], max(megabytes for _, megabytes in found)
        middle, largest = statistics.median(times), "" if math.isnan(memory) else f"{memory:.0f} MB"
        print(f"| {name} | {middle:.2f} s | {min(times):.2f}–{max(times):.2f} s | {middle / peer:.2f} × | {largest} |")
    print(f"\nThe PDF from 200,000 rows has {size:.1f} MB.")


if __name__ == "__main__":
    main()
