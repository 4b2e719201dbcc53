"""The methods `paper` and `sweep`: the paper's constructions, run within limits."""

from dataclasses import replace
from functools import partial

from sharpknap.methods import Door
from sharpknap.methods.forms import Forms
from sharpknap.methods.paper import certificate, knapsack, multi, table
from sharpknap.methods.paper.knapsack import Rounding
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer
from sharpknap.model.chance import Sampler
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Knapsack, MultiKnapsack
from sharpknap.model.sums import Sum

__all__ = ["DOOR", "Rounding", "rounded_program"]

_COARSE_EPS = mpq(3)
"""A far narrower program than Theorem 3.5 asks for, of which one draw in four still succeeds."""


def plans(forms: Forms, request: Request) -> list[Plan[Answer]]:
    """The paper's estimate as the upper bound, and what its analysis proves as the lower.

    To `auto` it offers the sweep for one inequality, whose guarantee holds where all else fails.
    """
    problem, sweep = forms.problem, request.method != "paper"
    if isinstance(problem, Sum):
        return []
    if request.certify and not certificate.covers(problem):
        return []

    def run(meter: Meter) -> Answer:
        asked = replace(request, meter=meter)
        if isinstance(problem, Knapsack):
            return (certificate.count if request.certify else knapsack.count)(problem, asked, sweep)
        if isinstance(problem, MultiKnapsack):
            return multi.count(problem, asked, sweep)
        return table.count(problem, asked, sweep)

    if request.method != "auto":
        return [Plan(f"the method {request.method}", Cost(0), run, metered=True)]
    if not isinstance(problem, Knapsack) or problem.relation == "=":
        return []
    if request.eps == 0 and not request.certify:
        return []
    return [Plan("the sweep", knapsack.sweep_cost(problem, request), run, metered=True)]


def samplers(forms: Forms, request: Request) -> list[Plan[Sampler | None]]:
    """Theorem 3.5 for every kind of problem."""
    problem, sweep = forms.problem, request.method != "paper"
    if isinstance(problem, Sum):
        return []
    if isinstance(problem, Knapsack):
        way = partial(knapsack.sampler, problem, sweep=sweep)
        if request.method == "auto":
            way = partial(way, eps=_COARSE_EPS)
    elif isinstance(problem, MultiKnapsack):
        way = partial(multi.sampler, problem, sweep=sweep)
    else:
        way = partial(table.sampler, problem, sweep=request.method == "sweep")
    return [Plan("sampling", Cost(0), way, metered=True)]


def rounded_program(forms: Forms, request: Request) -> tuple[Rounding, Answer]:
    """M^0 of one inequality with all its layers, and the answer that it gives."""
    if not isinstance(forms.problem, Knapsack):
        raise TypeError("not a knapsack")
    rounding = knapsack.build(forms.problem, request, sweep=True)
    return rounding, knapsack.answer_from(forms.problem, rounding, request, sweep=True)


DOOR = Door(plans, 15, "", samplers)
