"""The plain grid: count the problem with its weights rounded down, and with them rounded up.

The first has every true solution and the second has only true ones, whatever the unit. With the
unit 1 they are the same.
"""

from collections.abc import Sequence
from dataclasses import replace

from sharpknap.methods.exact import walks
from sharpknap.methods.exact.dense import count_dense
from sharpknap.methods.exact.items import denominator_of, factor_of, grouped, items_of
from sharpknap.methods.exact.packed import Polynomial, count_packed, mass_of_product
from sharpknap.methods.grid.cells import runs
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter
from sharpknap.model.normal import NormalKnapsack, NormalMulti
from sharpknap.model.problems import Knapsack
from sharpknap.model.sources import ProductSource


def rounded_row(weights: Sequence[int], unit: int, *, up: bool) -> tuple[int, ...]:
    """Weights in whole units. The capacity is rounded down either way, as sums are then whole.

    >>> rounded_row([10, 14], 5, up=False), rounded_row([10, 14], 5, up=True)
    ((2, 2), (2, 3))
    """
    return tuple((a + up * (unit - 1)) // unit for a in weights)


def knapsack_bounds(
    problem: Knapsack, normal: NormalKnapsack, unit: int, meter: Meter
) -> tuple[mpq, mpq]:
    """A lower and an upper bound. An equality is the difference of two inequalities."""

    def bounds_at(capacity: int) -> list[mpq]:
        limited = replace(normal, capacity=capacity)
        return [_rounded_count(problem, limited, unit, up, meter) for up in (True, False)]

    lower, upper = bounds_at(normal.capacity)
    if not normal.equality:
        return lower, upper
    lower_before, upper_before = bounds_at(normal.capacity - 1)
    return lower - upper_before, upper - lower_before


def multi_bounds(
    normal: NormalMulti, source: ProductSource | None, units: Sequence[int], meter: Meter
) -> tuple[mpq, mpq]:
    """A lower and an upper bound, with a unit for each row."""
    lower, upper = (
        count_dense(walks.multi_walk(rounded_multi(normal, units, up=up), source), meter)
        for up in (True, False)
    )
    return lower, upper


def rounded_multi(normal: NormalMulti, units: Sequence[int], *, up: bool) -> NormalMulti:
    """The problem in whole units."""
    rows = list(zipped(normal.weights, normal.capacities, units))
    return NormalMulti(
        tuple(rounded_row(weights, unit, up=up) for weights, _, unit in rows),
        tuple(capacity // unit for _, capacity, unit in rows),
        normal.flipped,
    )


def cell_counts(weight: int, bound: int, unit: int, cells: int, *, up: bool) -> Polynomial:
    """How many values of an integer item weigh 0, 1, ..., `cells` units once rounded.

    The product weight * x is rounded, not the weight, so the error does not grow with the bound.
    """
    counts: Polynomial = []
    for cell, first, last in runs(weight, bound, unit, up * (unit - 1)):
        if cell > cells:
            break
        counts += [*[mpz(0)] * (cell - len(counts)), mpz(last - first + 1)]
    return counts


def _rounded_count(
    problem: Knapsack, normal: NormalKnapsack, unit: int, up: bool, meter: Meter
) -> mpq:
    """The rounded problem as an inequality, whatever its relation."""
    cells, source = normal.capacity // unit, problem.source
    if cells < 0:
        return mpq(0)
    if problem.bounds is not None:
        items = zipped(normal.weights, normal.bounds)
        polynomials = [cell_counts(a, u, unit, cells, up=up) for a, u in items]
        return mpq(mass_of_product(polynomials, cells, False, meter))
    weights = rounded_row(normal.weights, unit, up=up)
    rounded = replace(normal, weights=weights, capacity=cells, equality=False)
    if problem.cardinality is not None:
        return count_dense(walks.cardinality_walk(rounded, problem.cardinality), meter)
    if source is None or isinstance(source, ProductSource):
        factors = [factor_of(*group, cells) for group in grouped(items_of(rounded, source))]
        return mpq(count_packed(factors, cells, False, meter), denominator_of(source))
    return count_dense(walks.source_walk(rounded, source), meter)
