"""The truth by definition, in Python's own fractions. No counting code of the package runs here."""

import operator
from collections import Counter
from fractions import Fraction
from itertools import product
from math import comb, prod

from sharpknap.model.problems import MultiKnapsack, Table
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.model.sums import Sum

RELATIONS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}
RELATIONS |= {"<": operator.lt, ">": operator.gt}
CONDITIONS = {"exactly": "=", "at_least": ">=", "above": ">", "at_most": "<=", "below": "<"}


def fraction(number):
    if isinstance(number, int):
        return number
    return Fraction(int(number.numerator), int(number.denominator))


def dot(weights, x):
    return sum(fraction(a) * value for a, value in zip(weights, x, strict=True))


def copies(problem):
    """The items of a sum, with each copy listed."""
    return [item for item in problem.items for _ in range(item.copies)]


def meets(problem, total):
    ends = problem.condition.items()
    return all(RELATIONS[CONDITIONS[key]](total, fraction(end)) for key, end in ends)


def choices(problem):
    """For a sum, each way to meet its condition, as a tuple of values, with its mass."""
    listed = [
        zip(map(fraction, item.values), item.masses or [1] * len(item.values), strict=True)
        for item in copies(problem)
    ]
    return [
        (tuple(v for v, _ in picked), prod(fraction(m) for _, m in picked))
        for picked in product(*listed)
        if meets(problem, sum(v for v, _ in picked))
    ]


def is_solution(problem, x):
    if isinstance(problem, Sum):
        listed = all(v in item.values for v, item in zip(x, copies(problem), strict=True))
        return listed and meets(problem, sum(map(fraction, x)))
    if isinstance(problem, Table):
        return (
            all(len(row) == len(problem.columns) and min(row, default=0) >= 0 for row in x)
            and tuple(map(sum, x)) == problem.rows
            and all(sum(row[j] for row in x) == c for j, c in enumerate(problem.columns))
        )
    if isinstance(problem, MultiKnapsack):
        rows = zip(problem.weights, problem.capacities, strict=True)
        return set(x) <= {0, 1} and all(dot(row, x) <= fraction(b) for row, b in rows)
    bounds = problem.bounds or [1] * problem.n
    return (
        all(0 <= value <= u for value, u in zip(x, bounds, strict=True))
        and problem.cardinality in (None, sum(x))
        and RELATIONS[problem.relation](dot(problem.weights, x), fraction(problem.capacity))
    )


def tables(rows, columns):
    if not rows:
        return [] if any(columns) else [()]
    return [
        (first, *rest)
        for first in product(*(range(min(c, rows[0]) + 1) for c in columns))
        if sum(first) == rows[0]
        for rest in tables(rows[1:], [c - x for c, x in zip(columns, first, strict=True)])
    ]


def solutions(problem):
    """Every solution as a tuple; a table as a tuple of rows."""
    if isinstance(problem, Table):
        return tables(problem.rows, problem.columns)
    bounds = getattr(problem, "bounds", None) or [1] * problem.n
    return [x for x in product(*(range(u + 1) for u in bounds)) if is_solution(problem, x)]


def mass(source, x):
    """The probability of the string x."""
    match source:
        case SymmetricSource():
            return fraction(source.p[sum(x)]) / comb(len(x), sum(x))
        case ProductSource():
            ones = source.p
        case MarkovSource():
            after = (source.after_zero, source.after_one)
            ones = [source.first, *(after[bit] for bit in x)][: len(x)]
        case LayeredSource():
            ones, at = [], 0
            for layer, bit in zip(source.layers, x, strict=True):
                ones.append(layer[at].p)
                at = layer[at].one if bit else layer[at].zero
    return prod(fraction(p) if bit else 1 - fraction(p) for p, bit in zip(ones, x, strict=True))


def truth(problem):
    """The count, or the probability under the problem's source."""
    if isinstance(problem, Sum):
        return sum(mass for _, mass in choices(problem))
    source = getattr(problem, "source", None)
    found = solutions(problem)
    return len(found) if source is None else sum(mass(source, x) for x in found)


def truth_by_tabulating(problem):
    """The same for independent items with few distinct sums, by plain dynamic programming."""
    if isinstance(problem, Sum):
        listed = [(i.values, i.masses or [1] * len(i.values)) for i in copies(problem)]
        items = [[((fraction(v),), fraction(m)) for v, m in zip(*i, strict=True)] for i in listed]
    else:
        one_row = not isinstance(problem, MultiKnapsack)
        rows = [problem.weights] if one_row else list(problem.weights)
        rows += [[1] * problem.n] * (one_row and problem.cardinality is not None)
        bounds = getattr(problem, "bounds", None) or [1] * problem.n
        chances = map(fraction, problem.source.p) if problem.source else None
        masses = [(1 - p, p) for p in chances] if chances else [[1] * (u + 1) for u in bounds]
        items = [
            [(tuple(fraction(row[i]) * x for row in rows), m) for x, m in enumerate(listed)]
            for i, listed in enumerate(masses)
        ]
    reached = {(0,) * (1 if isinstance(problem, Sum) else len(rows)): 1}
    for item in items:
        before, reached = reached, Counter()
        for (sums, so_far), (adds, m) in product(before.items(), item):
            reached[tuple(map(operator.add, sums, adds))] += so_far * m
    return sum(m for sums, m in reached.items() if _accepts(problem, sums))


def _accepts(problem, sums):
    if isinstance(problem, Sum):
        return meets(problem, sums[0])
    if isinstance(problem, MultiKnapsack):
        return all(map(operator.le, sums, map(fraction, problem.capacities)))
    fits = RELATIONS[problem.relation](sums[0], fraction(problem.capacity))
    return fits and problem.cardinality in (None, sums[-1])
