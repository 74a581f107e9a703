"""Names and units as LaTeX: `theta_0` is θ₀, `t10` is t₁₀ and `delta_T` is δT."""

from __future__ import annotations

import re
from fractions import Fraction

from reportgen.units.unit import Symbol, Unit

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ϵ", "varepsilon": "ε", "zeta": "ζ",
    "eta": "η", "theta": "θ", "vartheta": "ϑ", "iota": "ι", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν",
    "xi": "ξ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ", "upsilon": "υ", "phi": "ϕ", "varphi": "φ",
    "chi": "χ", "psi": "ψ", "omega": "ω", "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Xi": "Ξ",
    "Pi": "Π", "Sigma": "Σ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω",
}  # fmt: skip
UNIT_DOT = r"{\cdot}"
_COMMANDS = {letter: name for name, letter in GREEK.items()} | {"µ": "mu"}


def name_latex(name: str) -> str:
    head, *tail = [part for part in name.split("_") if part] or ["x"]
    if head in ("delta", "Delta") and tail:
        return f"\\{head} {name_latex('_'.join(tail))}"
    if numbered := re.fullmatch(r"(\D+)(\d+)", head):
        head, tail = numbered[1], [numbered[2], *tail]
    subscript = ",".join(_word(part, "mathrm") for part in tail)
    return _word(head, "mathit") + (f"_{{{subscript}}}" if tail else "")


def _word(word: str, face: str) -> str:
    if word in GREEK:
        return "\\" + word
    if word.isascii():
        return word if len(word) == 1 or word.isdigit() else f"\\{face}{{{word}}}"
    if len(word) <= 3 and all(letter.isascii() or letter in _COMMANDS for letter in word):
        return "".join(f"\\{_COMMANDS[letter]} " if letter in _COMMANDS else letter for letter in word).strip()
    return f"\\{face}{{{word}}}"


def unit_latex(unit: Unit) -> str:
    """The same arrangement as the unit's text, upright."""
    above = [_factor(symbol, power) for symbol, power in unit.factors if power > 0]
    below = [_factor(symbol, -power) for symbol, power in unit.factors if power < 0]
    if not above:
        above, below = [_factor(symbol, power) for symbol, power in unit.factors], []
    divisor = UNIT_DOT.join(below)
    return (
        r"\mathrm{" + UNIT_DOT.join(above) + ("/" + (f"({divisor})" if below[1:] else divisor) if below else "") + "}"
    )


def _factor(symbol: Symbol, power: Fraction) -> str:
    text = symbol.text.replace("%", r"\%")
    return text if power == 1 else f"{text}^{{{power}}}"


def plain_maths(latex: str) -> str:
    """A rough likeness in plain text."""
    words = GREEK | {"times": "×", "cdot": "·", "pm": "±", ",": " ", "%": "%", "sqrt": "√", "ln": "ln", "sum": "Σ"}
    return re.sub(r"[{}_]", "", re.sub(r"\\([A-Za-z]+|.)", lambda match: words.get(match[1], ""), latex))
