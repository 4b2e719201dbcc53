"""The items of a system with one row, sorted by how their generating function is evaluated."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from typing import NamedTuple, TypeAlias

from sharpknap.methods.circle.sizes import Size, product
from sharpknap.model.gmp import mpq
from sharpknap.model.system import Variable

_SHORTEST_RUN = 5

Coin: TypeAlias = tuple[int, int, int]
"""One item of two values, 0 and a: a, the mass of 0, and the mass of a."""


class Listed(NamedTuple):
    """Copies of an item whose values rise from 0, each with a whole mass."""

    values: Sequence[int]
    masses: Sequence[int]
    copies: int


class Run(NamedTuple):
    """Copies of an item with the values 0, step, ..., (size - 1) step, each of mass 1."""

    step: int
    size: int
    copies: int


@dataclass(frozen=True)
class Items:
    """Values are in multiples of `unit`. Every mass is multiplied by the powers in `constants`."""

    coins: Sequence[Coin]
    lists: Sequence[Listed]
    runs: Sequence[Run]
    constants: Sequence[tuple[Size, int]]
    unit: int

    @cached_property
    def copies(self) -> int:
        """The number of items."""
        others = sum(item.copies for item in self.lists) + sum(run.copies for run in self.runs)
        return len(self.coins) + others

    @cached_property
    def entries(self) -> int:
        """How many powers of a point one evaluation needs."""
        listed = sum(len(item.values) - 1 for item in self.lists)
        return len(self.coins) + listed + 2 * len(self.runs)

    @cached_property
    def top(self) -> int:
        """The highest of those powers."""
        tops = [item.values[-1] for item in self.lists] + [r.step * r.size for r in self.runs]
        return max([*tops, max((a for a, _, _ in self.coins), default=0)])

    @cached_property
    def largest_sum(self) -> int:
        return (
            sum(a for a, _, _ in self.coins)
            + sum(item.values[-1] * item.copies for item in self.lists)
            + sum(run.step * (run.size - 1) * run.copies for run in self.runs)
        )

    @cached_property
    def skew(self) -> int:
        """At least any item's total mass over its first, and at least the length of any list."""
        coins = max((one // zero for _, zero, one in self.coins), default=0) + 2
        return max([coins, *(sum(m) // m[0] + len(m) for _, m, _ in self.lists)])

    @cached_property
    def reflected(self) -> "Items":
        """Each item counted down from its largest value, so that upper tails become lower ones."""
        coins = [coin if coin[1] == coin[2] else (coin[0], coin[2], coin[1]) for coin in self.coins]
        lists = [
            Listed([values[-1] - v for v in reversed(values)], masses[::-1], copies)
            for values, masses, copies in self.lists
        ]
        return replace(self, coins=coins, lists=lists)

    def total(self, precision: int) -> Size:
        """The mass of all choices, off by a share under 2^-precision / 8."""
        totals = Counter(zero + one for _, zero, one in self.coins)
        for item in self.lists:
            totals[sum(item.masses)] += item.copies
        for run in self.runs:
            totals[run.size] += run.copies
        factors = [(Size(mpq(total)), copies) for total, copies in totals.items()]
        return product([*factors, *self.constants], precision)


def sorted_items(variables: Sequence[Variable]) -> Items:
    """Equal variables become copies, and one that adds nothing to the sum becomes a constant."""
    copies_of = Counter(variables)
    unit = _common_unit(variables)
    coins, lists, runs, constants = [], [], [], Counter[int]()
    for variable, repeats in copies_of.items():
        (weight,), values, masses, denominator, copies = variable
        step, copies = weight // unit, copies * repeats
        size = variable.size
        constants[denominator] -= copies
        if not step or size == 1:
            constants[sum(masses) if masses else size] += copies
        elif size == 2 and copies == 1:
            zero, one = masses or (1, 1)
            coins.append((step * values[1], zero, one))
        elif size >= _SHORTEST_RUN and values[-1] == size - 1 and len(set(masses or [1])) == 1:
            runs.append(Run(step, size, copies))
            constants[masses[0] if masses else 1] += copies
        else:
            lists.append(_listed(variable, unit, copies))
    return Items(coins, lists, runs, _factors(constants), unit)


def listed_items(repeats: Counter[Variable]) -> Items:
    """A list for each of these variables, in order, whatever its values are."""
    unit, constants = _common_unit(list(repeats)), Counter[int]()
    for variable, times in repeats.items():
        constants[variable.denominator] -= variable.copies * times
    lists = [
        _listed(variable, unit, variable.copies * times) for variable, times in repeats.items()
    ]
    return Items([], lists, [], _factors(constants), unit)


def _common_unit(variables: Sequence[Variable]) -> int:
    return gcd(*(variable.weights[0] for variable in variables if variable.values[-1])) or 1


def _listed(variable: Variable, unit: int, copies: int) -> Listed:
    values = [variable.weights[0] * v // unit for v in variable.values]
    return Listed(values, variable.masses or [1] * len(values), copies)


def _factors(powers: Counter[int]) -> list[tuple[Size, int]]:
    return [(Size(mpq(base)), power) for base, power in powers.items() if base > 1]
