"""Plots into pictures, on a second core where there is one: loading Matplotlib is half of a small build."""

from __future__ import annotations

import hashlib
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reportgen.figures.plots import Distribution, Plot
    from reportgen.report.document import Figure, Image

# -P keeps the current folder, which may be a student's, off the child's path.
_CHILD = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from reportgen.report.drawing_child import main; main()"
)


class Drawer:
    """Draws the plots of one report after another, and remembers the last one's for a preview."""

    def __init__(self, in_background: bool = False) -> None:
        """`in_background`, a second process starts loading at once. It is of no use where this one has Matplotlib."""
        self._child: subprocess.Popen[bytes] | None = None
        self._courier = ThreadPoolExecutor(1)
        self._drawn: dict[bytes, bytes] = {}
        if in_background and (os.cpu_count() or 1) > 1 and "matplotlib" not in sys.modules:
            with suppress(OSError):
                pipe = subprocess.PIPE
                command = [sys.executable, "-P", "-c", _CHILD]
                self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
                _send(self._child.stdin, pickle.dumps(sys.path))

    def pictures(self, figures: list[Figure], kind: str) -> Mapping[Figure, Image]:
        """Each figure's picture, with plots as `kind`. One is waited for only when it is asked for."""
        from reportgen.report.document import Image

        jobs = {}
        for figure in figures:
            if not isinstance(figure.picture, Image):
                order = pickle.dumps((figure.picture, kind))
                key = hashlib.sha256(order).digest()
                wanted = self._child is not None and key not in self._drawn
                jobs[figure] = figure.picture, key, self._courier.submit(self._from_child, order) if wanted else None
        self._drawn = {key: self._drawn[key] for _, key, _ in jobs.values() if key in self._drawn}
        return _Pictures(figures, kind, jobs, self._drawn)

    def _from_child(self, order: bytes) -> bytes | None:
        """None if the child has failed, in which case the plot is drawn here, and any fault shows."""
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            if self._child and self._child.stdout:
                _send(self._child.stdin, order)
                return bytes(pickle.load(self._child.stdout))
        return None

    def close(self) -> None:
        if self._child:
            self._child.kill()
            self._courier.shutdown(cancel_futures=True)
            with suppress(OSError), self._child:  # which closes its pipes, and waits
                self._child = None


def _send(pipe: IO[bytes] | None, message: bytes) -> None:
    if pipe:
        pipe.write(message)
        pipe.flush()


class _Pictures(Mapping["Figure", "Image"]):
    def __init__(
        self,
        figures: list[Figure],
        kind: str,
        jobs: dict[Figure, tuple[Plot | Distribution, bytes, Future[bytes | None] | None]],
        drawn: dict[bytes, bytes],
    ) -> None:
        self._figures, self._kind, self._jobs, self._drawn = figures, kind, jobs, drawn

    def __getitem__(self, figure: Figure) -> Image:
        from reportgen.report.document import Image

        if isinstance(figure.picture, Image):
            return figure.picture
        plot, key, pending = self._jobs[figure]
        if key not in self._drawn:
            self._drawn[key] = (pending and pending.result()) or _draw(plot, self._kind)
        return Image(self._kind, self._drawn[key])

    def __iter__(self) -> Iterator[Figure]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)


def _draw(plot: Any, kind: str) -> bytes:
    from reportgen.figures.draw import draw

    return draw(plot, kind)
