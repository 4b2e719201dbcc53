"""Stating a problem as a system of independent items, where it is one."""

from math import fsum

from sharpknap.fast.systems import System, cardinality_system, knapsack_system, multi_system
from sharpknap.model.normal import NormalKnapsack, NormalMulti, normal_knapsack, normal_multi
from sharpknap.model.problems import MultiKnapsack, Problem, Table
from sharpknap.model.sources import ProductSource
from sharpknap.oracle.simplify import reduced, within_reach
from sharpknap.oracle.tuning.tilts import tilting


def system_of(problem: Problem) -> tuple[System, NormalKnapsack | NormalMulti] | None:
    """`None` for a table, dependent bits, or a problem that plainly has no solution."""
    if isinstance(problem, Table):
        return None
    if isinstance(problem, MultiKnapsack):
        multi = within_reach(normal_multi(problem))
        return _unless_empty(multi_system(multi, problem.source), multi)
    normal, source = reduced(normal_knapsack(problem)), problem.source
    if normal.capacity < 0 or not (source is None or isinstance(source, ProductSource)):
        return None
    if problem.cardinality is None:
        return _unless_empty(knapsack_system(normal, source), normal)
    if problem.cardinality > problem.n:
        return None
    return cardinality_system(
        normal, problem.cardinality, _shear(normal, problem.cardinality)
    ), normal


def _unless_empty(
    system: System, normal: NormalKnapsack | NormalMulti
) -> tuple[System, NormalKnapsack | NormalMulti] | None:
    """A bit that must be 0 but never is leaves no mass to tilt."""
    return None if any(v.bound == v.zero == 0 for v in system.variables) else (system, normal)


def _shear(normal: NormalKnapsack, r: int) -> int:
    """The shear that makes the sum uncorrelated with the number of ones, under the tilt."""
    largest = max(normal.weights, default=0) or 1
    shear = min(normal.capacity // (r or 1), largest)
    spreads = [mean * (1 - mean) for mean in tilting(cardinality_system(normal, r, shear)).means]
    moment = fsum(v * (a / largest) for v, a in zip(spreads, normal.weights, strict=True))
    return int(2**20 * moment / (fsum(spreads) or 1)) * largest >> 20
