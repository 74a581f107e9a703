"""Numbers in JSON are unrounded, and whatever is infinite or missing is null."""

from __future__ import annotations

import math
from typing import Any

from reportgen.arrays import Floats

Json = dict[str, Any]


def number(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def numbers(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
