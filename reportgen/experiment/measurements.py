"""The `measurements` and `constants` sections."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.errors import Notice, error_at, located, suggest
from reportgen.experiment import fields as read
from reportgen.experiment import keys
from reportgen.experiment.cells import Cell, as_readings, interval_cell, repeated_cell, require_counts, typed_unit
from reportgen.experiment.definitions import components, definition, dof, exclusions, fields_or_shorthand
from reportgen.experiment.fields import Fields
from reportgen.experiment.files import Context, in_one_unit, load_columns, request
from reportgen.experiment.instruments import named_instrument
from reportgen.experiment.model import Definition, Measurement, Readings
from reportgen.experiment.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.quantities import Typed
from reportgen.units.choice import counts_turns, is_angular_rate
from reportgen.units.parse import parse_unit
from reportgen.units.unit import ONE, Unit


def read_measurement(name: Scalar, node: Node, context: Context) -> Measurement:
    fields = fields_or_shorthand(node, keys.MEASUREMENT, "readings" if isinstance(node, Items) else "value")
    about = definition(name, fields)
    form = fields.one_of("value", "readings", "mean", "between", "counts", "successes")
    fields.only_with("mean", "sd", "n")
    fields.only_with("between", "distribution")
    fields.only_with("successes", "trials")
    fields.only_with("readings", "exclude", present=form in ("readings", "counts"))
    if form in ("readings", "counts") and isinstance(fields.nodes[form], Pairs):
        unit, readings = _from_file(fields.nodes[form], about, context)
    else:
        cell = _cell(fields, form, about.unit, context)
        unit = typed_unit([cell]) if about.unit is None else about.unit
        if is_angular_rate(unit) and counts_turns(typed_unit([cell])):
            message = f"{typed_unit([cell])} counts turns, and is converted to {unit} without 2π; multiply in a formula"
            context.notices.append(Notice("missing-two-pi", message, name.location))
        readings = as_readings([cell], unit, fields.get("dof", dof) or math.inf)
    if form == "counts":
        require_counts(readings, fields.nodes[form].location)
    parts = fields.get("uncertainty", components) or ()
    if "dof" in fields and not readings.stated:
        fields.only_with("uncertainty", "dof", present=len(parts) == 1)
        parts = (replace(parts[0], dof=fields.need("dof", dof)),)
    count = readings.values.size
    measurement = Measurement(
        about,
        unit,
        form,
        readings,
        named_instrument(fields, context.instruments),
        parts,
        fields.get("exclude", lambda node: exclusions(node, keys.EXCLUDED_READINGS, count)) or (),
    )
    if not measurement.kept.size:
        raise error_at(name.location, f"{about.name} has no reading that counts", "add readings, or exclude fewer")
    return _with_sample_size(measurement, fields)


def read_constant(name: Scalar, node: Node) -> Measurement:
    fields = fields_or_shorthand(node, keys.CONSTANT, "value")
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


def _from_file(node: Node, about: Definition, context: Context) -> tuple[Unit, Readings]:
    fields = Fields(node, keys.READINGS_FILE)
    headers = fields.get("from", read.items) or [Scalar(node.location, about.name)]
    columns = load_columns(fields, [request(header) for header in headers], context)
    parts = in_one_unit(columns, about.unit, node.location, context)
    values = np.concatenate([part.values for part in parts])
    typed = [[text] for part in parts for text in part.typed if text]
    return parts[0].unit, Readings(values[None, ~np.isnan(values)], typed)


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
