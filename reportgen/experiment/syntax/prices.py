"""Dollar signs that are currency, as in "$5 and $20", and open no maths."""

from __future__ import annotations

import re

_WORD = re.compile(r"(?<![\w^_{])(?!sin|cos|tan|exp|log)[^\W\d]{3,}(?![\w(])")
_FROM_PRICE_TO_PRICE = re.compile(r" (?:or|and|to|e|o|a|und|oder|bis) [\d.,]+$| \| |^[\d.,]+[,;.)] [^\W\d]{2}")


def is_money(before: str, between: str, after: str) -> bool:
    """Whether two dollar signs are currency. `before` are the two characters before them, `after` the one after."""
    if "\\" in between and not re.match(r"[\d.,]+ [^\W\d]{2,} ", between):
        return False
    words, ends_open = len(_WORD.findall(between)), between[-1] in " \n(-–/|"
    if between[0].isdigit():
        opens_again = ends_open and (after.isalnum() or after == "\\" or words > 0)
        return opens_again or words > 1 or bool(_FROM_PRICE_TO_PRICE.search(between))
    if between[0] in ")]":
        return len(between) > 1
    if re.search("[=^_+]", between):
        return False
    if re.search(r"\w$|\d $", before) and between[0] in " \n,.;/-–":  # 5$, 5 $ or US$
        return len(between) > 1 and (before[-1] != " " or words > 0 or bool(re.search(r"\d ?$|^[,.;] +$", between)))
    return (between[0] in " \n" and words > 1) or (words > 0 and ends_open and after.isalnum())
