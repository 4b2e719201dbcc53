"""The cost of the plain grids."""

from collections.abc import Sequence

from sharpknap.methods.exact import cost as exact
from sharpknap.methods.sizes import (
    capped_product,
    count_bits,
    mass_bits,
    multiplication_steps,
    state_counts,
)
from sharpknap.model.meter import Cost
from sharpknap.model.normal import NormalKnapsack, NormalMulti
from sharpknap.model.problems import Knapsack, MultiKnapsack
from sharpknap.model.sources import ProductSource


def knapsack(problem: Knapsack, normal: NormalKnapsack, unit: int) -> Cost:
    """Two counts, or four for an equality."""
    cells, masses = max(normal.capacity, 0) // unit, mass_bits(problem.source, problem.n)
    independent = problem.source is None or isinstance(problem.source, ProductSource)
    if problem.cardinality is not None or not independent:
        one = exact.dense(state_counts(problem), cells, masses)
    else:
        items = zip(normal.weights, normal.bounds, strict=True)
        degree = sum(min(a * u // unit + 1, cells) for a, u in items)
        all_bits = sum(u.bit_length() for u in normal.bounds) + masses
        bits = count_bits([a // unit for a in normal.weights], normal.bounds, cells) + masses
        leaves = max(problem.n if problem.bounds else problem.n // 32, 2)
        tree = exact.tree(leaves, degree, cells, all_bits, bits)
        listing = (
            degree
            if problem.bounds
            else min(degree, leaves * cells) * (32 + masses // leaves) // 600
        )
        one = Cost(tree.steps + listing + 10 * problem.n, tree.memory + problem.n * bits // 4)
    return Cost(one.steps * (4 if normal.equality else 2), one.memory)


def multi(problem: MultiKnapsack, rounded: NormalMulti) -> Cost:
    """Two counts of a problem like the rounded one."""
    masses = mass_bits(problem.source, problem.n)
    one = exact.dense(exact.multi_states(rounded), max(rounded.ceilings[-1], 0), masses)
    return Cost(2 * one.steps, 2 * one.memory)


def table(rows: Sequence[int], columns: Sequence[int], unit: int) -> Cost:
    """Multiplying the polynomials of the columns."""
    tuples = capped_product(2 * (r // unit) + 1 for r in rows[:-1]) // 2 + 1
    n, bits = len(columns), (len(rows) - 1) * sum(c.bit_length() for c in columns[:-1])
    size = tuples * bits // 4
    steps = tuples * (3 + n * 2 // 3) + min(n - 2, 3) * multiplication_steps(size)
    return Cost(
        steps + n * (1 << min(len(rows), 80)), tuples * (250 + 24 * n + bits // 2) + 6 * size
    )
