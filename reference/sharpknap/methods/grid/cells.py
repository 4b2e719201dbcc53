"""Placing the outcomes of items on a grid: a sum is unit * cell + residual, in every row."""

from collections.abc import Iterator, Sequence
from operator import add
from typing import NamedTuple

from sharpknap.methods.exact.restating import outcomes
from sharpknap.model.lists import zipped
from sharpknap.model.system import Variable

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
    """The values of one plain integer, each in the cell nearest to its weight."""
    (a,) = variable.weights
    return [
        Outcomes((w,), 1, last - first + 1, (a * first - w * unit,), (a * last - w * unit,))
        for w, first, last in runs(a, variable.values[-1], unit, unit // 2)
    ]


def bundle_outcomes(bundle: Sequence[Variable], units: Sequence[int]) -> list[Outcomes]:
    """The choices for a few items, each in the cell nearest to its sum, so rounded only once."""
    choices = [((0,) * len(units), 1)]
    for variable in bundle:
        terms = [([a * y for a in variable.weights], mass) for y, mass in outcomes(variable)]
        choices = [(tuple(map(add, s, term)), m * mass) for term, mass in terms for s, m in choices]
    found = []
    for sums, mass in choices:
        cell = tuple([(s + unit // 2) // unit for s, unit in zipped(sums, units)])
        residuals = tuple([s - w * g for s, w, g in zipped(sums, cell, units)])
        found.append(Outcomes(cell, mass, 1, residuals, residuals))
    return found


def parts(variables: Sequence[Variable], bundle: int) -> list[list[Variable]]:
    """The copies that are rounded together: `bundle` bits at a time, and any other by itself."""
    copies = [v for v in variables for _ in range(v.copies)]
    bits = [v for v in copies if v.values[-1] <= 1]
    bundles = [bits[start : start + bundle] for start in range(0, len(bits), bundle)]
    return bundles + [[v] for v in copies if v.values[-1] > 1]
