"""What a course requires of a submission."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any, Generic, TypeVar

from reportgen.errors import Problems, error_at, nearest
from reportgen.experiment.load import folder_of, require_format
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.model.formulas import Formula
from reportgen.experiment.model.instruments import Instrument
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.parts.definitions import fields_or_shorthand, name_items
from reportgen.experiment.parts.yaml_file import read_yaml
from reportgen.experiment.sections.conventions import convention_settings
from reportgen.experiment.sections.fits import read_fit
from reportgen.experiment.sections.formulas import read_formula
from reportgen.experiment.sections.instruments import named_instrument, read_instrument
from reportgen.experiment.sections.measurements import read_constant
from reportgen.experiment.sections.text import TEXT_SECTIONS
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import Section
from reportgen.experiment.syntax.nodes import Node, Scalar
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.grading.rubric_keys import (
    CLAIM,
    FEWEST,
    FORMULA,
    LARGEST,
    MANUAL,
    MOST,
    QUANTITY_RULES,
    REFERENCE,
    RUBRIC,
    SECTIONS,
)
from reportgen.units.parse import PERCENT
from reportgen.units.unit import Unit

T = TypeVar("T")


@dataclass(frozen=True)
class Rule(Generic[T]):
    """`name` is the one in the gradebook and the review, such as `g.claim` or `sections`."""

    name: str
    demand: T
    points: float


@dataclass(frozen=True)
class Required:
    """What is asked of one quantity. `name` is the rubric's, whatever the student calls it."""

    name: str
    claim: Rule[Unit | None] | None = None
    formula: Rule[None] | None = None
    reference: Rule[tuple[Typed, Typed | None]] | None = None  # the value, and how close
    uncertainty: Rule[float] | None = None
    readings: Rule[int] | None = None
    instrument: Instrument | None = None
    aliases: tuple[str, ...] = ()
    extra_uncertainty: bool | None = None

    @property
    def rules(self) -> list[Rule[Any]]:
        found: list[Rule[Any] | None] = [self.claim, self.formula, self.reference, self.uncertainty, self.readings]
        return [rule for rule in found if rule]


@dataclass(frozen=True)
class Rubric:
    """The default is no rubric at all: each claim is then worth one point."""

    title: str = ""
    language: str = "en"
    quantities: dict[str, Required] = field(default_factory=dict)
    fitted_points: Rule[int] | None = None
    excluded: Rule[int] | None = None
    sections: Rule[tuple[str, ...]] | None = None
    conventions: dict[str, Any] = field(default_factory=dict)
    instruments: tuple[Instrument, ...] = ()
    constants: tuple[Measurement, ...] = ()
    formulas: tuple[Formula, ...] = ()
    fits: tuple[Fit, ...] = ()
    manual: dict[str, float] = field(default_factory=dict)
    extra_uncertainty: bool = False

    @property
    def points(self) -> dict[str, float]:
        """What each computed rule is worth."""
        rules = [rule for entry in self.quantities.values() for rule in entry.rules]
        general: list[Rule[Any] | None] = [self.fitted_points, self.excluded, self.sections]
        return {rule.name: rule.points for rule in [*rules, *general] if rule}

    @property
    def names_claims(self) -> bool:
        """Whether it says which claims count. If not, each that a student makes is worth one point."""
        return any(entry.claim for entry in self.quantities.values())


def load_rubric(path: Path) -> Rubric:
    folder, problems = folder_of(path), Problems()
    fields = Fields(read_yaml(folder, path.name), RUBRIC, problems)
    require_format(fields)

    def named(key: str, reader: Callable[[Scalar, Node], T]) -> tuple[T, ...]:
        found = []
        for name, node in fields.get(key, lambda node: read.entries(node, f"`{key}` needs names", problems)) or ():
            with problems.collect():
                found.append(reader(name, node))
        return tuple(found)

    with problems.collect():
        instruments = named("instruments", read_instrument)
        rubric = Rubric(
            title=fields.text("title"),
            language=fields.choice("language") or "en",
            quantities={
                entry.name: entry for entry in named("quantities", lambda n, node: _required(n, node, instruments))
            },
            fitted_points=_rule(fields, "fitted_points", FEWEST, lambda rule: rule.need("at_least", read.whole)),
            excluded=_rule(fields, "excluded", MOST, lambda rule: rule.need("at_most", read.whole)),
            sections=_rule(fields, "sections", SECTIONS, lambda rule: rule.need("required", _sections)),
            conventions=fields.get("conventions", lambda node: convention_settings(node, folder)) or {},
            instruments=instruments,
            constants=named("constants", read_constant),
            formulas=named("formulas", read_formula),
            fits=named("fits", read_fit),
            manual=dict(named("manual", _manual)),
            extra_uncertainty=fields.get("extra_uncertainty", read.boolean) or False,
        )
        _require_distinct_names(rubric, fields)
        _require_formulas(rubric, fields)
    problems.raise_any()
    return rubric


