"""What follows from a law's tree alone: its derivatives, and the part that each parameter plays."""

from __future__ import annotations

from functools import cached_property, lru_cache

from reportgen.formula.differentiate import derivative
from reportgen.formula.linearity import linear_parameters
from reportgen.formula.tree import Call, Node, map_children, names, walk

PERIODIC = ("sin", "cos", "tan")


class Form:
    """A law and its derivatives. Equal parts of them are one node, which an Evaluator computes once."""

    def __init__(self, law: Node, parameters: tuple[str, ...], columns: tuple[str, ...]) -> None:
        self.parameters = parameters
        self.columns = columns
        self._nodes: dict[Node, Node] = {}
        self._slopes: dict[tuple[str, ...], Node] = {}
        self.law = self._shared(law)

    def slope(self, *by: str) -> Node:
        """The law's derivative by each of these names in turn."""
        if by and by not in self._slopes:
            self._slopes[by] = self._shared(derivative(self.slope(*by[:-1]), by[-1]))
        return self._slopes[by] if by else self.law

    def varies(self, node: Node) -> bool:
        """Whether it differs from row to row."""
        return any(name in self.columns for name in names(node))

    @cached_property
    def linear(self) -> list[int]:
        """The parameters that can be solved for directly, once the `searched` ones are given."""
        return [self.parameters.index(name) for name in linear_parameters(self.law, self.parameters)]

    @cached_property
    def searched(self) -> list[int]:
        return [index for index in range(len(self.parameters)) if index not in self.linear]

    @cached_property
    def angles(self) -> list[Node]:
        """The arguments of periodic functions that hold a parameter."""
        calls = (part for part in walk(self.law) if isinstance(part, Call) and part.function in PERIODIC)
        found = dict.fromkeys(call.arguments[0] for call in calls)
        return [angle for angle in found if set(names(angle)) & set(self.parameters)]

    @cached_property
    def phases(self) -> list[tuple[int, Node]]:
        """Each parameter that shifts an angle alike in all rows, with the angle's derivative by it."""
        found = []
        for index in self.searched:
            name = self.parameters[index]
            rates = dict.fromkeys(derivative(angle, name) for angle in self.angles if name in names(angle))
            found += [(index, rate) for rate in rates if not self.varies(rate) and name not in names(rate)]
        return found

    def _shared(self, node: Node) -> Node:
        if node not in self._nodes:
            self._nodes[node] = map_children(node, self._shared)
        return self._nodes[node]


@lru_cache(maxsize=256)  # all groups of a fit, and all files of a class, have the same
def form_of(law: Node, parameters: tuple[str, ...], columns: tuple[str, ...]) -> Form:
    return Form(law, parameters, columns)
