"""Where a row of maths may break: before a relation if that is enough, else before a term, else wherever it can."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from reportgen.report.render.maths.boxes import Box, Role, beside

WIDEST = 34.0  # ems; what is wider is taken apart, so that it can break on paper
_NARROW = 17.0  # what a phone holds
_WIDEST_PRODUCT = 28.0
_OPERATORS = (Role.BINARY, Role.RELATION)
_HOLDS_THE_NEXT = (Role.OPEN, Role.OPERATOR, *_OPERATORS)

Atoms = list[Box]
# Whether a line may end with one atom and go on with another, at a depth of brackets and after a space so wide.
Place = Callable[[Box, Box, int, float], bool]


def pieces(box: Box, display: bool) -> list[Atoms]:
    """The runs of atoms that stay together. In a display an operator begins its line, and in a sentence it ends it."""

    def at(*roles: Role, nested: bool = False) -> Place:
        def place(left: Box, right: Box, depth: int, gap: float) -> bool:
            if (depth > 0 and not nested) or (left.role in _HOLDS_THE_NEXT and display) or right.role is Role.CLOSE:
                return False
            listed = left.role is Role.PUNCTUATION and (gap > 0.5 or Role.BINARY in roles)
            return listed or gap >= 1 or (right.role in roles if display else left.role in roles and gap > 0)

        return place

    terms = at(Role.BINARY)
    steps: list[tuple[float, Place]] = [
        (_NARROW if display else 8.0, at(Role.RELATION)),
        (_NARROW if display else 10.0, lambda *place: terms(*place) and not _times(*place[:2])),
        (_WIDEST_PRODUCT if display else _NARROW, terms),
        (WIDEST if display else _NARROW, at(Role.RELATION, Role.BINARY, nested=True)),
        (WIDEST if display else _NARROW, lambda left, right, _, gap: gap > 0.2 and _parts(left, right)),
        (WIDEST, lambda left, right, _, __: _parts(left, right)),
    ]
    runs = [list(_atoms(box.parts or [box], WIDEST if display else _NARROW))]
    for room, place in steps:
        runs = [part for run in runs for part in (_split(run, place) if _width(run) > room else [run])]
    return _with_subjects(runs) if display else runs


def _times(*atoms: Box) -> bool:
    return any(atom.html in ("·", "⋅", "×") for atom in atoms)


def _with_subjects(runs: list[Atoms]) -> list[Atoms]:
    """A short left side, such as x or ⇒ x, stays with the relation that follows it, and + 2 with its next factor."""
    joined: list[Atoms] = []
    for run in runs:
        last = joined[-1] if joined else []
        is_subject = last and _width(last) < 5 and (last[0].html in "⇒⟹" or last[0].role not in _OPERATORS)
        is_factor = last and _width(last) < 3 and _times(run[0])
        if is_factor or (is_subject and run[0].role is Role.RELATION):
            joined[-1] = last + run
        else:
            joined.append(run)
    return joined


def lines_of(box: Box, room: float) -> list[Box]:
    """The box as lines of at most `room`, as far as it can break."""
    lines: list[Atoms] = []
    for run in pieces(box, display=True):
        if lines and _width(lines[-1]) + _width(run) <= room:
            lines[-1] += run
        else:
            lines.append(run)
    return [beside(line) for line in lines]


def _parts(left: Box, right: Box) -> bool:
    """Whether these may part at all. The digits of 1{,}5 are three atoms."""
    in_a_number = all(sign.isdigit() or sign in ",." for sign in (left.html[-1:], right.html[:1]))
    glued = left.role in _HOLDS_THE_NEXT or right.role in (Role.CLOSE, Role.PUNCTUATION)
    return not glued and not (in_a_number and left.role is not Role.PUNCTUATION)


def _width(atoms: Sequence[Box]) -> float:
    return sum(atom.width for atom in atoms)


def _atoms(boxes: Sequence[Box], room: float) -> Iterator[Box]:
    for box in boxes:
        if box.parts and (box.width > room or len(boxes) == 1):
            yield from _atoms(box.parts, room)
        else:
            yield box


def _split(atoms: Atoms, place: Place) -> list[Atoms]:
    """The spaces at a break stay at the end of the run before it."""
    runs: list[Atoms] = [[]]
    left, depth, gap = None, 0, 0.0
    for atom in atoms:
        if atom.role is Role.SPACE:
            gap += atom.width
        else:
            if left and left.html and place(left, atom, depth, gap):
                runs.append([])
            depth += (atom.role is Role.OPEN) - (atom.role is Role.CLOSE)
            left, gap = atom, 0.0
        runs[-1].append(atom)
    return runs
