"""Inequalities on independent items: what the tilted grid and the tilted sampler work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import le
from typing import NamedTuple

from sharpknap.methods.exact.items import denominator_of, items_of, masses_of
from sharpknap.model.gmp import mpz
from sharpknap.model.lists import zipped
from sharpknap.model.normal import NormalKnapsack, NormalMulti
from sharpknap.model.sources import ProductSource


class Variable(NamedTuple):
    """Takes the values 0 to `bound`, with a weight in each row. A bit may have unequal masses."""

    weights: tuple[int, ...]
    bound: int
    zero: int = 1
    one: int = 1


@dataclass(frozen=True)
class System:
    """The mass of the points that meet every row, over `denominator`.

    The first `equalities` rows must hold with equality. A bound above 1 occurs only in a system of
    one row, with a weight that is not negative.
    """

    variables: Sequence[Variable]
    capacities: tuple[int, ...]
    equalities: int
    denominator: mpz

    def is_met(self, values: Sequence[int]) -> bool:
        """Whether a point meets every row."""
        taken = [(v.weights, value) for v, value in zipped(self.variables, values) if value]
        for row, capacity in enumerate(self.capacities):
            total = sum([weights[row] * value for weights, value in taken])
            if total > capacity or (row < self.equalities and total < capacity):
                return False
        return True


def knapsack_system(normal: NormalKnapsack, source: ProductSource | None) -> System:
    """One constraint with a capacity that is not negative; values that cannot fit are left out."""
    variables = [
        Variable((a,), min(u, normal.capacity // a) if a else u, zero, one)
        for a, u, zero, one in items_of(normal, source)
    ]
    return System(variables, (normal.capacity,), normal.equality, denominator_of(source))


def cardinality_system(normal: NormalKnapsack, r: int, shear: int) -> System:
    """A row that counts the ones, and the constraint with `shear` taken off every weight.

    With exactly r ones, any shear gives the same solutions; a typical weight gives small sums.
    """
    variables = [Variable((1, a - shear), int(a <= normal.capacity)) for a in normal.weights]
    return System(variables, (r, normal.capacity - shear * r), 1 + normal.equality, mpz(1))


def multi_system(normal: NormalMulti, source: ProductSource | None) -> System:
    """Several constraints. An item that breaks a row by itself, whatever else is taken, stays 0."""
    ceilings = normal.ceilings
    variables = [
        Variable(column, int(all(map(le, column, ceilings))), zero, one)
        for column, (zero, one) in zipped(
            zipped(*normal.weights), masses_of(source, normal.flipped)
        )
    ]
    return System(variables, normal.capacities, 0, denominator_of(source))
