"""Any bytes give columns or a clean error. Run: python tests/fuzz/data_files.py -max_total_time=120

The first two bytes of an input choose the options and the columns; the rest is the file.
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["reportgen"]):
    from reportgen.datafiles.inspection import inspect_file
    from reportgen.datafiles.read import read_columns, read_pasted
    from reportgen.datafiles.request import FileOptions, Wanted
    from reportgen.errors import ExperimentError, InputError

OPTIONS = [
    *[FileOptions()] * 5,
    FileOptions(transpose=True),
    FileOptions(cells="B2:D6"),
    FileOptions(cells="A2:C4", transpose=True),
    FileOptions(decimal="comma"),
    FileOptions(delimiter="space", decimal="point", skip=1),
]
WANTED = [
    [Wanted(1)],
    [Wanted(2)],
    [Wanted("x")],
    [Wanted("t", text=True), Wanted("x")],
    [Wanted(3), Wanted(1)],
]


def read_anything(data):
    if len(data) < 2:
        return
    options, wanted, content = OPTIONS[data[0] % len(OPTIONS)], WANTED[data[1] % len(WANTED)], data[2:]
    with suppress(ExperimentError, InputError):
        selection = read_columns(content, "data.csv", options, wanted)
        for column in selection.columns:
            assert len(column.values) == len(column.typed) == len(selection.lines)
    with suppress(ExperimentError, InputError):
        read_pasted(content.decode(errors="replace"), "lab.yaml", 3, options, ["t", "x"], [False, False])
    with suppress(ExperimentError, InputError):
        inspection = inspect_file(content, "data.csv", options)
        assert inspection.describe() and inspection.tables_block()


if __name__ == "__main__":
    atheris.Setup(sys.argv, read_anything)
    atheris.Fuzz()
