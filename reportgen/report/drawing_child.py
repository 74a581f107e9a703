"""Run by `drawing`: pickled plots on standard input, their pictures on standard output."""

from __future__ import annotations

import gc
import pickle
import sys
from contextlib import suppress


def main() -> None:
    orders, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr  # so that nothing else can write among the answers
    gc.disable()  # the imports make no garbage, and looking for some slows them by a tenth
    from reportgen.figures.draw import draw, prepare

    prepare()

    gc.freeze()
    gc.enable()
    with suppress(EOFError):
        while True:
            pickle.dump(draw(*pickle.load(orders)), answers)
            answers.flush()
