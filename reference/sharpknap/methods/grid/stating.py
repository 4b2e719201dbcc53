"""Stating a problem as a system of independent items, where it is one."""

from dataclasses import replace
from math import fsum

from sharpknap.methods.grid.systems import System, cardinality_system, knapsack_system, multi_system
from sharpknap.methods.grid.tuning.tilts import tilting
from sharpknap.methods.simplify import reduced
from sharpknap.model.normal import NormalKnapsack, NormalMulti, normal_knapsack, normal_multi
from sharpknap.model.problems import MultiKnapsack, Problem, Table
from sharpknap.model.sources import ProductSource


def system_of(problem: Problem) -> tuple[System, NormalKnapsack | NormalMulti] | None:
    """`None` for a table, dependent bits, or a problem that plainly has no solution."""
    if isinstance(problem, Table):
        return None
    if isinstance(problem, MultiKnapsack):
        multi = normal_multi(problem)
        return _usable(multi_system(multi, problem.source), multi)
    normal, source = reduced(normal_knapsack(problem)), problem.source
    if normal.capacity < 0 or not (source is None or isinstance(source, ProductSource)):
        return None
    if problem.cardinality is None:
        return _usable(knapsack_system(normal, source), normal)
    if problem.cardinality > problem.n:
        return None
    shear = _shear(normal, problem.cardinality)
    return _usable(cardinality_system(normal, problem.cardinality, shear), normal)


def _usable(
    system: System, normal: NormalKnapsack | NormalMulti
) -> tuple[System, NormalKnapsack | NormalMulti] | None:
    """Move each capacity to within 1 of its row's sums, which keeps exponents and grids small."""
    if any(v.bound == v.zero == 0 for v in system.variables):
        return None  # a bit that must be 0 but never is leaves no mass to tilt
    capacities = []
    for row, b in enumerate(system.capacities):
        reaches = [v.weights[row] * v.bound for v in system.variables]
        least, most = sum(min(a, 0) for a in reaches), sum(max(a, 0) for a in reaches)
        capacities.append(max(least - 1, min(b, most + (row < system.equalities))))
    return replace(system, capacities=tuple(capacities)), normal


def _shear(normal: NormalKnapsack, r: int) -> int:
    """The shear that makes the sum uncorrelated with the number of ones, under the tilt."""
    largest = max(normal.weights, default=0) or 1
    shear = min(normal.capacity // (r or 1), largest)
    spreads = [mean * (1 - mean) for mean in tilting(cardinality_system(normal, r, shear)).means]
    moment = fsum(v * (a / largest) for v, a in zip(spreads, normal.weights, strict=True))
    return int(2**20 * moment / (fsum(spreads) or 1)) * largest >> 20
