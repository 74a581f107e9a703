"""The rows of a LaTeX table, which a script often writes beside its data."""

from __future__ import annotations

import re
from collections.abc import Sequence

_RULE = re.compile(r"\\(?:hline|(?:top|mid|bottom)rule|centering|(?:begin|end|caption|label)\b.*)")
_MARKUP = re.compile(r"\\\\\s*$|\$|\\[,;!]|\\(?:num|text|mathrm|textbf)\{([^{}]*)\}|\{(,)\}")
_SAMPLE = 60


def without_latex(lines: Sequence[str]) -> Sequence[str]:
    """The lines as plain text, if they end as a table's rows do."""
    if not any("\\\\" in line and _RULE.sub("", line).rstrip().endswith("\\\\") for line in lines[:_SAMPLE]):
        return lines
    plain = (_MARKUP.sub(lambda match: match[1] or match[2] or "", _RULE.sub("", line)) for line in lines)
    return [line.replace("\\pm", "±").replace("\\%", "%").rstrip() for line in plain]
