"""Cutting the nodes into boxes. Node -k is the conjugate of node k, so half of them suffice."""

from collections.abc import Iterator, Sequence
from math import prod

from sharpknap.methods.circle.rows.proof import Box, Circle, Move, require
from sharpknap.model.lists import zipped


def roots(circles: Sequence[Circle]) -> list[Box]:
    """The nodes whose first entry other than 0 is positive.

    >>> roots([Circle(5, 1, 3, 3, 0, 2), Circle(3, 1, 2, 2, 0, 2)])
    [((1, 2), (-1, 1)), ((0, 0), (1, 1))]
    """
    whole = [(-(circle.nodes // 2), circle.nodes // 2) for circle in circles]
    return [(*[(0, 0)] * j, (1, last), *whole[j + 1 :]) for j, (_, last) in enumerate(whole)]


def halves(box: Box, row: int, at: int) -> tuple[Box, Box]:
    """The nodes of a box with k_row < at, and the rest."""
    require(0 <= row < len(box) and box[row][0] < at <= box[row][1], "a cut misses its box")
    before, (first, last), after = box[:row], box[row], box[row + 1 :]
    return (*before, (first, at - 1), *after), (*before, (at, last), *after)


def volume(box: Box) -> int:
    """How many nodes it has."""
    return prod(last - first + 1 for first, last in box)


def outside(box: Box, circles: Sequence[Circle]) -> bool:
    """Whether it misses the cross, where no |k_j| reaches `far` and at most one reaches `near`."""
    least = [(max(first, -last), circle) for (first, last), circle in zipped(box, circles)]
    return any(k >= c.far for k, c in least) or sum(k >= c.near for k, c in least) >= 2


def leaves(circles: Sequence[Circle], moves: Sequence[Move]) -> Iterator[tuple[Box, Move]]:
    """The boxes to skip or evaluate. They are disjoint, and cover half the cross but for k = 0."""
    waiting = roots(circles)[::-1]
    for move in moves:
        require(bool(waiting), "there are more moves than boxes")
        box = waiting.pop()
        if move.kind == "cut":
            waiting += halves(box, *move.numbers)[::-1]
        elif move.kind == "outside":
            require(outside(box, circles), "a box is not outside the cross")
        else:
            require(move.kind == "skip" or volume(box) == 1, "only single nodes are evaluated")
            yield box, move
    require(not waiting, "some boxes are left over")
