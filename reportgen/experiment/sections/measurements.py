"""The `measurements` and `constants` sections."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal

from reportgen.errors import error_at, located, suggest
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.parts.data_file import FILE_OPTIONS, FILE_UNIT, HEADERS, Context
from reportgen.experiment.parts.definitions import ANY_NAME, ANY_RESULT, definition, fields_or_shorthand
from reportgen.experiment.parts.exclusions import EXCLUDED_READINGS, exclusions
from reportgen.experiment.parts.file_columns import readings_from_file
from reportgen.experiment.parts.typed_cells import (
    INTERVAL_CELL,
    Cell,
    as_readings,
    interval_cell,
    repeated_cell,
    require_counts,
    typed_unit,
)
from reportgen.experiment.parts.uncertainties import COMPONENTS, components, dof
from reportgen.experiment.sections.instruments import named_instrument
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import INTEGER, QUANTITY, TEXT, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.units.parse import parse_unit
from reportgen.units.unit import ONE, Unit

CONSTANT = Section("a constant", {
    "value": Key(QUANTITY, "Its value, such as 9.803 m/s^2."),
    "codata": Key(TEXT, "A CODATA name, such as: speed of light in vacuum."),
    "uncertainty": Key(COMPONENTS, "Its uncertainty, if it is not exact."),
    **ANY_NAME,
})  # fmt: skip
READINGS_FILE = Section("readings from a file", {
    **FILE_OPTIONS,
    **FILE_UNIT,
    "from": Key(HEADERS, "The column: its header, or its position from 1."),
})  # fmt: skip

MEASUREMENT = Section("a measurement", {
    "value": Key(QUANTITY, "One reading, such as 10.02 cm or 5.253 ± 0.015 cm."),
    "readings": Key(Either((QUANTITY, ListOf(QUANTITY), READINGS_FILE)), "Repeated readings, or {file, from}."),
    "mean": Key(QUANTITY, "The mean of readings that are not listed; needs sd and n."),
    "sd": Key(QUANTITY, "Their standard deviation."),
    "n": Key(INTEGER, "Their number."),
    **INTERVAL_CELL.keys,
    "counts": Key(Either((QUANTITY, ListOf(QUANTITY), READINGS_FILE)), "A number of random events, or several."),
    "successes": Key(INTEGER, "How many of the trials succeeded."),
    "trials": Key(INTEGER, "How many trials were made."),
    "instrument": Key(TEXT, "The instrument that it was read on."),
    "uncertainty": Key(COMPONENTS, "Further independent uncertainties, one or a list."),
    "dof": Key(QUANTITY, "Degrees of freedom of the ± in value, or of the interval."),
    "exclude": Key(Either((EXCLUDED_READINGS, ListOf(EXCLUDED_READINGS))), "Readings to leave out, with the reason."),
    **ANY_RESULT,
})  # fmt: skip


def read_measurement(name: Scalar, node: Node, context: Context) -> Measurement:
    fields = fields_or_shorthand(node, MEASUREMENT, "readings" if isinstance(node, Items) else "value")
    about = definition(name, fields)
    form = fields.one_of("value", "readings", "mean", "between", "counts", "successes")
    fields.only_with("mean", "sd", "n")
    fields.only_with("between", "distribution")
    fields.only_with("successes", "trials")
    fields.only_with("readings", "exclude", present=form in ("readings", "counts"))
    if form in ("readings", "counts") and isinstance(fields.nodes[form], Pairs):
        unit, readings = readings_from_file(Fields(fields.nodes[form], READINGS_FILE), about, context)
    else:
        cell = _cell(fields, form, about.unit, context)
        unit = typed_unit([cell]) if about.unit is None else about.unit
        readings = as_readings([cell], unit, fields.get("dof", dof) or math.inf)
    if form == "counts":
        require_counts(readings, fields.nodes[form].location)
    parts = fields.get("uncertainty", components) or ()
    if "dof" in fields and not readings.stated:
        fields.only_with("uncertainty", "dof", present=len(parts) == 1)
        parts = (replace(parts[0], dof=fields.need("dof", dof)),)
    count = readings.values.size
    measurement = Measurement(
        definition=about,
        unit=unit,
        form=form,
        readings=readings,
        instrument=named_instrument(fields, context.instruments),
        components=parts,
        exclusions=fields.get("exclude", lambda node: exclusions(node, EXCLUDED_READINGS, count)) or (),
    )
    if not measurement.kept.size:
        raise error_at(name.location, f"{about.name} has no reading that counts", "add readings, or exclude fewer")
    return _with_sample_size(measurement, fields)


def read_constant(name: Scalar, node: Node) -> Measurement:
    fields = fields_or_shorthand(node, CONSTANT, "value")
    about = definition(name, fields)
    key = fields.one_of("value", "codata")
    title, typed = _codata(fields.nodes[key]) if key == "codata" else ("", read.quantity(fields.nodes[key], about.unit))
    cell = Cell(fields.nodes[key].location, (typed,))
    unit = typed_unit([cell]) if about.unit is None else about.unit
    parts = fields.get("uncertainty", components) or ()
    return Measurement(about, unit, "value", as_readings([cell], unit), None, parts, constant=True, codata=title)


def _cell(fields: Fields, form: str, declared: Unit | None, context: Context) -> Cell:
    node = fields.nodes[form]
    if form == "between":
        return interval_cell(fields)
    if form in ("readings", "counts"):
        return repeated_cell(node, declared, context.notices)
    if form == "successes":
        return Cell(node.location, (Typed(Decimal(read.whole(node))),))
    if isinstance(node, Items):
        raise error_at(node.location, f"`{form}` takes one number", "write `readings:` for several")
    return Cell(node.location, ((read.exact if form == "mean" else read.quantity)(node, declared),))


def _with_sample_size(measurement: Measurement, fields: Fields) -> Measurement:
    if measurement.form == "mean":
        sd, count = (fields.need("sd", lambda node: read.exact(node, measurement.unit)), fields.need("n", read.whole))
        if count < 2 or sd.value < 0:
            raise error_at(
                fields.location, "a summary needs n of 2 or more, and an sd that is not negative", "check both"
            )
        return replace(measurement, sd=sd, count=count)
    if measurement.form == "successes":
        trials = fields.need("trials", read.whole)
        if not trials or measurement.kept[0] > trials:
            raise error_at(fields.location, "there are more successes than trials, or no trials", "check both numbers")
        with located(fields.location):
            ONE.factor_to(measurement.unit)
        return replace(measurement, count=trials)
    return measurement


def _codata(node: Node) -> tuple[str, Typed]:
    from scipy.constants import find, physical_constants

    titles = {title.casefold(): title for title in find()}
    wanted = " ".join(read.text(node).split()).casefold()
    if wanted not in titles:
        holding = [title for key, title in titles.items() if all(word in key for word in wanted.split())]
        fix = (
            f"did you mean '{min(holding, key=len)}'?"
            if holding
            else suggest(wanted, titles.values(), "use a name like")
        )
        raise error_at(node.location, f"CODATA has no constant '{read.text(node)}'", fix)
    value, unit, uncertainty = physical_constants[titles[wanted]]
    with located(node.location):
        spread = Decimal(repr(float(uncertainty))) if uncertainty else None
        number = Decimal(repr(float(value)).removesuffix(".0"))
        return titles[wanted], Typed(number, spread, parse_unit(unit))
