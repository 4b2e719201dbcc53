"""The methods `paper` and `sweep`: the paper's constructions, run within limits."""

from dataclasses import replace

from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer
from sharpknap.model.chance import Sampler
from sharpknap.model.meter import Meter
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem


def count(problem: Problem, request: Request, *, sweep: bool = False) -> Answer:
    """The paper's estimate as the upper bound, and what its analysis proves as the lower."""
    from sharpknap.methods.paper import knapsack, multi, table

    if isinstance(problem, Knapsack):
        return knapsack.count(problem, request, sweep)
    if isinstance(problem, MultiKnapsack):
        return multi.count(problem, request, sweep)
    return table.count(problem, request, sweep)


def sampler(problem: Problem, meter: Meter, *, sweep: bool = False) -> Sampler | None:
    """Theorem 3.5 for every kind of problem; `None` if there is no solution."""
    from sharpknap.methods.paper import knapsack, multi, table

    if isinstance(problem, Knapsack):
        return knapsack.sampler(problem, meter, sweep)
    if isinstance(problem, MultiKnapsack):
        return multi.sampler(problem, meter, sweep)
    return table.sampler(problem, meter, sweep)


def fallback_plans(problem: Problem, request: Request) -> list[Plan[Answer]]:
    """The sweep for one inequality, whose guarantee holds where no grid converges."""
    if not isinstance(problem, Knapsack) or problem.relation == "=":
        return []
    from sharpknap.methods.paper import knapsack

    def run(meter: Meter) -> Answer:
        return knapsack.count(problem, replace(request, meter=meter), sweep=True)

    return [Plan("the sweep", knapsack.sweep_cost(problem, request), run, metered=True)]
