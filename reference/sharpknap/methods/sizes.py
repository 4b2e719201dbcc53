"""How many sums, states and bits a problem can give rise to."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import gcd

from sharpknap.model.meter import COUNTLESS
from sharpknap.model.problems import Knapsack
from sharpknap.model.sources import (
    LayeredSource,
    MarkovSource,
    ProductSource,
    Source,
    SymmetricSource,
)


def capped_product(factors: Iterable[int]) -> int:
    """A product that stops at COUNTLESS."""
    result = 1
    for factor in factors:
        result = min(result * factor, COUNTLESS)
    return result


def values_that_fit(weight: int, bound: int, capacity: int) -> int:
    """How many values of one item lead to different sums within the capacity."""
    return min(bound, max(capacity, 0) // weight) + 1 if weight else 1


def distinct_sums(weights: Iterable[int], bounds: Iterable[int], capacity: int) -> list[int]:
    """For each prefix of the items, a bound on its different sums within the capacity."""
    sizes, combinations, total, step = [1], 1, 0, 0
    taken: dict[int, int] = {}
    for a, u in zip(weights, bounds, strict=True):
        before = taken.get(a, 0)
        taken[a] = before + u
        if combinations < COUNTLESS:
            combinations //= values_that_fit(a, before, capacity)
            combinations *= values_that_fit(a, before + u, capacity)
        total, step = total + a * u, gcd(step, a)
        sizes.append(min(combinations, max(min(total, capacity), 0) // (step or 1) + 1, COUNTLESS))
    return sizes


def count_bits(weights: Sequence[int], bounds: Sequence[int], capacity: int) -> int:
    """A bound on the bits of the count. When few items fit at once, it is far below n."""
    n = len(weights)
    everything = sum(u.bit_length() for u in bounds)
    fitting = sum(total <= capacity for total in accumulate(sorted(weights)))
    each = (3 * n // (fitting or 1)).bit_length() + max(bounds, default=1).bit_length() - 1
    return min(everything, fitting * each) + 1


def state_counts(problem: Knapsack) -> list[int]:
    """For each layer, a bound on the states of the problem's source or cardinality."""
    n, source = problem.n, problem.source
    if problem.cardinality is not None:
        r = min(problem.cardinality, n)
        return [min(i, n - i, r, n - r) + 1 for i in range(n + 1)]
    if isinstance(source, SymmetricSource):
        return list(range(1, n + 2))
    if isinstance(source, LayeredSource):
        return [*map(len, source.layers), 1]
    return [1 + isinstance(source, MarkovSource)] * (n + 1)


def mass_bits(source: Source | None, n: int) -> int:
    """A bound on the bits of the denominator of a string's probability."""
    match source:
        case ProductSource():
            return sum(p.denominator.bit_length() for p in source.p)
        case SymmetricSource():
            return 2 * n + sum(q.bit_length() for q in {p.denominator for p in source.p})
        case MarkovSource():
            later = (source.after_zero.denominator * source.after_one.denominator).bit_length()
            return source.first.denominator.bit_length() + n * later
        case LayeredSource():
            layers = ({state.p.denominator for state in layer} for layer in source.layers)
            return sum(q.bit_length() for denominators in layers for q in denominators)
    return 0


def multiplication_steps(size_in_bytes: int) -> int:
    """One GMP product with a result of this size."""
    return size_in_bytes * max(size_in_bytes.bit_length() - 8, 1) // 1400
