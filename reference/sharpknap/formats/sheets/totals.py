"""Rows and columns that are the sums of others, under any label."""

from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate
from math import prod
from operator import add, sub
from typing import TypeVar

K = TypeVar("K")

_CHANCE = 200
"""A run of lines has a given sum by chance, unless that sum is one of this many for each line."""


def sums_among(lines: Mapping[K, Sequence[int]], hinted: Collection[K], least: int = 2) -> list[K]:
    """The first or last line if it is the sum of `least` or more others; or else the subtotals.

    A line that is `hinted` at may stand anywhere.

    >>> sums_among({"both": [5, 7], "men": [2, 3], "women": [3, 4]}, ())
    ['both']
    """
    filled = {k: line for k, line in lines.items() if any(line)}
    if found := _grand_total(filled, hinted, least):
        return found
    subtotals = _subtotals(filled, hinted)
    rest = {k: line for k, line in filled.items() if k not in subtotals}
    return [*subtotals, *_grand_total(rest, hinted, least)] if subtotals else []


def _grand_total(lines: Mapping[K, Sequence[int]], hinted: Collection[K], least: int) -> list[K]:
    keys = list(lines)
    sums = [sum(column) for column in zip(*lines.values(), strict=True)]
    ends = (keys[-1], keys[0]) if len(keys) > least else ()
    candidates = (*(k for k in keys if k in hinted), *ends)
    return [k for k in candidates if [2 * cell for cell in lines[k]] == sums][:1]


def _subtotals(lines: Mapping[K, Sequence[int]], hinted: Collection[K]) -> dict[K, None]:
    """The lines that are the sum of two or more, directly before them or directly after."""
    zero = tuple(0 for _ in next(iter(lines.values()), ()))
    running = list(accumulate(lines.values(), lambda a, b: tuple(map(add, a, b)), initial=zero))
    position = {total: i for i, total in enumerate(running)}
    found: dict[K, None] = {}
    for i, (k, line) in enumerate(lines.items()):
        start = position.get(tuple(map(sub, running[i], line)), i)
        end = position.get(tuple(map(add, running[i + 1], line)), i)
        unlikely = k in hinted or prod(cell + 1 for cell in line[:20]) > _CHANCE * len(lines)
        if (start < i - 1 or end > i + 2) and unlikely:
            found[k] = None
    return found
