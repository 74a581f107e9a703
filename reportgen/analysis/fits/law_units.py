"""The units of a fit's parameters: as declared, or as its laws fix them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.errors import InputError, Location, located
from reportgen.experiment.model.fits import Fit
from reportgen.formula.dimensions import UnitCheck
from reportgen.formula.tree import Name, Node, names
from reportgen.units.choice import natural_unit
from reportgen.units.unit import ONE, Unit


@dataclass(frozen=True)
class Sides:
    """A law with full names, before the units of its parameters are known."""

    y: ColumnQuantity
    tree: Node
    leaves: dict[str, Quantity]
    location: Location


def parameter_units(fit: Fit, laws: list[Sides], calculator: Calculator) -> dict[str, Unit]:
    keys = {f"{fit.name}.{p.definition.name}": p.definition for p in fit.parameters}
    shown = {key: names(calculator.readable(Name(key)))[0] for key in keys}
    demands = [(calculator.readable(law.tree), law.y.unit.as_difference()) for law in laws]
    check = calculator.readable_units({key: leaf for law in laws for key, leaf in law.leaves.items()})
    declared = {shown[key]: about.unit for key, about in keys.items() if about.unit is not None}
    if any("pH" in unit.symbols for unit in declared.values()):  # an acidity or an inductance, as the law needs
        free = UnitCheck(
            check.units | {k: unit for k, unit in declared.items() if "pH" not in unit.symbols}, check.exact
        )
        with suppress(InputError):
            free.infer_together(demands)
        declared = {key: unit.beside(free.units.get(key, unit)) for key, unit in declared.items()}
    check.units |= declared
    with located(laws[0].location, fit.name):
        check.infer_together(demands)
        for key, about in keys.items():
            if shown[key] not in check.units:
                if not all(unit.dimensionless for unit in (*(law.y.unit for law in laws), *check.units.values())):
                    raise InputError(
                        f"the law does not fix the unit of {about.name}",
                        f"give it one: parameters: {{{about.name}: {{unit: …}}, …}}",
                    )
                check.units[shown[key]] = ONE
    for law, (tree, left) in zip(laws, demands, strict=True):
        with located(law.location, fit.name):
            if (right := check.unit_of(tree)).dimension != left.dimension:
                raise InputError(
                    f"the left side is {law.y.unit.describe()}, but the right side is {natural_unit(right).describe()}",
                    "check the law, and the units of its parameters",
                )
    return {key: check.units[shown[key]] for key in keys}
