"""Mend what word processors and first-time authors do to YAML, where the meaning is plain.

Every line keeps its number, so that messages point at the author's own file.
"""

from __future__ import annotations

import re

_PROSE_KEYS = "title|course|date|description|reason|caption|report"
_SECTIONS = "abstract|aim|theory|procedure|observations|discussion|conclusions|references|appendix"
_PROSE = re.compile(rf"( *(?:- +)?)({_PROSE_KEYS}|{_SECTIONS}): +(\S.*)")
_BLOCK_START = re.compile(r"( *(?:- +)*)(?:[^#]*:)? *(?<![^ ])[|>][-+\d]*\s*(?:#.*)?")
_QUOTED = re.compile(r"""("(?:[^"\\]|\\["\\nt])*"|'(?:[^']|'')*')\s*(?:#.*)?""")
_ODD_SPACES = re.compile("[\u00a0\u2002-\u200a\u202f\u3000]")
_ODD_BREAKS = re.compile("[\x0b\x0c\x85\u2028\u2029]")
_CURLY = re.compile(r"(?<=[:,\[{-])( *)[“„‘«]([^“”„‘’«»]*)[”“’»](?= *(?:[,\]}#]|$))")
_BARE_PERCENT = re.compile(r"(?<=: )%(?= *(?:[,}#]|$))")
# PASCO's headers end in `Run #2`, where YAML would see a comment.
_NUMBERED_HEADER = re.compile(r"""((?:^|[{,]) *from: +)([^\s'"\[{#][^}#:'"]*(?<! ) #\d+)(?= *(?:[,}#]|$))""")

BACKSLASH = "\ufdd0"  # stands for one that YAML is not to read as an escape; no text holds this character
_LIKE_AN_ESCAPE = (
    "nu|nabla|neq|newline|newpage|noindent|nonumber|notag|notin|nolimits|nicefrac|norm|num|numrange|nano|newton|"
    "tau|theta|times|text[a-z]*|tanh?|tfrac|tilde|tag|triangle|therefore|tesla|tera|tableofcontents|tothe|top?|"
    "rho|right|rightarrow|rightleftharpoons|rangle|rvert|rVert|rfloor|rceil|ref|rm|radian"
)
_ESCAPE = re.compile(
    rf"""\\(?:(?P<latex>(?:{_LIKE_AN_ESCAPE})(?![A-Za-z])|(?:ne|neg|not)(?![A-Za-z])(?=[^$]*\S\$(?!\w)))"""
    r"""|[\\"/ ntr]|[0abvfeNLP](?![A-Za-z])|x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|U[\dA-Fa-f]{8}|$|(?P<other>.))"""
)


def with_latex_kept(line: str) -> str:
    """The line with BACKSLASH for each one that begins a LaTeX command.

    Between double quotes, YAML would read "\\theta" as a tab and "heta". Anywhere else the exchange changes nothing.
    """
    return _ESCAPE.sub(lambda found: BACKSLASH + found[0][1:] if found.lastgroup else found[0], line)


def repair(lines: list[str]) -> list[str]:
    lines = [_ODD_BREAKS.sub(" ", line).replace("\u200b", "").replace("\ufeff", "") for line in lines]
    lines = ["" if line.startswith("```") else line for line in lines]  # copied with the text from a web page
    lines = [_ODD_SPACES.sub(" ", line[: _indent(line)]) + line[_indent(line) :] for line in lines]
    if not any(line.startswith(" ") and line.strip() for line in lines):
        # With tabs alone the levels are clear; mixed with spaces they depend on the editor.
        lines = ["  " * _indent(line) + line.lstrip() for line in lines]
    index = 0
    while index < len(lines):
        line = _ODD_SPACES.sub(" ", lines[index])
        if block := _BLOCK_START.fullmatch(line[:300]):
            lines[index], index = line, _end_of_value(lines, index, len(block[1]))
        elif (prose := _PROSE.fullmatch(line)) and _is_unquoted_prose(prose[3]):
            index = _quote_prose(lines, index, prose)
        else:
            line = _CURLY.sub(lambda match: match[1] + _quoted(match[2]), line)
            line = _NUMBERED_HEADER.sub(lambda match: match[1] + _quoted(match[2]), line)
            lines[index], index = _BARE_PERCENT.sub("'%'", line), index + 1
    return lines


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _end_of_value(lines: list[str], index: int, indent: int) -> int:
    """The index after the last line that is indented under line `index`."""
    end = index + 1
    for following in range(index + 1, len(lines)):
        if lines[following].strip():
            if _indent(lines[following]) <= indent:
                break
            end = following + 1
    return end


def _is_unquoted_prose(value: str) -> bool:
    if _QUOTED.fullmatch(value) or re.match(r"#|&\w|\*\w+\s*$|\[[^\]]*\]?\s*$|\{(?!\{)", value):
        return False
    return not (value[0] in "\"'" and value.count(value[0]) == 1)  # a quote that closes on a later line


def _quote_prose(lines: list[str], index: int, prose: re.Match[str]) -> int:
    """Puts a value in quotes, and gives the next line's index.

    Then `{{ g }}`, a colon, `**bold**` and `Lab #3` are all just text.
    """
    end = _end_of_value(lines, index, len(prose[1]))
    if any(re.match(r"\s*[a-z_]+:( |$)", line) for line in lines[index + 1 : end]):
        return index + 1  # more likely a key with the wrong indentation than more text
    parts = [re.sub(r"\s#( .*)?$", "", part).rstrip() for part in [prose[3], *lines[index + 1 : end]]]
    text = "\n".join(parts)
    if wrapped := re.fullmatch(r'[“„"]([^“”„"]*)[”“"]', text):
        text = wrapped[1]
    lines[index:end] = f"{prose[1]}{prose[2]}: {_quoted(text)}".split("\n")
    return end
