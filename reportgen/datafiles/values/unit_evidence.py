"""Which unit a file's numbers are in. All evidence is ranked here, the strongest first:

1. `file_unit` in the experiment. It ends the matter, so the callers do not ask.
2. A unit that the file marks as one: in brackets, after `/` or `in`, in a row of units or in every cell.
   It converts the values, and one that cannot be converted is an error.
3. The experiment's `unit`.
4. A hint: a word of the header that spells a unit, as in `time_ms`. It stands in for a missing `unit`.
   Against a `unit` of another kind it counts for nothing, and against one of another size it brings a warning.
"""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.datafiles.values.unit_spelling import is_one_case, readings_of, respelled, spells_unit
from reportgen.units.parse import parse_unit
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Verdict:
    """The unit of the file's numbers; None if they are to be taken as they are. `code` is a warning's."""

    unit: Unit | None
    code: str = ""
    message: str = ""


def weigh(written: str, hinted: bool, header: str, declared: Unit | None) -> Verdict:
    """The verdict on the unit `written` in a column's `header`, which may be only `hinted` at."""
    if not written:
        return Verdict(None)
    subject = f"the unit '{written}' of the file's column '{header}'"
    # `ml` and `mL` are one meaning.
    readings = [parse_unit(reading) for reading in readings_of(written, header)]
    meanings = [unit for at, unit in enumerate(readings) if not any(_is_same(unit, other) for other in readings[:at])]
    if not meanings:
        outcome = f"in {declared}" if declared else "pure numbers"
        message = (
            f"{subject} is not understood; the values are taken to be {outcome}, unless `file_unit` says otherwise"
        )
        return Verdict(None) if hinted else Verdict(None, "unknown-unit", message)
    fitting = [unit for unit in meanings if declared is not None and unit.converts_to(declared)]
    if hinted and (verdict := _hint(written, header, fitting if declared is not None else meanings, declared)):
        return verdict
    fitting = fitting or meanings
    chosen = declared if declared is not None and declared in fitting else fitting[0]
    as_written = spells_unit(written) and parse_unit(respelled(written)) == chosen
    # Where the likeliest reading is also the declared one, there is no doubt.
    if len(fitting) > 1 and not as_written and declared != fitting[0]:
        other = next(unit for unit in fitting if unit != chosen)
        return Verdict(chosen, "unit-case", f"{subject} is taken as {chosen}, not as {other}; `file_unit` settles it")
    return Verdict(chosen or None)


def _is_same(one: Unit, other: Unit) -> bool:
    return one.converts_to(other) and (one.factor_to(other), one.offset_to(other)) == (1, 0)


def _hint(written: str, header: str, fitting: list[Unit], declared: Unit | None) -> Verdict | None:
    """None where nothing speaks against the hint."""
    if not fitting:
        return Verdict(None)
    unit = fitting[0]
    # In `distance_CM` the capitals are deliberate, and more likely an index than a unit.
    faint = not spells_unit(written) and not is_one_case(header)
    if declared is None:
        message = f"'{written}' in the header '{header}' is taken as {unit}; `unit` or `file_unit` settles it"
        return Verdict(unit, "unit-hint", message) if faint else None
    if any(_is_same(each, declared) for each in fitting):
        return Verdict(None)
    done = f"are taken to be in {declared or 'no unit'}" if faint else f"were converted to {declared or 'no unit'}"
    message = (
        f"the header '{header}' suggests {unit}, and its values {done}; "
        f"say which unit the file is in with `file_unit: {unit}` or `file_unit: {declared or 1}`"
    )
    return Verdict(None if faint else unit, "unit-hint", message)
