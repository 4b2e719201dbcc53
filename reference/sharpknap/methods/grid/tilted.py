"""The tilted grid, for inequalities on independent items."""

from dataclasses import replace

from sharpknap.methods.exact.restating import reduced
from sharpknap.methods.forms import Forms
from sharpknap.methods.grid import checks
from sharpknap.methods.grid.cells import Point
from sharpknap.methods.grid.refinement import Grid, log_ratio
from sharpknap.methods.grid.tilted_bounds import Terms, TiltedGrid
from sharpknap.methods.grid.tuning.lattice import lattice_unit
from sharpknap.methods.grid.tuning.tilted import TiltedTuner
from sharpknap.methods.grid.tuning.tilts import conditioned
from sharpknap.methods.request import Request
from sharpknap.methods.sizes import capped_product
from sharpknap.model.answers import Answer, LemmaReport, enclosure
from sharpknap.model.checks import attempt, outcome, skipped
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import MAX_ITEMS
from sharpknap.model.meter import Meter
from sharpknap.model.problems import Problem

_NAME = "the tilted grid"
_MOST_ROWS = 4
_LEAST_EPS = mpq(1, 10**12)
"""Below this, the precision of the exponentials would limit the bounds."""
_MOST_POINTS_CHECKED = 4096


def tilted_grids(forms: Forms, request: Request) -> list[Grid]:
    """The grid where it applies, and one on the lattice of the weights if they have one."""
    small = forms.system and reduced(forms.system)
    if (
        small is None
        or small.rows[-1].low is not None
        or len(small.rows) > _MOST_ROWS
        or sum(v.copies for v in small.variables) > MAX_ITEMS
        or request.eps < _LEAST_EPS
    ):
        return []
    system, error = conditioned(small), min(log_ratio(1 + request.eps), mpq(4))
    tuner = TiltedTuner(system, int(error * 2**60) / 2**60)
    grids = [_grid(forms.problem, tuner, int(1000 / error) + 1, request.check)]
    if len(system.rows) == 1 and all(v.values[-1] <= 1 for v in system.variables):
        weights = [v.weights[0] for v in system.variables if v.values[-1]]
        if (unit := lattice_unit(weights, system.rows[0].high)) is not None:
            grids.append(_grid(forms.problem, tuner.on_lattice(unit), 1, request.check))
    return grids


def _grid(problem: Problem, tuner: TiltedTuner, guess: int, check: bool) -> Grid:
    def answer(fineness: int, meter: Meter) -> Answer:
        meter.spend(tuner.cost(fineness), _NAME)
        grid = TiltedGrid(tuner.system, tuner.parameters(fineness), meter)
        inner, outer = grid.thresholds()
        terms = grid.terms(inner, outer)
        result = enclosure(problem, *grid.bounds(terms), "grid", "tilted")
        return replace(result, lemmas=_reports(grid, inner, outer, terms)) if check else result

    return Grid(_NAME, guess, tuner.cost, answer, lambda f: tuner.units(f) == tuner.units(f << 64))


def _reports(grid: TiltedGrid, inner: Point, outer: Point, terms: Terms) -> tuple[LemmaReport, ...]:
    mass = outcome("tilt-mass", "the chances sum to at most 1", lambda: checks.check_mass(grid))
    sizes = (v.size for v in grid.system.variables for _ in range(v.copies))
    if capped_product(sizes) > _MOST_POINTS_CHECKED:
        return mass, skipped("tilt-terms", "too many points to list")
    how = "each sum and each tail bounds the points that it stands for, in the restated problem"
    return mass, attempt("tilt-terms", how, lambda: checks.check_terms(grid, inner, outer, terms))
