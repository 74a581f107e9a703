"""Just enough simplification for derivatives to read as a student would write them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from reportgen.formula.tree import (
    ZERO,
    Call,
    Name,
    Node,
    Number,
    Pi,
    Power,
    Product,
    Sum,
    map_children,
    names,
    negative,
    walk,
)

_LARGEST_FOLDED = 10**6  # beyond it a number stays as written, so 9^9^9 is never expanded
_LARGEST_FACTORED = 150  # nodes; tidying is for the eye, and nobody reads more


@dataclass(frozen=True)
class Monomial:
    """A rational coefficient times bases with rational powers."""

    coefficient: Fraction
    powers: Mapping[Node, Fraction]

    def times(self, other: Monomial) -> Monomial:
        powers = dict(self.powers)
        for base, power in other.powers.items():
            powers[base] = powers.get(base, Fraction(0)) + power
        return Monomial(self.coefficient * other.coefficient, {b: p for b, p in powers.items() if p})

    def inverse(self) -> Monomial:
        return Monomial(1 / self.coefficient, {base: -power for base, power in self.powers.items()})

    def node(self) -> Node:
        if not self.coefficient:
            return ZERO
        size = abs(self.coefficient)
        ordered = sorted(self.powers.items(), key=lambda item: _rank(item[0]))
        above = [_raised(base, power) for base, power in ordered if power > 0]
        below = [_raised(base, -power) for base, power in ordered if power < 0]
        if size.numerator != 1 or not above:
            above.insert(0, Number(str(size.numerator)))
        if size.denominator != 1:
            below.insert(0, Number(str(size.denominator)))
        factors = tuple([(node, 1) for node in above] + [(node, -1) for node in below])
        unsigned = factors[0][0] if len(factors) == 1 else Product(factors)
        return unsigned if self.coefficient > 0 else negative(unsigned)


@lru_cache(maxsize=1024)
def monomial(node: Node) -> Monomial:
    """`node` as a product of powers. What cannot be taken apart is one base."""
    match node:
        case Number() if node.value.is_integer() and node.value <= _LARGEST_FOLDED:
            return Monomial(Fraction(int(node.value)), {})
        case Sum(((term, sign),)):
            return Monomial(Fraction(sign), {}).times(monomial(term))
        case Product(factors):
            total = Monomial(Fraction(1), {})
            for factor, side in factors:
                total = total.times(monomial(factor) if side > 0 else _to_the(factor, Fraction(-1)))
            return total
        case Power(base, exponent) if (power := rational(exponent)) is not None:
            return _to_the(base, power)
        case Call("sqrt", (base,)):
            return _to_the(base, Fraction(1, 2))
    return Monomial(Fraction(1), {node: Fraction(1)})


def exponents(node: Node, varying: Collection[str]) -> dict[str, Fraction] | None:
    """The power of each `varying` name, if `node` is a product of such powers, as 2π√(L/g) is."""
    found: dict[str, Fraction] = {}
    for base, power in monomial(node).powers.items():
        if not any(name in varying for name in names(base)):
            continue
        inner = (
            {base.name: Fraction(1)} if isinstance(base, Name) else None if base == node else exponents(base, varying)
        )
        if inner is None:
            return None
        found |= {name: found.get(name, Fraction(0)) + power * own for name, own in inner.items()}
    return found


@lru_cache(maxsize=1024)
def rational(node: Node) -> Fraction | None:
    """The value of a small constant such as 2, -0.5 or 1/3."""
    if isinstance(node, Number):
        value = Fraction(node.value).limit_denominator(1000)
        return value if float(value) == node.value and value <= 1000 else None
    if isinstance(node, Sum) and len(node.terms) == 1:
        inner = rational(node.terms[0][0])
        return None if inner is None else inner * node.terms[0][1]
    if isinstance(node, Product) and all(isinstance(factor, Number) for factor, _ in node.factors):
        whole = monomial(node)
        return None if whole.powers or abs(whole.coefficient) > 1000 else whole.coefficient
    return None


def multiply(*factors: Node, over: Iterable[Node] = ()) -> Node:
    return monomial(Product(tuple([(f, 1) for f in factors] + [(f, -1) for f in over]))).node()


def add(terms: Iterable[tuple[Node, int]]) -> Node:
    return _sum_of(_collect(Sum(tuple(terms))))


def simplify(node: Node) -> Node:
    node = map_children(node, simplify)
    if isinstance(node, Sum):
        plain = add(node.terms)
        return min(plain, _factored(plain), key=_size) if _size(plain) < _LARGEST_FACTORED else plain
    return monomial(node).node()


def _to_the(base: Node, power: Fraction) -> Monomial:
    inner = monomial(base)
    size = max(abs(inner.coefficient.numerator), inner.coefficient.denominator)
    foldable = size == 1 or (size <= _LARGEST_FOLDED and size ** min(abs(float(power)), 40.0) <= _LARGEST_FOLDED)
    # Only whole powers distribute: √(x²) is not x.
    if power.denominator == 1 and inner.coefficient and foldable:
        powers = {b: p * power for b, p in inner.powers.items() if power}
        if all(abs(p) <= _LARGEST_FOLDED for p in powers.values()):
            return Monomial(inner.coefficient**power.numerator, powers)
    return Monomial(Fraction(1), {base: power})


def _raised(base: Node, power: Fraction) -> Node:
    if power == 1:
        return base
    if power == Fraction(1, 2):
        return Call("sqrt", (base,))
    return Power(base, Monomial(power, {}).node())


def _rank(base: Node) -> int:
    return 0 if isinstance(base, Number) else 1 if isinstance(base, Pi) else 3 if isinstance(base, Call) else 2


def _size(node: Node) -> int:
    return sum(1 for _ in walk(node))


def _collect(node: Node, expand: bool = False) -> list[Monomial]:
    """The terms of a sum, like ones joined. `expand` also multiplies brackets out."""
    collected: dict[frozenset[tuple[Node, Fraction]], Monomial] = {}
    pending = [monomial(node)]
    while pending:
        term = pending.pop()
        brackets = [b for b, p in term.powers.items() if isinstance(b, Sum) and len(b.terms) > 1 and p == 1]
        if len(brackets) == 1 and (expand or (len(term.powers) == 1 and abs(term.coefficient) == 1)):
            rest = term.times(Monomial(Fraction(1), {brackets[0]: Fraction(-1)}))
            pending += [rest.times(monomial(Sum((part,)))) for part in reversed(brackets[0].terms)]
            continue
        key = frozenset(term.powers.items())
        earlier = collected[key].coefficient if key in collected else 0
        collected[key] = Monomial(term.coefficient + earlier, term.powers)
    return [term for term in collected.values() if term.coefficient]


def _sum_of(terms: list[Monomial]) -> Node:
    if len(terms) < 2:
        return terms[0].node() if terms else ZERO
    if terms[0].coefficient < 0:
        terms = sorted(terms, key=lambda term: term.coefficient < 0)
    return Sum(tuple((Monomial(abs(t.coefficient), t.powers).node(), 1 if t.coefficient > 0 else -1) for t in terms))


def _factored(node: Node) -> Node:
    """Over a common denominator: q/(p+q) - pq/(p+q)² becomes q²/(p+q)²."""
    terms = _collect(node)
    if len(terms) < 2:
        return node
    bases = dict.fromkeys(base for term in terms for base in term.powers)
    lowest = {base: min(term.powers.get(base, Fraction(0)) for term in terms) for base in bases}
    common = Monomial(Fraction(1), {base: power for base, power in lowest.items() if power})
    if not common.powers:
        return node
    inside = _sum_of([term.times(common.inverse()) for term in terms])
    return multiply(common.node(), _sum_of(_collect(inside, expand=True)))
