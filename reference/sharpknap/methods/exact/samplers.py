"""Sampling from a table of completions."""

from functools import partial

from sharpknap.methods.exact import walks
from sharpknap.methods.exact.items import denominator_of, items_of, values_of
from sharpknap.methods.exact.sampling import walk_sampler
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.methods.simplify import reduced
from sharpknap.model.chance import Sampler, restored
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.normal import normal_knapsack, normal_multi
from sharpknap.model.problems import Knapsack, MultiKnapsack, Table
from sharpknap.model.sources import ProductSource


def samplers(forms: Forms, request: Request) -> list[Plan[Sampler | None]]:
    """The samplers that apply."""
    if isinstance(forms.problem, Table):
        return []
    return [Plan("sampling", Cost(0), partial(_by_tabulating, forms.problem), metered=True)]


def _by_tabulating(problem: Knapsack | MultiKnapsack, meter: Meter) -> Sampler | None:
    if isinstance(problem, MultiKnapsack):
        multi = normal_multi(problem)
        return restored(walk_sampler(walks.multi_walk(multi, problem.source), meter), multi.restore)
    normal, source = reduced(normal_knapsack(problem)), problem.source
    if normal.capacity < 0:
        return None
    if problem.cardinality is not None:
        walk = walks.cardinality_walk(normal, problem.cardinality)
    elif source is None or isinstance(source, ProductSource):
        items = items_of(normal, source)
        values = sum(min(u, normal.capacity // a) if a else u for a, u, _, _ in items)
        meter.spend(Cost(values, 200 * values), "exact sampling")
        factors = [values_of(item, normal.capacity) for item in items]
        walk = walks.factor_walk(factors, normal, denominator_of(source))
    else:
        walk = walks.source_walk(normal, source)
    return restored(walk_sampler(walk, meter), normal.restore)
