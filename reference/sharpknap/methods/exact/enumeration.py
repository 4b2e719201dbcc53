"""Counting by definition: try every point of the problem as it was stated."""

import operator
from collections.abc import Sequence
from itertools import product
from math import prod

from sharpknap.model.gmp import bincoef, mpq
from sharpknap.model.problems import Knapsack, MultiKnapsack
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, Source
from sharpknap.model.sums import Sum

_RELATIONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_ENDS = {"exactly": "=", "at_least": ">=", "above": ">", "at_most": "<=", "below": "<"}


def count_by_enumeration(problem: Knapsack | MultiKnapsack | Sum) -> mpq:
    """The mass of the solutions.

    >>> count_by_enumeration(Knapsack([3, 5, 7], 10))
    mpq(6,1)
    """
    if isinstance(problem, Sum):
        return _mass_of_sum(problem)
    bounds = problem.bounds if isinstance(problem, Knapsack) else None
    points = product(*(range(u + 1) for u in bounds or [1] * problem.n))
    return sum((_mass(problem.source, x) for x in points if _is_solution(problem, x)), mpq(0))


def _mass_of_sum(problem: Sum) -> mpq:
    copies = [item for item in problem.items for _ in range(item.copies)]
    values = product(*(item.values for item in copies))
    masses = product(*(item.masses or [mpq(1)] * len(item.values) for item in copies))
    ends, found = problem.condition.items(), mpq(0)
    for total, factors in zip(map(sum, values), masses, strict=True):
        if all(_RELATIONS[_ENDS[key]](total, end) for key, end in ends):
            found += prod(factors)
    return found


def _is_solution(problem: Knapsack | MultiKnapsack, x: Sequence[int]) -> bool:
    if isinstance(problem, MultiKnapsack):
        sums = (sum(map(operator.mul, row, x)) for row in problem.weights)
        return all(map(operator.le, sums, problem.capacities))
    total = sum(map(operator.mul, problem.weights, x))
    holds = _RELATIONS[problem.relation](total, problem.capacity)
    return bool(holds) and problem.cardinality in (None, sum(x))


def _mass(source: Source | None, x: Sequence[int]) -> mpq:
    mass, state = mpq(1), 0
    for i, bit in enumerate(x):
        if isinstance(source, ProductSource):
            p = source.p[i]
        elif isinstance(source, MarkovSource):
            p = (source.after_zero, source.after_one)[x[i - 1]] if i else source.first
        elif isinstance(source, LayeredSource):
            p, zero, one = source.layers[i][state]
            state = one if bit else zero
        else:
            return mass if source is None else source.p[sum(x)] / bincoef(len(x), sum(x))
        mass *= p if bit else 1 - p
    return mass
