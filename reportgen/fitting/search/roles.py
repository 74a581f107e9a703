"""The parts that a parameter plays in a law, each of which hints at its value."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache

from reportgen.fitting.law.form import PERIODIC, Form
from reportgen.formula.algebra import exponents
from reportgen.formula.tree import UNITY, Call, Name, Node, Number, Power, Product, Sum, children, names

Y = "(y)"  # the measured values, in a clue's tree


class Role(IntEnum):
    """In the order in which they are best guessed."""

    POSITION = 0  # makes a sum vanish somewhere among the data: x0 in (x − x0), f0 in (f/f0 − f0/f)
    FREQUENCY = 1
    PHASE = 2
    SCALE = 3  # makes its term about as large as what that is added to, or an argument about 1
    CONSTANT = 4  # the same, where neither depends on the row


@dataclass(frozen=True)
class Clue:
    """`tree` is proportional to the parameter's `power`, and the role says what size it should have.

    For a phase, it is the angle's derivative by the parameter.
    """

    role: Role
    tree: Node
    power: float = 1.0


@lru_cache(maxsize=1024)
def plan(form: Form, wanted: tuple[int, ...]) -> list[tuple[int, list[Clue]]]:
    """The `wanted` parameters in an order to guess them in, each with the clues that need only earlier ones."""
    unknown = {form.parameters[index] for index in (*wanted, *form.linear)}
    pending, steps = list(wanted), []
    while pending:
        found = {index: _clues(form, index, unknown) for index in pending}
        index = min(pending, key=lambda index: min((clue.role for clue in found[index]), default=len(Role)))
        steps.append((index, found[index] or _clues(form, index, {form.parameters[i] for i in form.linear})))
        pending.remove(index)
        unknown.remove(form.parameters[index])
    return steps


def _clues(form: Form, index: int, unknown: Collection[str]) -> list[Clue]:
    name = form.parameters[index]

    def is_known(node: Node) -> bool:
        return not any(other in unknown and other != name for other in names(node))

    def sized(role: Role, term: Node, size: Node | None) -> Iterator[Clue]:
        ratio = Product(((term, 1), (size or UNITY, -1)))
        if size and is_known(ratio) and (power := _power(ratio, name)):
            constant = role is Role.SCALE and not form.varies(ratio) and Y not in names(ratio)
            yield Clue(Role.CONSTANT if constant else role, ratio, power)

    def in_term(term: Node, size: Node | None, angle: Node | None) -> Iterator[Clue]:
        """Of a whole law, a term of a sum or an argument, that should have about this size."""
        if angle and form.varies(term) and (power := _power(term, name)):
            yield Clue(Role.FREQUENCY, angle, power)
        elif not angle:
            yield from sized(Role.SCALE, term, size)
        yield from inside(term, size, angle)

    def inside(node: Node, size: Node | None, angle: Node | None, pole: bool = False) -> Iterator[Clue]:
        if name not in names(node):
            return
        match node:
            case Sum(terms) if len(terms) > 1:
                others = [part for part in terms if name not in names(part[0]) and is_known(part[0])]
                for term, sign in (part for part in terms if name in names(part[0])):
                    beside = Sum(tuple(others or [part for part in terms if part[0] is not term]))
                    if not (angle and form.varies(term)):
                        if form.varies(term) or form.varies(beside):
                            yield from sized(Role.POSITION, Sum(((term, sign),)), beside)
                        if pole or not form.varies(beside):
                            yield from sized(Role.SCALE, term, beside)
                    yield from in_term(term, None if others and form.varies(beside) else size, angle)
            case Sum(((term, _),)) | Call("abs", (term,)):
                yield from inside(term, size, angle, pole)
            case Product(factors):
                for place, (factor, side) in enumerate(factors):
                    rest = Product(factors[:place] + factors[place + 1 :])
                    yield from inside(factor, size and Product(((size, side), (rest, -side))), angle, side < 0)
            case Call("sqrt", (base,)):
                yield from inside(base, size and Power(size, Number("2")), angle, pole=True)
            case Power(base, exponent) if not set(names(exponent)) & set(form.parameters):
                root = size and Power(Call("abs", (size,)), Product(((exponent, -1),)))
                yield from inside(base, root, angle, pole or exponent != Number("2"))
            case Power(base, exponent):
                yield from in_term(exponent, UNITY, None)
                yield from sized(Role.SCALE, base, UNITY)
                yield from inside(base, UNITY, None, pole=True)
            case Call(function, (argument,)) if function in PERIODIC and form.varies(argument):
                yield from in_term(argument, None, argument)
            case Call("ln" | "log10", (argument,)):
                yield from sized(Role.SCALE, argument, UNITY)
                yield from inside(argument, UNITY, None, pole=True)
            case Call("atan2", (rise, run)):
                yield from in_term(Product(((rise, 1), (run, -1))), UNITY, None)
            case _:
                for argument in children(node):
                    yield from in_term(argument, UNITY, None)

    phases = [Clue(Role.PHASE, rate) for phase, rate in form.phases if phase == index and is_known(rate)]
    return list(dict.fromkeys([*in_term(form.law, Name(Y), None), *phases]))


def _power(node: Node, name: str) -> float:
    """The power of `name` to which the node is proportional, or 0 if there is none."""
    return float((exponents(node, [name]) or {}).get(name, Fraction(0)))
