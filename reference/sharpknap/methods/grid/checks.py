"""The inequalities behind the grids, as checks. docs/grids.md states them under the same names."""

from collections.abc import Sequence
from itertools import product
from math import prod
from operator import le, mul

from sharpknap.methods.grid.cells import Point
from sharpknap.methods.grid.exponential import exp_above
from sharpknap.methods.grid.systems import System
from sharpknap.methods.grid.tilted_bounds import Terms, TiltedGrid
from sharpknap.model.checks import violation
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped


def check_sandwich(
    weights: Sequence[int], unit: int, down: Sequence[int], up: Sequence[int]
) -> None:
    """grid-rounding: each weight lies between its two roundings."""
    for item, (a, below, above) in enumerate(zipped(weights, down, up)):
        if not unit * below <= a <= unit * above:
            where = {"item": item, "weight": a, "unit": unit}
            raise violation("grid-rounding", "down <= weight <= up", **where, down=below, up=above)


def check_enclosure(lower: mpq, upper: mpq, truth: mpq) -> None:
    """grid-enclosure: the bounds hold the exact value."""
    if not lower <= truth <= upper:
        claim = "lower <= truth <= upper"
        raise violation("grid-enclosure", claim, lower=lower, truth=truth, upper=upper)


def check_mass(grid: TiltedGrid) -> None:
    """tilt-mass: the chances in each half, added up cell by cell, give a total of at most 1."""
    arithmetic = grid.arithmetic
    for half, law in enumerate(grid.halves):
        total = sum(sum(arithmetic.chances(line)) for line in law.lines.values())
        if total > arithmetic.whole or total != arithmetic.total(law):
            chance = mpq(total, arithmetic.whole)
            raise violation("tilt-mass", "that chances sum to at most 1", half=half, total=chance)


def check_terms(grid: TiltedGrid, inner: Point, outer: Point, terms: Terms) -> None:
    """tilt-terms: each term bounds the points that it stands for; for few points.

    The points up to a threshold weigh what `inner` and `outer` say, those up to the inner one that
    are no solution weigh no more than its tail, and likewise the solutions beyond the outer one.
    """
    system, tilts = grid.system, grid.parameters.tilts
    inner_sum = inner_misses = outer_sum = outer_misses = mpq(0)
    for values in product(*(range(variable.bound + 1) for variable in system.variables)):
        cell, solution = _cell_of(grid, values), system.is_met(values)
        mass = mpq(_mass(system, values), system.denominator)
        if _up_to(system, cell, inner):
            inner_sum += mass
            inner_misses += mass * (not solution)
        if _up_to(system, cell, outer):
            outer_sum += mass
        else:
            outer_misses += mass * solution
    inner_scale_above = (
        grid.normaliser / system.denominator * exp_above(sum(map(mul, tilts, inner)))
    )
    _require("inner", terms.inner_scale * terms.inner, inner_sum)
    _require("outer", outer_sum, terms.outer_scale * (terms.outer + terms.lost))
    _require("inner tail", inner_misses, inner_scale_above * terms.inner_tail)
    if terms.outer_tail is not None:
        _require("outer tail", outer_misses, terms.outer_scale * terms.outer_tail)


def _require(term: str, smaller: mpq, larger: mpq) -> None:
    if smaller > larger:
        raise violation(
            "tilt-terms", "smaller <= larger", term=term, smaller=smaller, larger=larger
        )


def _cell_of(grid: TiltedGrid, values: Sequence[int]) -> list[int]:
    """W: each integer, and each bundle of bits, is rounded to the nearest cell."""
    pairs, size = list(zipped(grid.system.variables, values)), grid.parameters.bundle
    bits = [pair for pair in pairs if pair[0].bound <= 1]
    parts = [bits[start : start + size] for start in range(0, len(bits), size)]
    parts += [[pair] for pair in pairs if pair[0].bound > 1]
    return [
        sum((sum(v.weights[row] * x for v, x in part) + unit // 2) // unit for part in parts)
        for row, unit in enumerate(grid.parameters.units)
    ]


def _mass(system: System, values: Sequence[int]) -> int:
    return prod(v.one if x else v.zero for v, x in zipped(system.variables, values))


def _up_to(system: System, cell: Sequence[int], threshold: Point) -> bool:
    equal = tuple(cell[: system.equalities]) == threshold[: system.equalities]
    return equal and all(map(le, cell, threshold))
