"""Covering the nodes with boxes that are skipped, and single nodes that are evaluated.

Node k puts row i at the angle k_i / orders[i] of a turn. Node -k is its conjugate, so the cover
holds only those whose first entry other than 0 is positive.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import combinations
from math import prod
from typing import TypeAlias

from sharpknap.methods.circle.tables.choices import Circles
from sharpknap.methods.circle.tables.damping import Damping, size_classes
from sharpknap.methods.circle.tables.leaders import Gap, Leaders
from sharpknap.methods.circle.tables.symmetric import Symmetric

Side: TypeAlias = tuple[int, int]
Box: TypeAlias = tuple[Side, ...]
"""The least and the greatest k_i of each row."""

Node: TypeAlias = tuple[int, ...]

SPLIT, SKIP, EVALUATE = "/", ".", "*"
"""The letters of `Cover.tree`."""


class Cover:
    """The sum of |phi| over the skipped nodes is at most `skipped` units of 2^-bits."""

    def __init__(self, columns: Sequence[int], circles: Circles, precision: int) -> None:
        radii, orders = circles.radii, circles.orders
        self.bits = precision + (prod(orders) * max(radii)).bit_length()
        self.nodes: list[Node] = []
        self.skipped = 0
        others = max(len(columns) - circles.leaders, 0)
        classes = size_classes(columns[:others])
        h = Symmetric(radii, max(columns) + len(radii), self.bits, 200 * len(classes))
        self._leaders = Leaders(h, radii, columns[others:])
        pairs = list(combinations(range(len(radii)), 2))
        self._pairs = [
            _Pair(a, b, orders, Damping(h, radii, (radii[a], radii[b]), classes)) for a, b in pairs
        ]
        self._disjoint = [
            (i, j) for i, j in combinations(range(len(pairs)), 2) if not {*pairs[i]} & {*pairs[j]}
        ]
        self._roots = roots(orders)
        self._letters: dict[Box, str] = {}
        self._heap: list[tuple[int, Box]] = []
        for box in self._roots:
            self._skip(box)

    @property
    def angles(self) -> int:
        """How many bounds the pairs of rows have had to work out."""
        return sum(len(pair.by_angle) for pair in self._pairs)

    @property
    def refinements(self) -> int:
        """How often `refine` was called."""
        return len(self._letters)

    def refine(self) -> None:
        """Halve the skipped box that weighs most, or mark it for evaluation if it is one node."""
        minus_weight, box = heappop(self._heap)
        self.skipped += minus_weight
        parts = halves(box)
        self._letters[box] = SPLIT if parts else EVALUATE
        for part in parts:
            self._skip(part)
        if not parts:
            self.nodes.append(tuple(k for k, _ in box))

    def tree(self) -> str:
        """A letter for each box: the roots in turn, depth first, the lower half first."""
        letters, waiting = [], self._roots[::-1]
        while waiting:
            box = waiting.pop()
            letters.append(self._letters.get(box, SKIP))
            if letters[-1] == SPLIT:
                waiting += reversed(halves(box))
        return "".join(letters)

    def weight(self, box: Box) -> int:
        """In units, at least the sum of |phi| over a box and its negative."""
        bounds, gaps = zip(*[pair[box[pair.a], box[pair.b]] for pair in self._pairs], strict=True)
        if self._disjoint:
            bound = (min([bounds[i] * bounds[j] for i, j in self._disjoint]) >> self.bits) + 1
        else:
            bound = min(bounds)
        nodes = 2 * prod([last - first + 1 for first, last in box])
        return nodes * self._leaders.damped(bound, gaps)

    def _skip(self, box: Box) -> None:
        weight = self.weight(box)
        self.skipped += weight
        heappush(self._heap, (-weight, box))


class _Pair(dict[tuple[Side, Side], tuple[int, Gap]]):
    """The bound that rows a and b give for a box, and their gap, by its two sides."""

    def __init__(self, a: int, b: int, orders: Sequence[int], damping: Damping) -> None:
        self.a, self.b = a, b
        self._orders = orders[a], orders[b]
        self._damping = damping
        self.by_angle: dict[int, tuple[int, Gap]] = {}

    def __missing__(self, sides: tuple[Side, Side]) -> tuple[int, Gap]:
        (first_a, last_a), (first_b, last_b) = sides
        order_a, order_b = self._orders
        turn = order_a * order_b
        start = (first_a * order_b - last_b * order_a) % turn
        end = start + (last_a - first_a) * order_b + (last_b - first_b) * order_a
        angle = self._damping.half_angle(max(min(start, turn - end), 0), turn)
        if angle not in self.by_angle:
            key, inverse = self._damping.gap(angle)
            gap = Gap(-key, 1 << self.a, 1 << self.b, inverse)
            self.by_angle[angle] = self._damping.bound(angle), gap
        self[sides] = self.by_angle[angle]
        return self[sides]


def roots(orders: Sequence[int]) -> list[Box]:
    """Boxes that hold one of each pair k, -k other than 0.

    >>> roots([3, 5, 1])
    [((1, 1), (-2, 2), (0, 0)), ((0, 0), (1, 2), (0, 0))]
    """
    whole = [(-(order // 2), order // 2) for order in orders]
    return [(*[(0, 0)] * i, (1, end), *whole[i + 1 :]) for i, (_, end) in enumerate(whole) if end]


def halves(box: Box) -> list[Box]:
    """The halves across the first longest side. A single node has none.

    >>> halves(((1, 2), (-1, 1)))
    [((1, 2), (-1, 0)), ((1, 2), (1, 1))]
    """
    lengths = [last - first for first, last in box]
    axis = lengths.index(max(lengths))
    before, (first, last), after = box[:axis], box[axis], box[axis + 1 :]
    if first == last:
        return []
    middle = (first + last) // 2
    return [(*before, (first, middle), *after), (*before, (middle + 1, last), *after)]
