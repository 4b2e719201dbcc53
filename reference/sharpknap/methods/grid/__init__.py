"""The method `grid`: the tilted grid where it applies, and the plain grid for everything."""

from functools import partial

from sharpknap.methods.grid.plain import plain_grid
from sharpknap.methods.grid.refinement import refine
from sharpknap.methods.grid.tilted import tilted_grids
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer
from sharpknap.model.problems import Problem


def count(problem: Problem, request: Request) -> Answer:
    """The interval from the cheaper grid that converges."""
    return first_to_finish(
        plans(problem, request), request.meter, "use a larger --eps, or --method auto"
    )


def plans(problem: Problem, request: Request) -> list[Plan[Answer]]:
    """The grids that apply, cheapest first. One that cannot finish still leaves an interval."""
    grids = [plain_grid(problem, request), *tilted_grids(problem, request)]
    found = [
        Plan(grid.name, grid.cost(grid.guess), partial(refine, grid, request.eps), pessimistic=True)
        for grid in grids
    ]
    return sorted(found, key=lambda plan: plan.cost)
