"""How well a law describes its points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.metrology.intervals import chi2_probability


@dataclass(frozen=True)
class Goodness:
    """The measures of a fit's quality. `chi2` is None where the points have no stated uncertainties."""

    n: int
    dof: int
    chi2: float | None
    p_value: float | None
    residual_sd: float | None

    @property
    def reduced_chi2(self) -> float | None:
        return self.chi2 / self.dof if self.dof and self.chi2 is not None else None

    @staticmethod
    def of_separate(fits: Sequence[Goodness]) -> Goodness:
        """Of independent fits of one quantity, taken together."""
        if len(fits) == 1:
            return fits[0]
        dof = sum(fit.dof for fit in fits)
        chi2 = None if fits[0].chi2 is None else sum(fit.chi2 or 0.0 for fit in fits)
        squares = sum(fit.dof * (fit.residual_sd or 0.0) ** 2 for fit in fits)
        return Goodness(
            n=sum(fit.n for fit in fits),
            dof=dof,
            chi2=chi2,
            p_value=chi2_probability(chi2, dof) if dof and chi2 is not None else None,
            residual_sd=math.sqrt(squares / dof) if dof else None,
        )
