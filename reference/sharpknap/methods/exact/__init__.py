"""The method `exact`: counters, laws, marginals and a sampler, all without rounding."""

from dataclasses import replace
from functools import partial

from sharpknap.methods import Door
from sharpknap.methods.exact import cost
from sharpknap.methods.exact.checks import checked
from sharpknap.methods.exact.counters import Value, counters_of, followed
from sharpknap.methods.exact.laws import laws, marginals
from sharpknap.methods.exact.restating import reduced, system_of
from sharpknap.methods.exact.sampling import solution, walk_sampler
from sharpknap.methods.exact.walks import walk_of
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, enclosure
from sharpknap.model.chance import Sampler, restored
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Problem, Table


def counters(problem: Problem) -> list[Plan[Value]]:
    """The counters that apply, cheapest first, giving bare values. No two run one algorithm."""
    return counters_of(Forms(problem))


def plans(forms: Forms, request: Request) -> list[Plan[Answer]]:
    """The same counters, giving answers."""
    found = [] if request.certify else counters_of(forms)

    def answer(name: str, value: Value, meter: Meter) -> Answer:
        result = enclosure(forms.problem, value, value, "exact", name)
        others = [other for other in found if other.name != name]
        return checked(result, forms.problem, others, meter) if request.check else result

    return [
        replace(followed(c, partial(answer, c.name)), name=f"the exact count by {c.name}")
        for c in found
    ]


def samplers(forms: Forms, request: Request) -> list[Plan[Sampler | None]]:
    """Sampling from a table of completions."""

    def by_tabulating(meter: Meter) -> Sampler | None:
        meter.spend(Cost(4 * forms.size), "exact sampling")
        if (system := reduced(system_of(forms))) is None:
            return None
        meter.spend(cost.listing(system, forms.problem), "exact sampling")
        walk = walk_of(system, forms)
        return restored(
            walk_sampler(walk, meter),
            lambda values: solution(forms.problem, system, zipped(walk.items, values)),
        )

    tabulating = Plan("sampling", Cost(0), by_tabulating, metered=True)
    return [] if isinstance(forms.problem, Table) else [tabulating]


_ADVICE = "set --eps above 0 and use --method auto for an interval"
DOOR = Door(plans, 5, _ADVICE, samplers, laws, marginals)
