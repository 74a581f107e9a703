"""Cells that hold a value and its uncertainty: `412+-20`, `(4.1 ± 0.2) mm`, `6.66(32)`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.datafiles.values.kinds import QUANTITY, UNCERTAIN_FORM, kind_of, quoted
from reportgen.datafiles.values.numerals import NumeralError

_SIGN = re.compile(r"±|\+/?-|\\pm|\(")


@dataclass(frozen=True)
class PlusMinus:
    """Two numbers as they were written. The value has its unit; `amount` is in that unit, or in `percent` of it."""

    value: str
    amount: str = ""
    percent: bool = False


def taken_apart(cells: Sequence[str]) -> list[PlusMinus]:
    """Nothing if no cell has an uncertainty."""
    return [_taken_apart(*each) for each in enumerate(cells)] if _SIGN.search("\n".join(cells)) else []


def _taken_apart(index: int, cell: str) -> PlusMinus:
    match = UNCERTAIN_FORM.fullmatch(cell) if kind_of(cell) == QUANTITY else None
    if not match:
        return PlusMinus(cell)
    value, own, unit, power = match["value"], match["own"], match["unit"], match["power"] or ""
    percent = unit == "%" and own != "%" and not match["open"] and not match["digits"]
    amount = match["amount"] or f"{match['digits']}e{_last_place(value) + int(power[1:] or 0)}"
    if amount.startswith(("-", "−", "–")) or (own and not percent and unit != own) or (power and "e" in value.lower()):
        raise NumeralError(index, f"{quoted(cell)} is not a value and its uncertainty", "write it like 4.1 ± 0.2")
    if match["amount"]:
        amount += power
    return PlusMinus(f"{value}{power} {(own if percent else unit) or ''}".strip(), amount, percent)


def _last_place(number: str) -> int:
    mantissa, _, exponent = number.lower().replace("−", "-").partition("e")
    fraction = re.search(r"[.,](\d*)$", mantissa)
    return int(exponent or 0) - (len(fraction[1]) if fraction else 0)
