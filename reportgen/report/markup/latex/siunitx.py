"""The numbers and units of LaTeX's siunitx package as plain maths, set like the report's own."""

from __future__ import annotations

import re

from reportgen.notation.symbols import UNIT_DOT


def _table(words: str) -> dict[str, str]:
    return {
        name: symbol
        for entry in words.split()
        for names, _, symbol in [entry.partition("=")]
        for name in names.split(",")
    }


_PREFIXES = _table("""
    yocto=y zepto=z atto=a femto=f pico=p nano=n micro,mu,upmu,textmu=µ milli=m centi=c deci=d deca,deka=da hecto=h
    kilo=k mega=M giga=G tera=T peta=P exa=E
""")
_UNITS = _table(r"""
    metre,meter=m gram=g kilogram=kg second=s ampere=A kelvin=K mole=mol candela=cd becquerel=Bq coulomb=C farad=F
    degreeCelsius,celsius=°C gray=Gy hertz=Hz henry=H joule=J katal=kat lumen=lm lux=lx newton=N ohm,Omega=Ω pascal=Pa
    radian=rad siemens=S sievert=Sv steradian=sr tesla=T volt=V watt=W weber=Wb day=d hour=h minute=min hectare=ha
    litre,liter=L tonne=t degree=° arcminute=′ arcsecond=″ astronomicalunit=au bel=B decibel=dB dalton=Da neper=Np
    electronvolt=eV angstrom,AA=Å bar=bar barn=b knot=kn mmHg=mmHg atomicmassunit,amu=u percent,%=\% gauss=G
    kohm=kΩ Mohm=MΩ mohm=mΩ calorie=cal atmosphere=atm torr=Torr curie=Ci
""")
_ABBREVIATION = re.compile("([fpnumcdhkMGT]?)(g|m|s|mol|A|l|L|Hz|N|Pa|V|W|Wh|J|eV|F|H|C|K|T|B)")
_PIECE = re.compile(
    r"\\(?P<power>tothe|raiseto|of)\s*\{(?P<of>[^{}]*)\}|\\(?P<command>[A-Za-z]+|%)\s*"
    r"|\^\s*(?P<raised>\{[^{}]*\}|-?\d+)|(?P<gap>(?:\\[,;: ]|[.~\s*·])+)|(?P<slash>/)|(?P<other>.)"
)
_NUMBER = r"\d*[.,]?\d+|\d+[.,]?"
_TYPED = re.compile(
    rf"([<>]|\\[a-z]+)?([-+]?(?:{_NUMBER})?)(\([\d.,]+\))?(?:(?:\+-|\\pm|±)({_NUMBER}))?(?:[eEdD]([-+]?\d{{1,4}}))?"
)


def number(typed: str, mark: str, before_unit: bool = False) -> str:
    """`1.2 +- 0.3e-4` as (1.2 ± 0.3) × 10⁻⁴. What is no number stays the maths that it is."""
    found = _TYPED.fullmatch(re.sub(r"\s|\\,", "", typed).replace("{,}", ","))
    if not found:
        return typed
    relation, value, compact, uncertainty, power = (part or "" for part in found.groups())
    text = re.sub("[.,]", "{,}" if mark == "," else ".", value + compact + rf" \pm {uncertainty}" * bool(uncertainty))
    if uncertainty and (power or before_unit):
        text = f"({text})"
    if power:
        text += r" \times " * any(map(str.isdigit, text)) + f"10^{{{int(power)}}}"
    return f"{relation} {text}".strip()


def unit(typed: str) -> str:
    r"""`\kilo\gram\per\metre\cubed`, or `kg/m^3`, upright. An unknown command stays, to be refused later."""
    above: list[str] = []
    below: list[str] = []
    side, open_word, dividing, power = above, False, False, ""
    for piece in _PIECE.finditer(re.sub(r"\^\s*(?:\\circ|\{\\circ\})\s*", "°", typed.strip())):
        command = piece["command"] or ""
        raised = {"squared": "2", "cubed": "3"}.get(command) or (piece["raised"] or "").strip("{}")
        raised = piece["of"] if piece["power"] == "tothe" else raised
        if side and (raised or piece["power"] == "of"):
            side[-1] += f"^{{{raised}}}" if raised else f"_{{{piece['of']}}}"
            open_word = False
        elif command in ("square", "cubic") or piece["power"] == "raiseto":
            power = piece["of"] or {"square": "2", "cubic": "3"}[command]
        elif command == "per":
            dividing, open_word = True, False
        elif piece["gap"] or command == "cdot":
            open_word = open_word and side[-1].endswith(("/", "("))
        else:
            is_part = not command or command in _PREFIXES
            if not open_word and not (side and piece[0] in "/)}"):
                side, dividing = below if dividing else above, False
                side.append("")
            side[-1] += _symbol(command) if command else piece[0].replace("%", r"\%")
            if power and not is_part:
                side[-1], power = f"{side[-1]}^{{{power}}}", ""
            open_word = is_part
    divisor = UNIT_DOT.join(below)
    text = (UNIT_DOT.join(above) or "1" * bool(below)) + ("/" + (f"({divisor})" if below[1:] else divisor)) * bool(
        below
    )
    return rf"\mathrm{{{text}}}" if text else ""


def _symbol(command: str) -> str:
    if short := _ABBREVIATION.fullmatch(command):
        return _UNITS.get(command) or short[1].replace("u", "µ") + short[2]
    return _PREFIXES.get(command) or _UNITS.get(command) or f"\\{command} "


def quantity(value: str, typed_unit: str, mark: str) -> str:
    symbols = unit(typed_unit)
    attached = symbols in ("", r"\mathrm{°}", r"\mathrm{′}", r"\mathrm{″}") or not value.strip()
    return number(value, mark, before_unit=True) + r"\," * (not attached) + symbols


def angle(typed: str, mark: str) -> str:
    """`12;30;5` as 12°30′5″."""
    parts = zip(typed.split(";", 2), "°′″", strict=False)
    return "".join(quantity(part, sign, mark) for part, sign in parts if part.strip())
