"""The method `grid`: the tilted grid where it applies, and the plain grid for everything."""

from functools import partial

from sharpknap.methods import Door
from sharpknap.methods.forms import Forms
from sharpknap.methods.grid.plain import plain_grid
from sharpknap.methods.grid.refinement import refine
from sharpknap.methods.grid.samplers import samplers
from sharpknap.methods.grid.tilted import tilted_grids
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer
from sharpknap.model.problems import Knapsack


def plans(forms: Forms, request: Request) -> list[Plan[Answer]]:
    """The grids that apply, cheapest first. One that cannot finish still leaves an interval."""
    problem = forms.problem
    needs_every_cell = request.eps == 0 or (
        isinstance(problem, Knapsack) and problem.relation == "="
    )
    if request.certify or (needs_every_cell and request.method == "auto"):
        return []
    grids = [plain_grid(problem, request), *tilted_grids(problem, request)]
    found = [
        Plan(grid.name, grid.cost(grid.guess), partial(refine, grid, request.eps), pessimistic=True)
        for grid in grids
    ]
    return sorted(found, key=lambda plan: plan.cost)


DOOR = Door(plans, 40, "use a larger --eps, or --method auto", samplers)