def _rule(fields: Fields, key: str, section: Section, demand: Callable[[Fields], T], of: str = "") -> Rule[T] | None:
    """A plain value stands for the section's first key."""
    if key not in fields:
        return None
    rule = fields_or_shorthand(fields.nodes[key], section, next(iter(section.keys)))
    return Rule(f"{of}.{key}" if of else key, demand(rule), _points(rule))


def _points(rule: Fields) -> float:
    points = rule.get("points", read.decimal)
    if points is not None and points < 0:
        raise error_at(rule.nodes["points"].location, "points cannot be negative", "write 0 or more")
    return 1.0 if points is None else float(points)


def _manual(name: Scalar, node: Node) -> tuple[str, float]:
    return name.text, _points(fields_or_shorthand(node, MANUAL, "points"))


def _required(name: Scalar, node: Node, instruments: tuple[Instrument, ...]) -> Required:
    fields = Fields(node, QUANTITY_RULES)
    return Required(
        name=name.text,
        claim=_rule(fields, "claim", CLAIM, lambda rule: rule.get("unit", read.unit), name.text),
        formula=_rule(fields, "formula", FORMULA, lambda _: None, name.text),
        reference=_rule(fields, "reference", REFERENCE, _reference, name.text),
        uncertainty=_rule(fields, "uncertainty", LARGEST, lambda rule: rule.need("at_most", _fraction), name.text),
        readings=_rule(fields, "readings", FEWEST, lambda rule: rule.need("at_least", read.whole), name.text),
        aliases=fields.get("aliases", lambda node: tuple(map(read.identifier, name_items(node)))) or (),
        extra_uncertainty=fields.get("extra_uncertainty", read.boolean),
        instrument=named_instrument(fields, {instrument.name: instrument for instrument in instruments}),
    )


def _reference(rule: Fields) -> tuple[Typed, Typed | None]:
    value, within = rule.need("value", read.quantity), rule.get("within", read.exact)
    if within and within.unit and within.unit != PERCENT and value.unit:
        read.exact(rule.nodes["within"], value.unit)
    return value, within


def _fraction(node: Node) -> float:
    typed = read.exact(node)
    if typed.unit != PERCENT or typed.value <= 0:
        raise error_at(node.location, "a relative uncertainty is a percentage", "write it like 2%")
    return float(typed.value) / 100


def _sections(node: Node) -> tuple[str, ...]:
    """Keys of `text`; anything else is a heading of an own report, unless it looks like a slip for a key."""
    found = []
    for item in name_items(node):
        name = read.text(item)
        key = nearest(name.lower(), TEXT_SECTIONS.keys) or ""
        if key != name.lower() and SequenceMatcher(None, key, name.lower()).ratio() > 0.8:
            raise error_at(item.location, f"'{name}' is not a text section", f"did you mean '{key}'?")
        found.append(key if key == name.lower() else name)
    return tuple(dict.fromkeys(found))


def _require_distinct_names(rubric: Rubric, fields: Fields) -> None:
    for name in rubric.manual.keys() & rubric.points.keys():
        raise error_at(fields.places["manual"], f"'{name}' is already the name of a rule", "choose another name")
    taken = {name.rpartition(".")[2] for name in [*rubric.quantities, *defined_names(rubric)]}
    for entry in rubric.quantities.values():
        for alias in dict.fromkeys(entry.aliases):
            if alias in taken and alias != entry.name:
                message = f"'{alias}' cannot be an alias of {entry.name}, since it stands for something else"
                raise error_at(fields.places["quantities"], message, "remove it from `aliases`")
            taken.add(alias)


def _require_formulas(rubric: Rubric, fields: Fields) -> None:
    for required in rubric.quantities.values():
        if required.formula and required.name.rpartition(".")[2] not in computed_names(rubric):
            message = f"`formula` gives points for {required.name}, but the rubric has no formula to compare with"
            raise error_at(fields.places["quantities"], message, "define it under the rubric's `formulas` or `fits`")


def defined_names(rubric: Rubric) -> list[str]:
    return [*computed_names(rubric), *(constant.definition.name for constant in rubric.constants)]


def computed_names(rubric: Rubric) -> list[str]:
    parameters = [parameter.definition.name for fit in rubric.fits for parameter in fit.parameters]
    return [*parameters, *(formula.definition.name for formula in rubric.formulas)]
