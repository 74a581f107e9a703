"""Compare reportgen's reading of the drawn files with the independent one, and try each block of `inspect`.

    python benchmarks/real_files/compare.py FOLDER [NUMBER...]

It lists the files that are not right, then prints the counts of docs/data-files.md.
"""

import json
import math
import re
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import yaml
from independent import Label, columns_of, file_of, labels_of

import reportgen
from reportgen.datafiles.inspection import inspect_file
from reportgen.datafiles.read import read_columns
from reportgen.datafiles.request import FileColumn, FileOptions, Selection, Wanted
from reportgen.datafiles.values.unit_evidence import weigh
from reportgen.errors import ExperimentError, InputError
from reportgen.units.parse import is_unit, parse_unit

RIGHT, FALSE_WARNING, REFUSED, WARNED, SILENT = OUTCOMES = (
    "right", "false warning", "wrongly refused", "misread with a warning", "misread in silence"
)  # fmt: skip
OFFER = re.compile(r"`((?:sheet|cells): [^`]+)`")


def value_fault(column: FileColumn, expected: list[float]) -> str:
    read, meant = ([value for value in values if not math.isnan(value)] for values in (column.values, expected))
    if len(read) != len(meant):
        return f"{len(read)} values, not {len(meant)}"
    pairs = zip(read, meant, strict=True)
    return next((f"{one}, not {other}" for one, other in pairs if not math.isclose(one, other, rel_tol=1e-9)), "")


def unit_fault(column: FileColumn, labelled: str) -> str:
    read, meant = weigh(column.unit, column.hinted, column.header, None).unit, labelled.lstrip("?")
    if labelled == "!" or (not read and (meant in ("", "1") or labelled.startswith("?"))):
        return ""
    if read and is_unit(meant) and read.converts_to(unit := parse_unit(meant)):
        is_same = math.isclose(read.factor_to(unit), 1) and not read.offset_to(unit)
        return "" if is_same else f"unit {read}, not {meant}"
    return f"unit {read}, not {meant or None}"


def judged(selection: Selection, label: Label, expected: list[list[float]]) -> tuple[str, str]:
    # In a sheet, a position can always be counted from column A or from the table's edge.
    notices = [notice for notice in selection.notices if "count from column A" not in notice.message]
    faults, warnings = [], [f"{notice.code}: {notice.message}" for notice in notices]
    is_warned = any(notice.code != "overflow" for notice in notices)
    for column, (position, _, unit, *_), values in zip(selection.columns, label["columns"], expected, strict=True):
        verdict = weigh(column.unit, column.hinted, column.header, None)
        if verdict.code and not unit.startswith(("!", "?")):
            warnings.append(f"{verdict.code}: {verdict.message}")
        if fault := value_fault(column, values):
            faults.append((is_warned, f"column {position}: {fault}"))
        if fault := unit_fault(column, unit):
            is_named = bool(verdict.code) or any(warning.startswith("short-header") for warning in warnings)
            faults.append((is_named, f"column {position} {column.header!r}: {fault}"))
    if faults:
        return WARNED if min(faults)[0] else SILENT, f"{min(faults)[1]} {warnings[:2]}"
    is_fair = "doubt" in label or "refuse" in label or "several" in label
    return (FALSE_WARNING, str(warnings[:2])) if warnings and not is_fair else (RIGHT, "")


def outcome_of(path: Path, label: Label, options: FileOptions) -> tuple[str, str]:
    """With no options; but where the label knows of several tables, the advice of the refusal may be taken."""
    wanted = [Wanted(name or position) for position, name, *_ in label["columns"]]
    try:
        selection = read_columns(path.read_bytes(), path.name, options, wanted)
    except (ExperimentError, InputError) as error:
        message = f"{error} {getattr(error, 'fix', '')}"
        offers = OFFER.findall(message) if "several" in label and not (options.sheet or options.cells) else []
        chosen = (yaml.safe_load(f"{{{offer}}}") for offer in offers)
        tried = [outcome_of(path, label, replace(options, **each)) for each in chosen]
        if "several" in label and (twice := re.match(r"'(.*)' fits several columns", message)):
            columns = [[place, None if name == twice[1] else name, *rest] for place, name, *rest in label["columns"]]
            tried.append(outcome_of(path, label | {"columns": columns}, options))
        if tried:
            return min(tried, key=lambda each: OUTCOMES.index(each[0]))
        return (RIGHT, "") if "refuse" in label else (REFUSED, " ".join(message.split())[:300])
    return judged(selection, label, columns_of(path, label))


def block_fault(path: Path) -> str | None:
    """Why the block of `inspect` fails in an experiment; None if there is no block."""
    try:
        block = inspect_file(path.read_bytes(), path.name, FileOptions()).tables_block()
    except (ExperimentError, InputError):
        return None
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(path, folder)
        (experiment := Path(folder, "experiment.yaml")).write_text(f"title: Trial\n{block}", encoding="utf-8")
        try:
            reportgen.analyse(experiment)
        except ExperimentError as error:
            return str(error)[:300]
    return ""


def measured(folder: Path, label: Label) -> tuple[str, str, str | None]:
    path = file_of(folder, label["id"])
    return *outcome_of(path, label, FileOptions(transpose="transposed" in label)), block_fault(path)


def main() -> None:
    folder, numbers = Path(sys.argv[1]), list(map(int, sys.argv[2:]))
    everything = [label for number, label in sorted(labels_of(folder).items()) if number in (numbers or [number])]
    labels = [label for label in everything if "aside" not in label]
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(measured, [folder] * len(labels), labels))
    for label, (outcome, why, block) in zip(labels, results, strict=True):
        if outcome != RIGHT or block:
            print(label["id"], outcome, why, f"BLOCK {block}" if block else "")
    sources = json.loads((folder / "sources.json").read_text())
    repositories = {sources[str(label["id"])]["repository"] for label in labels}
    print(f"\n{len(labels)} files from {len(repositories)} repositories; {len(everything) - len(labels)} set aside")
    counts = Counter(outcome for outcome, *_ in results)
    for outcome in OUTCOMES:
        print(f"| {outcome} | {counts[outcome]} | {counts[outcome] / len(labels):.1%} |")
    blocks = [block for *_, block in results if block is not None]
    print(f"{blocks.count('')} of {len(blocks)} blocks work")


if __name__ == "__main__":
    main()
