"""Numbers as a script prints them: `[1.25]`, `(0.5, 1.25)`, `np.float64(1.25)`, `b'512\\r\\n'`, `$1.2 \\pm 0.1$`."""

from __future__ import annotations

import re
from collections.abc import Sequence

_WRAPPED = re.compile(r"np\.(?:float|int)\d+\(([^()]*)\)|\$([^$]*)\$|^b'(.*?)(?:\\[rn])*'$|^\(([^()]*, [^()]*)\)$")
# Around one number, or around the whole line.
_BRACKETS = re.compile(r"(?<![^\s,;])\[([^\s,;\[\]]+)\](?![^\s,;])|^ ?\[+([^\[\]]+)\]+,?\s*$")
_FIGURES = re.compile(r"(?:[-+\d.eE,;\s]|nan|inf|\\pm)+")
_SAMPLE = 60
_LONGEST = 2_000


def without_wrapping(lines: Sequence[str]) -> Sequence[str]:
    """The lines as plain numbers, if most of them are wrapped."""
    sample = [line for line in lines[:: max(1, len(lines) // _SAMPLE)] if line.strip()]
    if 2 * sum(_plain(line[:_LONGEST]) != line[:_LONGEST] for line in sample) <= len(sample):
        return lines
    return [_plain(line) if len(line) <= _LONGEST else line for line in lines]


def _plain(line: str) -> str:
    bare = line
    for _ in range(2):  # a tuple of NumPy's numbers
        bare = _WRAPPED.sub(lambda match: match[match.lastindex or 0], bare)
    bare = _BRACKETS.sub(lambda match: match[match.lastindex or 0], bare)
    return bare if _FIGURES.fullmatch(bare) else line
