"""Smaller problems with the same solutions, for the methods that need not follow the paper."""

from dataclasses import replace
from math import gcd

from sharpknap.model.normal import NormalKnapsack, NormalMulti
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem


def simplified(problem: Problem) -> Problem:
    """Drop the constraints that every point meets; what is left may be a plain knapsack."""
    if not isinstance(problem, MultiKnapsack):
        return problem
    rows = list(zip(problem.weights, problem.capacities, strict=True))
    binding = [(row, b) for row, b in rows if sum(a for a in row if a > 0) > b] or rows[:1]
    if len(binding) == 1:
        return Knapsack(*binding[0], source=problem.source, name=problem.name)
    weights, capacities = zip(*binding, strict=True)
    return MultiKnapsack(weights, capacities, source=problem.source, name=problem.name)


def reduced(normal: NormalKnapsack) -> NormalKnapsack:
    """Divide out the weights' common factor, and cut what lies beyond the capacity down to size.

    >>> small = reduced(NormalKnapsack((10, 20, 1001), 25, (1, 1, 1), False, (False,) * 3))
    >>> small.weights, small.capacity
    ((1, 2, 3), 2)
    """
    b = normal.capacity
    fitting = [(a, u) for a, u in zip(normal.weights, normal.bounds, strict=True) if a <= b]
    total, unit = sum(a * u for a, u in fitting), gcd(*(a for a, _ in fitting)) or 1
    unreachable = normal.equality and (b > total or b % unit != 0)
    capacity = -1 if b < 0 or unreachable else min(b, total) // unit
    weights = tuple(
        min(a // unit, capacity + 1) if a <= b else capacity + 1 for a in normal.weights
    )
    return replace(normal, weights=weights, capacity=capacity)


def widest_row_last(normal: NormalMulti) -> NormalMulti:
    """A walk packs its last row into one number and lists the others, so the widest goes there."""
    rows = sorted(zip(normal.ceilings, normal.weights, normal.capacities, strict=True))
    _, weights, capacities = zip(*rows, strict=True)
    return NormalMulti(weights, capacities, normal.flipped)
