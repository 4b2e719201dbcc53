"""The inequalities behind the grids, as checks. docs/grids.md states them under the same names."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import prod
from operator import le, mul

from sharpknap.methods.exact.checks import against_a_recount
from sharpknap.methods.exact.restating import denominator, outcomes
from sharpknap.methods.grid.cells import Point, parts
from sharpknap.methods.grid.exponential import exp_above
from sharpknap.methods.grid.tilted_bounds import Terms, TiltedGrid
from sharpknap.model.answers import Answer
from sharpknap.model.checks import skipped, violation
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import STEPS_PER_SECOND, Meter
from sharpknap.model.problems import Problem
from sharpknap.model.system import System

_RECOUNT_STEPS = 2 * STEPS_PER_SECOND


def checked(answer: Answer, problem: Problem, meter: Meter) -> Answer:
    """grid-enclosure: only an exact count from the stated problem establishes the bounds."""
    report = against_a_recount("grid-enclosure", answer, problem, meter.share(_RECOUNT_STEPS))
    lemmas = (*answer.lemmas, report or skipped("grid-enclosure", "no exact count is cheap"))
    trusted = () if report else ("the restated problem", "the grid's arithmetic")
    return replace(answer, lemmas=lemmas, trusted=trusted)


def check_sandwich(system: System, units: Sequence[int], down: System, up: System) -> None:
    """grid-rounding: in each row, an item's largest term lies between its two roundings."""
    for item, variables in enumerate(zipped(down.variables, system.variables, up.variables)):
        for row, unit in enumerate(units):
            below, term, above = (v.weights[row] * v.values[-1] for v in variables)
            if not unit * below <= term <= unit * above:
                where = {"item": item, "term": term, "unit": unit, "down": below, "up": above}
                raise violation("grid-rounding", "down <= term <= up", **where)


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
    system, (units, tilts) = grid.system, (grid.parameters.units, grid.parameters.tilts)
    together, scale = parts(system.variables, grid.parameters.bundle), denominator(system.variables)
    inner_sum = inner_misses = outer_sum = outer_misses = mpq(0)
    for point in product(*(product(*map(outcomes, part)) for part in together)):
        terms_by_row = [
            [
                sum(v.weights[row] * y for v, (y, _) in zipped(*pair))
                for pair in zipped(together, point)
            ]
            for row in range(len(units))
        ]
        cell = [sum((s + g // 2) // g for s in sums) for sums, g in zipped(terms_by_row, units)]
        solution = _up_to(grid, list(map(sum, terms_by_row)), [row.high for row in system.rows])
        mass = mpq(prod(mass for part in point for _, mass in part), scale)
        if _up_to(grid, cell, inner):
            inner_sum += mass
            inner_misses += mass * (not solution)
        if _up_to(grid, cell, outer):
            outer_sum += mass
        else:
            outer_misses += mass * solution
    inner_scale_above = grid.normaliser * exp_above(sum(map(mul, tilts, inner)))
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


def _up_to(grid: TiltedGrid, cell: Sequence[int], threshold: Sequence[int]) -> bool:
    return all(map(le, cell, threshold)) and (0 in grid.inequalities or cell[0] == threshold[0])
