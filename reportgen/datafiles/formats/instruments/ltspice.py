"""LTspice's text export. All steps make one table, with `Step` and the stepped parameters as its last columns.

A complex cell of an AC analysis becomes two columns: gain and phase, or the real and the imaginary part.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from reportgen.datafiles.grid import Grid, Row, check_size

_STEP = "Step Information:"
_SETTING = re.compile(r"(\w+)=(\S+)")
_NUMBER = r"[-+]?\d\.\d+e[-+]\d+"
_FIRST_ROW = re.compile(rf"-?\d\.\d{{13,}}e[-+]\d+(?:\t(?:{_NUMBER}(?:,{_NUMBER})?|\({_NUMBER}dB,{_NUMBER}\D?\)))+")
_POLAR = re.compile(rf"\(({_NUMBER})dB,({_NUMBER})\D?\)")
_TRACE = re.compile(r"(V|I[a-z]?)\([^()]+\)")
_SUFFIXED = re.compile(r"([-+]?\d{1,20}(?:\.\d{0,20})?(?:e[-+]?\d\d?)?)(meg|[fpnuµμmkgt])?", re.IGNORECASE)
_POWERS = {"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "meg": 6, "g": 9, "t": 12}


def ltspice_grid(lines: Sequence[str], name: str) -> Grid | None:
    stepped = len(lines) > 2 and lines[1].startswith(_STEP)
    first = lines[1 + stepped].rstrip() if len(lines) > 1 and len(lines[1 + stepped]) < 100_000 else ""
    names = lines[0].rstrip().split("\t")
    is_ours = stepped or (_FIRST_ROW.fullmatch(first) and re.search(r"\t.*\b(?:V|I[a-z]?)\(", lines[0][:2_000]))
    if not is_ours or len(names) != first.count("\t") + 1:
        return None
    headings = [each for trace, cell in zip(names, first.split("\t"), strict=True) for each in _headings(trace, cell)]
    parameters = list(dict(_SETTING.findall(lines[1]))) if stepped else []
    width = len(headings) + stepped + len(parameters)
    check_size(name, 0, width, len(lines) * width)
    rows: list[Row] = [(*headings, *["Step"] * stepped, *parameters)]
    step: Row = ()
    count = 0
    for line in lines[1:]:
        if line.startswith(_STEP):
            count += 1
            settings = dict(_SETTING.findall(line))
            step = (str(count), *(_plain(settings.get(parameter, "")) for parameter in parameters))
            rows.append(())
        elif len(cells := _POLAR.sub(r"\1,\2", line.rstrip()).replace(",", "\t").split("\t")) == len(headings):
            rows.append((*cells, *step))
        else:
            rows.append((f"# {line}",) if line.strip() else ())
    return Grid(name, rows, lines=lines, format="LTspice export")


def _headings(trace: str, cell: str) -> list[str]:
    probe = _TRACE.fullmatch(trace)
    unit = ("V" if probe[1] == "V" else "A") if probe else {"time": "s", "Freq.": "Hz"}.get(trace, "")
    if cell.startswith("("):
        return [f"{trace} [dB]", f"{trace} phase [°]"]
    # Empty brackets say that there is no unit, so that none is sought in `V(out)/V(in)`.
    mark = f" [{unit}]" if unit or "(" in trace else ""
    return [trace + mark, f"{trace} imaginary{mark}"][: 1 + ("," in cell)]


def _plain(value: str) -> str:
    """`500m` as 0.500. SPICE knows no case, so `M` is milli too."""
    match = _SUFFIXED.fullmatch(value)
    return f"{Decimal(match[1]).scaleb(_POWERS[match[2].lower()]):f}" if match and match[2] else value
