"""How the parameters of a least-squares fit answer a shift of its residuals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.fitting.solvers.decompose import Decomposed


class Gains:
    """For groups of rows that each have their own parameters, but for the `common` ones. The cost is O(rows).

    A group's parameters move by `own[group]` times its residuals' shift, plus `follow[group]` times the move of the
    common ones. That is the sum over all groups of `to_common[group]` times the shift.
    """

    def __init__(self, designs: Sequence[Floats], sigmas: Sequence[Floats], common: Sequence[int]) -> None:
        """Each design has a row a point and a column a parameter, and is already divided by its `sigma`."""
        count = designs[0].shape[1]
        local = [index for index in range(count) if index not in common]
        weighted: list[Floats] = []
        self.follow: list[Floats] = []
        for design in designs:
            own = np.zeros((count, len(design)))
            own[local] = _inverse(design[:, local])
            self.follow.append(np.eye(count)[:, common] - own @ design[:, common])
            weighted.append(own)
        left = _inverse(np.vstack([design @ follow for design, follow in zip(designs, self.follow, strict=True)]))
        parts = np.split(left, np.cumsum([len(design) for design in designs])[:-1], axis=1)
        self.own = [own / sigma for own, sigma in zip(weighted, sigmas, strict=True)]
        self.to_common = [part / sigma for part, sigma in zip(parts, sigmas, strict=True)]
        each = zip(designs, weighted, self.follow, parts, strict=True)
        self.leverages = [np.einsum("np,pn->n", design, own + follow @ part) for design, own, follow, part in each]

    def moved(self, shifts: Sequence[Floats], at_most: bool = False) -> Floats:
        """The move of each group's parameters; `at_most`, if no terms cancelled."""
        size = np.abs if at_most else np.asarray
        common = sum(size(gain) @ shift for gain, shift in zip(self.to_common, shifts, strict=True))
        parts = zip(self.own, self.follow, shifts, strict=True)
        return np.array([size(own) @ shift + size(follow) @ common for own, follow, shift in parts])


def _inverse(design: Floats) -> Floats:
    if not design.shape[1]:
        return design.T
    decomposed = Decomposed(design)
    if decomposed.flat:
        raise InputError("the points do not fix every parameter", "check that x takes enough different values")
    return decomposed.pseudo_inverse()
