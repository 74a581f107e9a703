"""The `instruments` section."""

from __future__ import annotations

import re
from functools import partial

from reportgen.errors import ExperimentError, error_at, located, suggest
from reportgen.experiment.model.instruments import Instrument, Instruments, Range, ToleranceTerm
from reportgen.experiment.parts.uncertainties import COMPONENT, COMPONENTS, component, components
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import BOOLEAN, QUANTITY, TEXT, Choice, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Node, Scalar
from reportgen.experiment.syntax.typed_numbers import Typed, parse_number, parse_quantity

RANGE = Section("a range", {
    "range": Key(QUANTITY, "Full scale, such as 20 V. A reading beyond it raises a warning."),
    "resolution": Key(QUANTITY, "One division or one digit, such as 1 mm."),
    "tolerance": Key(QUANTITY, "The maker's maximum error, such as 0.5% + 2 digits."),
    "class": Key(QUANTITY, "Accuracy class: the tolerance in percent of the range."),
})  # fmt: skip
CORRECTION = Section("a correction", {
    "offset": Key(QUANTITY, "Added to every reading."),
    "factor": Key(QUANTITY, "Multiplies every reading."),
})  # fmt: skip
INSTRUMENT = Section("an instrument", {
    **RANGE.keys,
    "ranges": Key(ListOf(RANGE), "Several ranges; each reading uses the smallest that holds it."),
    "reading": Key(Either((QUANTITY, COMPONENT)), "How well it is read, such as {half_width: 0.25 div}."),
    "zero": Key(COMPONENTS, "Standard uncertainty of the offset, shared by all readings."),
    "scale": Key(COMPONENTS, "Standard uncertainty of the gain, such as 1%, shared by all readings."),
    "repeatability": Key(Either((QUANTITY, COMPONENT)), "Known standard deviation of one reading."),
    "correction": Key(CORRECTION, "A known error: value = factor × reading + offset."),
    "tolerance_shared": Key(BOOLEAN, "Makes the whole tolerance shared (true) or independent (false)."),
    "kind": Key(Choice(("analog", "digital")), "Shown in the report."),
    "description": Key(TEXT, "Shown in the report."),
})  # fmt: skip

_TERMS = {
    "range": re.compile(r"(.+?) ?(%|ppm) ?(?:of )?(?:the )?(?:range|full[ -]scale|f\.?s\.?)", re.I),
    "reading": re.compile(r"(.+?) ?(%|ppm) ?(?:of )?(?:the )?(?:reading|rdg|value)?", re.I),
    "digits": re.compile(r"(.+?) ?(digits?|dgts?|counts?|div|divisions?|lsd)", re.I),
}


def read_instrument(name: Scalar, node: Node) -> Instrument:
    fields = Fields(node, INSTRUMENT)
    ranges = [Fields(item, RANGE) for item in fields.get("ranges", read.items) or ()]
    if ranges:
        fields.only_with("a single range", "range", present=False)
    for entry in ranges:
        entry.need("range", read.exact)
    correction = fields.get("correction", partial(Fields, section=CORRECTION))
    instrument = Instrument(
        name.text,
        name.location,
        tuple(_range(entry, fields) for entry in ranges or [fields]),
        kind=fields.choice("kind") or "analog",
        description=fields.text("description"),
        reading=fields.get("reading", partial(component, divisions=True)),
        zero=fields.get("zero", components) or (),
        scale=fields.get("scale", components) or (),
        repeatability=fields.get("repeatability", component),
        offset=correction.get("offset", read.exact) if correction else None,
        factor=correction.get("factor", _factor) if correction else None,
        tolerance_shared=fields.get("tolerance_shared", read.boolean),
    )
    shown = instrument.ranges[0].resolution or instrument.ranges[0].full_scale
    instrument = instrument.for_unit(shown.unit if shown else None)
    _check(instrument)
    return instrument


def named_instrument(fields: Fields, instruments: Instruments) -> Instrument | None:
    if not (name := fields.text("instrument")):
        return None
    if name not in instruments:
        fix = suggest(name, instruments, "the instruments are") or "describe it under `instruments`"
        raise error_at(fields.nodes["instrument"].location, f"there is no instrument '{name}'", fix)
    return instruments[name]


def _range(own: Fields, common: Fields) -> Range:
    """A range takes from its instrument what it does not say itself."""

    def source(key: str) -> Fields:
        return own if key in own else common

    full_scale, resolution = own.get("range", _size), source("resolution").get("resolution", _size)
    terms = source("tolerance").get("tolerance", _tolerance) or []
    if accuracy_class := source("class").get("class", _size):
        terms.append(ToleranceTerm(Typed(accuracy_class.value), "range"))
    for per, needed, key in (("range", full_scale, "range"), ("digits", resolution, "resolution")):
        if needed is None and any(term.per == per for term in terms):
            raise error_at(own.location, f"this tolerance or class needs the instrument's {key}", f"add `{key}:`")
    return Range(full_scale, resolution, tuple(terms))


def _size(node: Node) -> Typed:
    size = read.exact(node)
    if size.value <= 0:
        raise error_at(node.location, f"{read.text(node)} must be above zero", "check the number, or remove the key")
    return size


def _factor(node: Node) -> Typed:
    read.positive(node)
    return Typed(read.decimal(node))


def _tolerance(node: Node) -> list[ToleranceTerm]:
    text = re.sub(r"^(?:±|\+/?-) ?", "", " ".join(read.text(node).split()))
    text = text[1:-1] if text.startswith("(") and text.endswith(")") else text
    with located(node.location):
        terms = [_term(part.strip()) for part in re.split(r"(?<!\d[eE])\+", text)]
    if any(term.amount.value < 0 or term.amount.uncertainty is not None for term in terms):
        raise error_at(node.location, "a tolerance is a sum of positive terms", "write it like 0.5% + 2 digits")
    if len(terms) > 1 and any(not term.per and term.amount.unit is None for term in terms):
        raise error_at(
            node.location, "a bare number in this sum could be digits or a quantity", "add `digits`, or its unit"
        )
    return terms


def _term(text: str) -> ToleranceTerm:
    for per, pattern in _TERMS.items():
        if match := pattern.fullmatch(text):
            amount = Typed(parse_number(match[1]).scaleb(-4 if match[2] == "ppm" else 0))
            return ToleranceTerm(amount, per, parse_quantity(text) if text.endswith("ppm") else None)
    return ToleranceTerm(parse_quantity(text))


def _check(instrument: Instrument) -> None:
    def fault(message: str, fix: str) -> ExperimentError:
        return error_at(instrument.location, f"{instrument.name}: {message}", fix)

    if any(part.per == "%" for part in instrument.zero):
        raise fault("`zero` is an offset, not a percentage", "give it in the instrument's unit, or use `scale`")
    if any(part.amount.unit for part in instrument.scale):
        raise fault("`scale` is a relative uncertainty", "write it like 1%, or use `zero` for an offset")
    reading = instrument.reading
    if reading and reading.per == "div" and not all(entry.resolution for entry in instrument.ranges):
        raise fault("a reading in divisions needs the size of one", "add `resolution:`")
