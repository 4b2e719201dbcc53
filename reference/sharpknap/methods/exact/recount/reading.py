"""A problem as it was stated, read one item at a time."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from sharpknap.model.gmp import bincoef
from sharpknap.model.numbers import Exact
from sharpknap.model.problems import Knapsack, MultiKnapsack
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.model.sums import Sum

Options: TypeAlias = Sequence[tuple[int, Exact, Any]]
"""The index of a value that an item may take, its mass, and the state that follows."""

_KEYS = {"<=": "at_most", "<": "below", ">=": "at_least", ">": "above", "=": "exactly"}


class Reading(NamedTuple):
    """Item i adds one of `amounts[i]` to a sum. The state starts as 0, and ends with a `worth`."""

    amounts: Sequence[Sequence[Exact]]
    condition: Mapping[str, Exact]
    options: Callable[[int, Any], Options]
    worth: Callable[[Any], Exact] = lambda _: 1


def read(problem: Knapsack | MultiKnapsack | Sum) -> Reading:
    """Only the stated numbers are used."""
    if isinstance(problem, Sum):
        return _sum(problem)
    return _knapsack(problem) if isinstance(problem, Knapsack) else _several(problem)


def _sum(problem: Sum) -> Reading:
    items = [item for item in problem.items for _ in range(item.copies)]

    def options(i: int, _: int) -> Options:
        masses: Sequence[Exact] = items[i].masses or [1] * len(items[i].values)
        return [(k, mass, 0) for k, mass in enumerate(masses)]

    return Reading([item.values for item in items], problem.condition, options)


def _knapsack(problem: Knapsack) -> Reading:
    source, n, r = problem.source, problem.n, problem.cardinality
    bounds = problem.bounds or [1] * n

    def options(i: int, state: int) -> Options:
        match source:
            case ProductSource():
                p, zero, one = source.p[i], 0, 0
            case MarkovSource():
                later = source.after_one if state else source.after_zero
                p, zero, one = later if i else source.first, 0, 1
            case LayeredSource():
                p, zero, one = source.layers[i][state]
            case None if r is None:
                return [(x, 1, 0) for x in range(bounds[i] + 1)]
            case _:  # the state counts the ones
                return [
                    (x, 1, state + x) for x in (0, 1) if r is None or 0 <= r - state - x < n - i
                ]
        return [(0, 1 - p, zero), (1, p, one)]

    def worth(ones: int) -> Exact:
        if isinstance(source, SymmetricSource):
            return source.p[ones] / bincoef(n, ones)
        return int(r is None or ones == r)

    amounts = [[a * x for x in range(u + 1)] for a, u in zip(problem.weights, bounds, strict=True)]
    return Reading(amounts, {_KEYS[problem.relation]: problem.capacity}, options, worth)


def _several(problem: MultiKnapsack) -> Reading:
    """The state holds the sums of all rows but the last."""
    (*rows, last), (*capacities, capacity) = problem.weights, problem.capacities
    nothing = (0,) * len(rows)

    def options(i: int, sums: Any) -> Options:
        taken = tuple(s + row[i] for s, row in zip(sums or nothing, rows, strict=True))
        zero, one = (1 - problem.source.p[i], problem.source.p[i]) if problem.source else (1, 1)
        return [(0, zero, sums or nothing), (1, one, taken)]

    def worth(sums: Any) -> int:
        return int(all(s <= b for s, b in zip(sums or nothing, capacities, strict=True)))

    return Reading([(0, a) for a in last], {"at_most": capacity}, options, worth)
