"""Every kind of knapsack as a walk: a small state beside one running sum.

The state carries what else the problem asks: the ones so far, a source's state, or the sums of the
other constraints. Probabilities are whole masses over one common denominator.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Generic, NamedTuple, TypeVar

from sharpknap.methods.exact.items import Factor, denominator_of, masses_of
from sharpknap.model.gmp import bincoef, lcm, mpq, mpz
from sharpknap.model.lists import zipped
from sharpknap.model.normal import NormalKnapsack, NormalMulti
from sharpknap.model.numbers import product
from sharpknap.model.sources import (
    LayeredSource,
    MarkovSource,
    ProductSource,
    SourceState,
    SymmetricSource,
)

S = TypeVar("S", bound=Hashable)


class Move(NamedTuple, Generic[S]):
    """The item takes `value`, which adds `offset` to the sum and leads to `target`."""

    value: int
    offset: int
    mass: int | mpz
    target: S


@dataclass(frozen=True)
class Walk(Generic[S]):
    """The answer is the mass of the walks whose sum ends within `capacity`, over `denominator`.

    A walk's mass is the product of its moves' masses and the `final` mass of its last state.
    `largest[i]` bounds the offsets of step i, which are never negative.
    """

    start: S
    moves: Callable[[int, S], Sequence[Move[S]]]
    largest: Sequence[int]
    capacity: int
    equality: bool
    denominator: mpz
    final: Callable[[S], int | mpz] = lambda _: 1

    @property
    def n(self) -> int:
        """The number of steps."""
        return len(self.largest)

    def floors(self) -> list[int]:
        """For each layer, the largest sum that stays within the capacity whatever follows."""
        return [self.capacity - rest for rest in _rests(self.largest)]


def factor_walk(factors: Sequence[Factor], normal: NormalKnapsack, denominator: mpz) -> Walk[int]:
    """Independent items, which need no state."""

    def moves(i: int, state: int) -> list[Move[int]]:
        weight, masses = factors[i]
        return [Move(k, k * weight, mass, state) for k, mass in enumerate(masses) if mass]

    largest = [weight * (len(masses) - 1) for weight, masses in factors]
    return Walk(0, moves, largest, normal.capacity, normal.equality, denominator)


def ones_walk(normal: NormalKnapsack, worth: Sequence[mpq]) -> Walk[int]:
    """A string with k ones is worth `worth[k]`, or nothing past the end of the list."""
    n, denominator = len(normal.weights), lcm(*(w.denominator for w in worth))
    fewest = next((k for k, w in enumerate(worth) if w), len(worth))

    def moves(i: int, ones: int) -> list[Move[int]]:
        options = [(y, ones + (y ^ normal.flipped[i])) for y in (0, 1)]
        return [
            Move(y, y * normal.weights[i], 1, k)
            for y, k in options
            if fewest - (n - i - 1) <= k < len(worth)
        ]

    def final(ones: int) -> mpz:
        return (worth[ones] * denominator).numerator

    return Walk(0, moves, normal.weights, normal.capacity, normal.equality, denominator, final)


def cardinality_walk(normal: NormalKnapsack, r: int) -> Walk[int]:
    """Only strings with r ones count."""
    return ones_walk(normal, [mpq(k == r) for k in range(min(r, len(normal.weights)) + 1)])


def source_walk(
    normal: NormalKnapsack, source: SymmetricSource | MarkovSource | LayeredSource
) -> Walk[int]:
    """A source whose bits depend on each other."""
    n = len(normal.weights)
    if isinstance(source, SymmetricSource):
        return ones_walk(normal, [p / bincoef(n, k) for k, p in enumerate(source.p)])
    if isinstance(source, MarkovSource):
        first = (SourceState(source.first, 0, 1),)
        later = (SourceState(source.after_zero, 0, 1), SourceState(source.after_one, 0, 1))
        layers: Sequence[Sequence[SourceState]] = [later if i else first for i in range(n)]
    else:
        layers = source.layers
    scales = [lcm(*(state.p.denominator for state in layer)) for layer in layers]

    def moves(i: int, state: int) -> list[Move[int]]:
        p, zero, one = layers[i][state]
        options = [(1 - p, zero), (p, one)]
        return [
            Move(y, y * normal.weights[i], (chance * scales[i]).numerator, target)
            for y, (chance, target) in enumerate(options[::-1] if normal.flipped[i] else options)
            if chance
        ]

    return Walk(0, moves, normal.weights, normal.capacity, normal.equality, product(scales))


def multi_walk(normal: NormalMulti, source: ProductSource | None) -> Walk[tuple[int, ...]]:
    """The sum follows the last constraint, and the state holds what is left of the others.

    A negative weight -a is paid as a by the value 0 instead, so that all sums only grow. Room that
    the remaining items cannot use up is not told apart.
    """
    columns = list(zipped(*normal.weights))
    *rooms, capacity = normal.ceilings
    usable = [_rests([abs(a) for a in row]) for row in normal.weights[:-1]]
    masses = masses_of(source, normal.flipped)

    def moves(i: int, state: tuple[int, ...]) -> list[Move[tuple[int, ...]]]:
        found = []
        for y, mass in enumerate(masses[i]):
            *paid, offset = [max(a if y else -a, 0) for a in columns[i]]
            left = tuple([min(state[j] - a, usable[j][i + 1]) for j, a in enumerate(paid)])
            if mass and min(left, default=0) >= 0:
                found.append(Move(y, offset, mass, left))
        return found

    largest = [abs(a) for a in normal.weights[-1]]
    capacity = capacity if min(rooms, default=0) >= 0 else -1
    return Walk(tuple(rooms), moves, largest, capacity, False, denominator_of(source))


def _rests(amounts: Sequence[int]) -> list[int]:
    return list(accumulate(reversed(amounts), initial=0))[::-1]
