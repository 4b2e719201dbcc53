"""The cost of the learner, taking a query to be as cheap as evaluating a halfspace."""

from collections.abc import Sequence

from sharpknap.methods.sizes import capped_product, distinct_sums
from sharpknap.model.meter import Cost
from sharpknap.model.normal import integer_row
from sharpknap.model.problems import Halfspaces
from sharpknap.paper.s2_sources import SmallSpaceSource

_BYTES_PER_ANSWER = 110


def setting_up(n: int, k: int) -> Cost:
    """The source, and the number W."""
    return Cost(20 * n + k * k, 600 * n + n * n // 16 + 8 * k)


def prefix_sums(halfspaces: Halfspaces) -> list[int]:
    """For each length, a bound on the tuples of partial sums, and so on the learned width."""
    rows = [[abs(a) for a in integer_row(row, 0)[0]] for row in halfspaces.weights]
    sizes = [distinct_sums(row, [1] * len(row), sum(row)) for row in rows]
    return [capped_product(layer) for layer in zip(*sizes, strict=True)]


def learner(source: SmallSpaceSource, samples: int, widths: Sequence[int] | None) -> Cost:
    """The whole run. Without widths, the least that any function takes."""
    sizes, lookups = source.support_sizes(), 0
    for i in range(1, source.n + 1):
        # Real widths stay far below the number of partial sums.
        width = 1 if widths is None else min(widths[i - 1] // 8 + 1, 1 << min(i - 1, 12))
        lookups += 2 * width * sum(min(size, samples) for size in sizes[i].values())
    queries = min(lookups, sizes[0][0])
    return Cost(lookups // 4 + queries * (2 + source.n // 8), queries * _BYTES_PER_ANSWER)


def restriction(n: int, suffixes: int, known: int, placed: int) -> Cost:
    """Querying one prefix, and comparing it with those that were placed in its layer before."""
    fresh = suffixes if known.bit_length() <= n else 0
    steps = suffixes // 4 + fresh * (1 + n // 8) + placed * (1 + suffixes // 1000) // 10
    return Cost(steps, (known + fresh) * (_BYTES_PER_ANSWER + n // 8) + placed * suffixes // 8)
