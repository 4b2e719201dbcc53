"""Placing the outcomes of items on a grid: a sum is unit * cell + residual, in every row."""

from collections.abc import Iterator, Sequence
from operator import add
from typing import NamedTuple

from sharpknap.methods.grid.systems import Variable
from sharpknap.model.lists import zipped

Point = tuple[int, ...]


class Outcomes(NamedTuple):
    """Outcomes of equal mass in one cell, with residuals from `low` to `high` in equal steps."""

    cell: Point
    mass: int
    size: int
    low: Point
    high: Point


def runs(weight: int, bound: int, unit: int, shift: int) -> Iterator[tuple[int, int, int]]:
    """(cell, first, last) for each run of x <= bound in one cell (weight x + shift) // unit.

    >>> list(runs(3, 4, 5, 0))
    [(0, 0, 1), (1, 2, 3), (2, 4, 4)]
    """
    first = 0
    while first <= bound:
        cell = (weight * first + shift) // unit
        last = min(((cell + 1) * unit - shift - 1) // weight, bound) if weight else bound
        yield cell, first, last
        first = last + 1


def integer_outcomes(variable: Variable, unit: int) -> list[Outcomes]:
    """The values of one integer item, each in the cell nearest to its weight."""
    (a,) = variable.weights
    return [
        Outcomes((w,), 1, last - first + 1, (a * first - w * unit,), (a * last - w * unit,))
        for w, first, last in runs(a, variable.bound, unit, unit // 2)
    ]


def bit_outcomes(bits: Sequence[Variable], units: Sequence[int]) -> list[Outcomes]:
    """The subsets of a few bits, each in the cell nearest to its sum, so rounded only once."""
    subsets = [((0,) * len(units), 1)]
    for weights, bound, zero, one in bits:
        taken = [(tuple(map(add, sums, weights)), mass * one) for sums, mass in subsets if bound]
        subsets = [(sums, mass * zero) for sums, mass in subsets] + taken
    outcomes = []
    for sums, mass in subsets:
        if mass:
            cell = tuple([(s + unit // 2) // unit for s, unit in zipped(sums, units)])
            residuals = tuple([s - w * g for s, w, g in zipped(sums, cell, units)])
            outcomes.append(Outcomes(cell, mass, 1, residuals, residuals))
    return outcomes
