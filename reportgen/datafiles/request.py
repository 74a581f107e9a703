"""What is asked of a data file, and what comes back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from reportgen.errors import InputError, Notice

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class FileOptions:
    """How to read a file. Whatever is left unset is guessed."""

    sheet: str | None = None
    cells: str | None = None
    transpose: bool = False
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: int | None = None


@dataclass(frozen=True)
class Wanted:
    """A header, or a position from 1. `text` asks for labels in place of numbers."""

    key: str | int
    text: bool = False


@dataclass(frozen=True)
class FileColumn:
    """A column as it was read.

    `unit` is as the file states it, understood or not, or as its header has `hinted`. `typed` keeps each number's
    trailing zeros. `uncertainties` are those of cells such as `412 ± 20`, and 0 for the others.
    """

    header: str
    unit: str
    values: NDArray[np.float64]
    typed: Sequence[str]
    hinted: bool = False
    uncertainties: NDArray[np.float64] | None = None


@dataclass(frozen=True)
class Selection:
    """Columns of one length, in the order wanted, and the line or sheet row of each data row."""

    columns: tuple[FileColumn, ...]
    lines: Sequence[int]
    notices: tuple[Notice, ...]


class MissingColumnError(InputError):
    def __init__(self, key: str | int, message: str, fix: str = "") -> None:
        super().__init__(message, fix)
        self.key = key
