"""Appendix B: the columns with a given sum whose entries lie in given intervals."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from math import comb
from operator import itemgetter
from typing import TypeAlias, TypeVar

T = TypeVar("T")

Box: TypeAlias = Sequence[tuple[int, int]]
"""For each entry of a column, its least and greatest value."""


def box_count(total: int, box: Box) -> int:
    """Lemma B.4: how many y in the box sum to `total`, by inclusion-exclusion on the upper bounds.

    >>> box_count(4, [(0, 2), (0, 2), (0, 2)])
    6
    """
    slack = total - sum([low for low, _ in box])
    if slack < 0 or not box:
        return int(slack == 0)
    # Sets of broken bounds that leave the same slack share a term, so there are few terms.
    terms = {slack: 1}
    for low, high in box:
        size = max(high - low + 1, 0)
        for left, times in list(terms.items()):
            if left >= size:
                terms[left - size] = terms.get(left - size, 0) - times
    return sum([times * comb(left + len(box) - 1, left) for left, times in terms.items()])


def box_unrank(total: int, box: Box, rank: int) -> list[int]:
    """The column of that rank, in dictionary order, among those that `box_count` counts."""
    column = []
    for k, (least, high) in enumerate(box, 1):
        low = least
        while low < high:
            middle = (low + high) // 2
            if rank < box_count(total, [(least, middle), *box[k:]]):
                high = middle
            else:
                low = middle + 1
        rank -= box_count(total, [(least, low - 1), *box[k:]])
        total -= low
        column.append(low)
    return column


def boxes_meeting(
    total: int, pieces: Sequence[Sequence[tuple[int, int, T]]]
) -> Iterator[tuple[Box, tuple[T, ...]]]:
    """Each way to pick a piece (low, high, tag) per entry so that some column sums to `total`.

    The pieces of an entry are in increasing order and leave no gaps.
    """

    def extend(box: Box, tags: tuple[T, ...]) -> Iterator[tuple[Box, tuple[T, ...]]]:
        if len(box) == len(pieces):
            yield box, tags
            return
        entry, *later = pieces[len(box) :]
        others = [*box, *((rest[0][0], rest[-1][1]) for rest in later)]
        least = total - sum([high for _, high in others])
        most = total - sum([low for low, _ in others])
        first = bisect_left(entry, least, key=itemgetter(1))
        for low, high, tag in entry[first : bisect_right(entry, most, key=itemgetter(0))]:
            yield from extend((*box, (max(low, least), min(high, most))), (*tags, tag))

    return extend((), ())
