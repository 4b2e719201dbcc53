"""The tilted grid, for inequalities on independent items."""

from dataclasses import replace

from sharpknap.methods.grid import checks
from sharpknap.methods.grid.cells import Point
from sharpknap.methods.grid.refinement import Grid, log_ratio
from sharpknap.methods.grid.second_opinion import enclosure_report
from sharpknap.methods.grid.stating import system_of
from sharpknap.methods.grid.tilted_bounds import Terms, TiltedGrid
from sharpknap.methods.grid.tuning.lattice import lattice_unit
from sharpknap.methods.grid.tuning.tilted import TiltedTuner
from sharpknap.methods.request import Request
from sharpknap.methods.sizes import capped_product
from sharpknap.model.answers import Answer, LemmaReport, enclosure
from sharpknap.model.checks import outcome, skipped
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Meter
from sharpknap.model.numbers import product
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem

_MOST_ROWS = 4
_LEAST_EPS = mpq(1, 10**12)
"""Below this, the precision of the exponentials would limit the bounds."""
_MOST_POINTS_CHECKED = 4096


def tilted_grids(problem: Problem, request: Request) -> list[Grid]:
    """The grid where it applies, and one on the lattice of the weights if they have one."""
    if (
        request.eps < _LEAST_EPS
        or (isinstance(problem, Knapsack) and problem.relation == "=")
        or (isinstance(problem, MultiKnapsack) and len(problem.weights) > _MOST_ROWS)
        or (stated := system_of(problem)) is None
    ):
        return []
    system, error = stated[0], min(log_ratio(1 + request.eps), mpq(4))
    tuner = TiltedTuner(system, int(error * 2**60) / 2**60)
    grids = [_grid(problem, tuner, int(1000 / error) + 1, request.check)]
    if len(system.capacities) == 1 and all(v.bound <= 1 for v in system.variables):
        weights = [v.weights[0] for v in system.variables if v.bound]
        if (unit := lattice_unit(weights, system.capacities[0])) is not None:
            grids.append(_grid(problem, tuner.on_lattice(unit), 1, request.check))
    return grids


def _grid(problem: Problem, tuner: TiltedTuner, guess: int, check: bool) -> Grid:
    system = tuner.system

    def answer(fineness: int, meter: Meter) -> Answer:
        grid = TiltedGrid(system, tuner.parameters(fineness), meter)
        inner, outer = grid.thresholds()
        terms = grid.terms(inner, outer)
        everything = product(v.zero + v.one * v.bound for v in system.variables)
        upper = mpq(everything, system.denominator)
        upper = upper if terms.upper is None else min(upper, terms.upper)
        result = enclosure(problem, terms.lower, upper, "grid", "tilted")
        if not check:
            return result
        reports = (*_reports(grid, inner, outer, terms), enclosure_report(problem, result))
        return replace(result, lemmas=reports)

    return Grid(
        "the tilted grid",
        guess,
        tuner.cost,
        answer,
        lambda fineness: tuner.units(fineness) == tuner.units(fineness << 64),
    )


def _reports(grid: TiltedGrid, inner: Point, outer: Point, terms: Terms) -> list[LemmaReport]:
    mass = outcome("tilt-mass", "the chances sum to at most 1", lambda: checks.check_mass(grid))
    if capped_product(v.bound + 1 for v in grid.system.variables) > _MOST_POINTS_CHECKED:
        return [mass, skipped("tilt-terms", "too many points to list")]
    how = "each sum and each tail bounds the points that it stands for"
    return [mass, outcome("tilt-terms", how, lambda: checks.check_terms(grid, inner, outer, terms))]
