"""A column that is filled from the files' names: one reading a file, however many rows repeat it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity
from reportgen.metrology.jacobian import Jacobian, sparse
from reportgen.metrology.uncertain import Column


def is_per_file(column: ColumnQuantity) -> bool:
    files = column.rows.table.many_files if column.rows.table else None
    return bool(files and files.lengths and column.label in files.fields and column.value.sources)


def with_one_error_a_file(column: ColumnQuantity) -> ColumnQuantity:
    """Each row takes the errors of its file's first, so that they do not average away."""
    _, first, file = np.unique(column.rows.stretch, return_index=True, return_inverse=True)
    value, rows = column.value, np.arange(len(file))
    linked = {
        source.of_elements(first): Jacobian(sparse(slopes, rows, file, (len(rows), len(first))))
        for source, slopes in value.own.items()
    }
    return replace(column, value=Column(value.value, shared=value.shared, linked=linked))
