"""Collecting the methods' plans, and running the cheapest."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from sharpknap.methods import FOLDERS, Door, Planner, door
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.methods.request import Request
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND, Cost

T = TypeVar("T")

AUTO = [method for method in FOLDERS if method != "paper"]
"""The sweep builds the same programs as `paper`, faster."""
_NEGLIGIBLE = STEPS_PER_SECOND // 4
"""A plan this cheap is taken without looking further."""
_EXACT_PREMIUM = 3
"""An exact count is preferred to an interval that is at most this many times cheaper."""


def cheapest(question: Callable[[Door], Planner[T]], forms: Forms, request: Request) -> T:
    """Try the plans in order of estimated cost, until one finishes."""
    meter, auto = request.meter, request.method == "auto"
    ranked: list[tuple[int, Plan[T]]] = []
    for method in AUTO if auto else [request.method]:
        planning = Cost(door(method).planning * forms.size)
        meter.spend(planning, "planning")
        premium = _EXACT_PREMIUM if method == "exact" else 1
        ranked += [(p.cost.steps // premium, p) for p in question(door(method))(forms, request)]
        ranked.sort(key=lambda pair: pair[0])
        if auto and ranked and ranked[0][1].cost.steps <= _NEGLIGIBLE:
            with suppress(LimitError):
                return ranked[0][1].execute(meter)
    if not ranked:
        raise LimitError(f"the method {request.method} does not cover this; use --method auto")
    advice = door(request.method).advice if not auto else "use a larger --eps"
    return first_to_finish([plan for _, plan in ranked], meter, advice)
