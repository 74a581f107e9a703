"""The warning that first-order propagation does not hold."""

from __future__ import annotations

from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.verdicts.monte_carlo import is_nonlinear


def warn_of_nonlinearity(scope: Scope) -> None:
    warned: set[Quantity] = set()
    for quantity in scope.quantities.values():
        about = quantity.definition
        if quantity.step and not quantity.rows and about.draws is None and is_nonlinear(quantity):
            if warned.isdisjoint(lineage(quantity)):
                message = (
                    f"{about.name} is not linear within its uncertainty, so its ± may mislead; "
                    "add `monte_carlo: true` to see its distribution"
                )
                scope.warn("nonlinear", message, about.location)
            warned.add(quantity)
