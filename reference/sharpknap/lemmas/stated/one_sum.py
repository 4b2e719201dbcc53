"""One inequality: a knapsack of any kind, or a sum with a one-sided condition."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias

from sharpknap.lemmas.stated.kept import WHAT, Hint, Kept
from sharpknap.model.answers import Interval
from sharpknap.model.bounds import Unbounded
from sharpknap.model.checks import violation
from sharpknap.model.gmp import bincoef, mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.numbers import Exact
from sharpknap.model.problems import Knapsack
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.model.sums import Sum

Choices: TypeAlias = Callable[[int, int], Sequence[tuple[int, Exact, int]]]
"""From an item and the state u of the source: what it may add, with its mass and the next u."""

_RELATIONS = {"at_most": "<=", "below": "<", "at_least": ">=", "above": ">"}


def bounds(problem: Knapsack | Sum, hint: Hint, meter: Meter) -> Interval:
    """The mass that stays within the capacity when sums are rounded up, and when rounded down.

    This establishes the bounds of Theorem 1.1, Theorem 1.3, Theorem 1.6 and Corollary 1.7.
    """
    if isinstance(problem, Sum):
        capacity, mass = _of_sum(problem, meter)
    elif problem.bounds is not None:
        capacity, mass = _of_integers(problem, problem.bounds, meter)
    else:
        capacity, mass = _of_bits(problem, meter)
    if capacity < 0:
        return mpq(0), mpq(0)
    return mass(Kept(hint, capacity, upwards=True)), mass(Kept(hint, capacity, upwards=False))


def _at_most(relation: str, end: Exact, numbers: Iterable[Exact]) -> tuple[int, int]:
    """A factor that makes the numbers whole, and b such that the condition is factor * sum <= b."""
    if relation not in _RELATIONS.values():
        raise violation("answer", "that the condition is one inequality", relation=relation)
    factor = math.lcm(*{int(number.denominator) for number in numbers})
    factor *= -1 if relation in (">=", ">") else 1
    scaled = mpq(end) * factor
    b = math.ceil(scaled) - 1 if relation in ("<", ">") else math.floor(scaled)
    return factor, int(b)


def _whole_weights(problem: Knapsack) -> tuple[list[int], int]:
    factor, b = _at_most(problem.relation, problem.capacity, [*problem.weights, problem.capacity])
    return [int(a * factor) for a in problem.weights], b


def _of_sum(problem: Sum, meter: Meter) -> tuple[int, Callable[[Kept], mpq]]:
    """Each value counts by how much it exceeds the least of its item."""
    relation = " and ".join(_RELATIONS.get(key, key) for key in problem.condition)
    values = (value for item in problem.items for value in item.values)
    factor, b = _at_most(relation, next(iter(problem.condition.values())), values)
    choices: list[list[tuple[int, Exact, int]]] = []
    for item in problem.items:
        masses: Sequence[Exact] = item.masses or [1] * len(item.values)
        listed = zip(item.values, masses, strict=True)
        possible = [(int(value * factor), mass) for value, mass in listed if mass]
        least = min((value for value, _ in possible), default=0)
        choices += [[(value - least, mass, 0) for value, mass in possible]] * item.copies
        b -= least * item.copies
    return b, partial(_mass, len(choices), lambda i, _: choices[i], lambda _: 1, meter)


def _of_bits(problem: Knapsack, meter: Meter) -> tuple[int, Callable[[Kept], mpq]]:
    """A negative weight is paid in advance, and paid back if its bit is 0."""
    (weights, b), n, r = _whole_weights(problem), problem.n, problem.cardinality
    if r is not None:  # r items are taken, so adding to every weight adds r times as much
        lift = max([0, *(-a for a in weights)])
        weights, b = [a + lift for a in weights], b + lift * r

    def choices(i: int, u: int) -> list[tuple[int, Exact, int]]:
        paid = min(weights[i], 0)
        return [(weights[i] * x - paid, mass, to) for x, mass, to in _bit(problem, i, u) if mass]

    def last(u: int) -> Exact:
        if isinstance(problem.source, SymmetricSource):
            return problem.source.p[u] / bincoef(n, u)
        return int(r in (None, u))

    return b - sum(a for a in weights if a < 0), partial(_mass, n, choices, last, meter)


def _bit(problem: Knapsack, i: int, u: int) -> list[tuple[int, Exact, int]]:
    """Each value of bit i, with its mass and the next u, which is what later bits depend on."""
    match problem.source:
        case ProductSource(p):
            return [(0, 1 - p[i], 0), (1, p[i], 0)]
        case MarkovSource(first, after_zero, after_one):
            one = first if i == 0 else after_one if u else after_zero
            return [(0, 1 - one, 0), (1, one, 1)]
        case LayeredSource(layers):
            state = layers[i][u]
            return [(0, 1 - state.p, state.zero), (1, state.p, state.one)]
        case SymmetricSource():  # u counts the ones, and the mass comes at the end
            return [(0, 1, u), (1, 1, u + 1)]
    if (r := problem.cardinality) is None:
        return [(0, 1, 0), (1, 1, 0)]
    return [(x, 1, u + x) for x in (0, 1) if u + x <= r <= u + x + problem.n - i - 1]


def _mass(n: int, choices: Choices, last: Callable[[int], Exact], meter: Meter, kept: Kept) -> mpq:
    """Carry the mass of each state of the source and rounded sum through the items."""
    reached: dict[int, dict[int, Exact]] = {0: {0: 1}}
    for i in range(n):
        following: dict[int, dict[int, Exact]] = defaultdict(lambda: defaultdict(int))
        for u, sums in reached.items():
            for added, mass, target in choices(i, u):
                meter.spend(Cost(len(sums)), WHAT)
                for v, before in sums.items():
                    if v + added <= kept.capacity:
                        following[target][kept.rounded(i, v + added)] += before * mass
        reached = following
    return sum((mpq(last(u)) * sum(sums.values()) for u, sums in reached.items()), mpq(0))


def _of_integers(
    problem: Knapsack, stated: Sequence[int], meter: Meter
) -> tuple[int, Callable[[Kept], mpq]]:
    """An item of negative weight counts down from its bound. An implied bound is not believed."""
    weights, b = _whole_weights(problem)
    b -= sum(a * u for a, u in zip(weights, stated, strict=True) if a < 0)
    for item, (a, u) in enumerate(zip(weights, stated, strict=True)):
        if isinstance(u, Unbounded) and (a < 0 or a * (u + 1) <= b):
            claim = "that no solution passes the implied bound"
            raise violation("answer", claim, item=item, bound=int(u))

    def count(kept: Kept) -> mpq:
        reached = {0: 1}
        for i, (a, u) in enumerate(zip(weights, stated, strict=True)):
            following: dict[int, int] = defaultdict(int)
            for v, ways in reached.items():
                runs = list(kept.runs(i, v, abs(a), u))
                meter.spend(Cost(2 + len(runs)), WHAT)
                for low, high, w in runs:
                    following[w] += ways * (high - low + 1)
            reached = following
        return mpq(sum(reached.values()))

    return b, count
