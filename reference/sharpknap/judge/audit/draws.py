"""Seeded choices that are the same on every machine, and the sizes that they must respect."""

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Literal, TypeAlias, TypeVar, get_args

from sharpknap.model.chance import below
from sharpknap.model.numbers import Exact
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Table

T = TypeVar("T")

Kind: TypeAlias = Literal["knapsack", "integer", "multi", "table"]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True)
class Sizes:
    """At most `max_items` items, and numbers below 2^`max_bits`; `None` sets no bound.

    A table's items are its rows or its columns, whichever are more. `large` asks for random
    problems of that many items in place of those that a naive counter finishes.
    """

    max_items: int | None = None
    max_bits: int | None = None
    large: int | None = None

    def admit(self, problem: Problem) -> bool:
        """Whether a problem is within the bounds."""
        if self.max_items is not None and items_in(problem) > self.max_items:
            return False
        bits = max((int(number).bit_length() for number in numbers_in(problem)), default=0)
        return self.max_bits is None or bits <= self.max_bits


def items_in(problem: Problem) -> int:
    """The number of items, or the longer side of a table."""
    return max(len(problem.rows), len(problem.columns)) if isinstance(problem, Table) else problem.n


def numbers_in(problem: Problem) -> list[Exact]:
    """Every weight, capacity, bound and margin."""
    match problem:
        case Knapsack():
            return [*problem.weights, problem.capacity, *(problem.bounds or ())]
        case MultiKnapsack():
            return [*(a for row in problem.weights for a in row), *problem.capacities]
    return [*problem.rows, *problem.columns]


class Draw:
    """A stream of choices, named by a label. It uses raw bits, which no Python release changes."""

    def __init__(self, label: str, sizes: Sizes) -> None:
        self._random = Random(label)
        self.sizes = sizes

    def between(self, least: int, most: int) -> int:
        """A whole number from `least` to `most`."""
        return least + below(most - least + 1, self._random)

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return options[self.between(0, len(options) - 1)]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        """The items in a random order."""
        left = list(items)
        return [left.pop(self.between(0, last)) for last in reversed(range(len(left)))]

    def items(self, least: int, most: int) -> int:
        """A number of items, within `max_items` unless that is below `least`."""
        if self.sizes.max_items is not None:
            most = max(min(most, self.sizes.max_items), least)
        return self.between(least, most)

    def numbers(self, count: int, least: int, most: int) -> list[int]:
        """Numbers in a range, cut down where possible so that their sum is within `max_bits`."""
        if self.sizes.max_bits is not None and self.sizes.max_bits < (most * count).bit_length():
            most = max(min(most, ((1 << self.sizes.max_bits) - 1) // count), 1)
        return [self.between(min(least, most), most) for _ in range(count)]
