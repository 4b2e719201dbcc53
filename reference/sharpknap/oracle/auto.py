"""The method `auto`: the cheapest plan by estimate, with the others behind it."""

from contextlib import suppress
from dataclasses import replace

from sharpknap.methods import exact as by_exact
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.methods.request import Request
from sharpknap.methods.simplify import simplified
from sharpknap.model.answers import Answer
from sharpknap.model.errors import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND
from sharpknap.model.problems import Knapsack, Problem

_NEGLIGIBLE = STEPS_PER_SECOND // 4
"""An exact count this cheap is taken without looking further."""
_EXACT_PREMIUM = 3
"""An exact count is preferred to an interval that is at most this many times cheaper."""
_CHECK_SHARE = 10
"""With `check`, the paper's own method may use this fraction of the work limit."""


def count(problem: Problem, request: Request) -> Answer:
    """Try the plans in order of estimated cost until one proves the bound."""
    if request.check:
        from sharpknap.methods import paper as by_paper

        with suppress(LimitError):  # most lemmas speak of the paper's construction, so run that
            meter = request.meter.share(request.meter.steps // _CHECK_SHARE)
            return by_paper.count(problem, replace(request, meter=meter))
    problem = simplified(problem)
    exact = by_exact.plans(problem, request.check)
    if exact[0].cost.steps <= _NEGLIGIBLE:
        with suppress(LimitError):
            return exact[0].execute(request.meter)
    if isinstance(problem, Knapsack) and problem.relation == "=":
        return first_to_finish(exact, request.meter, "an equality needs few or small weights")
    if request.eps == 0:
        return first_to_finish(exact, request.meter, "set --eps above 0 for an interval")
    ranked = [(plan.cost.steps // _EXACT_PREMIUM, plan) for plan in exact]
    ranked += [(plan.cost.steps, plan) for plan in _approximations(problem, request)]
    plans = [plan for _, plan in sorted(ranked, key=lambda pair: pair[0])]
    return first_to_finish(plans, request.meter, "use a larger --eps")


def _approximations(problem: Problem, request: Request) -> list[Plan[Answer]]:
    from sharpknap.methods import grid as by_grid
    from sharpknap.methods import paper as by_paper

    return [*by_grid.plans(problem, request), *by_paper.fallback_plans(problem, request)]
