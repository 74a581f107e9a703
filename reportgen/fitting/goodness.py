"""How well a law describes its points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.metrology.intervals import chi2_probability


@dataclass(frozen=True)
class Correlated:
    """What becomes of χ² where rows are made from their neighbours: its expectation, and its degrees of freedom."""

    expected: float
    dof: float


@dataclass(frozen=True)
class Goodness:
    """The measures of a fit's quality.

    `free` is the number of points less what the parameters take up, which is whole except for a share of a joint
    fit. `squares` is the sum of the squared residuals, if they are of one kind. `chi2` is None without weights.
    `with_shared` is a theory's χ² when the errors that all points share count too. `noise_dof` says how well
    the weights are known, where they come from a trace's own noise.
    """

    n: int
    free: float
    squares: float | None
    chi2: float | None
    correlated: Correlated | None = None
    with_shared: float | None = None
    noise_dof: float = math.inf

    @property
    def dof(self) -> int:
        return round(self.free)

    @property
    def residual_sd(self) -> float | None:
        return math.sqrt(self.squares / self.free) if self.dof and self.squares is not None else None

    @property
    def reduced_chi2(self) -> float | None:
        return self.chi2 / self.free if self.dof and self.chi2 is not None else None

    @property
    def p_value(self) -> float | None:
        if not self.dof or self.chi2 is None:
            return None
        rows = self.correlated or Correlated(self.free, self.free)
        if math.isinf(self.noise_dof):
            return chi2_probability(self.chi2 * (rows.dof / rows.expected), rows.dof)
        from scipy.special import fdtrc

        return float(fdtrc(rows.dof, self.noise_dof, self.chi2 / rows.expected))

    @property
    def overall(self) -> Goodness:
        """The same, counting shared errors where nothing was fitted that could take them up."""
        return self if self.with_shared is None else replace(self, chi2=self.with_shared, with_shared=None)

    @staticmethod
    def together(parts: Sequence[Goodness], factors: Sequence[float] | None) -> Goodness:
        """Of several sets of points. `factors` take their residuals to one unit, if there is one."""
        chi2 = None if parts[0].chi2 is None else sum(part.chi2 or 0.0 for part in parts)
        squares = None
        if factors:
            squares = sum((part.squares or 0.0) * factor**2 for part, factor in zip(parts, factors, strict=True))
        correlated = None
        if any(part.correlated for part in parts):
            each = [part.correlated or Correlated(part.free, part.free) for part in parts if part.free]
            expected = sum(one.expected for one in each)
            correlated = Correlated(expected, expected**2 / sum(one.expected**2 / one.dof for one in each))
        free = round(sum(part.free for part in parts), 6)
        with_shared = parts[0].with_shared if len(parts) == 1 else None
        vagueness = sum((part.free / (free or 1)) ** 2 / part.noise_dof for part in parts)
        return Goodness(
            n=sum(part.n for part in parts),
            free=free,
            squares=squares,
            chi2=chi2,
            correlated=correlated,
            with_shared=with_shared,
            noise_dof=1 / vagueness if vagueness else math.inf,
        )
