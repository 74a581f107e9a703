"""A first experiment file, for `reportgen new`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen import limits
from reportgen.errors import Location, error_at, located, suggest
from reportgen.experiment.folder import DiskFolder, leaves_folder
from reportgen.output import create_files
from reportgen.shipped import EXAMPLES, TEMPLATES, example_names

if TYPE_CHECKING:
    from reportgen.datafiles.inspection import Inspection
    from reportgen.datafiles.request import FileOptions

_ANOTHER_NAME = "choose another name, or another folder"


def start(file: Path, example: str | None, data: Path | None, rubric: Path | None = None) -> str:
    """Returns what to tell the user."""
    file = file if file.suffix else file.with_name(file.name + ".yaml")
    if os.path.lexists(file):
        raise error_at(Location(str(file)), "this file exists already, and is left as it is", _ANOTHER_NAME)
    if file.suffix.lower() not in (".yaml", ".yml"):
        raise error_at(Location(str(file)), "an experiment file ends in .yaml", f"reportgen new {file.stem}.yaml")
    if rubric:
        from reportgen.grading.handout import handout

        create_files({file: handout(rubric).encode()}, _ANOTHER_NAME)
        return f"Wrote {file}. Read it over, and hand it out; keep the rubric to yourself."
    if example:
        files = _example(file, example)
    else:
        files = _skeleton(file, data) if data else {file: (TEMPLATES / "starter.yaml").read_bytes()}
    create_files(files, _ANOTHER_NAME)
    name = f'"{file}"' if " " in str(file) else file
    return "\n".join([
        *(f"Wrote {path}" for path in files),
        f"See it as you edit: reportgen serve {name}",
        f"Make the PDF:       reportgen build {name}",
    ])  # fmt: skip


def _example(file: Path, name: str) -> dict[Path, bytes]:
    """An example's files. With its data and images, which are named after it."""
    name = name.removesuffix(".yaml").replace("-", "_")
    if name not in example_names():
        listed = f"The examples are: {', '.join(example_names())}"
        guess = suggest(name, example_names())
        raise error_at(
            Location("reportgen"),
            f"there is no example '{name}'",
            f"{guess} {listed}" if guess.startswith("did") else listed,
        )
    companions = [path for path in EXAMPLES.glob(f"{name}.*") if path.suffix != ".yaml"]
    companions += sorted(path for path in (EXAMPLES / name).rglob("*") if path.is_file())
    return {
        file: (EXAMPLES / f"{name}.yaml").read_bytes(),
        **{file.parent / p.relative_to(EXAMPLES): p.read_bytes() for p in companions},
    }


def inspected(file: Path, name: str, options: FileOptions) -> Inspection:
    from reportgen.datafiles.inspection import inspect_file

    with located(Location(str(file))):
        return inspect_file(
            DiskFolder(file.parent, allow_outside=True).read(file.name, limits.DATA_FILE_BYTES), name, options
        )


def _skeleton(file: Path, data: Path) -> dict[Path, bytes]:
    """A data file from elsewhere is copied, since an experiment reads only below its own folder."""
    from reportgen.datafiles.request import FileOptions

    source, folder = data.resolve(), file.resolve().parent
    inside = source.is_relative_to(folder) and not leaves_folder(source.relative_to(folder).as_posix())
    inspection = inspected(data, source.relative_to(folder).as_posix() if inside else data.name, FileOptions())
    names = inspection.names or ["x"]
    slope, intercept = [letter for letter in ("p", "q", "a", "b", "slope", "intercept") if letter not in names][:2]
    graph = f"graphs:\n  overview: {{x: {names[0]}, y: {names[1]}}}\n\n" if names[1:] else ""
    text = (TEMPLATES / "skeleton.yaml").read_text(encoding="utf-8")
    text = text.format(
        tables=inspection.tables_block().rstrip(), graph=graph, x=names[0], y=names[:2][-1], p=slope, q=intercept
    )
    return {file: text.encode(), **({} if inside else {file.parent / data.name: source.read_bytes()})}
