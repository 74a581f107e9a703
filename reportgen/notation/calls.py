"""The symbols of the functions of traces, as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence


def call_latex(function: str, symbols: Sequence[str], detail: str = "") -> str:
    """`symbols` are those of its arguments. `detail` is the number of a crossing, or of the rows in a moving mean."""
    y, x, third = [*symbols, "", ""][:3]
    match function:
        case "max" | "min":
            return rf"\{function}\left({y}\right)"
        case "x_at_max" | "x_at_min":
            return rf"{_term(x)}\left(\{function[-3:]} {_term(y)}\right)"
        case "sd":
            return rf"s\left({y}\right)"
        case "median":
            return rf"\operatorname{{med}}\left({y}\right)"
        case "count":
            return rf"N\left({y}\right)"
        case "diff":
            return rf"\Delta {_term(y)}"
        case "smooth":
            return rf"\langle {y} \rangle_{{{detail}}}"
        case "derivative":
            return rf"\frac{{\mathrm{{d}}{_term(y)}}}{{\mathrm{{d}}{_term(x)}}}"
        case "integral" | "running_integral":
            upper = f"^{{{x}}}" * (function == "running_integral")
            return rf"\left(\int{upper} {_term(y)}\,\mathrm{{d}}{_term(x)}\right)"
        case "interpolate":
            return rf"{_term(y)}\left({third}\right)"
        case "crossing":
            number = f"_{{{detail}}}" * (detail not in ("", "1"))
            return rf"{_term(x)}\left({y} = {third}\right){number}"
    return rf"\operatorname{{{function}}}\left({', '.join(symbols)}\right)"


def _term(symbol: str) -> str:
    """In brackets, unless it is one name."""
    outside = re.sub(r"\{[^{}]*\}|\\langle.*\\rangle", "", symbol)
    return rf"\left({symbol}\right)" if re.search(r"[-+/ ^]|\\,|\\frac", outside) else symbol
