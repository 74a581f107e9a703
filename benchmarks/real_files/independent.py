"""Read a drawn file as its label says, with nothing of reportgen. LABELS.md describes the labels.

python benchmarks/real_files/independent.py show FOLDER FIRST LAST   # the files, for whoever labels them
python benchmarks/real_files/independent.py check FOLDER FIRST LAST  # what their labels give
"""

import csv
import datetime
import gzip
import json
import math
import re
import subprocess
import sys
import unicodedata
import warnings
import zipfile
from itertools import groupby, zip_longest
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.exceptions import InvalidFileException

Label = dict[str, Any]
Rows = list[list[Any]]
WORKBOOKS = (".xlsx", ".xls", ".ods")
NUMBER = re.compile(r"\(?([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)")
CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d+(?:\.\d*)?)")


def file_of(folder: Path, number: int) -> Path:
    return next((folder / "files" / str(number)).iterdir())


def labels_of(folder: Path) -> dict[int, Label]:
    """A later line replaces an earlier one."""
    lines = (line for path in sorted(folder.glob("labels/*.jsonl")) for line in path.read_text().split("\n"))
    return {label["id"]: label for label in map(json.loads, filter(str.strip, lines))}


def converted(path: Path) -> Path:
    """The workbook as LibreOffice Calc saves it in xlsx."""
    folder = path.parents[2] / "converted" / path.parent.name
    if not (result := folder / f"{path.stem}.xlsx").exists():
        command = ["soffice", "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
        subprocess.run(command, capture_output=True, check=True)
    return result


def sheets_of(path: Path) -> dict[str, Rows]:
    with warnings.catch_warnings(action="ignore"):
        try:
            sheets = openpyxl.load_workbook(path, data_only=True).worksheets
        except (InvalidFileException, TypeError):  # xls, ods, or styles that openpyxl refuses
            sheets = openpyxl.load_workbook(converted(path), data_only=True).worksheets
    size = {sheet: (min(sheet.max_row, 70_000), min(sheet.max_column, 60)) for sheet in sheets}
    return {s.title: [list(r) for r in s.iter_rows(1, size[s][0], 1, size[s][1], values_only=True)] for s in sheets}


def lines_of(path: Path, encoding: str | None = None) -> list[str]:
    content = path.read_bytes()
    if content.startswith(b"\x1f\x8b"):
        content = gzip.decompress(content)
    if content.startswith(b"PK"):
        content = zipfile.ZipFile(path).read("data.xml")
    wide = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-16-le" if content[1:4:2] == b"\0\0" else None
    try:
        text = content.decode(encoding or wide or "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    if text.lstrip().startswith("<"):
        text = text.replace("</value>", "\n").replace("<value>", "").replace("<value />", "\n")
    return re.split(r"\r*\n|\r", text.replace("\0", "").rstrip("\x1a"))


def cells_of(line: str, separator: str) -> list[str]:
    if separator == "space":
        return line.split()
    if len(separator) == 1:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=separator != "\t"), [])
    return re.split(separator, line)


def number_in(cell: Any, label: Label) -> float:
    if isinstance(cell, datetime.time):
        cell = cell.isoformat()
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, int | float):
        return float(cell)
    text = unicodedata.normalize("NFKC", str(cell or "")).strip().replace("−", "-")
    if not text or text in label.get("missing", []):
        return math.nan
    text = text.replace(label.get("group", "\0"), "").replace(label.get("decimal", "."), ".")
    if clock := CLOCK.fullmatch(text):
        return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3])
    if (match := NUMBER.match(text)) and (match.end() == len(text) or label.get("suffixes")):
        return math.nan if abs(float(match[1])) in (9.9e37, 9.91e37) else float(match[1])  # SCPI's overflow
    raise ValueError(f"{cell!r} is no number")


def columns_of(path: Path, label: Label) -> list[list[float]]:
    """The labelled columns, with NaN for an empty cell."""
    if "sheet" in label:
        rows = list(sheets_of(path).values())[label["sheet"] - 1]
    else:
        rows = [cells_of(line, label["separator"]) for line in lines_of(path, label.get("encoding"))]
    if "transposed" in label:
        rows = [list(row) for row in zip_longest(*rows, fillvalue="")]
    columns = []
    for position, _, _, *own_rows in label["columns"]:
        first, last = own_rows or label["rows"]
        chosen = [rows[row - 1] for row in range(first, last + 1) if row not in label.get("drop", [])]
        filled = [row for row in chosen if any(str(cell).strip() for cell in row if cell is not None)]
        columns.append([number_in(row[position - 1] if position <= len(row) else "", label) for row in filled])
    return columns


def shortened(lines: list[str], most: int) -> list[str]:
    """Numbered lines; of a run of lines with one shape, only its ends."""
    shown = []
    for _, run in groupby(enumerate(lines, 1), lambda each: re.sub(r" *[-+]?[\d.]+(?:[eE][-+]?\d+)? *", "0", each[1])):
        texts = [f"{number}│{line[:260]}" for number, line in run]
        shown += texts if len(texts) <= 6 else [*texts[:3], "…", *texts[-2:]]
    return shown if len(shown) <= most else [*shown[: most - 12], "… (lines of several shapes)", *shown[-10:]]


def show(path: Path) -> None:
    if path.suffix.lower() not in WORKBOOKS or not path.read_bytes().startswith((b"PK", b"\xd0\xcf")):
        print(*(line.replace("\t", "→") for line in shortened(lines_of(path), 50)), sep="\n")
        return
    for position, (name, rows) in enumerate(sheets_of(path).items(), 1):
        cells = ([(at, cell) for at, cell in enumerate(row, 1) if cell is not None] for row in rows)
        lines = [" ".join(f"[{at}]{c:.6g}" if type(c) is float else f"[{at}]{c!s:.40}" for at, c in r) for r in cells]
        while lines and not lines[-1]:
            lines.pop()
        print(
            f"-- sheet {position} {name!r}",
            *shortened(lines, 60 if position < 3 else 16)[: 99 * (position < 7)],
            sep="\n",
        )


def check(path: Path, label: Label) -> None:
    for (_, header, unit, *_), values in zip(label.get("columns", []), columns_of(path, label), strict=True):
        filled = [value for value in values if not math.isnan(value)]
        print(f"  {header} [{unit}] {len(filled)}: {filled[0]:.6g} … {filled[-1]:.6g}", end=";")
    print()


def main() -> None:
    verb, folder, first, last = sys.argv[1:]
    labels = labels_of(Path(folder))
    sources = json.loads(Path(folder, "sources.json").read_text())
    for number in range(int(first), min(int(last), len(sources)) + 1):
        path = file_of(Path(folder), number)
        print(f"==== {number}", end=f" {sources[str(number)]['path']}\n" if verb == "show" else "")
        try:
            if verb == "show":
                show(path)
            elif "aside" in labels[number]:
                print(" set aside")
            else:
                check(path, labels[number])
        except Exception as error:
            print(f" FAULT {error!r:.200}")


if __name__ == "__main__":
    main()
