"""The method `grid`: the tilted grid where it applies, and the plain grid for everything."""

from functools import partial

from sharpknap.model.answers import Answer
from sharpknap.model.problems import Problem
from sharpknap.oracle.by_grid.plain import plain_grid
from sharpknap.oracle.by_grid.refinement import refine
from sharpknap.oracle.by_grid.tilted import tilted_grids
from sharpknap.oracle.plans import Plan, first_to_finish
from sharpknap.oracle.request import Request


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
