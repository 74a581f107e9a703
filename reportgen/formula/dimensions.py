"""Check the units of a formula, and infer those of a law's parameters."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from reportgen.errors import InputError
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Call, Name, Node, Number, Power, Product, Sum, as_text, names
from reportgen.formula.unit_equations import Equations
from reportgen.units.choice import natural_unit, si_unit
from reportgen.units.parse import RADIAN
from reportgen.units.unit import ONE, Unit

TAKE_AN_ANGLE = ("sin", "cos", "tan", "sinc")
GIVE_AN_ANGLE = ("asin", "acos", "atan", "atan2")


class UnitCheck:
    """Works out a tree's unit. `units` holds the known names; `exact` the pure numbers that may serve as exponents."""

    def __init__(self, units: Mapping[str, Unit], exact: Mapping[str, float]) -> None:
        self.units = dict(units)
        self.exact = exact

    def unit_of(self, node: Node) -> Unit:
        """Every name must be known."""
        unit = self.find(node)
        assert unit is not None
        return unit

    def infer(self, node: Node, wanted: Unit) -> None:
        """Add to `units` every unknown name that is fixed by `node` being in `wanted`."""
        self.infer_together([(node, wanted)])

    def infer_together(self, demands: Sequence[tuple[Node, Unit]]) -> None:
        """The same for several trees, each with its unit."""
        known = -1
        while known != len(self.units):
            known = len(self.units)
            for node, wanted in demands:
                self._impose(node, wanted)
            if known == len(self.units):
                self.units |= Equations(self.units, self._fixed).solved(demands)

    def find(self, node: Node) -> Unit | None:
        """None where it hangs on an unknown name."""
        match node:
            case Name(name):
                return self.units.get(name)
            case Sum(terms):
                return self._common([term for term, _ in terms])
            case Product(factors):
                product = ONE
                units = [(self.find(factor), side) for factor, side in factors]
                for unit, side in units:
                    if unit is None:
                        return None
                    product = product * unit if side > 0 else product / unit
                return product
            case Power(base, exponent):
                self._require_number(exponent, "an exponent")
                return self._power(base, exponent)
            case Call("sqrt", (argument,)):
                unit = self.find(argument)
                return None if unit is None else unit ** Fraction(1, 2)
            case Call("abs", (argument,)):
                return self.find(argument)
            case Call("atan2", arguments):
                self._common(list(arguments))
                return RADIAN
            case Call(function, (argument,)):
                self._require_number(argument, f"the argument of {function}")
                return RADIAN if function in GIVE_AN_ANGLE else ONE
        return ONE

    def _common(self, nodes: list[Node]) -> Unit | None:
        known = [(node, unit) for node in nodes if (unit := self.find(node)) is not None]
        if not known:
            return None
        first, unit = known[0]
        for other, other_unit in known[1:]:
            if other_unit.dimension != unit.dimension:
                raise InputError(
                    f"{as_text(first)} ({natural_unit(unit).describe()}) and {as_text(other)} "
                    f"({natural_unit(other_unit).describe()}) cannot be added or compared",
                    "for the absolute temperature, write kelvin(…) in place of the sum"
                    if any(isinstance(node, Number) and 273 <= node.value < 274 for node in nodes)
                    else "check the formula and the units; a number with a unit needs a name under `constants`",
                )
        units = [found for _, found in known]
        if all(math.isclose(found.scale, unit.scale) for found in units):
            return next((found for found in units if found), unit)
        if unit.dimensionless and any(found.symbols & {"°", "rad"} for found in units):
            return RADIAN
        return si_unit(unit.dimension)

    def _require_number(self, node: Node, role: str) -> None:
        unit = self.find(node)
        if unit is not None and not unit.dimensionless:
            shown = natural_unit(unit)
            divisor = "K" if shown.is_temperature else shown
            raise InputError(
                f"{role} must be a pure number, but {as_text(node)} is in {shown}",
                f"divide it by a constant in that unit, defined under `constants` (such as 1 {divisor})",
            )

    def _power(self, base: Node, exponent: Node) -> Unit | None:
        unit, power = self.find(base), self._fixed(exponent)
        if unit is not None and unit.dimensionless:
            return ONE
        if unit is None:
            return None if power is not None else ONE
        if power is None:
            raise InputError(
                f"{as_text(base)} is in {natural_unit(unit)}, so its exponent must be an exact, simple fraction",
                f"write it like ^(1/3), or divide the base by a constant of 1 {natural_unit(unit)}",
            )
        return unit**power

    def _fixed(self, exponent: Node) -> Fraction | None:
        if not set(names(exponent)) <= self.exact.keys():
            return None
        value = float(evaluate(exponent, self.exact))
        if not math.isfinite(value):
            return None
        power = Fraction(value).limit_denominator(24)
        return power if math.isclose(power, value, abs_tol=1e-12) else None

    def _impose(self, node: Node, wanted: Unit | None) -> None:
        match node:
            case Name(name) if wanted is not None and name not in self.units:
                self.units[name] = natural_unit(wanted)
            case Sum(terms):
                self._impose_on_all([term for term, _ in terms], wanted)
            case Product(factors):
                self._impose_on_factors(factors, wanted)
            case Power(base, exponent):
                power = self._fixed(exponent)
                self._impose(exponent, ONE)
                self._impose(base, ONE if power is None else _root(wanted, power))
            case Call("sqrt", (argument,)):
                self._impose(argument, _root(wanted, Fraction(1, 2)))
            case Call("abs", (argument,)):
                self._impose(argument, wanted)
            case Call("atan2", arguments):
                self._impose_on_all(list(arguments), None)
            case Call(function, (argument,)):
                self._impose(argument, RADIAN if function in TAKE_AN_ANGLE else ONE)

    def _impose_on_all(self, nodes: list[Node], wanted: Unit | None) -> None:
        # A bare name among the terms sets the unit, so that x0 in (x - x0) is in x's.
        beside = [self.units[n.name] for n in nodes if isinstance(n, Name) and n.name in self.units]
        unit = beside[0] if beside else wanted if wanted is not None else self._common(nodes)
        for node in nodes:
            self._impose(node, None if unit is None else unit.as_difference())

    def _impose_on_factors(self, factors: tuple[tuple[Node, int], ...], wanted: Unit | None) -> None:
        units = [self.find(factor) for factor, _ in factors]
        for index, (factor, side) in enumerate(factors):
            others = [(unit, factors[i][1]) for i, unit in enumerate(units) if i != index]
            own = wanted
            for unit, other_side in others:
                own = None if own is None or unit is None else own / unit ** Fraction(other_side)
            self._impose(factor, _root(own, Fraction(side)))


def _root(unit: Unit | None, power: Fraction) -> Unit | None:
    return None if unit is None or not power else unit ** (1 / power)
