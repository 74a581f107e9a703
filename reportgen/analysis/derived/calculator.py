"""A formula's names into quantities, its units checked, its value propagated."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.alignment import aligned
from reportgen.analysis.derived.column_functions import COLUMN_FUNCTIONS
from reportgen.analysis.derived.columns.invocation import Invocation
from reportgen.analysis.derived.predictions import from_fit
from reportgen.analysis.model.groups import Groups
from reportgen.analysis.model.propagation import common_rows, propagate
from reportgen.analysis.model.quantity import (
    Applied,
    ColumnQuantity,
    Input,
    Quantity,
    Rows,
    Step,
)
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.model.temperature import KELVIN, Frame, frame_for, has_sensitivity, result_unit
from reportgen.errors import InputError, Location
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.formulas import Range
from reportgen.formula.dimensions import UnitCheck
from reportgen.formula.tree import (
    ALONG_X,
    FIT_FUNCTIONS,
    ROW,
    SPECIAL,
    Call,
    Name,
    Node,
    Pi,
    as_text,
    map_children,
    names,
)
from reportgen.units.choice import natural_unit
from reportgen.units.parse import parse_unit
from reportgen.units.unit import CELSIUS_ZERO, Unit

_COLDEST_LIKELY = 100  # kelvin; beside °C, a smaller value is more often a rise


class Calculator:
    """Evaluates the expressions of one formula, fit or graph. `leaves` holds what their bound trees name."""

    def __init__(self, scope: Scope, job: str, location: Location) -> None:
        self.scope = scope
        self.job = job
        self.location = location
        self.leaves: dict[str, Quantity] = {}
        self.beside: Rows | None = None  # the table of a fit's y
        self.by: Groups | None = None  # a formula's own keys
        self.range: Range | None = None
        self.is_grouped = False  # whether any call has used `by`

    def bind(self, node: Node) -> Node:
        """The tree to evaluate, with full names, and each mean(…) or the like worked out and named by its text."""
        if isinstance(node, Name):
            if self.scope.names.is_pi(node.name):
                return Pi()
            entry = self.scope.names.resolve(node.name, self.job)
            if entry.job != self.job:  # else a parameter of the fit in hand
                self.leaves[entry.name] = self._numeric(self.scope.find(node.name, self.job))
            return Name(entry.name)
        if isinstance(node, Call) and (node.function in SPECIAL or node.function == ROW):
            fit = node.arguments[:1] if node.function in FIT_FUNCTIONS else ()
            call = Call(node.function, fit + tuple(map(self.bind, node.arguments[len(fit) :])))
            key = self._in_context(call)
            if key not in self.scope.calls:
                self.scope.calls[key] = self._call(call, Definition(as_text(node), self.location))
            result = self.leaves[as_text(call)] = self.scope.calls[key]
            self.is_grouped |= bool(result.applied and result.applied.by)
            return Name(as_text(call))
        return map_children(node, self.bind)

    def _in_context(self, call: Call) -> Node:
        """What a call is known by. With another `by` or `range`, the same words mean something else."""
        if not (self.by or self.range):
            return call
        return Call("", (call, Name(self.by.measured.name if self.by else ""), Name(repr(self.range))))

    def part(self, tree: Node) -> Quantity:
        """A bound tree that has no name of its own."""
        if isinstance(tree, Name):
            return self.leaves_of(tree)[tree.name]
        return self.compute(tree, Definition(self.as_typed(tree), self.location))

    def as_typed(self, tree: Node) -> str:
        text = as_text(tree)
        for key in sorted(self.leaves, key=len, reverse=True):
            text = text.replace(key, self.leaves[key].label)
        return text

    def leaves_of(self, tree: Node, parameters: tuple[str, ...] = ()) -> dict[str, Quantity]:
        if stray := [key for key in names(tree) if key not in self.leaves and key not in parameters]:
            raise InputError(f"the parameter {stray[0]} cannot stand here", "use only measured quantities in it")
        leaves = {key: self.leaves[key] for key in names(tree) if key not in parameters}
        return aligned(leaves, self.beside, self.by, self.scope)

    def compute(self, tree: Node, about: Definition) -> Quantity:
        leaves = self.leaves_of(tree)
        common_rows(list(leaves.values()))
        found = self.readable_units(leaves).unit_of(self.readable(tree))
        if about.unit is not None:
            about = replace(about, unit=about.unit.beside(found))
        if about.unit is not None and about.unit.dimension != found.dimension:
            raise InputError(
                f"the formula gives a result {_kind(natural_unit(found))}, which cannot be {_kind(about.unit)}",
                "check the formula, the units of its inputs, and its `unit`",
            )
        unit = natural_unit(found) if about.unit is None else about.unit
        frame = frame_for(tree, leaves, (0, 1) if unit.is_temperature else (0,))
        only_rises = frame.zero_sensitivity is None and any(leaf.unit.is_temperature for leaf in leaves.values())
        unit, offset = result_unit(
            unit, about.unit is not None, frame.scale, 0 if only_rises else frame.zero_sensitivity
        )
        quantity = propagate(Step(tree, frame.inputs, 1 / unit.scale, offset), about, unit)
        from_a_fit = any(leaf.zero_scale for leaf in leaves.values())
        if (
            from_a_fit
            and not has_sensitivity(frame.zero_sensitivity, 0)
            and (not unit.is_temperature or unit.difference)
        ):
            quantity.zero_scale, quantity.zero_sensitivity = frame.scale, frame.zero_sensitivity
        if frame.zero_sensitivity is None and not only_rises and about.unit is not None and about.unit.zero:
            message = (
                f"{about.name} comes from no temperature, so it is taken as a difference; "
                "for an absolute temperature give it the unit K, for a difference Δ°C"
            )
            self.scope.warn("temperature-difference", message, self.location)
        self.check_kelvins(frame)
        return quantity

    def readable(self, tree: Node) -> Node:
        """The tree for messages.

        With names as their author typed them, where that is unambiguous, so that unit errors read well.
        """
        if isinstance(tree, Name):
            return Name(self._shown(tree.name))
        return map_children(tree, self.readable)

    def readable_units(self, leaves: dict[str, Quantity]) -> UnitCheck:
        exact = {
            self._shown(key): leaf.scalar.value * leaf.unit.scale
            for key, leaf in leaves.items()
            if not leaf.rows and not leaf.is_uncertain and leaf.unit.dimensionless
        }
        return UnitCheck({self._shown(key): leaf.unit for key, leaf in leaves.items()}, exact)

    def _shown(self, key: str) -> str:
        short = key.rpartition(".")[2]
        return short if self.scope.names.short.get(short) == [key] else key

    def check_kelvins(self, frame: Frame) -> None:
        for leaf in (frame.inputs[key].quantity for key in frame.rises if frame.scale.zero):
            cold = np.any(leaf.value.value * leaf.unit.scale < _COLDEST_LIKELY)
            if cold and leaf.data and not leaf.unit.zero:
                message = f"{leaf.label} is taken as an absolute temperature; if it is a rise, give it the unit Δ°C"
                self.scope.warn("temperature-difference", message, self.location)

    def _numeric(self, quantity: Quantity) -> Quantity:
        if isinstance(quantity, ColumnQuantity) and quantity.labels:
            raise InputError(f"{quantity.label} is a column of labels", "only numbers can be used in a formula")
        return quantity

    def _call(self, call: Call, about: Definition) -> Quantity:
        if call.function in FIT_FUNCTIONS:
            fit = self.scope.fits[self.scope.names.fit_named(call.arguments[0])]
            return from_fit(call.function, fit, self.part(call.arguments[1]), about, self.scope, *call.arguments[2:])
        arguments = [self.part(argument) for argument in call.arguments]
        if call.function in ("kelvin", "celsius"):
            return _on_scale(call.function, arguments[0], about)
        if call.function in ALONG_X:
            arguments[:2] = aligned({"y": arguments[0], "x": arguments[1]}, None, None, self.scope).values()
        rows = arguments[0].rows
        by = self.by if self.by and rows and self.by.reaches(rows) else None
        return COLUMN_FUNCTIONS[call.function](Invocation(call.function, arguments, about, self.scope, by, self.range))


def _on_scale(function: str, temperature: Quantity, about: Definition) -> Quantity:
    if not temperature.unit.is_temperature or temperature.unit.difference:
        what = "a difference" if temperature.unit.is_temperature else temperature.unit.describe()
        fix = "C is the coulomb: write °C or degC" if str(temperature.unit) == "C" else f"remove {function}"
        raise InputError(f"{function}(…) needs a temperature, but {temperature.label} is {what}", fix)
    unit, zero = (KELVIN, 0.0) if function == "kelvin" else (parse_unit("°C").as_difference(), CELSIUS_ZERO)
    step = Step(Name("T"), {"T": Input(temperature, temperature.unit.scale, temperature.unit.zero - zero)})
    return replace(propagate(step, about, unit), applied=Applied(function, (temperature,)))


def _kind(unit: Unit) -> str:
    return f"in {unit}" if unit else "without a unit"
